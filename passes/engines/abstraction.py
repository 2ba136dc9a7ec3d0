"""The `abstraction` engine: CEGAR over catamorphisms, with a Horn solver as the last resort."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from chcc.ir.module import Clause, Module
from chcc.passes.abstraction.cegar import QUICK_PLANS, SLOW_PLANS, Cegar, Plan
from chcc.passes.abstraction.iteration import Iteration
from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.engines import workspaces_for
from chcc.passes.findings import Attempt, Finding, Proof, Stuck
from chcc.passes.workspace import Workspace

_SOLVER_SHARE = 0.08  # of the whole time, for a Horn solver's first look at an abstraction


def prove_by_abstraction(attempt: Attempt) -> Iterator[Finding]:
    return _prove(attempt, (QUICK_PLANS, SLOW_PLANS, (), ()), assisting=False)


def prove_later_slices(attempt: Attempt) -> Iterator[Finding]:
    """On another core, try the first plans on the slices that the engine comes to last."""
    return _prove(attempt, (QUICK_PLANS[:3],), assisting=True)


def _prove(
    attempt: Attempt, rounds: Sequence[Sequence[Plan]], assisting: bool
) -> Iterator[Finding]:
    deadline = time.monotonic() + attempt.seconds
    own = {goal.name: number for number, goal in enumerate(attempt.module.goals)}
    reported: set[str] = set()
    loops: list[tuple[Workspace, Cegar]] = []

    def pending(workspace: Workspace, statement: str) -> bool:
        goal = workspace.theory.statements[statement].goal
        return goal in workspace.goals and goal not in reported and goal not in attempt.settled()

    def proofs(done: Workspace, lemmas: Callable[[], list[Clause]]) -> Iterator[Finding]:
        goals = (goal for goal in done.kernel.goals if goal in own and goal not in reported)
        if new := sorted(filter(done.kernel.proved, goals), key=own.__getitem__):
            reported.update(new)
            shown = tuple(lemmas())
            vocabulary = done.program() if shown else Module()
            yield Proof(tuple(new), done.kernel.steps(), shown, vocabulary)

    def results(cegar: Cegar, iteration: Iteration) -> Iterator[Finding]:
        cegar.note(iteration)
        yield from proofs(iteration.workspace, iteration.contracts if attempt.explain else list)

    def consult(cegar: Cegar, seconds: float, variant: int) -> Iterator[Finding]:
        for iteration in cegar.iterations.copy():
            if cegar.open() and (left := deadline - time.monotonic()) > 0:
                if not iteration.solve(cegar.open(), attempt.solver, min(seconds, left), variant):
                    cegar.iterations.remove(iteration)
                yield from results(cegar, iteration)

    for workspace in workspaces_for(attempt, "prepare-abstraction"):
        yield from proofs(workspace, list)
        slices = Slicer(workspace).slices()
        loops += ((workspace, Cegar(workspace, s, partial(pending, workspace))) for s in slices)
    loops = loops[:0:-1] if assisting else loops
    for variant, plans in enumerate(rounds):
        for plan in plans:
            # A lone goal gains little from being its own lemma.
            for cegar in (c for _, c in loops if len(c.slice.members) > 1 or not plan.jointly):
                for iteration in cegar.attempt(plan):
                    yield from results(cegar, iteration)
        for workspace, cegar in () if assisting else loops:
            yield from _stuck(workspace, cegar) if not variant else ()
            yield from consult(cegar, attempt.seconds * _SOLVER_SHARE * 2**variant, variant % 2)


def _stuck(workspace: Workspace, cegar: Cegar) -> Iterator[Stuck]:
    theory = workspace.theory
    for name in cegar.open() if cegar.iterations else ():
        iteration = cegar.iterations[-1]
        abstraction = iteration.abstraction
        blamed = [
            iteration.workspace.theory.statements[definition].calls[0].predicate
            for definition in iteration.learner.spurious
            if not abstraction.is_of_sort(definition)
        ]
        if blamed and abstraction.catamorphisms:
            hint = (
                f"{', '.join(abstraction.catamorphisms)} do not say enough "
                f"about {', '.join(blamed)}: "
                f"a contract of {blamed[0]} over another property of its data may help"
            )
            yield Stuck(theory.statements[name].goal or name, hint)
