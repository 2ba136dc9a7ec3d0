"""Refutation by testing: run a clause's body on all small inputs, then on random ones."""

from collections.abc import Iterator
from itertools import islice
from random import Random

from chcc.ir.evaluate import Instance
from chcc.passes.refute.derivations import Recorder
from chcc.passes.refute.shrinking import input_size, shrink
from chcc.passes.sampling.corpus import POOL_SIZE
from chcc.passes.sampling.queries import Query
from chcc.passes.sampling.runner import FUEL, Row
from chcc.passes.sampling.samples import Sampler

_WIDTH = 20_000  # values of one sort and weight
_RUN = 4  # what a run costs beside its calls, in calls
_MAKING = 3  # and what making one constructor of an input does
_LARGEST = 60  # constructors in a random value
_RIVALS = 500  # small inputs tried in the hope of beating a shrunk one
_SHRINKING = 100_000  # calls: a puzzle's solution is slow to run, and seldom shrinks
_SHARES = (0.4, 0.4, 0.2)  # of the effort: for the smallest, the pooled and the large inputs
# The effort spent that buys one more call in a run, value in a pool, and constructor in a value.
_PER_CALL, _PER_VALUE, _PER_CONSTRUCTOR = 30, 60, 300


class GoalTester:
    """Looks for solutions of the body of `module.clauses[index]`."""

    def __init__(self, sampler: Sampler, recorder: Recorder, index: int) -> None:
        self._sampler = sampler
        self._recorder = recorder
        self._index = index
        self._query = Query(sampler.runner, sampler.module.clauses[index])
        self._small = sampler.values.rows(self._query.sorts, _WIDTH)
        self._rng = Random(index)
        self._spent = 0
        self._last_step = 0  # of the runner's, that shrinking may take
        self._exhausted = False  # whether the last run might end differently on more fuel

    def search(self, effort: int) -> list[Instance] | None:
        """Go on for about `effort` calls."""
        sampler, query = self._sampler, self._query
        if not all(sampler.values.small(sort, 1) for sort in query.sorts):
            return None
        if self._spent and not query.sorts and not self._exhausted:
            return None
        self._spent += effort
        sampler.runner.fuel = FUEL + self._spent // _PER_CALL
        pooled = sampler.search(query, effort, max(POOL_SIZE, self._spent // _PER_VALUE))
        for runs, share in zip((map(query.run, self._small), pooled, self._large()), _SHARES):
            end = sampler.runner.steps + share * effort
            for _ in runs:
                if query.found:
                    return self._recorder.query(self._index, self.inputs(query.found[0]))
                self._exhausted = sampler.runner.exhausted
                end -= _RUN
                if sampler.runner.steps > end:
                    break
        return None

    def inputs(self, values: Row) -> Row:
        """The free variables' part of a value for each of the clause's variables."""
        assignment = dict(zip(self._query.clause.variables, values))
        return tuple(assignment[variable] for variable in self._query.free)

    def shrunk(self, values: Row) -> list[Instance] | None:
        """A derivation from inputs lighter than those in `values`, if there is one."""
        module, sorts, inputs = self._sampler.module, self._query.sorts, self.inputs(values)
        self._last_step = self._sampler.runner.steps + _SHRINKING
        smallest = shrink(module, sorts, inputs, self._fails)
        least = input_size(smallest)
        for rival in islice(self._sampler.values.rows(sorts, _WIDTH), _RIVALS):
            if rival == smallest:
                break
            if input_size(rival) < least and self._fails(rival):
                smallest, least = rival, input_size(rival)
        return None if smallest == inputs else self._recorder.query(self._index, smallest)

    def _fails(self, inputs: Row) -> bool:
        if self._sampler.runner.steps > self._last_step:
            return False
        self._query.run(inputs)
        return bool(self._query.found)

    def _large(self) -> Iterator[int]:
        """Runs on values beyond the pools' sizes."""
        sorts, random = self._query.sorts, self._sampler.values.random
        most = min(8 + self._spent // _PER_CONSTRUCTOR, _LARGEST)
        while sorts:
            sizes = [int(self._rng.random() ** 2 * most) for _ in sorts]
            self._sampler.runner.steps += _MAKING * sum(sizes)
            yield self._query.run(list(map(random, sorts, sizes)))
