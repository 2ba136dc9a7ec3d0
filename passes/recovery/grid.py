"""Finds a term with given values on a grid of points: a short decision list over stock terms.

A set of points is an integer with one byte for each, so that testing a split is one `&`.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import combinations, permutations, product
from math import comb, factorial, gcd, nan, prod

from chcc.ir.evaluate import Value
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import (
    FALSE,
    TRUE,
    Lit,
    Term,
    Var,
    add,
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

_PIECES = 4
_DEGREE = 4
_OFFSETS = (0, 1, -1, 2, -2)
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
    """Points, as values of the `inputs`. A decision may turn at each of the `landmarks`."""

    def __init__(
        self,
        inputs: Sequence[Var],
        points: Sequence[tuple[Value, ...]],
        landmarks: Sequence[int],
        nonlinear: bool,
    ) -> None:
        self._inputs, self._points = inputs, points
        self._numbers = [variable for variable in inputs if variable.sort != BOOL]
        self._landmarks, self._nonlinear = landmarks, nonlinear
        self._columns: dict[Term, Sequence[Value]] = dict(zip(inputs, zip(*points)))
        self._everywhere = _where(True for _ in points)

    def fit(self, values: Sequence[Value], sort: Sort) -> Term | None:
        """A term that has these values at the points. `None` among them stands for any."""
        left = _where(value is not None for value in values)
        leaves = self._truths(values) if sort == BOOL else self._numerals(values)
        pieces: list[tuple[Term, Term]] = []
        while not (last := _covering(leaves, left)):
            splits = sorted(self._tests, key=lambda points: -(points & left).bit_count())
            pure = ((p, leaf) for p in splits if p & left and (leaf := _covering(leaves, p & left)))
            if len(pieces) + 1 == _PIECES or not (piece := next(pure, None)):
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
        turns = (0, 1, 2, 3, *(n + step for n in self._landmarks for step in (0, 1)))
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
        """Newton's interpolation through the box of points that starts at the origin."""
        table = dict(zip(self._points, values))
        axes = [self._columns[variable] for variable in self._inputs]
        sides = [next(n for n in range(len(axis) + 1) if n not in axis) for axis in axes]
        differences: dict[tuple[int, ...], int] = {}
        for point in product(*map(range, sides)) if self._numbers == self._inputs else ():
            if table[point] is None:
                return None
            known = sum(c * prod(map(comb, point, at)) for at, c in differences.items())
            if table[point] != known:
                if sum(point) > (_DEGREE if self._nonlinear else 1):
                    return None
                differences[point] = table[point] - known
        return _expand(differences, self._inputs)

    def _column(self, term: Term) -> Sequence[Value]:
        if isinstance(term, Lit):
            return [term.value] * len(self._points)
        if not isinstance(term, Var) and term not in self._columns:
            self._columns[term] = list(map(_OPERATORS[term.op], *map(self._column, term.args)))
        return self._columns[term]


def _where(truths: Iterable[bool]) -> int:
    return int.from_bytes(bytes(truths))


def _covering(leaves: dict[int, Term], points: int) -> Term | None:
    return next((leaf for right, leaf in leaves.items() if right & points == points), None)


def _expand(differences: dict[tuple[int, ...], int], unknowns: Sequence[Var]) -> Term:
    """The sum of `difference * comb(x, i) * comb(y, j) ...`, as monomials over one divisor."""
    divisor = factorial(_DEGREE)
    monomials = Counter[tuple[int, ...]]()
    for orders, difference in differences.items():
        scale = difference * divisor // prod(map(factorial, orders))
        for factors in product(*(enumerate(_falling_power(order)) for order in orders)):
            monomials[tuple(power for power, _ in factors)] += scale * prod(c for _, c in factors)
    common = gcd(divisor, *monomials.values())
    terms = []
    for powers, coefficient in sorted(monomials.items(), reverse=True):
        repeated: list[Term] = [x for x, power in zip(unknowns, powers) for _ in range(power)]
        terms.append(reduce(mul, [*repeated, lit(coefficient // common)]))
    return add(*terms) if common == divisor else div(add(*terms), lit(divisor // common))


def _falling_power(order: int) -> list[int]:
    """The coefficients of `x * (x - 1) * ... * (x - order + 1)`, lowest power first."""
    coefficients = [1]
    for root in range(order):
        coefficients = [a - root * b for a, b in zip([0, *coefficients], [*coefficients, 0])]
    return coefficients
