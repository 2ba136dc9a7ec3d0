"""Evaluates terms on a fixed set of samples. Equal columns suggest an equation."""

from collections.abc import Callable
from random import Random
from typing import TypeAlias

from chcc.ir.evaluate import Value
from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, App, Lit, Term, Var
from chcc.passes.induction.expressions import callee
from chcc.passes.induction.functions import Functions
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.values import size_of

# An entry is an integer, a Boolean, the number of a data value, or `None` if it is undefined.
Entry: TypeAlias = int | None
Column: TypeAlias = tuple[Entry, ...]

ROWS = 28
_POOL = 96
_LARGEST = 120  # constructors in a value


class _Table(dict[tuple[Entry, ...], Entry]):
    """A memo of one operation. Looking a whole column up then runs at the speed of C."""

    def __init__(self, compute: Callable[[tuple[Entry, ...]], Entry]) -> None:
        super().__init__()
        self._compute = compute

    def __missing__(self, args: tuple[Entry, ...]) -> Entry:
        value = self[args] = None if None in args else self._compute(args)
        return value


class Columns:
    def __init__(self, functions: Functions, sampler: Sampler) -> None:
        self.evaluations = 0
        self._functions = functions
        self._sampler = sampler
        self._rng = Random(0)
        self._values: list[Value] = []
        self._numbers: dict[Value, int] = {}
        self._tables: dict[tuple[str, Sort], _Table] = {}
        self._columns: dict[Term, Column] = {}

    def of(self, term: Term) -> Column:
        if term not in self._columns:
            if isinstance(term, Var):
                self._columns[term] = self._draw(term.sort)
            elif isinstance(term, Lit):
                self._columns[term] = (term.value,) * ROWS
            else:
                self._columns[term] = self.apply(term, [self.of(arg) for arg in term.args])
        return self._columns[term]

    def apply(self, term: App, args: list[Column]) -> Column:
        """The column of a call or a constructor, given those of its arguments."""
        table = self._tables.get((term.op, term.sort))
        if table is None:
            table = self._tables[term.op, term.sort] = _Table(self._operation(term))
        return tuple(map(table.__getitem__, zip(*args))) if args else (table[()],) * ROWS

    def _draw(self, sort: Sort) -> Column:
        pool, rng = self._sampler.pools.first(sort, _POOL), self._rng
        if not pool:
            return (None,) * ROWS
        if sort.kind == "int":  # few values, so that equal elements are common
            pool = self._sampler.values.small(sort, 4) * 4 + pool[:8]
        picks = (pool[int(rng.random() ** 0.7 * len(pool))] for _ in range(ROWS))
        return tuple(self._entry(value, sort) for value in picks)

    def _operation(self, term: App) -> Callable[[tuple[Entry, ...]], Entry]:
        is_data = [arg.sort.kind == "data" for arg in term.args]
        values, sort = self._values, term.sort
        if found := callee(term):
            run = self._sampler.runner.function(found[0])
            output = self._functions[found[0]].outputs.index(found[1])

        def compute(entries: tuple[Value, ...]) -> Entry:
            self.evaluations += 1
            args = [values[entry] if data else entry for entry, data in zip(entries, is_data)]
            if not found:
                return self._entry((term.op[len(CONSTRUCT) :], *args), sort)
            outputs = run(*args)
            return None if outputs is None else self._entry(outputs[output], sort)

        return compute

    def _entry(self, value: Value, sort: Sort) -> Entry:
        if sort.kind != "data":
            return value if abs(value) < 1 << 64 else None
        if (number := self._numbers.get(value)) is None:
            if size_of(value, _LARGEST) >= _LARGEST:
                return None
            number = self._numbers[value] = len(self._values)
            self._values.append(value)
        return number
