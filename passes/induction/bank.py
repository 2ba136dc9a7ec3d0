"""Enumerates the terms over some variables, smallest first, and groups them by their values."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, FALSE, TRUE, App, Term, Var
from chcc.passes.induction.columns import ROWS, Column, Columns
from chcc.passes.induction.expressions import result
from chcc.passes.induction.functions import Functions


class Operator(NamedTuple):
    op: str
    inputs: tuple[Sort, ...]
    sort: Sort
    driver: int | None = None  # the argument where a constructor would let the call evaluate


def operators(names: Sequence[str], functions: Functions) -> tuple[Operator, ...]:
    """The total functions among `names`, and the constructors of the sorts that they use."""
    calls, sorts = [], dict[Sort, None]()
    for function in map(functions.__getitem__, names):
        sorts.update(dict.fromkeys(function.sorts))
        inputs = tuple(function.sorts[i] for i in function.inputs)
        for position in function.outputs if function.total and function.functional else ():
            term = result(function, position, ())
            driver = None if function.driver is None else function.inputs.index(function.driver)
            calls.append(Operator(term.op, inputs, term.sort, driver))
    constructors = [
        Operator(CONSTRUCT + name, tuple(field.sort for field in fields), sort)
        for sort in sorts
        if sort.kind == "data"
        for name, fields in functions.theory.datatypes[sort].constructors
    ]
    return (*constructors, *calls)


class Bank:
    """Larger terms are built from the first term of each class only."""

    def __init__(
        self, variables: Sequence[Var], operators: Sequence[Operator], columns: Columns
    ) -> None:
        self.count = 0
        self.classes: dict[Sort, dict[Column, list[Term]]] = {}
        self._columns = columns
        self._operators = operators
        self._layers: dict[tuple[Sort, int], list[tuple[Term, Column]]] = {}
        self._weight = 1
        leaves: list[Term] = [*variables, FALSE, TRUE]
        for leaf in leaves:
            self._add(leaf, columns.of(leaf), 1)
        self._pending = self._enumerate(1)

    def grow(self, weight: int, limit: int) -> None:
        """Add the terms of up to `weight` symbols, until there are `limit` in all."""
        while self.count < limit and self._weight <= weight:
            if next(self._pending, None) is None:
                self._weight += 1
                self._pending = self._enumerate(self._weight)

    def smallest(self, kind: str, weight: int) -> Iterator[tuple[Term, Column]]:
        """One term of each class whose sort is of this kind, up to a weight."""
        for size in range(1, weight + 1):
            for sort in self.classes:
                if sort.kind == kind:
                    yield from self._layers.get((sort, size), ())

    def _enumerate(self, weight: int) -> Iterator[Term]:
        for op, inputs, sort, driver in self._operators:
            for weights in _shares(weight - 1, len(inputs)):
                layers = list(map(self._layer, inputs, weights))
                if driver is not None:
                    layers[driver] = [e for e in layers[driver] if not _is_constructor(e[0])]
                for row in product(*layers):
                    term = App(op, tuple([arg for arg, _ in row]), sort)
                    self._add(term, self._columns.apply(term, [c for _, c in row]), weight)
                    yield term

    def _layer(self, sort: Sort, weight: int) -> list[tuple[Term, Column]]:
        if sort.kind != "int":
            return self._layers.get((sort, weight), [])
        included = (other for other in self.classes if sort.includes(other))
        return [entry for other in included for entry in self._layers.get((other, weight), ())]

    def _add(self, term: Term, column: Column, weight: int) -> None:
        self.count += 1
        if column.count(None) > ROWS // 4:
            return
        members = self.classes.setdefault(term.sort, {}).setdefault(column, [])
        members.append(term)
        if len(members) == 1:
            self._layers.setdefault((term.sort, weight), []).append((term, column))


def _is_constructor(term: Term) -> bool:
    return isinstance(term, App) and term.op.startswith(CONSTRUCT)


def _shares(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as a sum of so many positive numbers."""
    if not parts:
        yield from [()] * (total == 0)
        return
    for first in range(1, total - parts + 2):
        for rest in _shares(total - first, parts - 1):
            yield first, *rest
