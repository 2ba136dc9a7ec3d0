"""The affine equalities that hold of a growing set of points (Karr's domain)."""

from collections.abc import Iterable, Sequence
from math import gcd
from operator import mul

Equation = tuple[int, ...]


class AffineHull:
    """Equalities `r . (1, *point) = 0`, one for each row `r`. With no point, `1 = 0` is one."""

    def __init__(self, dimension: int) -> None:
        size = dimension + 1
        self.rows: list[Equation] = [tuple(int(i == j) for j in range(size)) for i in range(size)]

    def cover(self, points: Iterable[Sequence[int]], certain: int = 0) -> list[Equation]:
        """Take in more points, stopping once no more rows are left than are `certain` to stay."""
        for point in points:
            if len(self.rows) <= certain:
                break
            self._add(point)
        return self.rows

    def _add(self, point: Sequence[int]) -> None:
        vector = (1, *point)
        errors = [sum(map(mul, row, vector)) for row in self.rows]
        if not any(errors):
            return
        # Giving up the earliest row writes each later column in terms of the earlier ones.
        pivot = next(i for i, error in enumerate(errors) if error)
        base, scale = self.rows.pop(pivot), errors.pop(pivot)
        self.rows = [
            _reduced([a * scale - b * error for a, b in zip(row, base)]) if error else row
            for row, error in zip(self.rows, errors)
        ]


def _reduced(row: list[int]) -> Equation:
    divisor = gcd(*row) * (1 if next(c for c in reversed(row) if c) > 0 else -1)
    return tuple(coefficient // divisor for coefficient in row)
