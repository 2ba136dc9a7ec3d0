"""Rewrites clauses of the program and of the goals alike, in one round of kernel steps."""

from collections.abc import Callable, Iterable

from chcc.ir.linear import solve
from chcc.ir.module import Clause
from chcc.ir.terms import App, Var, eq
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.steps import Derive, Revise, Split, Weaken
from chcc.passes.workspace import Workspace


def all_clauses(workspace: Workspace) -> list[Clause]:
    program = (clause for clauses in workspace.theory.program.values() for clause in clauses)
    return [*program, *workspace.kernel.open.values()]


def rewrite(workspace: Workspace, clauses: Iterable[Clause], edit: Callable[[Draft], None]) -> bool:
    """Apply an edit that loses nothing to each clause. Returns whether any changed."""
    revised, derived = [], []
    for clause in clauses:
        assert clause.label
        is_open = clause.label in workspace.kernel.open
        draft = workspace.draft(clause.label) if is_open else Draft(Body(workspace.theory, clause))
        if not draft.body.void:
            edit(draft)
        if draft.rules or draft.body.void or _merges_variables(draft.body, clause):
            (derived if is_open else revised).append((clause.label, draft.script()))
    for label, script in derived:
        workspace.apply(Derive(label, script), exact=True)
    if revised or derived:  # this also restates the goals, so that lemmas match the new clauses
        workspace.apply(Revise(tuple(revised)), exact=True)
    return bool(revised or derived)


def unfold_all(draft: Draft, choose: Callable[[Draft], Atom | None]) -> None:
    """Unfold the chosen calls in every case, and tidy what is left."""
    pending = [draft]
    while pending:
        case = pending.pop()
        if atom := choose(case):
            pending += case.unfold(atom)
        elif subject := _known_by_exclusion(case.body):
            pending += case.apply(Split(subject))
        else:
            _drop_unused_definitions(case)


def _merges_variables(body: Body, clause: Clause) -> bool:
    merged = any(body.find(variable) != variable for variable in clause.variables)
    return merged and len(body.clause().variables) < len(clause.variables)


def _known_by_exclusion(body: Body) -> Var | None:
    """A variable that differs from one of two constructors, as in `Xs != []`."""
    for constraint in body.constraints:
        match constraint:
            case App("not", (App("=", (Var() as left, Var() as right)),)):
                for one, other in ((left, right), (right, left)):
                    shape = body.shapes.get(other)
                    if shape and not shape.fields and one not in body.shapes:
                        if len(body.theory.datatypes[one.sort].constructors) == 2:
                            return one
    return None


def _drop_unused_definitions(draft: Draft) -> None:
    """Drop each `V = term` and `V = constant()` whose variable nothing else mentions."""
    body = draft.body
    while True:
        used = {body.find(parameter) for parameter in (body.head.args if body.head else ())}
        used.update(arg for _, args in body.calls for arg in args)
        used.update(field for shape in body.shapes.values() for field in shape.fields)
        shared: set[Var] = set()
        seen: set[Var] = set()
        for mentioned in body.constraints.values():
            shared.update(seen.intersection(mentioned))
            seen.update(mentioned)
        constants = [
            subject
            for subject, shape in body.shapes.items()
            if not shape.fields and subject not in used and subject not in seen
        ]
        unused = [eq(*pair) for pair in body.values.items() if pair[0] not in used]
        for constraint, mentioned in body.constraints.items():
            for v in mentioned:
                if v not in used and v not in shared and v.sort.kind != "data":
                    if (value := solve(constraint, v)) and v.sort.includes(value.sort):
                        unused.append(constraint)
                        break
        if not constants and not unused:
            return
        draft.apply(Weaken(matches=tuple(constants), constraints=tuple(unused)))
