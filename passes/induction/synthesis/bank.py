"""Enumerates the terms over some variables, smallest first, and groups them by their values."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, FALSE, TRUE, App, Term, Var, add
from chcc.passes.induction.program.expressions import result
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.synthesis.columns import ROWS, Cell, Column, Columns

Evaluated = tuple[Term, Column]
_Candidate = tuple[App, tuple[Column, ...]]  # a term, and the columns of its arguments

_PROBED = 8  # times the width: a term that is only looked up costs one row, and not a column
_MOST_UNDEFINED = ROWS // 4  # in the column of a term that others are built from
_SUM_WEIGHT = 3  # of `X + Y`


class Production(NamedTuple):
    """A constructor, or one result of a function."""

    op: str
    inputs: tuple[Sort, ...]
    sort: Sort
    driver: int | None = None  # the argument where a constructor would let the call evaluate
    counters: tuple[int, ...] = ()  # the arguments that may well be a sum


def operators(names: Sequence[str], functions: Functions) -> tuple[Production, ...]:
    """The total functions among `names`, and the constructors of the sorts that they use."""
    calls, sorts = [], dict[Sort, None]()
    for function in map(functions.__getitem__, names):
        sorts.update(dict.fromkeys(function.sorts))
        usable = function.total and function.functional and not function.transparent
        usable = usable and not function.imitated  # the constructor will do
        for position in function.outputs if usable else ():
            term = result(function, position, ())
            driver = None if function.driver is None else function.inputs.index(function.driver)
            counters = tuple(map(function.inputs.index, function.counters))
            calls.append(Production(term.op, function.input_sorts, term.sort, driver, counters))
    constructors = [
        Production(CONSTRUCT + name, tuple(field.sort for field in fields), sort)
        for sort in sorts
        if sort.kind == "data"
        for name, fields in functions.theory.datatypes[sort].constructors
    ]
    return (*constructors, *calls)


class Bank:
    """Terms enumerated on demand and classed by their values, as QuickSpec does.

    Larger terms are built from the first term of each class only.
    """

    def __init__(
        self,
        variables: Sequence[Var],
        premise: Term,
        operators: Sequence[Production],
        columns: Columns,
        width: int,
    ) -> None:
        self.premise = premise
        self._columns = columns
        self._operators = operators
        self._width = width  # the most terms of one sort and weight
        leaves: list[Term] = [*variables, FALSE, TRUE]
        self.leaves = {leaf: columns.of(leaf, premise) for leaf in leaves}
        self._sorts = dict.fromkeys(leaf.sort for leaf in leaves)
        self._sorts.update(dict.fromkeys(operator.sort for operator in operators))
        self._classes: dict[tuple[Sort, Column], list[Term]] = {}
        self._layers: dict[tuple[Sort, int], list[Evaluated]] = {}
        self._probes: dict[tuple[Sort, int, int], dict[Cell, list[_Candidate]]] = {}

    def equal_to(self, sort: Sort, column: Column, weight: int) -> Iterator[Term]:
        """The terms of this weight that agree with the column wherever both are defined.

        One row is enough to rule out most of them, so only that row is evaluated for all.
        """
        rows = [row for row, entry in enumerate(column) if entry is not None]
        if weight == 1:
            for leaf, values in self.leaves.items():
                if leaf.sort == sort and all(values[row] == column[row] for row in rows):
                    yield leaf
        for term, args in self._probe(sort, weight, rows[0]).get(column[rows[0]], ()):
            entries = (self._columns.entry(term, args, row) for row in rows)
            if all(entry == column[row] for entry, row in zip(entries, rows)):
                yield term

    def smallest(self, kind: str, weight: int) -> Iterator[tuple[list[Term], Column]]:
        """The classes whose sort is of this kind, up to a weight."""
        for size, sort in product(range(1, weight + 1), self._sorts):
            for _, column in self._layer(sort, size) if sort.kind == kind else ():
                yield self._classes[sort, column], column

    def _probe(self, sort: Sort, weight: int, row: int) -> dict[Cell, list[_Candidate]]:
        """The terms of a weight, by their value in one row."""
        if (sort, weight, row) not in self._probes:
            index = self._probes[sort, weight, row] = {}
            for term, args in islice(self._candidates(sort, weight), _PROBED * self._width):
                index.setdefault(self._columns.entry(term, args, row), []).append((term, args))
        return self._probes[sort, weight, row]

    def _layer(self, sort: Sort, weight: int) -> list[Evaluated]:
        """The terms of a weight that begin a class."""
        if (sort, weight) not in self._layers:
            if weight > 1:
                self._layer(sort, weight - 1)  # so that a class begins with its lightest term
            terms = [leaf for leaf in self.leaves.items() if weight == 1 and leaf[0].sort == sort]
            candidates = islice(self._candidates(sort, weight), self._width)
            terms += ((term, self._columns.apply(term, args)) for term, args in candidates)
            layer = self._layers[sort, weight] = []
            for term, column in terms:
                members = self._classes.setdefault((sort, column), [])
                members.append(term)
                if len(members) == 1 and column.count(None) <= _MOST_UNDEFINED:
                    layer.append((term, column))
        return self._layers[sort, weight]

    def _candidates(self, sort: Sort, weight: int) -> Iterator[_Candidate]:
        """The operators take turns, so that a limit on the number cuts off none entirely."""
        pending = [self._applications(o, weight) for o in self._operators if o.sort == sort]
        for applications in pending:
            if candidate := next(applications, None):
                pending.append(applications)
                yield candidate

    def _applications(self, operator: Production, weight: int) -> Iterator[_Candidate]:
        op, inputs, sort, driver, counters = operator
        for weights in _shares(weight - 1, len(inputs)):
            layers = list(map(self._arguments, inputs, weights))
            if driver is not None:
                layers[driver] = [entry for entry in layers[driver] if not _is_built(entry[0])]
            for position in counters:
                if weights[position] == _SUM_WEIGHT:
                    layers[position] += self._sums(inputs[position])
            for row in product(*layers):
                terms, columns = zip(*row) if row else ((), ())
                yield App(op, terms, sort), columns

    def _sums(self, sort: Sort) -> Iterator[Evaluated]:
        for (one, left), (other, right) in combinations(self._arguments(sort, 1), 2):
            yield add(one, other), tuple((a or 0) + (b or 0) for a, b in zip(left, right))

    def _arguments(self, sort: Sort, weight: int) -> list[Evaluated]:
        included = (other for other in self._sorts if sort.includes(other))
        return [entry for other in included for entry in self._layer(other, weight)]


def _is_built(term: Term) -> bool:
    return isinstance(term, App) and term.op.startswith(CONSTRUCT)


def _shares(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as a sum of so many positive numbers."""
    if not parts:
        yield from [()] * (total == 0)
        return
    for first in range(1, total - parts + 2):
        for rest in _shares(total - first, parts - 1):
            yield first, *rest
