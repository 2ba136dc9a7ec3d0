"""Finds a term with given values on a grid of points: a short decision list over templates.

A set of points is an integer with one byte for each, so that testing a split is one `&`.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, permutations, product
from math import nan

from chcc.ir.evaluate import Value
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import (
    FALSE,
    TRUE,
    Lit,
    Term,
    Var,
    add,
    and_,
    div,
    eq,
    ite,
    le,
    lit,
    mod,
    mul,
    not_,
    sub,
)
from chcc.passes.recovery.interpolation import interpolate

_MOST_PIECES = 4  # in a decision list: a longer one would fit the grid by chance
_DEGREE = 4  # of a polynomial
_OFFSETS = (0, 1, -1, 2, -2)  # added to a template, as is any gap that is common
# As in `ir.evaluate`, but for whole columns, and with `nan` where a term has no value.
_OPERATORS: dict[str, Callable[..., Value]] = {
    "+": lambda *operands: sum(operands),
    "-": operator.sub,
    "*": operator.mul,
    "div": lambda left, right: (left - left % abs(right)) // right if right else nan,
    "mod": lambda left, right: left % abs(right) if right else nan,
    "=": operator.eq,
    "<=": operator.le,
}


class Grid:
    """Sample points of the `inputs`, to fit formulas to. A case may turn at the `thresholds`."""

    def __init__(
        self,
        inputs: Sequence[Var],
        points: Sequence[tuple[Value, ...]],
        thresholds: Sequence[int],
        nonlinear: bool,
    ) -> None:
        self._inputs, self._points = inputs, points
        self._numbers = [variable for variable in inputs if variable.sort != BOOL]
        self._thresholds, self._nonlinear = thresholds, nonlinear
        self._columns: dict[Term, Sequence[Value]] = dict(zip(inputs, zip(*points)))
        self._everywhere = _where(True for _ in points)

    def graph(
        self, outputs: Sequence[Var], answers: Sequence[tuple[Value, ...] | None]
    ) -> Term | None:
        """`domain and output = term and ...`, given the outputs at each point that has any."""
        if (domain := self._fit([row is not None for row in answers], BOOL)) is None:
            return None
        equations = []
        for position, output in enumerate(outputs):
            values = [None if row is None else row[position] for row in answers]
            if (term := self._fit(values, output.sort)) is None:
                return None
            equations.append(eq(output, term))
        return and_(domain, *equations)

    def _fit(self, values: Sequence[Value], sort: Sort) -> Term | None:
        """A term that has these values at the points. `None` among them stands for any.

        Each piece is the test that covers most points left, among those where one leaf is right.
        """
        left = _where(value is not None for value in values)
        leaves = self._truths(values) if sort == BOOL else self._numerals(values)
        pieces: list[tuple[Term, Term]] = []
        while not (last := _covering(leaves, left)):
            splits = sorted(self._tests, key=lambda points: -(points & left).bit_count())
            pure = ((p, leaf) for p in splits if p & left and (leaf := _covering(leaves, p & left)))
            if len(pieces) + 1 == _MOST_PIECES or not (piece := next(pure, None)):
                return None
            pieces.append((self._tests[piece[0]], piece[1]))
            left &= ~piece[0]
        for test, value in pieces[::-1]:
            last = ite(test, value, last)
        return last

    @cached_property
    def _tests(self) -> dict[int, Term]:
        """The simplest test that holds at each set of points."""
        numbers = self._numbers
        turns = (0, 1, 2, 3, *(n + step for n in self._thresholds for step in (0, 1)))
        tests: dict[int, Term] = {}
        for test in (
            *(variable for variable in self._inputs if variable.sort == BOOL),
            *(le(x, y) for x, y in permutations(numbers, 2)),
            *(eq(x, y) for x, y in combinations(numbers, 2)),
            *(le(lit(n), x) for n in turns for x in numbers),
            *(eq(x, lit(n)) for n in turns for x in numbers),
            *(eq(mod(x, lit(n)), lit(0)) for n in (2, 3) for x in numbers if len(numbers) < 3),
        ):
            points = _where(self._column(test))
            tests.setdefault(points, test)
            tests.setdefault(self._everywhere ^ points, not_(test))
        return tests

    def _truths(self, values: Sequence[Value]) -> dict[int, Term]:
        """Formulas, by the points at which they are right."""
        false = _where(not value for value in values)
        leaves: dict[int, Term] = {self._everywhere ^ false: TRUE, false: FALSE}
        for points, test in self._tests.items() if false else ():
            leaves.setdefault(points ^ false, test)
        return leaves

    def _numerals(self, values: Sequence[Value]) -> dict[int, Term]:
        """Integer terms, by the points at which they are right."""
        leaves: dict[int, Term] = {}
        for term in self._stock(values):
            gaps = [nan if v is None else v - t for v, t in zip(values, self._column(term))]
            common = [gap for gap, count in Counter(gaps).most_common(1) if count > 2]
            for offset in (*_OFFSETS, *common):
                if offset in gaps and isinstance(offset, int):
                    leaves.setdefault(_where(gap == offset for gap in gaps), add(term, lit(offset)))
        return leaves

    def _stock(self, values: Sequence[Value]) -> Iterator[Term]:
        numbers = self._numbers
        yield lit(0)
        yield from numbers
        if polynomial := self._polynomial(values):
            yield polynomial
        yield from (add(x, y) for x, y in combinations(numbers, 2))
        yield from (sub(x, y) for x, y in permutations(numbers, 2))
        for x, n in product(numbers, (lit(2), lit(3))) if len(numbers) < 3 else ():
            yield from (mul(n, x), div(x, n), mod(x, n), mul(lit(2), div(x, n)))
        for x, y in permutations(numbers, 2) if self._nonlinear else ():
            yield from (div(x, y), mod(x, y), mul(x, y))

    def _polynomial(self, values: Sequence[Value]) -> Term | None:
        if len(self._numbers) < len(self._inputs):
            return None
        table = dict(zip(self._points, values))
        return interpolate(table, self._inputs, _DEGREE if self._nonlinear else 1)

    def _column(self, term: Term) -> Sequence[Value]:
        if isinstance(term, Lit):
            return [term.value] * len(self._points)
        if not isinstance(term, Var) and term not in self._columns:
            self._columns[term] = list(map(_OPERATORS[term.op], *map(self._column, term.args)))
        return self._columns[term]


def _where(truths: Iterable[bool]) -> int:
    return int.from_bytes(bytes(truths))


def _covering(leaves: dict[int, Term], points: int) -> Term | None:
    """The first leaf that is right at all these points."""
    return next((leaf for right, leaf in leaves.items() if right & points == points), None)
