"""Tests conjectures on concrete values before any effort goes into proving them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from random import Random

from chcc.ir.evaluate import Value
from chcc.ir.module import Clause
from chcc.ir.terms import App, Var
from chcc.passes.sampling.corpus import POOL_SIZE
from chcc.passes.sampling.queries import Query
from chcc.passes.sampling.samples import Sampler

QUICK, THOROUGH = 1, 5  # rounds
# A round, as tries and the values of each sort to draw from. Small values meet premises most.
_ROUND = ((16, 2), (24, 4), (16, 10), (20, POOL_SIZE // 4))
_COMPILE_COST = 40  # in steps
_CALLS_PER_STEP = 6  # of compiled predicates
_ENDLESS = 1  # runs that may give up, beside one for each round
_MOST_SEEDS = 5
_MUTANTS = 8  # the small values that may replace one input of a seed

Seed = dict[Var, Value]


class ConjectureTester:
    """A random tester of clauses. One that is asked about again gets only further rounds."""

    def __init__(self, sampler: Sampler) -> None:
        self.steps = 0
        self._sampler = sampler
        self._rng = Random(0)
        self._passed: dict[Clause, tuple[Query, int]] = {}  # each with the rounds survived
        self._falsified: set[Clause] = set()

    def near_misses(self, clause: Clause) -> list[Seed]:
        """Values that satisfy a clause's body, except where it says that something differs."""
        kept = [c for c in clause.constraints if not (isinstance(c, App) and c.op == "not")]
        query = Query(self._sampler.runner, replace(clause, constraints=tuple(kept)))
        before = self._sampler.runner.steps
        runs = self._while_ending(self._runs(query, 0), QUICK)
        rows = dict.fromkeys(row for _ in runs for row in query.found[:1])
        self.steps += _COMPILE_COST + (self._sampler.runner.steps - before) // _CALLS_PER_STEP
        return [dict(zip(query.clause.variables, row)) for row in list(rows)[-_MOST_SEEDS:]]

    def plausible(self, clause: Clause, rounds: int = QUICK, seeds: Sequence[Seed] = ()) -> bool:
        """Whether no sample satisfies the clause's body.

        Chance seldom meets premises such as an equation; small changes to `seeds` often do.
        """
        if clause in self._falsified:
            return False
        if clause not in self._passed:
            self.steps += _COMPILE_COST
            self._passed[clause] = Query(self._sampler.runner, clause), 0
        query, done = self._passed.pop(clause)
        runs = chain(
            self._mutations(query, seeds) if done < rounds else (),
            *(self._runs(query, number) for number in range(done, rounds)),
        )
        before = self._sampler.runner.steps
        falsified = any(query.found for _ in self._while_ending(runs, rounds))
        self.steps += (self._sampler.runner.steps - before) // _CALLS_PER_STEP
        if falsified:
            self._falsified.add(clause)
            return False
        self._passed[clause] = query, max(done, rounds)
        return True

    def _while_ending(self, runs: Iterator[int], rounds: int) -> Iterator[int]:
        """The runs, until a few have used up their fuel: each costs as much as many rounds."""
        endless = 0
        for stage in runs:
            yield stage
            endless += self._sampler.runner.exhausted
            if endless > rounds + _ENDLESS:
                return

    def _runs(self, query: Query, number: int) -> Iterator[int]:
        for tries, breadth in _ROUND:
            enough = min(tries, 2 * breadth ** len(query.sorts))
            yield from self._sampler.search(query, enough, breadth * (number % THOROUGH + 1))

    def _mutations(self, query: Query, seeds: Sequence[Seed]) -> Iterator[int]:
        """Run each seed as it is, and with each one of its inputs drawn afresh."""
        pools = [self._sampler.corpus.first(sort, _MUTANTS) for sort in query.sorts]
        for seed in seeds if all(pools) else ():
            for changed in (None, *query.free):
                inputs = [
                    seed[v] if v in seed and v != changed else self._rng.choice(pool)
                    for v, pool in zip(query.free, pools)
                ]
                yield query.run(inputs)
