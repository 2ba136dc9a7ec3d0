"""The normal form of a conjunction of constraints, found with no SMT query."""

from collections.abc import Iterable, Iterator, Mapping
from math import gcd, inf

from chcc.ir.linear import ONE, combination, difference
from chcc.ir.terms import (
    FALSE,
    TRUE,
    App,
    Lit,
    Term,
    Var,
    add,
    and_,
    apply,
    conjuncts,
    eq,
    le,
    lit,
    lt,
    term_size,
)

_Sum = tuple[tuple[Term, int], ...]  # coprime coefficients, of which the first is positive
_Range = tuple[float, float]  # of integers, or infinite


def normal_form(constraints: Iterable[Term]) -> list[Term]:
    """Equivalent constraints: one range for each linear sum, which decides the nested tests."""
    ranges: dict[_Sum, _Range] = {}
    spellings: dict[tuple[_Sum, _Range], Term] = {}
    others = []
    for constraint in _shared(constraints):
        if found := _comparison(constraint):
            spellings[found] = min(spellings.get(found, constraint), constraint, key=term_size)
            low, high = ranges.get(found[0], found[1])
            ranges[found[0]] = max(low, found[1][0]), min(high, found[1][1])
        else:
            others.append(constraint)
    normal = []
    for sum_, (low, high) in ranges.items():
        for part in [(low, high)] if low == high else [(low, inf), (-inf, high)]:
            written = _written(sum_, *part) if low <= high else FALSE
            normal.append(min(spellings.get((sum_, part), written), written, key=term_size))
    return list(conjuncts(and_(*normal, *(_decided(other, ranges) for other in others))))


def _shared(constraints: Iterable[Term]) -> Iterator[Term]:
    """Two variables that are equal to one term are equal to each other."""
    named: dict[Term, Var] = {}
    for constraint in constraints:
        match constraint:
            case App("=", (Var() as name, App() as term)) if named.setdefault(term, name) != name:
                yield eq(named[term], name)
            case _:
                yield constraint


def _comparison(term: Term) -> tuple[_Sum, _Range] | None:
    """`2 * X < 2 * Y + 7` as: `X - Y` is at most 3."""
    if not isinstance(term, App) or term.op not in ("=", "<", "<="):
        return None
    if term.args[0].sort.kind != "int":
        return None
    factors = difference(*term.args)
    bound = -factors.pop(ONE, 0) - (term.op == "<")
    ordered = sorted(factors.items(), key=lambda f: f[0].name if isinstance(f[0], Var) else repr(f))
    divisor = gcd(*factors.values()) or 1
    low, high = -(-bound // divisor) if term.op == "=" else -inf, bound // divisor
    if ordered and ordered[0][1] < 0:
        divisor, low, high = -divisor, -high, -low
    return tuple((part, factor // divisor) for part, factor in ordered), (low, high)


def _written(sum_: _Sum, low: float, high: float) -> Term:
    left = combination({part: factor for part, factor in sum_ if factor > 0})
    right = combination({part: -factor for part, factor in sum_ if factor < 0})
    if low == high:
        return eq(left, add(right, lit(int(low))))
    if high == inf:
        left, right, high = right, left, -low
    if high == inf:
        return TRUE
    if isinstance(left, Lit):
        return le(lit(-int(high)), right)
    return lt(left, right) if high == -1 else le(left, add(right, lit(int(high))))


def _decided(term: Term, ranges: Mapping[_Sum, _Range]) -> Term:
    if not isinstance(term, App):
        return term
    if (found := _comparison(term)) and found[0] in ranges:
        (low, high), (least, most) = found[1], ranges[found[0]]
        if low <= least and most <= high:
            return TRUE
        if most < low or high < least:
            return FALSE
    return apply(term.op, tuple([_decided(arg, ranges) for arg in term.args]), term.sort)
