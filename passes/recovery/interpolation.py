"""Newton's interpolation: the polynomial through the values of a function on a box of naturals."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product
from math import comb, factorial, gcd, prod

from chcc.ir.terms import Term, Var, add, div, lit, mul

Coordinates = tuple[int, ...]


def interpolate(
    table: Mapping[Coordinates, int | None], unknowns: Sequence[Var], degree: int
) -> Term | None:
    """The polynomial that has the table's values in the largest box that starts at the origin.

    There is none if a value there is `None`, or if it would be of a higher degree.
    """
    sides = [next(n for n in range(len(axis) + 1) if n not in axis) for axis in zip(*table)]
    differences: dict[Coordinates, int] = {}
    for point in product(*map(range, sides)):
        if (value := table[point]) is None:
            return None
        known = sum(c * prod(map(comb, point, at)) for at, c in differences.items())
        if value != known:
            if sum(point) > degree:
                return None
            differences[point] = value - known
    return _expand(differences, unknowns, factorial(degree))


def _expand(differences: dict[Coordinates, int], unknowns: Sequence[Var], divisor: int) -> Term:
    """The sum of `difference * comb(x, i) * comb(y, j) ...`, as monomials over one divisor."""
    monomials = Counter[Coordinates]()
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
