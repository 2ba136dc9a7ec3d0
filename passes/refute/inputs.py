"""The most general symbolic values within some bounds."""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from chcc.ir.callgraph import reachable
from chcc.ir.datatypes import field_graph
from chcc.ir.sorts import Sort
from chcc.passes.refute.circuit import ON
from chcc.passes.refute.unions import GuardedCase, Tag, Union, Unions
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.values import clamp


class Bounds(NamedTuple):
    depth: int  # of a value's own recursion
    inner: int  # of the recursive data that it holds
    numbers: int  # how many values a number has, in unary too

    @property
    def inside(self) -> "Bounds":
        return self._replace(depth=self.inner)


class Inputs:
    """Makes a value for each place, once. Its constructors share their fields.

    A deeper value has the shallower one as its tail, so what was computed of that is not lost.
    """

    def __init__(self, sampler: Sampler, unions: Unions) -> None:
        self.branches = False  # whether some value is a tree, which one more level would double
        self._datatypes = sampler.module.datatype
        self._is_natural = sampler.values.is_natural
        self._unions = unions
        graph = field_graph(sampler.module.datatypes)
        self._below = {sort: reachable(graph, [sort]) for sort in graph}
        self._made: dict[tuple[Hashable, Sort, Bounds], Union | None] = {}

    def value(self, place: Hashable, sort: Sort, bounds: Bounds) -> Union | None:
        """`None` if the sort has no value so shallow."""
        if self._is_number(sort):
            bounds = Bounds(bounds.numbers - 1, 0, bounds.numbers)
        elif not any(map(self._is_number, self._below.get(sort, ()))):
            bounds = bounds._replace(numbers=0)  # so that more numbers do not make it anew
        return self._value(place, sort, bounds)

    def _is_number(self, sort: Sort) -> bool:
        return sort.kind == "int" or self._is_natural(sort)

    def _value(self, place: Hashable, sort: Sort, bounds: Bounds) -> Union | None:
        if (key := (place, sort, bounds)) not in self._made:
            circuit, rows = self._unions.circuit, self._rows(place, sort, bounds)
            circuit.spend(2 * len(rows))
            cases: dict[Tag, GuardedCase] = {}
            rest = ON
            for number, tag in enumerate(sorted(rows), 1):
                taken = circuit.input() if number < len(rows) else ON
                cases[tag] = circuit.all_of((rest, taken)), rows[tag]
                rest = circuit.all_of((rest, -taken))
            self._made[key] = self._unions.of(cases) if cases else None
        return self._made[key]

    def _rows(self, place: Hashable, sort: Sort, bounds: Bounds) -> dict[Tag, tuple[Union, ...]]:
        """The fields of each case."""
        if sort.kind == "bool":
            return {False: (), True: ()}
        if sort.kind == "int":
            return {clamp(clamp(0, sort) + n, sort): () for n in range(bounds.numbers)}
        rows: dict[Tag, tuple[Union, ...]] = {}
        for name, fields in self._datatypes[sort].constructors:
            seen, row, children = Counter[Sort](), list[Union | None](), 0
            for field in fields:
                seen[field.sort] += 1
                own = (place, bounds.depth, seen[field.sort])
                if sort not in self._below.get(field.sort, ()):
                    row.append(self.value(own, field.sort, bounds.inside))
                elif bounds.depth:
                    lower = bounds._replace(depth=bounds.depth - 1)
                    row.append(self._value(own if children else place, field.sort, lower))
                    children += 1
            self.branches |= children > 1
            if len(parts := tuple(filter(None, row))) == len(fields):
                rows[name] = parts
        return rows
