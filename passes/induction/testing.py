"""Tests conjectures on concrete values before any effort goes into proving them."""

from chcc.ir.module import Clause
from chcc.passes.sampling.pools import POOL_SIZE
from chcc.passes.sampling.queries import Query
from chcc.passes.sampling.samples import Sampler

QUICK, THOROUGH = 1, 5  # rounds
# A round, as tries and the values of each sort to draw from. Small values meet premises most.
_ROUND = ((16, 2), (24, 4), (16, 10), (20, POOL_SIZE // 4))
_COMPILE_COST = 40  # in steps


class Tester:
    def __init__(self, sampler: Sampler) -> None:
        self.steps = 0
        self._sampler = sampler
        self._passed: dict[Clause, tuple[Query, int]] = {}  # each with the rounds survived
        self._falsified: set[Clause] = set()

    def plausible(self, clause: Clause, rounds: int = QUICK) -> bool:
        """Whether no sample satisfies the clause's body."""
        if clause in self._falsified:
            return False
        if clause not in self._passed:
            self.steps += _COMPILE_COST
            self._passed[clause] = Query(self._sampler.runner, clause), 0
        query, done = self._passed.pop(clause)
        if any(self._falsifies(query, number) for number in range(done, rounds)):
            self._falsified.add(clause)
            return False
        self._passed[clause] = query, max(done, rounds)
        return True

    def _falsifies(self, query: Query, number: int) -> bool:
        runner, inputs = self._sampler.runner, len(query.sorts)
        before = runner.steps
        phases = (
            (min(tries, 2 * breadth**inputs), breadth * (number + 1)) for tries, breadth in _ROUND
        )
        runs = (stage for phase in phases for stage in self._sampler.search(query, *phase))
        found = any(query.found for _ in runs)
        self.steps += (runner.steps - before) // 6
        return found
