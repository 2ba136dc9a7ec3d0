"""The order of the trials: small abstractions first, richer ones after they fail."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from chcc.ir.module import Slice
from chcc.ir.sorts import Sort
from chcc.passes.abstraction.iteration import Iteration
from chcc.passes.abstraction.learning import RUNS
from chcc.passes.abstraction.refinement import Level, data_sorts, refine
from chcc.passes.abstraction.slicing import contracts
from chcc.passes.abstraction.witness import add_witnesses
from chcc.passes.invariants.learner import BUDGET, LONGEST
from chcc.passes.kernel.steps import Rejected
from chcc.passes.workspace import Workspace


class Plan(NamedTuple):
    level: Level
    jointly: bool = False  # whether goals serve as lemmas before they are proved
    effort: int = 1


QUICK_PLANS = (Plan(Level.OWN, True), Plan(Level.OWN), Plan(Level.RELATED), Plan(Level.SHAPE))
SLOW_PLANS = (
    Plan(Level.MULTISET, False, 2),
    Plan(Level.RELATED, True),
    Plan(Level.CONTENT),
    *(Plan(v, False, 3) for v in Level if v != Level.MULTISET),
)
_FIRST_BUDGET = 12  # queries for each goal, so that the hard ones do not hold up the easy ones


class Cegar:
    """The attempts on one slice. `pending` tells whether a goal's statement is still of interest."""

    def __init__(self, workspace: Workspace, slice_: Slice, pending: Callable[[str], bool]) -> None:
        self.slice = slice_
        self.trials: list[Iteration] = []
        self._workspace = workspace
        self._pending = pending
        self._proved: set[str] = set()
        self._tried: set[tuple[tuple[str, ...], bool, int]] = set()
        self._suspects: dict[Sort, None] = {}

    def open(self) -> list[str]:
        return [n for n in self.slice.members if n not in self._proved and self._pending(n)]

    def forget(self) -> None:
        """Make the next attempt prove everything again, for one abstraction must do for all."""
        self._proved.clear()

    def attempt(self, plan: Plan) -> Iterator[Iteration]:
        """A plan's trials, each time that one may have news. None repeats an earlier one."""
        if not self.open() or (plan.jointly and len(self.slice.members) < 2):
            return
        workspace = self._workspace.fork()
        sorts = data_sorts(workspace, self.open())
        if plan.level == Level.SHAPE and self._suspects:
            sorts = [sort for sort in sorts if sort in self._suspects]
        try:
            if plan.level == Level.MULTISET and not add_witnesses(workspace, self.open()):
                return
            slice_ = refine(workspace, self.slice, plan.level, sorts)
            if (key := (slice_.catamorphisms, plan.jointly, plan.effort)) not in self._tried:
                self._tried.add(key)
                yield from self._trials(workspace, slice_, plan)
        except Rejected:
            return

    def _trials(self, workspace: Workspace, slice_: Slice, plan: Plan) -> Iterator[Iteration]:
        lemmas = contracts(workspace, slice_) if plan.jointly else []
        while lemmas or not plan.jointly:
            trial = Iteration(workspace, slice_, lemmas, RUNS * plan.effort)
            self.trials.append(trial)
            for budget in (_FIRST_BUDGET, BUDGET * plan.effort):
                trial.learn({*self.open(), *lemmas}, budget, LONGEST + (plan.effort > 1))
                self.note(trial)
                yield trial
            self._suspects.update(dict.fromkeys(trial.suspects()))
            # Goals that leaned on one that failed get another chance without it.
            kept = [name for name in lemmas if not trial.workspace.kernel.labels(name)]
            if len(kept) == len(lemmas) or not self.open():
                return
            lemmas = kept

    def note(self, trial: Iteration) -> None:
        kernel = trial.workspace.kernel
        for names in kernel.goals.values():
            if all(name in self.slice.members and kernel.established(name) for name in names):
                self._proved.update(names)
