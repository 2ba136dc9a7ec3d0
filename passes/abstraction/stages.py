"""How far an open clause has come in the loop of `list-elim`."""

from enum import Enum, auto

from chcc.passes.workspace import Workspace


class Stage(Enum):
    STATED = auto()  # a definition, as it was introduced
    UNFOLDED = auto()  # a case of one, or a goal, that still has data or calls the program
    FOLDED = auto()


def stage_of(workspace: Workspace, label: int) -> Stage:
    theory, clause = workspace.theory, workspace.kernel.open[label]
    if clause.head and theory.statements[clause.statement or ""].label == label:
        return Stage.STATED
    if any(call.predicate in theory.program for call in clause.calls):
        return Stage.UNFOLDED
    has_data = any(variable.sort.kind == "data" for variable in clause.variables)
    return Stage.UNFOLDED if has_data else Stage.FOLDED


def under_way(workspace: Workspace) -> bool:
    """Whether a member of a slice still has a clause that calls the program."""
    kernel, program = workspace.kernel, workspace.theory.program
    members = (member for slice_ in workspace.slices for member in slice_.members)
    clauses = (kernel.open[label] for member in members for label in kernel.labels(member))
    return any(call.predicate in program for clause in clauses for call in clause.calls)
