"""Evaluates terms on a fixed set of samples. Equal columns suggest an equation."""

from collections.abc import Callable, Sequence
from itertools import cycle, islice
from random import Random
from typing import TypeAlias

from chcc.ir.evaluate import Value
from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, TRUE, App, Lit, Term, Var, variables
from chcc.passes.analysis.calls import call_of
from chcc.passes.induction.program.expressions import Block
from chcc.passes.induction.program.functions import Functions
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.values import size_of

# An entry is an integer, a Boolean, the number of a data value, or `None` if it is undefined.
Cell: TypeAlias = int | None
Column: TypeAlias = tuple[Cell, ...]

ROWS = 30
_POOL, _SMALL = 64, 4  # values to draw from
_LEANING = 0.7  # below 1, draws lean to the large end of a pool
_PLAIN = ("int", "bool")  # values of other kinds are numbered
_LARGEST_NUMBER = 1 << 64  # beyond it an entry is undefined, or products would grow without end
_SOLUTION_COST = 20  # in evaluations, of which two make a step


class _Table(dict[tuple[Cell, ...], Cell]):
    """A memo of one operation. Looking a whole column up then runs at the speed of C."""

    def __init__(self, compute: Callable[[tuple[Cell, ...]], Cell]) -> None:
        super().__init__()
        self._compute = compute

    def __missing__(self, args: tuple[Cell, ...]) -> Cell:
        value = self[args] = None if None in args else self._compute(args)
        return value


class Columns:
    """The values of terms on samples. Data values are numbered, so that they compare quickly."""

    def __init__(self, functions: Functions, sampler: Sampler) -> None:
        self._evaluations = 0
        self._functions = functions
        self._sampler = sampler
        self._rng = Random(0)
        self._values: list[Value] = []
        self._numbers: dict[Value, int] = {}
        self._tables: dict[tuple[str, Sort], _Table] = {}
        self._columns: dict[Term, dict[Term, Column]] = {TRUE: {}}  # under each premise

    @property
    def steps(self) -> int:
        return self._evaluations // 2

    def of(self, term: Term, premise: Term = TRUE) -> Column:
        """The values of a term, on samples that satisfy the premise."""
        if premise not in self._columns:
            self._columns[premise] = self._solutions(premise)
        columns = self._columns[premise]
        if term not in columns:
            if isinstance(term, Var):
                columns[term] = self._draw(term.sort) if premise == TRUE else self.of(term)
            elif isinstance(term, Lit):
                columns[term] = (term.value,) * ROWS
            else:
                columns[term] = self.apply(term, [self.of(arg, premise) for arg in term.args])
        return columns[term]

    def apply(self, term: App, args: Sequence[Column]) -> Column:
        """The column of a call or a constructor, given those of its arguments."""
        table = self._table(term)
        return tuple(map(table.__getitem__, zip(*args))) if args else (table[()],) * ROWS

    def entry(self, term: App, args: Sequence[Column], row: int) -> Cell:
        """One row of `apply`."""
        return self._table(term)[tuple([column[row] for column in args])]

    def _table(self, term: App) -> _Table:
        table = self._tables.get((term.op, term.sort))
        if table is None:
            table = self._tables[term.op, term.sort] = _Table(self._operation(term))
        return table

    def _solutions(self, premise: Term) -> dict[Term, Column]:
        """Columns for the premise's variables, the largest solutions first."""
        block = Block(self._functions)
        found = self._sampler.solutions(block.clause(premise), 2 * ROWS)[::-1]
        self._evaluations += _SOLUTION_COST * ROWS
        rows = list(islice(cycle(found[:: 1 + len(found) // (2 * ROWS)]), ROWS))
        named = {v: name for v in variables(premise) if isinstance(name := block.value(v), Var)}
        return {
            variable: tuple(self._entry(row[name], name.sort) for row in rows) or (None,) * ROWS
            for variable, name in named.items()
        }

    def _draw(self, sort: Sort) -> Column:
        pool, rng = self._sampler.corpus.first(sort, _POOL), self._rng
        if not pool:
            return (None,) * ROWS
        if sort.kind == "int":  # few values, so that equal elements are common
            pool = self._sampler.values.small(sort, _SMALL) * 4 + pool[: 2 * _SMALL]
        # In every third row all values are small, which makes tests such as `subset` come true.
        reaches = (len(pool) if row % 3 < 2 else min(len(pool), _SMALL) for row in range(ROWS))
        picks = [pool[int(rng.random() ** _LEANING * reach)] for reach in reaches]
        # The first row is the bank's probe, and large values tell most terms apart.
        picks[0] = max(picks[:4], key=size_of)
        return tuple(self._entry(value, sort) for value in picks)

    def _operation(self, term: App) -> Callable[[tuple[Cell, ...]], Cell]:
        is_data = [arg.sort.kind not in _PLAIN for arg in term.args]
        values, sort = self._values, term.sort
        if found := call_of(term):
            run = self._sampler.runner.function(found[0])
            output = self._functions[found[0]].outputs.index(found[1])

        def compute(entries: tuple[Value, ...]) -> Cell:
            self._evaluations += 1
            args = [values[entry] if data else entry for entry, data in zip(entries, is_data)]
            if not found:
                return self._entry((term.op[len(CONSTRUCT) :], *args), sort)
            outputs = run(*args)
            return None if outputs is None else self._entry(outputs[output], sort)

        return compute

    def _entry(self, value: Value, sort: Sort) -> Cell:
        if sort.kind in _PLAIN:
            return value if abs(value) < _LARGEST_NUMBER else None
        if (number := self._numbers.get(value)) is None:
            number = self._numbers[value] = len(self._values)
            self._values.append(value)
        return number
