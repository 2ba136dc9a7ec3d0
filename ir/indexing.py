"""First-argument indexing, generalized: which of many clauses may apply to the same values."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

# What a clause asks of each place that it inspects: a constructor, or a value.
Demands = Mapping[Hashable, Hashable]


def overlapping(clauses: Sequence[Demands]) -> Iterator[tuple[int, int]]:
    """Each pair `i <= j`, except those that differ at the one place that tells the most apart."""
    asked: dict[Hashable, set[Hashable]] = {}
    for demands in clauses:
        for place, value in demands.items():
            asked.setdefault(place, set()).add(value)
    telling = max(asked, key=lambda place: len(asked[place]), default=None)
    asking: dict[Hashable, list[int]] = {}
    indifferent: list[int] = []
    for j, demands in enumerate(clauses):
        if telling in demands:
            (alike := asking.setdefault(demands[telling], [])).append(j)
            yield from ((i, j) for i in (*indifferent, *alike))
        else:
            indifferent.append(j)
            yield from ((i, j) for i in range(j + 1))
