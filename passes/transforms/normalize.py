"""The `normalize` pass: simplify each open clause without changing what it means.

    n(S) :- T = [X|Xs], Y = X + 1, B, S = 0, p(Xs).   ==>   n(S) :- S = 0, p(Xs).

The kernel merges equal variables and folds constants after every rule. This pass drops what
only names a value that nothing uses.
"""

from chcc.passes.abstraction.stages import Stage, stage_of
from chcc.passes.tactics.simplification import tidy
from chcc.passes.workspace import Workspace


def normalize(workspace: Workspace) -> None:
    for label in list(workspace.kernel.open):
        if stage_of(workspace, label) != Stage.STATED:
            draft = workspace.draft(label)
            tidy(draft)
            workspace.commit(label, draft, exact=True)
