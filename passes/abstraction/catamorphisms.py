"""Recognizes parameterized catamorphisms: functions that fold one datatype value to basic ones."""

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Clause
from chcc.ir.terms import variables
from chcc.passes.kernel.theory import Theory


def subject_position(theory: Theory, name: str) -> int | None:
    """The position of a predicate's only datatype argument."""
    data = [i for i, sort in enumerate(theory.predicates[name].sorts) if sort.kind == "data"]
    return data[0] if len(data) == 1 else None


def recognize(theory: Theory) -> list[str]:
    """Total functions of one datatype value that only call their like, on parts of it."""
    found: dict[str, None] = {}
    for group in components(call_graph(theory.program)):
        if all(_folds(theory, name, found.keys() | group) for name in group):
            found.update(dict.fromkeys(group))
    return list(found)


def _folds(theory: Theory, name: str, callable_: set[str]) -> bool:
    position = subject_position(theory, name)
    mode = theory.total.get(name)
    if mode is None or position not in mode or theory.functional.get(name) != mode:
        return False
    return all(
        inspects_only(clause, position) and all(c.predicate in callable_ for c in clause.calls)
        for clause in theory.program[name]
    )


def inspects_only(clause: Clause, position: int | None) -> bool:
    """Whether each datatype variable is a part of the subject, and none is compared."""
    assert clause.head and position is not None
    parts = [clause.head.args[position]]
    fields = {match.subject: match.fields for match in clause.matches}
    for part in parts:
        parts += (field for field in fields.pop(part, ()) if field.sort.kind == "data")
    data = [variable for variable in clause.variables if variable.sort.kind == "data"]
    compared = any(v.sort.kind == "data" for v in variables(*clause.constraints))
    return not compared and len(parts) == len(set(parts)) == len(data)
