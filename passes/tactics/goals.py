"""Finds the statements that are still to be proved."""

from collections.abc import Iterable

from chcc.ir.callgraph import reachable
from chcc.passes.workspace import Workspace


def open_statements(workspace: Workspace, goals: Iterable[str]) -> list[str]:
    """The unproved statements of some goals, and of the goals that those need."""
    kernel = workspace.kernel
    needs = {goal.name: goal.needs for goal in kernel.module().goals}
    names = (name for goal in reachable(needs, goals) for name in kernel.goals.get(goal, ()))
    return [name for name in names if kernel.labels(name)]


def left_by_abstraction(workspace: Workspace) -> list[str]:
    if all(clause.statement in workspace.abstracted for clause in workspace.kernel.open.values()):
        return []
    statements = open_statements(workspace, workspace.goals)
    return [name for name in statements if name not in workspace.abstracted]
