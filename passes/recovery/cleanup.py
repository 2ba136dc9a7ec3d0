"""Drops the clauses that derive nothing, and the predicates that no goal uses."""

from collections import Counter
from collections.abc import Callable, Collection

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Clause, Interpretation
from chcc.ir.terms import FALSE
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.smt import Smt, holds
from chcc.passes.kernel.steps import Deduce, Prune
from chcc.passes.recovery.forms import Guess, parameters_of, replace_by
from chcc.passes.recovery.rewriting import all_clauses, commit, edited
from chcc.passes.workspace import Workspace

_LONG, _MANY = 60, 8  # constraints in a clause, and such clauses
_GLANCE = 60_000  # of effort: a live clause would take all that it is given


def prune_unreachable(workspace: Workspace) -> None:
    """Drop the predicates that no open clause depends on."""
    program, open_ = workspace.theory.program, workspace.kernel.open.values()
    used = reachable(call_graph(program), (call.predicate for c in open_ for call in c.calls))
    if not program.keys() <= used.keys() | workspace.frozen():
        workspace.apply(Prune(tuple(goal.name for goal in workspace.kernel.module().goals)))


def drop_dead_clauses(workspace: Workspace, seen: set[int | None]) -> bool:
    """Returns whether a clause changed. Those with labels in `seen` were examined before."""
    program = workspace.theory.program

    def drop(draft: Draft) -> None:
        body = draft.body
        for atom in body.calls:
            name, args = atom
            is_defined = name in program and not body.theory.is_unknown(name)
            if is_defined and all(body.bind(clause, args) is None for clause in program[name]):
                draft.unfold(atom)
                return
        if _is_entangled(body) and workspace.smt.unsat(body.formulas()):
            draft.apply(Deduce(FALSE))

    drafts: dict[int | None, Draft] = {}

    def survives(clause: Clause) -> bool:
        if clause.label not in seen:
            seen.add(clause.label)
            drafts[clause.label] = edited(workspace, clause, drop)
        return clause.label not in drafts or bool(drafts[clause.label].leaves())

    # One dead clause may cut off most of a program, which then needs no queries of its own.
    empty, clauses = _underivable(workspace, survives), all_clauses(workspace)
    for clause in clauses:
        if not (clause.head and clause.head.predicate in empty):
            survives(clause)
    edits = ((clause, drafts[clause.label]) for clause in clauses if clause.label in drafts)
    return commit(workspace, edits) | _empty_endless(workspace)


def _is_entangled(body: Body) -> bool:
    """Whether constraints share a variable, leaving out those that have a free one to spare.

    Other constraints seldom contradict each other, and are not worth a query.
    """
    rest = list(body.constraints.values())
    while True:
        uses = Counter(variable for mentioned in rest for variable in mentioned)
        spare = {v for v, count in uses.items() if count == 1 and v.sort.low is v.sort.high is None}
        if not spare:
            return any(count > 1 for count in uses.values())
        rest = [mentioned for mentioned in rest if spare.isdisjoint(mentioned)]


def _underivable(workspace: Workspace, survives: Callable[[Clause], bool]) -> Collection[str]:
    """The predicates with no derivation by surviving clauses, if all their constraints held."""
    program, frozen = workspace.theory.program, workspace.frozen()
    # For each predicate with no derivation so far, the clauses that wait for one.
    waiting: dict[str, list[Clause]] = {name: [] for name in program if name not in frozen}
    pending = [clause for clauses in program.values() for clause in clauses]
    while pending:
        clause = pending.pop()
        assert clause.head
        if blocker := next((call for call in clause.calls if call.predicate in waiting), None):
            waiting[blocker.predicate].append(clause)
        elif clause.head.predicate in waiting and survives(clause):
            pending += waiting.pop(clause.head.predicate)
    return waiting


def _empty_endless(workspace: Workspace) -> bool:
    """Replace by `false` the recursive predicates that never reach a base case."""
    program, waiting = workspace.theory.program, _underivable(workspace, lambda _: True)
    if not any(clause.calls for name in waiting for clause in program[name]):
        return False
    return _make_false(workspace, waiting)


def empty_dead_blocks(workspace: Workspace) -> None:
    """Replace by `false` the predicates whose long clauses cannot hold.

    Dropping such a clause would first put it in normal form, twice, at several times the cost.
    """

    smt = Smt(workspace.theory.datatypes.values(), effort=_GLANCE)

    def survives(clause: Clause) -> bool:
        if len(clause.constraints) < _LONG:
            return True
        return not smt.unsat([*map(holds, clause.matches), *clause.constraints])

    if sum(len(clause.constraints) >= _LONG for clause in all_clauses(workspace)) >= _MANY:
        _make_false(workspace, _underivable(workspace, survives))
        prune_unreachable(workspace)


def _make_false(workspace: Workspace, names: Collection[str]) -> bool:
    forms = tuple(Interpretation(name, parameters_of(workspace, name), FALSE) for name in names)
    return bool(forms) and replace_by(workspace, [Guess(forms, exact=True)])
