"""The `discover-lemmas` pass: close the goals that induction proves with lemmas that it finds.

    false :- rev(X, Y), rev(Y, Z), X != Z.   ==>   lemma: rev(X ++ Y) = rev(Y) ++ rev(X) ...

Only lemmas that a proof uses are stated, and each is proved first. The prover is loaded only if a
goal is left for it.
"""

from chcc.passes.manager import Pass
from chcc.passes.tactics.goals import drop_proved_slices, left_by_abstraction, needs_totality
from chcc.passes.workspace import Workspace

_DISCOVERY_BUDGET = 30_000  # steps: a compile must not wait long for a goal that it can emit


def discover_lemmas(workspace: Workspace) -> None:
    if statements := left_by_abstraction(workspace):
        from chcc.passes.induction.prover import Prover

        prover = Prover(workspace)
        while statements and prover.steps < _DISCOVERY_BUDGET:
            before = statements
            prover.pursue(statements, _DISCOVERY_BUDGET - prover.steps)
            if (statements := left_by_abstraction(workspace)) == before:
                break
        drop_proved_slices(workspace)


PASS = Pass(
    "discover-lemmas",
    "prove goals with lemmas that it guesses and proves",
    discover_lemmas,
    needs_totality,
)
