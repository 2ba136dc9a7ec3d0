"""The `eliminate-conjunctions` pass: close the goals that induction proves with no new lemma.

    false :- app(X, [], Y), X != Y.   ==>   (no clause)

The goals that it cannot prove stay as they are, and so do those that abstraction proves.
"""

from chcc.passes.manager import Pass
from chcc.passes.tactics.goals import drop_proved_slices, left_by_abstraction, needs_totality
from chcc.passes.workspace import Workspace


def eliminate_conjunctions(workspace: Workspace) -> None:
    if statements := left_by_abstraction(workspace):
        from chcc.passes.induction.modular import prove_modularly
        from chcc.passes.induction.prover import Prover

        for _ in prove_modularly(Prover(workspace), workspace.theory, statements):
            pass
        drop_proved_slices(workspace)


PASS = Pass(
    "eliminate-conjunctions",
    "prove goals by unfolding calls in step",
    eliminate_conjunctions,
    needs_totality,
)
