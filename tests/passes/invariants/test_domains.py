from hypothesis import given
from hypothesis import strategies as st

from chcc.ir.sorts import INT
from chcc.ir.terms import Var, eq, lit, mul
from chcc.passes.invariants.affine import AffineHull
from chcc.passes.invariants.cubes import CubeSet
from chcc.passes.invariants.relation import Relation
from chcc.passes.invariants.vocabulary import Vocabulary

numbers = st.integers(-9, 9)
cubes = st.tuples(*[st.booleans()] * 6)


def test_only_sampled_points_may_suggest_a_large_coefficient():
    x, y = Var("X", INT), Var("Y", INT)
    words, points = Vocabulary({}, [x, y], []), [(0, 0), (1, 5000)]
    sampled, guessed = Relation("p", (x, y), words, points), Relation("p", (x, y), words, [])
    guessed.add(points)
    assert list(sampled.lemmas) == [eq(y, mul(lit(5000), x))]
    assert not guessed.lemmas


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
