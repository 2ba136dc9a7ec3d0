"""The claims that the prover pursues, and its queue of tasks, cheapest first."""

from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from chcc.ir.module import Clause
from chcc.passes.induction.guessing.conjectures import Conjecture
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.induction.synthesis.bank import Production


class FailedSearch(NamedTuple):
    """How an attempt failed."""

    lemmas: int  # the size of the library
    stuck: list[Subgoal]


@dataclass(eq=False)
class Claim:
    """A statement to prove: a goal, or a conjecture that its `parents` may need."""

    name: str
    conjecture: Conjecture
    cost: float
    vocabulary: tuple[Production, ...]  # for the equations guessed on its behalf
    is_goal: bool = False
    settled: bool = False  # proved, disproved, or not worth proving
    parents: "list[Claim]" = field(default_factory=list)
    tried: dict[int, FailedSearch] = field(default_factory=dict)  # at each level of effort
    spent: int = 0  # steps, on attempts of the least effort
    measured: "Claim | None" = None  # itself with a size, which is retried in its place
    stuck: Clause | None = None  # of a goal: a case to show to the user

    def ancestors(self) -> "list[Claim]":
        """Itself and the unsettled claims that wait for it, nearest first."""
        found = [] if self.settled else [self]
        for claim in found:
            found += [p for p in claim.parents if not p.settled and p not in found]
        return found

    @property
    def wanted(self) -> bool:
        return any(claim.is_goal for claim in self.ancestors())


class _Task(NamedTuple):
    cost: float
    ticket: int
    claim: Claim
    run: Callable[[], object]


class Agenda:
    """A priority queue of tasks. Those of equal cost run in the order of their scheduling."""

    def __init__(self) -> None:
        self.now = 0.0  # the cost of the current task
        self._tickets = 0
        self._queue: list[_Task] = []
        self._parked: list[_Task] = []  # for claims that no goal waits for at present

    def __bool__(self) -> bool:
        return bool(self._queue)

    def schedule(self, cost: float, claim: Claim, run: Callable[[], object]) -> None:
        self._tickets += 1
        heappush(self._queue, _Task(cost, self._tickets, claim, run))

    def defer(self, delay: float, claim: Claim, run: Callable[[], object]) -> None:
        """Schedule a task that costs so much more than the current one."""
        self.schedule(self.now + delay, claim, run)

    def run_next(self) -> None:
        task = heappop(self._queue)
        if task.claim.wanted:
            self.now = task.cost
            task.run()
        elif not task.claim.settled:
            self._parked.append(task)

    def revive(self) -> None:
        """Reconsider the parked tasks: some claim is wanted again."""
        for task in self._parked:
            heappush(self._queue, task)
        self._parked = []
