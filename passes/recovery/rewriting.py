"""Rewrites clauses of the program and of the goals alike, in one round of kernel steps."""

from collections.abc import Callable, Iterable

from chcc.ir.module import Clause
from chcc.ir.terms import App, Var
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.steps import Derive, Revise, Script, Split, Weaken
from chcc.passes.tactics.simplification import tidy
from chcc.passes.workspace import Workspace


def all_clauses(workspace: Workspace) -> list[Clause]:
    program = (clause for clauses in workspace.theory.program.values() for clause in clauses)
    return [*program, *workspace.kernel.open.values()]


def rewrite_clauses(
    workspace: Workspace, clauses: Iterable[Clause], edit: Callable[[Draft], None]
) -> bool:
    """Apply an edit that loses nothing to each clause. Returns whether any changed."""
    return commit(workspace, ((clause, edited(workspace, clause, edit)) for clause in clauses))


def edited(workspace: Workspace, clause: Clause, edit: Callable[[Draft], None]) -> Draft:
    assert clause.label
    is_open = clause.label in workspace.kernel.open
    draft = workspace.draft(clause.label) if is_open else Draft(Body(workspace.theory, clause))
    if not draft.body.void:
        edit(draft)
    return draft


def commit(workspace: Workspace, drafts: Iterable[tuple[Clause, Draft]]) -> bool:
    """Put drafts that lose nothing in the place of their clauses. Returns whether any differs."""
    revised: list[tuple[int, Script]] = []
    derived: list[tuple[int, Script]] = []
    sources: dict[int | None, list[frozenset[int | None]]] = {}
    frozen = workspace.frozen()
    for clause, draft in drafts:
        assert clause.label
        if clause.head and clause.head.predicate in frozen and _weakens(draft):
            continue  # the kernel cannot tell that nothing is lost, and would drop axioms
        if draft.rules or draft.body.void or _merges_variables(draft.body, clause):
            is_open = clause.label in workspace.kernel.open
            (derived if is_open else revised).append((clause.label, draft.script()))
            sources[clause.label] = [_lineage(workspace, clause, case) for case in draft.leaves()]
    for label, script in derived:
        labels = workspace.apply(Derive(label, script), exact=True)
        workspace.lineage.update(zip(labels, sources[label]))
    if revised or derived:  # this also restates the goals, so that lemmas match the new clauses
        made = [each for clause in all_clauses(workspace) for each in sources.get(clause.label, ())]
        workspace.lineage.update(zip(workspace.apply(Revise(tuple(revised)), exact=True), made))
    return bool(revised or derived)


def _lineage(workspace: Workspace, clause: Clause, case: Draft) -> frozenset[int | None]:
    labels = (clause.label, *case.body.unfolded)
    return frozenset(first for label in labels for first in workspace.lineage.get(label, [label]))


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
            tidy(case)


def _weakens(draft: Draft) -> bool:
    return any(isinstance(rule, Weaken) for rule in draft.script().all_rules())


def _merges_variables(body: Body, clause: Clause) -> bool:
    """Whether the kernel's normal form alone makes the clause simpler."""
    merged = any(body.find(variable) != variable for variable in clause.variables)
    return merged and len(body.clause().variables) < len(clause.variables)


def _known_by_exclusion(body: Body) -> Var | None:
    """A variable that differs from one of two constructors, as in `Xs != []`."""
    for constraint in body.constraints:
        match constraint:
            case App("not", (App("=", (Var() as left, Var() as right)),)):
                for one, other in ((left, right), (right, left)):
                    shape = body.shapes.get(other)
                    if not shape or shape.fields or one in body.shapes:
                        continue
                    if len(body.theory.datatypes[one.sort].constructors) == 2:
                        return one
    return None
