"""A fixed corpus of inputs for each sort, so that runs on them are answered from memory."""

from random import Random

from chcc.ir.evaluate import Value
from chcc.ir.sorts import Sort
from chcc.passes.sampling.runner import Runner
from chcc.passes.sampling.values import Values, size_of

POOL_SIZE = 256
_SMALL = 12
_LARGEST = 60  # constructors in a value that the program made


class InputCorpus:
    """A pool of inputs for each sort: the smallest values, then ever larger random ones.

    Some are made by the program's own functions, which keep invariants that chance rarely meets.
    """

    def __init__(self, runner: Runner, values: Values, rng: Random) -> None:
        self._runner = runner
        self._values = values
        self._rng = rng
        self._pools: dict[Sort, list[Value]] = {}
        self._updaters: dict[Sort, list[str]] = {}

    def first(self, sort: Sort, count: int) -> list[Value]:
        """The first `count` values, with repeats; none if the sort is opaque."""
        if sort not in self._pools:
            self._pools[sort] = self._values.small(sort, _SMALL if sort.kind == "data" else 4)
        pool = self._pools[sort]
        while pool and len(pool) < count:
            most = len(pool).bit_length()
            size = 1 + int(self._rng.random() * most) if self._rng.random() < 0.93 else 0
            grown = self._grown(sort, size) if len(pool) % 3 == 0 else None
            pool.append(self._values.random(sort, size) if grown is None else grown)
        return pool[:count]

    def any(self, sort: Sort, count: int) -> Value:
        """One of the first `count` values. Where the pool lacks it, the pool's next one will do."""
        wanted = int(self._rng.random() * count)
        return self.first(sort, 1 + min(wanted, len(self._pools.get(sort, ()))))[-1]

    def _grown(self, sort: Sort, rounds: int) -> Value | None:
        """The smallest value after `rounds` applications of one function, such as an insertion."""
        if not (updaters := self._updaters_of(sort)):
            return None
        name = self._rng.choice(updaters)
        sorts, mode = self._runner.rules.module.predicate[name].sorts, self._runner.modes[name]
        result = [s for position, s in enumerate(sorts) if position not in mode].index(sort)
        value = start = self._pools[sort][0]
        for _ in range(rounds):
            inputs = [
                value if sorts[p] == sort else self._values.random(sorts[p], rounds) for p in mode
            ]
            outputs = self._runner.run(name, tuple(inputs))
            if outputs is None or size_of(outputs[result], _LARGEST) >= _LARGEST:
                break
            value = outputs[result]
        return None if value == start else value

    def _updaters_of(self, sort: Sort) -> list[str]:
        if sort not in self._updaters:
            module = self._runner.rules.module
            self._updaters[sort] = []
            for predicate in module.predicates if self._is_rich(sort) else ():
                inputs = [predicate.sorts[p] for p in self._runner.modes[predicate.name]]
                makes = predicate.sorts.count(sort) > inputs.count(sort) < len(inputs)
                if makes and all(self._values.small(each, 1) for each in inputs):
                    self._updaters[sort].append(predicate.name)
        return self._updaters[sort]

    def _is_rich(self, sort: Sort) -> bool:
        """Whether the sort is more than a list or a number, which random values cover well."""
        if sort.kind != "data":
            return False
        constructors = self._runner.rules.module.datatype[sort].constructors
        return any(len(c.fields) > 2 or len(constructors) == 1 for c in constructors)
