"""What is left to prove, and which passes must run before a pass can work on it."""

from collections.abc import Iterable, Sequence

from chcc.ir.callgraph import reachable
from chcc.passes.analysis.cone import cone, data_sorts
from chcc.passes.workspace import Workspace


def open_statements(workspace: Workspace, goals: Iterable[str]) -> list[str]:
    """The unproved statements of some goals, and of the goals that those need."""
    kernel = workspace.kernel
    needs = {goal.name: goal.needs for goal in kernel.module().goals}
    names = (name for goal in reachable(needs, goals) for name in kernel.goals.get(goal, ()))
    return [name for name in names if kernel.labels(name)]


def left_by_abstraction(workspace: Workspace) -> list[str]:
    """The wanted statements that are open, and that no abstraction is conjectured to prove."""
    if all(clause.statement in workspace.conjectures for clause in workspace.kernel.open.values()):
        return []
    if not workspace.theory.datatypes and workspace.kernel.module().has_arrays:
        return []  # a program over arrays alone is for the back-end solver
    statements = open_statements(workspace, workspace.goals)
    return [name for name in statements if name not in workspace.conjectures]


def drop_proved_slices(workspace: Workspace) -> None:
    """Spare later passes the definitions that no open goal is left to use."""
    kernel, statements = workspace.kernel, workspace.theory.statements
    slices, workspace.slices = workspace.slices, []
    for each in slices:
        if any(kernel.labels(name) for name in each.members if not statements[name].head):
            workspace.slices.append(each)
        else:
            for name in each.members:
                workspace.conjectures.pop(name, None)


def needs_totality(workspace: Workspace) -> Sequence[str]:
    """The `needs` of a pass that looks for functions."""
    theory = workspace.theory
    has_run = workspace.cache.certified or not all(map(theory.is_unknown, theory.functional))
    return () if has_run else ("totality",)


def needs_slices(workspace: Workspace) -> Sequence[str]:
    """The `needs` of a pass that works on slices. There are none without data to remove."""
    if workspace.slices or not workspace.theory.datatypes:
        return ()
    kernel, statements = workspace.kernel, open_statements(workspace, workspace.goals)
    clauses = (kernel.open[label] for name in statements for label in kernel.labels(name))
    has_data = data_sorts(cone(workspace.theory, clauses))
    return ("cata-normal-form", "slice", "totality") if has_data else ()
