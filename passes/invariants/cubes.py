"""Finds a short clause that a set of truth assignments satisfies and a given one does not."""

from collections.abc import Sequence

Cube = tuple[bool, ...]  # the truth value of each atom
Literal = tuple[int, bool]  # an atom's number, and its truth value

_DIGITS = bytes.maketrans(b"\0\1", b"01")
_STARTS = 6
_SURELY_CHEAP = 3  # a greedy cover of this cost is not worth improving on
_BRANCHES = 200  # of the search for a cheaper one


class CubeSet:
    """Stored by column: bit `j` of an atom's mask is its value in cube `j`."""

    def __init__(self, costs: Sequence[int]) -> None:
        self._costs = costs
        self._cubes: dict[Cube, int] = {}  # each with its row: bit `i` is the value of atom `i`
        self._masks = [0] * len(costs)
        self._found: dict[Cube, tuple[Literal, ...] | None] = {}

    def add(self, cubes: Sequence[Cube]) -> None:
        new = [cube for cube in dict.fromkeys(cubes) if cube not in self._cubes]
        for atom, column in enumerate(zip(*new[::-1])):
            self._masks[atom] |= _bits(column) << len(self._cubes)
        self._cubes.update({cube: _bits(cube) for cube in new})
        if new:
            self._found = {cube: None for cube, found in self._found.items() if found is None}

    def cost(self, literals: Sequence[Literal]) -> int:
        return sum(self._costs[atom] for atom, _ in literals)

    def conflict(self, cube: Cube) -> tuple[Literal, ...] | None:
        """Few literals of `cube` that no stored cube has together, unless it is stored itself."""
        if cube in self._cubes:
            return None
        if cube not in self._found:
            self._found[cube] = self._search(cube)
        return self._found[cube]

    def _search(self, cube: Cube) -> tuple[Literal, ...]:
        everything = (1 << len(self._cubes)) - 1
        # Of literals that the same cubes have, the first cheap one will do.
        literals: dict[int, Literal] = {}
        for atom in sorted(range(len(cube)), key=self._costs.__getitem__):
            mask = self._masks[atom] if cube[atom] else everything & ~self._masks[atom]
            if mask != everything:
                literals.setdefault(mask, (atom, cube[atom]))
        if not everything or 0 in literals:
            return (literals[0],) if everything else ()
        cost = {mask: self._costs[atom] for mask, (atom, _) in literals.items()}
        masks = sorted(literals, key=int.bit_count)
        pairs = [(a, b) for i, a in enumerate(masks) for b in masks[i + 1 :] if not a & b]
        options = [*pairs, *(_cover(start, masks, cost) for start in masks[:_STARTS] if not pairs)]
        best = min(options, key=lambda o: (sum(cost[m] for m in o), -sum(map(int.bit_count, o))))
        if (bound := sum(cost[mask] for mask in best)) > _SURELY_CHEAP:
            row = _bits(cube)
            distances = [(other ^ row).bit_count() for other in self._cubes.values()]
            nearest = sorted(range(len(distances)), key=distances.__getitem__)
            best = _cheaper_cover(nearest, masks, cost, bound) or best
        return tuple(sorted(literals[mask] for mask in best))


def _bits(values: Sequence[bool]) -> int:
    return int(b"0" + bytes(values).translate(_DIGITS), 2)


def _cover(start: int, masks: list[int], cost: dict[int, int]) -> tuple[int, ...]:
    """Greedy set cover, and then without the literals that it turned out not to need."""
    chosen, left = [start], start
    while left:
        # The share of the cubes that a literal leaves, for each unit of its cost.
        size = left.bit_count()
        masks = [mask for mask in masks if left & mask != left]
        shares = {m: (((left & m).bit_count() + 0.1) / size) ** (1 / cost[m]) for m in masks}
        chosen.append(min(shares, key=shares.__getitem__))
        left &= chosen[-1]
    for mask in chosen.copy():
        common = -1
        for other in chosen:
            common &= other if other != mask else -1
        if not common:
            chosen.remove(mask)
    return tuple(chosen)


def _cheaper_cover(
    nearest: list[int], masks: list[int], cost: dict[int, int], bound: int
) -> tuple[int, ...]:
    """Branch and bound, on the literals that rule out the nearest cube left, since they are few."""
    best: tuple[int, ...] = ()
    pending = [(best, 0, (1 << len(nearest)) - 1)]
    for _ in range(_BRANCHES):
        if not pending:
            break
        chosen, spent, left = pending.pop()
        if spent >= bound:
            continue
        if not left:
            best, bound = chosen, spent
            continue
        cube = next(1 << number for number in nearest if left >> number & 1)
        options = (m for m in reversed(masks) if not m & cube and spent + cost[m] < bound)
        pending += (((*chosen, m), spent + cost[m], left & m) for m in options)
    return best
