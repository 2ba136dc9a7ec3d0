"""Test values of any sort: the smallest ones, and random ones with likely invariants."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, pairwise
from random import Random
from typing import NamedTuple

from chcc.ir import arrays, strings
from chcc.ir.callgraph import reachable
from chcc.ir.datatypes import field_graph
from chcc.ir.evaluate import Value
from chcc.ir.module import Module
from chcc.ir.sorts import INT, Constructor, Sort
from chcc.ir.terms import App, Lit, subterms

_GAP = 12  # a sort with no value of this many weights in a row is taken to have no more
_MOST_ENTRIES = 2  # of a small array
_HEAVIEST_ROW = 600  # sharing a weight out takes that many steps, even where it gives few rows


def size_of(value: Value, limit: int = 10_000) -> int:
    """The number of constructors with fields in a value, counted up to `limit`."""
    size = 0
    pending = [value]
    while pending and size < limit:
        value = pending.pop()
        if type(value) is tuple and len(value) > 1:
            size += 1
            pending += value[1:]
    return size


def clamp(number: int, sort: Sort) -> int:
    if sort.low is not None and number < sort.low:
        return sort.low
    return sort.high if sort.high is not None and number > sort.high else number


class _Case(NamedTuple):
    """A constructor, and the positions of its fields by kind."""

    constructor: Constructor
    children: list[int]  # they lead back to its sort
    elements: list[int]
    naturals: list[int]  # the elements that are numbers in unary


class _Keys:
    """The elements of one random value, in the order in which they are asked for."""

    def __init__(self, rng: Random, size: int) -> None:
        style = rng.random()
        self.ordered = style < 0.55
        self.infix = rng.random() < 0.5  # as in a search tree; otherwise as in a heap
        self.spread = 2 if style > 0.9 else 3 + size // 2 if style > 0.65 else 4 + size
        self._steps = (1, 1, 1, 2) if style < 0.3 else (0, 0, 1, 1, 2)
        self._sign = -1 if rng.random() < 0.35 else 1
        self._next = int(rng.random() * 4) - 1 + (size if self._sign < 0 else 0)
        self._rng = rng

    def next(self) -> int:
        key = self._next
        self._next += self._sign * self._steps[int(self._rng.random() * len(self._steps))]
        return key


class Values:
    """Generators of small and of random values. A sort with anything opaque may have none."""

    def __init__(self, module: Module, seed: int = 0) -> None:
        self._module = module
        self._rng = Random(seed)
        self._small: dict[Sort, tuple[int, list[Value]]] = {}
        self._layers: dict[tuple[Sort, int, int], list[Value]] = {}
        self._cycles: dict[Sort, dict[Sort, None]] = {}
        self._cases: dict[Sort, list[_Case]] = {}

    def extend(self, module: Module) -> None:
        self._module = module

    @cached_property
    def constants(self) -> list[int]:
        """The integers that the program mentions, with their neighbours."""
        terms = subterms(*(term for clause in self._module.clauses for term in clause.constraints))
        numbers = {term.value for term in terms if isinstance(term, Lit) and term.sort == INT}
        return sorted({n + step for n in numbers if abs(n) > 2 for step in (-1, 0, 1)})

    @cached_property
    def _strings(self) -> list[Value]:
        """Those that the program mentions, and a few others."""
        terms = subterms(*(term for clause in self._module.clauses for term in clause.constraints))
        own = [strings.value_of(t) for t in terms if isinstance(t, App) and strings.is_literal(t)]
        return list(dict.fromkeys([*own, *((text,) for text in ("", *"abcdef"))]))

    def small(self, sort: Sort, count: int) -> list[Value]:
        """The first `count` values, smallest first; fewer if there are no more."""
        asked, found = self._small.get(sort, (0, []))
        if asked < count:
            found, weight, last = [], 0, 3 * _GAP
            while len(found) < count and weight <= last + _GAP:
                if layer := self._layer(sort, weight, count):
                    found += layer
                    last = weight
                weight += 1
            self._small[sort] = count, found
        return found[:count]

    def rows(self, sorts: Sequence[Sort], width: int) -> Iterator[tuple[Value, ...]]:
        """Tuples of values, lightest first, until a sort has over `width` values of one weight."""
        weight, last = 0, 3 * _GAP
        while weight <= last + _GAP and (len(sorts) == 1 or weight <= _HEAVIEST_ROW):
            for row in self._rows(sorts, weight, width):
                last = weight
                yield row
            if any(len(self._layer(sort, weight, width)) >= width for sort in sorts):
                return
            weight += 1

    def random(self, sort: Sort, size: int) -> Value:
        """A value with about `size` recursive constructors. The sort must have `small` values."""
        keys = _Keys(self._rng, size)
        if sort.kind == "int":
            keys.ordered = False
        return self._random(sort, size, keys)

    def is_natural(self, sort: Sort) -> bool:
        """Whether the sort is a datatype of just a zero and a successor."""
        constructors = self._module.datatype[sort].constructors if sort.kind == "data" else ()
        return sorted([field.sort for field in c.fields] for c in constructors) == [[], [sort]]

    def _layer(self, sort: Sort, weight: int, limit: int) -> list[Value]:
        if sort.kind == "bool":
            return [False, True] if weight == 0 else []
        if sort.kind == "int":
            origin = clamp(0, sort)
            numbers = [origin + weight, origin + 1 - weight] if weight > 1 else [origin + weight]
            return [number for number in numbers if clamp(number, sort) == number]
        if sort.kind == "opaque":
            return self._strings[2 * weight : 2 * weight + 2] if sort == strings.STRING else []
        key = sort, weight, limit
        if sort.kind == "array" and key not in self._layers:
            self._layers[key] = list(islice(self._arrays(sort, weight, limit), limit))
        if key not in self._layers:
            layer: list[Value] = []
            for constructor in self._module.datatype[sort].constructors:
                sorts = [field.sort for field in constructor.fields]
                if (rest := weight - bool(sorts)) >= 0:
                    rows = islice(self._rows(sorts, rest, limit), limit)
                    layer += [(constructor.name, *row) for row in rows]
            self._layers[key] = layer
        return self._layers[key]

    def _arrays(self, sort: Sort, weight: int, limit: int) -> Iterator[Value]:
        """Each entry weighs 1 beside its parts."""
        for count in range(min(weight, _MOST_ENTRIES) + 1):
            sorts = [sort.parts[1], *sort.parts * count]
            for row in islice(self._rows(sorts, weight - count, limit), 4 * limit):
                value = arrays.TAG, *row
                if value == arrays.array_value(row[0], arrays.entries_of(value)):
                    yield value

    def _rows(self, sorts: Sequence[Sort], weight: int, limit: int) -> Iterator[tuple[Value, ...]]:
        if not sorts:
            yield from [()] * (weight == 0)
            return
        for share in range(weight + 1) if len(sorts) > 1 else (weight,):
            if firsts := self._layer(sorts[0], share, limit):
                for rest in self._rows(sorts[1:], weight - share, limit):
                    for first in firsts:
                        yield first, *rest

    def _random(self, sort: Sort, size: int, keys: _Keys) -> Value:
        if sort.kind == "bool":
            return self._rng.random() < 0.5
        if sort.kind == "int":
            return clamp(self._number(sort, keys), sort)
        if sort.kind == "array":
            index, element = sort.parts
            drawn = [self._random(part, 1, keys) for part in (element, *[index, element] * size)]
            return arrays.array_value(drawn[0], zip(drawn[1::2], drawn[2::2]))
        if sort == strings.STRING:
            return self._rng.choice(self._strings)
        cases = self._cases_of(sort)
        fitting = [case for case in cases if bool(case.children) == (size > 0)]
        if not fitting and size <= 0:
            return self.small(sort, 1)[0]
        (name, declared), children, elements, naturals = self._rng.choice(fitting or cases)
        shares = dict(zip(children, self._shares(size, len(children))))
        before = keys.infix and len(children) > 1
        fields: list[Value] = [None] * len(declared)
        for position in children[:before] + elements + children[before:]:
            if position in shares:
                share = shares[position]
            elif position in naturals:
                share = keys.next() + 1 if keys.ordered else int(self._rng.random() * keys.spread)
            else:
                share = int(self._rng.random() * ((3 if children else size) + 1))
            fields[position] = self._random(declared[position].sort, share, keys)
        return (name, *fields)

    def _shares(self, size: int, count: int) -> list[int]:
        """The sizes of a value's children."""
        if count < 2:
            return [size - 1]
        cuts = sorted(int(self._rng.random() * size) for _ in range(count - 1))
        return [end - start for start, end in pairwise([0, *cuts, size - 1])]

    def _number(self, sort: Sort, keys: _Keys) -> int:
        if keys.ordered:
            return keys.next() + (sort.low == 0)
        draw = self._rng.random()
        if draw < 0.12 and self.constants:
            return self._rng.choice(self.constants)
        if 0.12 < draw < 0.16 and sort.low is not None and sort.high is not None:
            return sort.high if draw < 0.14 else sort.low
        if draw > 0.85 and sort.low != 0:
            return -1 - int(self._rng.random() * keys.spread / 2)
        return clamp(0, sort) + int(self._rng.random() * keys.spread)

    def _cases_of(self, sort: Sort) -> list[_Case]:
        """The constructors that have values."""
        if sort not in self._cases:
            self._cases[sort] = [
                self._case(sort, constructor)
                for constructor in self._module.datatype[sort].constructors
                if all(self.small(field.sort, 1) for field in constructor.fields)
            ]
        return self._cases[sort]

    def _case(self, sort: Sort, constructor: Constructor) -> _Case:
        sorts = dict(enumerate(field.sort for field in constructor.fields))
        children = [position for position in sorts if sort in self._within(sorts[position])]
        elements = [position for position in sorts if position not in children]
        return _Case(
            constructor, children, elements, [p for p in elements if self.is_natural(sorts[p])]
        )

    def _within(self, sort: Sort) -> dict[Sort, None]:
        if sort not in self._cycles:
            self._cycles[sort] = reachable(field_graph(self._module.datatypes), [sort])
        return self._cycles[sort]
