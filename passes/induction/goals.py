"""The passes that close goals by induction. They load the prover only if a goal is left for it."""

from collections.abc import Iterable

from chcc.ir.callgraph import reachable
from chcc.passes.workspace import Workspace

_DISCOVERY_BUDGET = 12_000  # steps: a compile must not wait long for a goal that it can emit


def eliminate_conjunctions(workspace: Workspace) -> None:
    """Close the goals that induction proves with no lemma but each other.

        false :- app(X, [], Y), X != Y.   ==>   (no clause)

    The goals that it cannot prove stay as they are, and so do those that abstraction proves.
    """
    if statements := _left_by_abstraction(workspace):
        from chcc.passes.induction.modular import prove_modularly
        from chcc.passes.induction.prover import Prover

        for _ in prove_modularly(Prover(workspace), workspace.theory, statements):
            pass


def discover_lemmas(workspace: Workspace) -> None:
    """Close the goals that induction proves with lemmas of its own finding.

        false :- rev(X, Y), rev(Y, Z), X != Z.   ==>   lemma: rev(X ++ Y) = rev(Y) ++ rev(X) ...

    Only lemmas that a proof uses are stated, and each is proved first.
    """
    if statements := _left_by_abstraction(workspace):
        from chcc.passes.induction.prover import Prover

        prover = Prover(workspace)
        while statements and prover.steps < _DISCOVERY_BUDGET:
            before = statements
            prover.pursue(statements, _DISCOVERY_BUDGET - prover.steps)
            if (statements := _left_by_abstraction(workspace)) == before:
                return


def open_statements(workspace: Workspace, goals: Iterable[str]) -> list[str]:
    """The unproved statements of some goals, and of the goals that those need."""
    kernel = workspace.kernel
    needs = {goal.name: goal.needs for goal in kernel.module().goals}
    names = (name for goal in reachable(needs, goals) for name in kernel.goals.get(goal, ()))
    return [name for name in names if kernel.labels(name)]


def _left_by_abstraction(workspace: Workspace) -> list[str]:
    if all(clause.statement in workspace.abstracted for clause in workspace.kernel.open.values()):
        return []
    statements = open_statements(workspace, workspace.goals)
    return [name for name in statements if name not in workspace.abstracted]
