"""Points of a definition, from runs of the program.

Like a fuzzer, it mutates the runs that showed a new combination of atoms, and stops when that
has not happened for a while.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from random import Random

from chcc.ir.evaluate import Value
from chcc.ir.module import Clause
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import Var
from chcc.passes.invariants.observations import Observations, Probe
from chcc.passes.sampling.compiled import Point
from chcc.passes.sampling.numbers import numbers_in
from chcc.passes.sampling.values import clamp, size_of

_SEEDS = 24
_DRAWS = 3  # of values for the ghosts, for each run
_PATIENCE = 40
_LARGEST = 40
_STEPS_PER_RUN = 200  # on average: runs that use up their fuel show little, and take long


class Fuzzer:
    """A coverage-guided search for sample points of one definition."""

    def __init__(self, definition: Clause, ghosts: list[Var], observations: Observations) -> None:
        assert definition.head
        self._sampler, self._strata = observations.sampler, observations.strata
        self._ghosts = ghosts
        self._call = definition.calls[0]
        self._is_runnable = all(
            v.sort.kind not in ("opaque", "array") for v in definition.variables
        )
        self._rng = Random(0)
        self._probes: dict[int, Probe] = {}  # by the position of their subject
        order = [*self._call.args, *ghosts]
        for position, arg in enumerate(self._call.args):
            calls = [call for call in definition.calls[1:] if arg in call.args]
            if calls:
                self._probes[position] = observations.probe(arg, ghosts, calls)
                order += observations.results(calls)
        self._head = [order.index(parameter) for parameter in definition.head.args]

    def points(self, signature: Callable[[Point], Hashable], runs: int) -> list[Point]:
        if not self._is_runnable:
            return []
        seeds = list(self._sampler.atoms(self._call.predicate, _SEEDS))
        found: dict[Point, None] = {}
        seen: set[Hashable] = set()
        first, idle, runner = len(seeds), 0, self._sampler.runner
        last_step = runner.steps + runs * _STEPS_PER_RUN
        for number in range(runs if seeds else 0):
            atom = seeds[number] if number < first else self._mutant(seeds)
            known = len(seen)
            for point in self._observe(atom) if atom is not None else ():
                if point not in found:
                    found[point] = None
                    seen.add(signature(point))
            idle = 0 if len(seen) > known else idle + 1
            if idle > _PATIENCE + len(seen) // 4 or runner.steps > last_step:
                break
            if not idle and atom is not None and number >= first:
                seeds.append(atom)
        return list(found)

    def _observe(self, atom: tuple[Value, ...]) -> Iterator[Point]:
        """Run the catamorphisms, with parameters near the keys of a run."""
        for chosen in self._parameters(atom) if self._ghosts else [()]:
            values = (*atom, *chosen)
            for position, probe in self._probes.items():
                if (results := probe(atom[position], *chosen)) is None:
                    break
                values += results
            else:
                yield tuple([values[i] for i in self._head])

    def _parameters(self, atom: tuple[Value, ...]) -> Iterable[Point]:
        keys = sorted(set(numbers_in(atom))) or [0]
        near = [*keys, *keys, *[key + 1 for key in keys], keys[0] - 1, keys[0], keys[-1]]
        return dict.fromkeys(zip(*[self._draws(near, ghost.sort) for ghost in self._ghosts]))

    def _draws(self, near: list[int], sort: Sort) -> list[int]:
        options = (False, True) if sort == BOOL else near
        drawn = self._rng.choices(options, k=_DRAWS + len(self._ghosts) - 1)
        return drawn if sort.low is sort.high is None else [clamp(key, sort) for key in drawn]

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
                key = rng.choice([0, *numbers_in(tuple(atom))])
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
            return self._sampler.corpus.any(sort, 96)
        return self._sampler.values.random(sort, rng.randint(1, 5))

    def _shifted(self, value: Value, sort: Sort, shift: int, chance: float) -> Value:
        if sort.kind != "data":
            is_moved = sort.kind == "int" and self._rng.random() < chance
            return clamp(value + shift, sort) if is_moved else value
        fields = zip(value[1:], self._sampler.module.constructor[sort, value[0]].fields)
        return value[0], *[self._shifted(v, field.sort, shift, chance) for v, field in fields]
