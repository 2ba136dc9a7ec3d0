"""The `combination` engine: induction and abstraction take turns, each with the other's lemmas."""

from collections.abc import Iterator
from dataclasses import replace

from chcc.passes.abstraction.cegar import Plan
from chcc.passes.abstraction.refinement import Level
from chcc.passes.abstraction.sharing import abstract_to_lemmas
from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.engines import workspace_for
from chcc.passes.engines.induction import attempt_goals, search_lemmas
from chcc.passes.engines.reports import Reporter
from chcc.passes.findings import Attempt, Finding
from chcc.passes.induction.prover import Prover
from chcc.passes.workspace import Workspace

# The catamorphisms of each turn, and the slices of steps that induction then gets.
_TURNS = (Level.RELATED, 6), (Level.SHAPE, 12), (Level.RELATED, 100)


def prove_in_turns(attempt: Attempt) -> Iterator[Finding]:
    """Both work on one kernel, so what either proves is a lemma for the other."""
    # Another engine's proof is in another kernel, so its goal is proved again, as a lemma.
    proved = set(attempt.settled()).difference(attempt.refuted())
    again = (goal.name for goal in attempt.module.goals if goal.name in proved)
    wanted = attempt.wanted and tuple(dict.fromkeys([*attempt.wanted, *again]))
    workspace = workspace_for(replace(attempt, wanted=wanted), "prepare-abstraction")
    reporter = Reporter(workspace)
    yield from attempt_goals(attempt, workspace, Prover(workspace), reporter)
    from_abstraction: set[str] = set()
    for level, slices in _TURNS:
        lemmas = [name for name in _lemmas(workspace) if name not in from_abstraction]
        for slice_ in list(Slicer(workspace).slices()):
            plan = Plan(level, jointly=True)
            from_abstraction.update(abstract_to_lemmas(workspace, slice_, plan, lemmas))
        if from_abstraction:  # or else the `induction` engine does the same
            prover = Prover(workspace)
            yield from attempt_goals(attempt, workspace, prover, reporter)
            yield from search_lemmas(attempt, workspace, prover, reporter, range(1, 1 + slices))


def _lemmas(workspace: Workspace) -> Iterator[str]:
    """The proved statements that are no goal's or axiom's."""
    kernel = workspace.kernel
    for name, clause in kernel.theory.statements.items():
        is_lemma = not (clause.head or clause.goal in kernel.goals or name in kernel.axioms)
        if is_lemma and kernel.established(name):
            yield name
