"""The clauses that rule out a point are true of the known points, and short."""

import random
from itertools import combinations

from chcc.passes.invariants.cubes import CubeSet

ATOMS = 9


def separates(atoms, cube, cubes):
    return all(any(other[i] != cube[i] for i in atoms) for other in cubes)


def test_a_dear_conflict_is_as_cheap_as_any():
    rng, dear = random.Random(0), 0
    for _ in range(150):
        cube, *cubes = (tuple(rng.random() < 0.5 for _ in range(ATOMS)) for _ in range(90))
        known = CubeSet([1] * ATOMS)
        known.add(cubes)
        if (conflict := known.conflict(cube)) is None:
            assert cube in cubes
            continue
        assert all(cube[atom] == value for atom, value in conflict)
        assert separates([atom for atom, _ in conflict], cube, cubes)
        if len(conflict) > 3:
            dear += 1
            shorter = combinations(range(ATOMS), len(conflict) - 1)
            assert not any(separates(atoms, cube, cubes) for atoms in shorter)
    assert dear > 20
