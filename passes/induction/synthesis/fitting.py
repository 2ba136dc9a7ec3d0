"""Expresses a column of integers or Booleans by a few other columns."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, product
from operator import mul as times
from operator import sub as minus

from chcc.ir.terms import FALSE, Term, add, and_, implies, ite, le, lit, mul, neg, not_, or_, sub

Numbers = tuple[int, ...]
Feature = tuple[Term, Numbers]  # a term and its values; a truth counts as 0 or 1

_WITNESSES = 3  # rows on which the premise of an implication must hold
_PAIRED = 14  # features that are multiplied, compared or summed in threes


def fit_integer(
    target: Numbers, terms: Sequence[Feature], tests: Sequence[Feature]
) -> Iterator[Term]:
    """A constant, plus a term, plus a sum, product, maximum or minimum of two, or a conditional."""
    indicators = [(ite(test, lit(1), lit(0)), values) for test, values in tests]
    features = [*terms[: _PAIRED // 2], *indicators, *terms[_PAIRED // 2 :]]
    signed = [(lit(0), (0,) * len(target)), *features]
    signed += [(neg(term), tuple(-v for v in values)) for term, values in features]
    by_slope: dict[Numbers, Feature] = {}
    for feature in signed:
        by_slope.setdefault(_slope(feature[1]), feature)
    for first, values in _first_parts(signed[: len(features) + 1], features[:_PAIRED], tests):
        rest = tuple(map(minus, target, values))
        if found := by_slope.get(_slope(rest)):
            yield add(first, found[0], lit(rest[0] - found[1][0]))


def _first_parts(
    singles: Sequence[Feature], few: Sequence[Feature], tests: Sequence[Feature]
) -> Iterator[Feature]:
    yield from singles
    for (one, left), (other, right) in combinations_with_replacement(few, 2):
        yield add(one, other), tuple(map(sum, zip(left, right)))
    for (test, truths), (one, left) in product(tests, few):
        yield ite(test, one, lit(0)), tuple(v if truth else 0 for truth, v in zip(truths, left))
        yield ite(test, lit(0), one), tuple(0 if truth else v for truth, v in zip(truths, left))
    for (one, left), (other, right) in combinations_with_replacement(few, 2):
        yield mul(one, other), tuple(map(times, left, right))
    for (one, left), (other, right) in combinations(few, 2):
        yield ite(le(one, other), other, one), tuple(map(max, left, right))
        yield ite(le(one, other), one, other), tuple(map(min, left, right))
    for one, left in few:
        yield ite(le(one, lit(0)), lit(0), sub(one, lit(1))), tuple(max(v - 1, 0) for v in left)


def _slope(values: Numbers) -> Numbers:
    """What the columns that differ by a constant have in common."""
    first = values[0]
    return tuple([value - first for value in values])


def fit_boolean(
    target: Numbers, terms: Sequence[Feature], tests: Sequence[Feature]
) -> Iterator[Term]:
    """A constant, a literal, or a conjunction or disjunction of two."""
    wanted, everything = _bits(target), (1 << len(target)) - 1
    if wanted in (0, everything):
        yield lit(bool(wanted))
        return
    literals = _literals([*terms, *tests])
    yield from (term for term, bits in literals if bits == wanted)
    below = [(term, bits) for term, bits in literals if bits | wanted == wanted != bits]
    above = [(term, bits) for term, bits in literals if bits & wanted == wanted != bits]
    for (one, left), (other, right) in combinations(below, 2):
        if left | right == wanted:
            yield or_(one, other)
    for (one, left), (other, right) in combinations(above, 2):
        if left & right == wanted:
            yield and_(one, other)


def implications(subject: Term, target: Numbers, terms: Sequence[Feature]) -> Iterator[Term]:
    """That the weakest literal which seems to do so implies `subject`; and so for its negation."""
    for conclusion, wanted in _literals([(subject, target)]):
        sufficient = [pair for pair in _literals(terms) if pair[1] | wanted == wanted]
        premise, bits = max(sufficient, key=lambda pair: pair[1].bit_count(), default=(FALSE, 0))
        if bits.bit_count() >= _WITNESSES and wanted.bit_count() < len(target):
            yield implies(premise, conclusion)


def _literals(features: Sequence[Feature]) -> list[tuple[Term, int]]:
    """The features and their negations, each with the set of rows where it is true."""
    negated = [(not_(term), tuple(not v for v in values)) for term, values in features]
    return [(term, _bits(values)) for term, values in (*features, *negated)]


def _bits(values: Numbers) -> int:
    return sum(1 << row for row, value in enumerate(values) if value)
