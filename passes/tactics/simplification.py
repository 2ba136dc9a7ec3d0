"""Simplifies the body of a draft without changing what it means."""

from collections import Counter

from chcc.ir.linear import solve
from chcc.ir.terms import TRUE, Term, Var, eq, variables, within
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Weaken


def tidy(draft: Draft) -> None:
    """Drop the matches and equations that define a variable which occurs nowhere else."""
    body = draft.body
    if draft.cases is not None:
        return
    uses = Counter[Var](map(body.find, body.head.args if body.head else ()))
    uses.update(arg for _, args in body.calls for arg in args)
    uses.update(v for shape in body.shapes.values() for v in (shape.subject, *shape.fields))
    constraints = {
        **{eq(v, value): {v: None} for v, value in body.values.items()},
        **body.constraints,
    }
    uses.update(variable for mentioned in constraints.values() for variable in mentioned)
    shapes = dict(body.shapes)
    dropped: list[Term] = []
    size = -1
    while size != len(constraints) + len(shapes):
        size = len(constraints) + len(shapes)
        pending = list(shapes)
        for subject in pending:
            if subject in shapes and uses[subject] == 1:
                pending += (fields := shapes.pop(subject).fields)
                uses.subtract((subject, *fields))
        for constraint, mentioned in list(constraints.items())[::-1]:
            if any(uses[v] == 1 and _defines(constraint, v) for v in mentioned):
                uses.subtract(variables(constraint).keys())
                dropped.append(constraint)
                del constraints[constraint]
    unused = tuple(subject for subject in body.shapes if subject not in shapes)
    if dropped or unused:
        draft.apply(Weaken(matches=unused, constraints=tuple(dropped)))


def _defines(constraint: Term, variable: Var) -> bool:
    value = solve(constraint, variable)
    return value is not None and (
        variable.sort.includes(value.sort) or within(value, variable.sort) == TRUE
    )
