"""Points of a definition, from runs of the program.

Like a fuzzer, it mutates the runs that showed a new combination of atoms, and stops when that
has not happened for a while.
"""

from collections.abc import Callable, Hashable, Iterator
from random import Random

from chcc.ir.evaluate import Value
from chcc.ir.module import Clause
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import Var
from chcc.passes.invariants.compiled import Point
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.values import clamp, size_of

_SEEDS = 24
_DRAWS = 3  # of values for the slots, for each run
_PATIENCE = 40
_LARGEST = 40
_Observer = tuple[Callable[..., Point | None], list[int]]  # a catamorphism, and its inputs


class Strata:
    """The values met so far, by the truth of their parameter-free catamorphisms.

    Drawing a stratum first makes a rare kind of value, such as a valid heap, as likely as any.
    """

    def __init__(self) -> None:
        self._values: dict[Sort, dict[Point, list[Value]]] = {}
        self._seen: set[tuple[Sort, Value]] = set()

    def add(self, sort: Sort, value: Value, kind: Point) -> None:
        if (sort, value) not in self._seen:
            self._seen.add((sort, value))
            self._values.setdefault(sort, {}).setdefault(kind, []).append(value)

    def draw(self, sort: Sort, rng: Random) -> Value | None:
        strata = self._values.get(sort)
        return rng.choice(strata[rng.choice(list(strata))]) if strata else None


class Explorer:
    def __init__(
        self, sampler: Sampler, definition: Clause, slots: list[Var], strata: Strata
    ) -> None:
        assert definition.head
        self._strata = strata
        self._sampler, self._slots = sampler, slots
        self._call, *observations = definition.calls
        self._rng = Random(0)
        self._observers: dict[int, list[_Observer]] = {}  # by the position of their subject
        self._known: dict[tuple[Value, ...], Point | None] = {}
        results: dict[int, list[Var]] = {}
        for call in observations:
            mode = sampler.modes[call.predicate]
            subject = next(call.args[i] for i in mode if call.args[i].sort.kind == "data")
            inputs = [(subject, *slots).index(call.args[i]) for i in mode]
            position = self._call.args.index(subject)
            observer = sampler.runner.function(call.predicate), inputs
            self._observers.setdefault(position, []).append(observer)
            outputs = (arg for i, arg in enumerate(call.args) if i not in mode)
            results.setdefault(position, []).extend(outputs)
        order = [*self._call.args, *slots, *(v for outputs in results.values() for v in outputs)]
        self._head = [order.index(parameter) for parameter in definition.head.args]

    def points(self, signature: Callable[[Point], Hashable], runs: int) -> list[Point]:
        if any(variable.sort.kind == "opaque" for variable in self._call.args):
            return []
        seeds = list(self._sampler.atoms(self._call.predicate, _SEEDS))
        found: dict[Point, None] = {}
        seen: set[Hashable] = set()
        first, idle = len(seeds), 0
        for number in range(runs if seeds else 0):
            atom = seeds[number] if number < first else self._mutant(seeds)
            known = len(seen)
            for point in self._observe(atom) if atom is not None else ():
                if point not in found:
                    found[point] = None
                    seen.add(signature(point))
            idle = 0 if len(seen) > known else idle + 1
            if idle > _PATIENCE + len(seen) // 4:
                break
            if not idle and atom is not None and number >= first:
                seeds.append(atom)
        return list(found)

    def _observe(self, atom: tuple[Value, ...]) -> Iterator[Point]:
        """Run the catamorphisms, with parameters near the keys of a run."""
        keys = sorted(set(_integers(atom))) or [0]
        near = [*keys, *keys, *(key + 1 for key in keys), keys[0] - 1, keys[0], keys[-1]]
        draws = range(_DRAWS + len(self._slots) - 1 if self._slots else 1)
        for chosen in {tuple([self._draw(near, s.sort) for s in self._slots]): None for _ in draws}:
            values = [*atom, *chosen]
            for position in self._observers:
                if (results := self._results(position, (atom[position], *chosen))) is None:
                    break
                values += results
            else:
                yield tuple([values[i] for i in self._head])

    def _results(self, position: int, given: tuple[Value, ...]) -> Point | None:
        """All the catamorphisms of one value, for some values of the slots."""
        if (key := (self._call.args[position].sort, given)) not in self._known:
            rows = [f(*[given[i] for i in inputs]) for f, inputs in self._observers[position]]
            self._known[key] = None if None in rows else tuple([v for r in rows for v in r or ()])
            plain = (r for r, (_, inputs) in zip(rows, self._observers[position]) if inputs == [0])
            kind = tuple(v for row in plain for v in row or () if isinstance(v, bool))
            if kind and size_of(given[0], _LARGEST // 2) < _LARGEST // 2:
                self._strata.add(key[0], given[0], kind)
        return self._known[key]

    def _draw(self, near: list[int], sort: Sort) -> Value:
        return self._rng.random() < 0.5 if sort == BOOL else clamp(self._rng.choice(near), sort)

    def _mutant(self, seeds: list[tuple[Value, ...]]) -> tuple[Value, ...] | None:
        rng, sampler, name = self._rng, self._sampler, self._call.predicate
        mode, sorts = sampler.modes[name], [arg.sort for arg in self._call.args]
        atom = list(seeds[-1 - int(rng.random() ** 2 * len(seeds))])
        afresh = rng.random() < 0.35
        for position in (
            sorted(mode, key=lambda i: sorts[i].kind == "int")
            if afresh
            else rng.sample(mode, min(len(mode), 1))
        ):
            sort, draw = sorts[position], rng.random()
            if sort.kind == "int" and draw < 0.7:
                key = rng.choice([0, *_integers(tuple(atom))])
                atom[position] = clamp(key + rng.randint(-1, 1), sort)
            elif sort.kind != "data":
                atom[position] = sampler.values.random(sort, 3)
            elif afresh or draw < 0.6:
                atom[position] = self._fresh(sort)
            else:
                shift, chance = rng.choice((-2, -1, 1, 1, 2, 3)), 1 if draw < 0.8 else 0.35
                atom[position] = self._shifted(atom[position], sort, shift, chance)
        inputs = tuple(atom[i] for i in mode)
        if size_of(("", *inputs), _LARGEST) >= _LARGEST:
            return None
        answers = sampler.runner.answers(name, inputs, 4)
        if not answers:
            return None
        outputs = iter(rng.choice(answers))
        return tuple(v if i in mode else next(outputs) for i, v in enumerate(atom))

    def _fresh(self, sort: Sort) -> Value:
        rng, draw = self._rng, self._rng.random()
        if draw < 0.55 and (value := self._strata.draw(sort, rng)) is not None:
            return value if draw < 0.35 else self._shifted(value, sort, rng.randint(-2, 3), 1)
        if draw < 0.75:
            return rng.choice(self._sampler.pools.first(sort, 96))
        return self._sampler.values.random(sort, rng.randint(1, 5))

    def _shifted(self, value: Value, sort: Sort, shift: int, chance: float) -> Value:
        if sort.kind == "int" and self._rng.random() < chance:
            return clamp(value + shift, sort)
        if sort.kind != "data":
            return value
        fields = self._sampler.module.datatype[sort].constructor(value[0]).fields
        parts = (self._shifted(v, f.sort, shift, chance) for v, f in zip(value[1:], fields))
        return (value[0], *parts)


def _integers(values: tuple[Value, ...]) -> Iterator[int]:
    pending = list(values)
    while pending:
        if type(value := pending.pop()) is tuple:
            pending += value
        elif type(value) is int:
            yield value
