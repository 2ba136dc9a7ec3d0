"""Catamorphic abstraction as an entrant of the portfolio."""

import time
from collections.abc import Callable, Iterator

from chcc.ir.module import Clause
from chcc.passes.abstraction.cegar import QUICK_PLANS, SLOW_PLANS, Cegar
from chcc.passes.abstraction.iteration import Iteration
from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.findings import Attempt, Finding, Proof, Stuck
from chcc.passes.recovery import recover
from chcc.passes.transforms.cata_normal_form import cata_normal_form
from chcc.passes.transforms.totality import totality
from chcc.passes.workspace import Workspace

_SOLVER_SHARE = 0.08  # of the whole time, for a Horn solver's first look at an abstraction


def prove_by_abstraction(attempt: Attempt) -> Iterator[Finding]:
    deadline = time.monotonic() + attempt.seconds
    workspace = Workspace(attempt.module, attempt.wanted or None)
    for prepare in (recover, totality, cata_normal_form):
        prepare(workspace)
    reported: set[str] = set()

    def pending(statement: str) -> bool:
        goal = workspace.theory.statements[statement].goal
        return goal in workspace.goals and goal not in reported and goal not in attempt.settled()

    def proofs(done: Workspace, lemmas: Callable[[], list[Clause]]) -> Iterator[Finding]:
        new = [
            g.name
            for g in attempt.module.goals
            if g.name not in reported and done.kernel.proved(g.name)
        ]
        if new:
            reported.update(new)
            yield Proof(tuple(new), done.kernel.steps(), tuple(lemmas()), done.program())

    def results(search: Cegar, trial: Iteration) -> Iterator[Finding]:
        search.note(trial)
        yield from proofs(trial.workspace, trial.contracts if attempt.explain else list)

    def consult(search: Cegar, seconds: float, variant: int) -> Iterator[Finding]:
        for trial in search.trials.copy():
            if search.open() and (left := deadline - time.monotonic()) > 0:
                if not trial.solve(search.open(), attempt.solver, min(seconds, left), variant):
                    search.trials.remove(trial)
                yield from results(search, trial)

    yield from proofs(workspace, list)
    searches = [Cegar(workspace, each, pending) for each in Slicer(workspace).slices()]
    for variant, plans in enumerate((QUICK_PLANS, SLOW_PLANS, (), ())):
        for plan in plans:
            for search in searches:
                for trial in search.attempt(plan):
                    yield from results(search, trial)
        for search in searches:
            yield from _stuck(workspace, search) if not variant else ()
            yield from consult(search, attempt.seconds * _SOLVER_SHARE * 2**variant, variant % 2)


def _stuck(workspace: Workspace, search: Cegar) -> Iterator[Stuck]:
    theory = workspace.theory
    for name in search.open() if search.trials else ():
        trial = search.trials[-1]
        abstraction = trial.abstraction
        blamed = [
            trial.workspace.theory.statements[definition].calls[0].predicate
            for definition in trial.learner.spurious
            if not abstraction.is_of_sort(definition)
        ]
        if blamed and abstraction.catamorphisms:
            hint = (
                f"{', '.join(abstraction.catamorphisms)} do not say enough about {', '.join(blamed)}: "
                f"a contract of {blamed[0]} over another property of its data may help"
            )
            yield Stuck(theory.statements[name].goal or name, hint)
