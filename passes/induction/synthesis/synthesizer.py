"""Theory exploration, on demand: given the left side of an equation, finds a right side.

    rev(app(X, Y))           ==>   app(rev(Y), rev(X))
    count(A, insert(B, X))   ==>   count(A, X) + (1 if A = B else 0)

What it finds holds on a few samples, and is yet to be tested.
"""

import operator
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, compress, islice, permutations
from typing import NamedTuple

from chcc.ir.terms import (
    TRUE,
    App,
    Term,
    Var,
    add,
    and_,
    eq,
    implies,
    le,
    lit,
    mul,
    substitute,
    subterms,
    term_size,
    variables,
)
from chcc.passes.analysis.calls import callees
from chcc.passes.induction.program.expressions import is_flat, with_arg
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.synthesis.bank import Bank, Production
from chcc.passes.induction.synthesis.columns import ROWS, Cell, Column, Columns
from chcc.passes.induction.synthesis.fitting import Feature, fit_boolean, fit_integer, implications
from chcc.passes.induction.synthesis.ordering import simplifies
from chcc.passes.sampling.samples import Sampler

MOST_VARIABLES = 5  # in a term that is compared with others
_MOST_FEATURES = 40
_FEWEST_ROWS = ROWS // 3  # on which the left side must be defined
_BANK_COST, _FIT_COST = 5, 10  # in steps, beside those for each evaluation and each feature


class _Reach(NamedTuple):
    size: int  # of a right side
    width: int  # of the bank


_NARROW, _WIDE = _Reach(size=5, width=60), _Reach(size=7, width=300)


class Synthesizer:
    """Finds right sides for equations: small ones that simplify, or, if `wide`, any."""

    def __init__(self, functions: Functions, sampler: Sampler) -> None:
        self._functions = functions
        self._columns = Columns(functions, sampler)
        self._banks: dict[object, Bank] = {}
        self._work = 0

    @property
    def steps(self) -> int:
        return self._work + self._columns.steps

    def right_sides(
        self, left: Term, premise: Term, operators: tuple[Production, ...], wide: bool
    ) -> Iterator[Term]:
        """Terms that agree with `left` where the premise holds, the most promising first."""
        if column := self._column(left, premise):
            find = self._fit if left.sort.kind in ("int", "bool") else self._look_up
            yield from find(self._bank(left, premise, operators, wide), left, column, wide)

    def implications(self, term: Term, operators: tuple[Production, ...]) -> Iterator[Term]:
        """Implications between a Boolean term and smaller ones, or itself at another threshold."""
        for old in (v for v in variables(term) if v.sort.kind == "int" and is_flat(term)):
            new = Var(f"{old.name}'", old.sort)
            moved = substitute(term, {old: new})
            yield from (implies(and_(moved, le(*pair)), term) for pair in permutations((old, new)))
        if column := self._column(term, TRUE):
            bank = self._bank(term, TRUE, operators, wide=False)
            features = self._features(bank, term, column, term_size(term) - 1)
            yield from implications(term, _defined(column), features)
            # A test may be the sign of a number, as membership is of a count.
            for members, numbers in bank.smallest("int", term_size(term) * is_flat(term)):
                if callees(members[0]) and column == tuple(n and n >= 1 for n in numbers):
                    yield eq(term, le(lit(1), members[0]))

    def bounds(self, term: Term) -> Iterator[Term]:
        """Inequalities between an integer term and its own variables, or zero or one."""
        column = self._columns.of(term)
        values = _defined(column)
        if len(values) < _FEWEST_ROWS:
            return
        if (floor := min(*values, 1)) >= 0 and floor != term.sort.low:
            yield le(lit(floor), term)
        for variable in (v for v in variables(term) if v.sort.kind == "int"):
            pairs = zip(column, self._columns.of(variable))
            signs = {a < b for a, b in pairs if a is not None and b is not None and a != b}
            if len(signs) == 1:
                yield le(term, variable) if True in signs else le(variable, term)

    def accumulations(self, term: App) -> Iterator[Term]:
        """That an input is only added to the result, or multiplied into it."""
        column = self._columns.of(term)
        for variable in (v for v in term.args if isinstance(v, Var) and v.sort.kind == "int"):
            for unit, join, compute in ((0, add, operator.add), (1, mul, operator.mul)):
                if not variable.sort.contains(unit):
                    continue
                start = substitute(term, {variable: lit(unit)})
                rows = zip(column, self._columns.of(start), self._columns.of(variable))
                fits = [a == compute(b, c) for a, b, c in rows if None not in (a, b, c)]
                if len(fits) >= _FEWEST_ROWS and all(fits):
                    yield eq(term, join(start, variable))

    def _column(self, term: Term, premise: Term) -> Column | None:
        """The values of a term, if they are worth comparing with those of others."""
        if len(variables(term)) > MOST_VARIABLES:
            return None
        column = self._columns.of(term, premise)
        return column if len(_defined(column)) >= _FEWEST_ROWS else None

    def _bank(
        self, term: Term, premise: Term, operators: tuple[Production, ...], wide: bool
    ) -> Bank:
        inputs, reach = tuple(sorted(variables(term))), _WIDE if wide else _NARROW
        key = inputs, premise, operators, wide
        if key not in self._banks:
            self._banks[key] = Bank(inputs, premise, operators, self._columns, reach.width)
        self._work += _BANK_COST
        return self._banks[key]

    def _look_up(self, bank: Bank, left: Term, column: Column, wide: bool) -> Iterator[Term]:
        """Even a narrow search goes up to the size of the left side."""
        largest = _WIDE.size if wide else min(max(_NARROW.size, term_size(left)), _WIDE.size)
        for size in range(1, largest + 1):
            equal = bank.equal_to(left.sort, column, size)
            yield from sorted((t for t in equal if self._suits(left, t, wide)), key=self._cost)

    def _fit(self, bank: Bank, left: Term, column: Column, wide: bool) -> Iterator[Term]:
        """First from lighter terms only, and then from heavier ones if there are any."""
        fit = fit_integer if left.sort.kind == "int" else fit_boolean
        known = -1
        for size in (term_size(left) - 1, term_size(left) + wide):
            features = self._features(bank, left, column, size)
            if len(features) > known:
                known = len(features)
                self._work += _FIT_COST + 2 * known
                yield from fit(_defined(column), features, self._tests(bank, left, column))

    def _features(self, bank: Bank, left: Term, column: Column, size: int) -> list[Feature]:
        """Terms like `left` that vary, and are defined wherever it is; the smallest first."""
        rows, features = [entry is not None for entry in column], list[Feature]()
        parts = (([part], self._columns.of(part, bank.premise)) for part in _by_operands(left))
        for members, other in chain(parts, bank.smallest(left.sort.kind, size)):
            values = _defined(compress(other, rows))
            if len(values) == sum(rows) and len(set(values)) > 1:
                suited = (term for term in members if self._suits(left, term, wide=True))
                for first in islice(suited, 1):
                    features += ((term, values) for term in (first, *_akin(left, first, members)))
                if len(features) >= _MOST_FEATURES:
                    break
        return features

    def _tests(self, bank: Bank, left: Term, column: Column) -> list[Feature]:
        """Comparisons between the variables."""
        rows = [entry is not None for entry in column]
        inputs, tests = list(variables(left)), list[Feature]()
        of = {v: tuple(e or 0 for e in compress(bank.leaves[v], rows)) for v in inputs}
        for one, other in combinations(inputs, 2):
            if one.sort == other.sort or one.sort.kind == other.sort.kind == "int":
                tests.append((eq(one, other), tuple(a == b for a, b in zip(of[one], of[other]))))
        for one, other in permutations([v for v in inputs if v.sort.kind == "int"], 2):
            tests.append((le(one, other), tuple(a <= b for a, b in zip(of[one], of[other]))))
        return tests

    def _suits(self, left: Term, right: Term, wide: bool) -> bool:
        if left in subterms(right):
            return False
        if simplifies(left, right, self._functions):
            return True
        return wide and not is_flat(left) and term_size(right) <= term_size(left) + 1

    def _cost(self, term: Term) -> tuple[int, int]:
        names = callees(term)
        return sum(self._functions[name].accumulating for name in names), len(names)


def _by_operands(term: Term, depth: int = 0) -> Iterator[Term]:
    """For `f(g(h(X, Y)))`: `f(g(X))` and `f(g(Y))`, which may be too large for the bank to reach."""
    if isinstance(term, App):
        yield from (arg for arg in term.args if depth > 1 and arg.sort == term.sort)
        for place, arg in enumerate(term.args):
            yield from (with_arg(term, place, part) for part in _by_operands(arg, depth + 1))


def _akin(left: Term, first: Term, members: Iterable[Term]) -> Iterator[Term]:
    """`first` with the function of `left`, if that has the same values: they may agree by chance."""
    if isinstance(left, App) and isinstance(first, App) and first.op != left.op:
        twin = first._replace(op=left.op)
        yield from [twin] if twin in members and twin != left else ()


def _defined(entries: Iterable[Cell]) -> tuple[int, ...]:
    return tuple([entry for entry in entries if entry is not None])
