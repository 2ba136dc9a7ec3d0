"""Goes through a program's procedures, callees first, and proves their checks and their end."""

from collections.abc import Callable, Collection, Iterator, Sequence
from math import inf

from chcc.ir.callgraph import components
from chcc.ir.procedures import Assume, Code, callee_of
from chcc.passes.deduction.prices import Prices
from chcc.passes.deduction.termination import Termination
from chcc.passes.deduction.unfolding import Budget, Unfolder
from chcc.passes.findings import Memory
from chcc.passes.kernel.contracts.claims import Ends, Holds, RunClaim
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.outline import ProgramPoint
from chcc.passes.kernel.contracts.steps import Follow

BUDGETS = (
    Budget(depth=16, expansions=400, rounds=50, effort=3_000_000, patience=3),
    Budget(depth=24, expansions=1_500, rounds=150, effort=8_000_000, unrelated=16, patience=2),
    Budget(depth=40, expansions=6_000, rounds=500, effort=20_000_000, unrelated=3),
)
_RETRY = Budget(depth=6, expansions=40, rounds=6, effort=1_000_000)  # without what has failed
_CROWDED = 300  # expansions, after which a fresh frame is faster than one that has them all


class Verifier:
    """The search for the proofs of all of a program's checks, with the kernel that checks them."""

    def __init__(self, code: Code) -> None:
        self.kernel = ContractKernel(code)
        self.prices = Prices(self.kernel)
        self.termination = Termination(self.kernel, self.prices)
        self.stuck: dict[ProgramPoint, None] = {}  # the checks that the solver has a model against
        self._failed: set[RunClaim] = set()
        self._abandoned: set[str] = set()
        self._tried: dict[str, tuple[Budget, ...]] = {}  # on termination
        measures = {
            each.name: list(filter(None, map(callee_of, each.measure))) for each in code.procedures
        }
        graph = {name: called + measures[name] for name, called in self.kernel.callees.items()}
        order = {name: n for n, group in enumerate(components(graph)) for name in group}
        self._groups = sorted(self.kernel.groups, key=lambda group: order[group[0]])

    def recall(self, memory: Memory, wanted: Sequence[str]) -> None:
        """Start from what earlier runs proved, and do not try again what they tried in vain."""
        names = [name for group in self._groups for name in group]
        memory.restore(self.kernel, names, self._relevant(wanted))
        self._abandoned = set(memory.abandoned)
        self._failed.update(map(Holds, self._abandoned))
        open_ = (name for name in names if not self.kernel.claims.concluded(Ends(name)))
        self._tried = {name: BUDGETS[: max(memory.rounds(name), 0)] for name in open_}

    def run(
        self,
        budget: Budget,
        decided: Callable[[], Collection[str]] = frozenset,
        wanted: Sequence[str] = (),
    ) -> Iterator[None]:
        """Try all that is open, or that the `wanted` goals may need. Yield after each procedure."""
        claims, relevant = self.kernel.claims, self._relevant(wanted)
        for group in self._groups:
            self._end(group, budget, thorough=False)
            for name in group:
                skipped = decided()
                positions = [
                    position
                    for position, check in self.kernel.procedures[name].checks()
                    if check.goal in relevant and check.goal not in skipped
                    if check.goal not in self._abandoned and not self._is_done((name, position))
                ]
                while positions:
                    positions = self._follow(name, positions, budget)
                yield
        # A search for a measure can take seconds, for which no check should wait.
        for group in self._groups:
            if not claims.concluded(Ends(group[0])):
                self._end(group, budget, thorough=True)
                yield
        for group in self._groups:
            if claims.concluded(Ends(group[0])) and self._is_doomed(Ends(group[0])):
                self.termination.inherit_loop(group)

    def _end(self, group: list[str], budget: Budget, thorough: bool) -> None:
        stated = any(self.kernel.procedures[name].measure for name in group)
        if budget not in self._tried.get(group[0], ()) and (stated or budget is not BUDGETS[-1]):
            self.termination.prove(group, budget, thorough)
        if self.kernel.claims.concluded(Ends(group[0])):
            self._failed.difference_update(map(Ends, group))
        else:
            self._failed.update(map(Ends, group))

    def _relevant(self, wanted: Sequence[str]) -> Collection[str]:
        kernel = self.kernel
        if not wanted or any(goal not in kernel.places for goal in wanted):
            return kernel.places
        owners = [name for goal in wanted for name, _ in kernel.places[goal]]
        goals = set(wanted)
        for name in {*owners, *(name for goal in wanted for name in kernel.called_before(goal))}:
            procedure = kernel.procedures[name]
            goals.update(procedure.needs, (check.goal for _, check in procedure.checks()))
            facts = (*procedure.context, *procedure.instructions)
            goals.update(*(each.needs for each in facts if isinstance(each, Assume)))
        return goals

    def _is_done(self, place: ProgramPoint) -> bool:
        premises = self.kernel.checked.get(place)
        return premises is not None and not any(map(self._is_doomed, premises))

    def _is_doomed(self, claim: RunClaim) -> bool:
        """Whether it leans on what has been tried in vain."""
        return not self._failed.isdisjoint(self.kernel.claims.missing(claim))

    def _follow(self, name: str, positions: list[int], budget: Budget) -> list[int]:
        """Prove checks in one frame while that pays, and return the positions that are left."""
        with self.kernel.follow(Follow(name)) as frame:
            unfolder = Unfolder(frame, self.prices)
            checks = dict(frame.procedure.checks())
            for number, position in enumerate(positions, 1):
                fresh, place, goal = unfolder.size == 0, (name, position), checks[position].goal
                unfolder.advance(position)
                outcome = "proved" if place in self.kernel.checked else unfolder.prove(budget)
                if outcome == "too hard" and not fresh:
                    return positions[number - 1 :]
                if outcome != "proved":
                    self._failed.add(Holds(goal))
                    self.stuck.update({place: None} if outcome == "open" else {})
                elif not self._is_done(place):
                    outcome = unfolder.prove(
                        _RETRY if budget is BUDGETS[0] else BUDGETS[0], self._is_doomed
                    )
                if outcome != "proved" or unfolder.size > _CROWDED:
                    return positions[number:]
        return []


def prove_termination(
    code: Code, names: Collection[str] | None = None, effort: float = inf
) -> ContractKernel:
    """A kernel that has shown the descent of procedures, by default all, where that was found."""
    kernel = ContractKernel(code)
    termination = Termination(kernel, Prices(kernel), effort)
    for group in kernel.groups:
        if names is None or group[0] in names:
            termination.prove(group, BUDGETS[0])
    return kernel
