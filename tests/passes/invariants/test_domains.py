from hypothesis import given
from hypothesis import strategies as st

from chcc.passes.invariants.affine import AffineHull
from chcc.passes.invariants.cubes import CubeSet

numbers = st.integers(-9, 9)
cubes = st.tuples(*[st.booleans()] * 6)


def test_the_hull_finds_a_sum():
    points = [(x, y, x + y + 1) for x in range(3) for y in range(3)]
    assert AffineHull(3).cover(points) == [(-1, -1, -1, 1)]


@given(st.lists(st.tuples(numbers, numbers, numbers), max_size=5))
def test_every_row_holds_of_every_point(points):
    rows = AffineHull(3).cover(points)
    assert len(rows) >= 4 - len(points)
    for row in rows:
        assert all(sum(a * b for a, b in zip(row, (1, *point))) == 0 for point in points)


@given(st.lists(cubes, max_size=30), cubes)
def test_a_conflict_tells_a_cube_from_all_stored_ones(stored, cube):
    known = CubeSet([1, 1, 1, 2, 2, 3])
    known.add(stored[:10])
    known.add(stored[10:])
    literals = known.conflict(cube)
    assert (literals is None) == (cube in stored)
    if literals is not None:
        assert all(cube[atom] == value for atom, value in literals)
        assert all(any(other[atom] != value for atom, value in literals) for other in stored)
