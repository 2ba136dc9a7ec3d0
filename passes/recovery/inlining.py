"""Unfolds the calls that only carry control or stand for a constraint.

    f(Xs, R) :- body(Xs, R).               f([], 0).
    body([], 0).                     ==>   f([_|T], N+1) :- f(T, N).
    body([_|T], N+1) :- f(T, N).

A call is unfolded if one clause applies, or if its cases add to the caller's and do not multiply
them. The subject of a contract stays, since its callers need the contract as a lemma.
"""

from itertools import count

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Clause
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.steps import Revise
from chcc.passes.recovery.rewriting import all_clauses, commit, edited, rewrite_clauses, unfold_all
from chcc.passes.workspace import Workspace

_MOST_CALLS = 24  # in a clause that may still grow: nested wrappers can double it at each level
_MOST_MATCHES = 24  # likewise: each link of a long chain of wrappers would take in all the rest
_MOST_FORKS = 12  # in the cases of one clause, in one round
_MOST_CONSTRAINTS = 32  # in a clause that is copied to several callers


def inline_constraints(workspace: Workspace) -> bool:
    """Unfold every call of a predicate that is one clause with no call."""
    program = workspace.theory.program
    plain = {
        name
        for name, clauses in program.items()
        if not workspace.theory.is_unknown(name)
        if len(clauses) <= 1 and all(not clause.calls and _is_small(clause) for clause in clauses)
    }

    def choose(draft: Draft) -> Atom | None:
        return next((atom for atom in draft.body.calls if atom[0] in plain), None)

    callers = (c for c in all_clauses(workspace) if any(k.predicate in plain for k in c.calls))
    changed = rewrite_clauses(workspace, callers, lambda draft: unfold_all(draft, choose))
    scripts = []
    for name, axiom in workspace.kernel.axioms.items():
        draft = Draft(Body(workspace.theory, axiom.clause))
        while draft.cases is None and (atom := choose(draft)):
            draft.unfold(atom)
        scripts += [(name, draft.script())] if draft.rules else []
    if scripts:
        workspace.apply(Revise(axioms=tuple(scripts)), exact=True)
    return changed or bool(scripts)


def inline_calls(workspace: Workspace) -> bool:
    """One round of inlining. Returns whether a clause changed.

    It works from the goals down, and so spends nothing on the predicates that it does away with.
    """
    plan, unreached = _Plan(workspace), workspace.theory.program.copy()
    clauses, drafts = list(workspace.kernel.open.values()), []
    for clause in clauses:
        called = [call.predicate for call in clause.calls]
        if not plan.inlinable.isdisjoint(called):
            draft = edited(workspace, clause, plan.edit)
            drafts.append((clause, draft))
            called = [name for case in draft.leaves() for name, _ in case.body.calls]
        clauses += (rule for name in called for rule in unreached.pop(name, ()))
    return commit(workspace, drafts)


class _Plan:
    """Which predicates this round may unfold, and which of them even into several cases."""

    def __init__(self, workspace: Workspace) -> None:
        self._program = workspace.theory.program
        self._predicates = workspace.theory.predicates
        self._goals = len(workspace.kernel.open)
        self._callers: dict[str, list[Clause]] = {name: [] for name in self._predicates}
        for clause in all_clauses(workspace):
            for call in clause.calls:
                self._callers[call.predicate].append(clause)
        graph = call_graph(self._program)
        groups, frozen = components(graph), workspace.frozen()
        self._group = {name: group for group in groups for name in group}
        inner = {
            name: callees
            for name, callees in graph.items()
            if name not in frozen and not self._is_entry(name) and not self._has_contract(name)
        }
        # One predicate of each cycle stays, so that unfolding the others ends.
        while cyclic := [g[0] for g in components(inner) if len(g) > 1 or g[0] in inner[g[0]]]:
            for name in cyclic:
                del inner[name]
        self.inlinable = inner.keys()
        self._branching = {name for name in inner if self._may_branch(name)}

    def edit(self, root: Draft) -> None:
        forked = count()

        def choose(draft: Draft) -> Atom | None:
            atoms = [atom for atom in draft.body.calls if atom[0] in self.inlinable]
            if len(draft.body.calls) > _MOST_CALLS or len(draft.body.shapes) > _MOST_MATCHES:
                return None
            for atom in atoms:
                if draft.choices(atom) <= 1 and self._is_cheap(atom[0]):
                    return atom
            forks = [atom for atom in atoms if atom[0] in self._branching]
            return forks[0] if len(forks) == 1 and next(forked) < _MOST_FORKS else None

        unfold_all(root, choose)

    def _is_cheap(self, name: str) -> bool:
        return len(self._callers[name]) == 1 or all(map(_is_small, self._program[name]))

    def _is_entry(self, name: str) -> bool:
        """Whether a mutual recursion is entered by this predicate."""
        group = self._group[name]
        return len(group) > 1 and not all(self._is_in(c, group) for c in self._callers[name])

    def _is_in(self, clause: Clause, group: list[str]) -> bool:
        return clause.head is not None and self._group.get(clause.head.predicate) is group

    def _has_contract(self, name: str) -> bool:
        """Whether a goal about this function on data may be a lemma where others call it."""
        callers = self._callers[name]
        return (
            self._goals > 1
            and any(not caller.head for caller in callers)
            and any(caller is not callers[0] for caller in callers)
            and any(sort.kind == "data" for sort in self._predicates[name].sorts)
            and any(clause.calls for clause in self._program[name])
        )

    def _may_branch(self, name: str) -> bool:
        """A function by cases on data is worth keeping, unless its caller only wraps it."""
        callers, clauses = self._callers[name], self._program[name]
        if len(callers) != 1:
            return False
        group = self._group[name]
        wraps = len(callers[0].calls) == 1 or self._is_in(callers[0], group)
        return not _inspects_data(clauses) or (wraps and not callers[0].matches)


def _is_small(clause: Clause) -> bool:
    return len(clause.constraints) + len(clause.matches) <= _MOST_CONSTRAINTS


def _inspects_data(clauses: list[Clause]) -> bool:
    """Whether the clauses take different constructors in one argument."""
    shapes = {
        (clause.head.args.index(match.subject), match.constructor)
        for clause in clauses
        for match in clause.matches
        if clause.head and match.subject in clause.head.args
    }
    return len({position for position, _ in shapes}) < len(shapes)
