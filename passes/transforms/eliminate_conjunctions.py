"""x"""

from chcc.passes.tactics.goals import left_by_abstraction
from chcc.passes.workspace import Workspace


def eliminate_conjunctions(workspace: Workspace) -> None:
    """Close the goals that induction proves with no lemma but each other.

        false :- app(X, [], Y), X != Y.   ==>   (no clause)

    The goals that it cannot prove stay as they are, and so do those that abstraction proves.
    """
    if statements := left_by_abstraction(workspace):
        from chcc.passes.induction.modular import prove_modularly
        from chcc.passes.induction.prover import Prover

        for _ in prove_modularly(Prover(workspace), workspace.theory, statements):
            pass
