"""CEGAR: try a small abstraction, and refine it after each spurious counterexample."""

from collections.abc import Callable, Hashable, Iterator
from math import inf
from typing import NamedTuple

from chcc.ir.module import Slice
from chcc.ir.sorts import Sort
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.abstraction.iteration import Iteration
from chcc.passes.abstraction.learning import RUNS
from chcc.passes.abstraction.refinement import Level, refine
from chcc.passes.abstraction.slicing import contracts
from chcc.passes.abstraction.witness import add_witnesses
from chcc.passes.analysis.cone import cone, data_sorts
from chcc.passes.invariants.learner import BUDGET, LONGEST
from chcc.passes.kernel.steps import Rejected
from chcc.passes.manager import running
from chcc.passes.workspace import Workspace


class Plan(NamedTuple):
    """What to try in one round."""

    level: Level
    jointly: bool = False  # whether goals serve as lemmas before they are proved
    effort: int = 1
    narrow: bool = False  # whether an argument gets only the catamorphisms that it is asked for

    def __str__(self) -> str:
        traits = ["narrow"] * self.narrow + ["jointly"] * self.jointly
        return " ".join([self.level.name.lower(), *traits, *["harder"] * (self.effort > 1)])


QUICK_PLANS = (
    Plan(Level.OWN, True, narrow=True),
    Plan(Level.OWN, True),
    *map(Plan, (Level.OWN, Level.RELATED, Level.SHAPE)),
    Plan(Level.MULTISET, False, 2),  # only for goals that compare lists, on which solvers fail
)
SLOW_PLANS = (Plan(Level.CONTENT),)
_FIRST_BUDGET = 12  # queries for each goal, so that the hard ones do not hold up the easy ones


class Cegar:
    """The refinement loop for one slice. `pending` tells whether a goal is still of interest."""

    def __init__(self, workspace: Workspace, slice_: Slice, pending: Callable[[str], bool]) -> None:
        self.slice = slice_
        self.iterations: list[Iteration] = []
        self.allowance = inf  # the effort that its learners may still spend
        self._workspace = workspace
        self._pending = pending
        self._proved: set[str] = set()
        self._tried: set[Hashable] = set()
        self._suspects: dict[Sort, None] = {}

    def open(self) -> list[str]:
        return [n for n in self.slice.members if n not in self._proved and self._pending(n)]

    def forget(self) -> None:
        """Make the next attempt prove everything again, for one abstraction must do for all."""
        self._proved.clear()

    def attempt(self, plan: Plan) -> Iterator[Iteration]:
        """A plan's iterations, each time that one may have news. None repeats an earlier one."""
        if not self.open() or self.allowance <= 0:
            return
        workspace = self._workspace.speculate(f"{', '.join(self.open())}: {plan}")
        theory = workspace.theory
        sorts = data_sorts(cone(theory, (theory.statements[name] for name in self.open())))
        if plan.level == Level.SHAPE and self._suspects:
            sorts = [sort for sort in sorts if sort in self._suspects]
        try:
            with running(workspace, "refine"):
                apt = plan.level != Level.MULTISET or add_witnesses(workspace, self.open())
                if apt:
                    workspace.slices = [refine(workspace, self.slice, plan.level, sorts)]
            if apt:
                yield from self._iterate(workspace, plan)
            else:
                workspace.note("no goal compares lists")
        except Rejected as error:
            workspace.note(f"the kernel refused a step: {error}")

    def _iterate(self, workspace: Workspace, plan: Plan) -> Iterator[Iteration]:
        (slice_,) = workspace.slices
        lemmas = contracts(workspace, slice_) if plan.jointly else []
        spare = Abstraction(workspace, 0).irrelevant(plan.narrow)
        fork = workspace.fork()
        while (key := (slice_, plan.effort, *spare.items(), *lemmas)) not in self._tried:
            self._tried.add(key)
            abstraction = Abstraction(fork, 0)
            if plan.narrow:
                abstraction.define_without(spare)
            iteration = Iteration(abstraction, lemmas, RUNS * plan.effort)
            self.iterations.append(iteration)
            for budget in (_FIRST_BUDGET, BUDGET * plan.effort):
                if self.open():
                    goals, longest = {*self.open(), *lemmas}, LONGEST + (plan.effort > 1)
                    self.allowance -= iteration.learn(goals, budget, longest, self.allowance)
                    iteration.workspace.note(iteration.outcome())
                    self.note(iteration)
                    yield iteration
            self._suspects.update(dict.fromkeys(iteration.suspects()))
            # Goals that leaned on one that failed get another chance without it.
            failed = {name for name in lemmas if iteration.workspace.kernel.labels(name)}
            if not failed or failed.issuperset(self.open()) or self.allowance <= 0:
                return
            lemmas = [name for name in lemmas if name not in failed]
            fork = workspace.speculate(f"without {', '.join(sorted(failed))} as lemmas")
        fork.note("the same as an earlier attempt")

    def note(self, iteration: Iteration) -> None:
        kernel = iteration.workspace.kernel
        for names in kernel.goals.values():
            if all(name in self.slice.members and kernel.established(name) for name in names):
                self._proved.update(names)
