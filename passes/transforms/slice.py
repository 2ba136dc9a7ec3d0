"""The `slice` pass: group the goals, and choose the catamorphisms that abstract each group.

goal bounded. goal shorter.   ==>   slice (below) for (bounded). slice (size) for (shorter).
"""

from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.manager import Pass
from chcc.passes.tactics.goals import needs_totality
from chcc.passes.workspace import Workspace


def slice_goals(workspace: Workspace) -> None:
    """Slice the wanted goals that have data to remove."""
    if workspace.theory.datatypes and not workspace.slices:
        workspace.slices = list(Slicer(workspace).slices())
        workspace.counters["slices"] += len(workspace.slices)


PASS = Pass("slice", "group the goals by the catamorphisms they use", slice_goals, needs_totality)
