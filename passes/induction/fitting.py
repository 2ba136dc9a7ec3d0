"""Expresses a column of integers or Booleans by a few other columns."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from operator import mul as times
from operator import sub as minus

from chcc.ir.terms import Term, add, and_, ite, le, lit, mul, not_, or_, sub

Numbers = tuple[int, ...]
Feature = tuple[Term, Numbers]

_PAIRED = 14  # features that are multiplied, compared or summed in threes


def fit_integer(target: Numbers, features: Sequence[Feature]) -> Iterator[Term]:
    """A constant plus up to three features, or plus one product, maximum or minimum and one."""
    signed = [(lit(0), (0,) * len(target)), *features]
    signed += [(mul(lit(-1), term), tuple(-v for v in values)) for term, values in features]
    by_slope: dict[Numbers, Feature] = {}
    for feature in signed:
        by_slope.setdefault(_slope(feature[1]), feature)
    for first, values in _first_parts(signed[: len(features) + 1], features[:_PAIRED]):
        rest = tuple(map(minus, target, values))
        if found := by_slope.get(_slope(rest)):
            yield add(first, found[0], lit(rest[0] - found[1][0]))


def _first_parts(singles: Sequence[Feature], few: Sequence[Feature]) -> Iterator[Feature]:
    yield from singles
    for (one, left), (other, right) in combinations_with_replacement(few, 2):
        yield add(one, other), tuple(map(sum, zip(left, right)))
    for (one, left), (other, right) in combinations_with_replacement(few, 2):
        yield mul(one, other), tuple(map(times, left, right))
    for (one, left), (other, right) in combinations(few, 2):
        yield ite(le(one, other), other, one), tuple(map(max, left, right))
        yield ite(le(one, other), one, other), tuple(map(min, left, right))
    for one, left in few:
        yield ite(le(one, lit(0)), lit(0), sub(one, lit(1))), tuple(max(v - 1, 0) for v in left)


def _slope(values: Numbers) -> Numbers:
    first = values[0]
    return tuple([value - first for value in values])


def fit_boolean(target: Numbers, features: Sequence[Feature]) -> Iterator[Term]:
    """A constant, a literal, or a conjunction or disjunction of two."""
    wanted, everything = _bits(target), (1 << len(target)) - 1
    if wanted in (0, everything):
        yield lit(bool(wanted))
        return
    literals = [(term, _bits(values)) for term, values in features]
    literals += [(not_(term), everything ^ bits) for term, bits in literals]
    yield from (term for term, bits in literals if bits == wanted)
    below = [(term, bits) for term, bits in literals if bits | wanted == wanted != bits]
    above = [(term, bits) for term, bits in literals if bits & wanted == wanted != bits]
    for (one, left), (other, right) in combinations(below, 2):
        if left | right == wanted:
            yield or_(one, other)
    for (one, left), (other, right) in combinations(above, 2):
        if left & right == wanted:
            yield and_(one, other)


def _bits(values: Numbers) -> int:
    return sum(1 << row for row, value in enumerate(values) if value)
