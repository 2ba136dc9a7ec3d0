"""Drops the clauses of the program that repeat another, or are a special case of it.

    take(N, _, []) :- N =< 0.  take(N, [], []) :- N =< 0.   ==>   take(N, _, []) :- N =< 0.

Each would be one more case wherever its predicate is unfolded.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from chcc.ir.module import Clause
from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Term, Var
from chcc.passes.kernel.program import subsumes
from chcc.passes.kernel.steps import Subsume, Subsumption
from chcc.passes.workspace import Workspace

_NEIGHBOURS = 40  # that a clause is compared with, so that a large table costs linear time
_MOST_STEPS = 200  # in matching two clauses


def drop_subsumed(workspace: Workspace, seen: set[tuple[int | None, ...]]) -> bool:
    """Returns whether it dropped any. The predicates with labels in `seen` were examined."""
    claims: list[Subsumption] = []
    for clauses in workspace.theory.program.values():
        labels = tuple(clause.label for clause in clauses)
        if len(labels) > 1 and labels not in seen:
            seen.add(labels)
            claims += _subsumed(clauses)
    if claims:
        workspace.apply(Subsume(tuple(claims)), exact=True)
        workspace.counters["subsumed-clauses"] += len(claims)
    return bool(claims)


def _subsumed(clauses: Sequence[Clause]) -> Iterator[Subsumption]:
    kept = {clause.label or 0: (clause, _parts(clause)) for clause in clauses}
    for label in list(kept)[::-1]:
        special, parts = entry = kept.pop(label)
        for by, (general, pattern) in islice(kept.items(), _NEIGHBOURS):
            if len(pattern) <= len(parts) and (binding := _embed(pattern, parts)) is not None:
                values = tuple(binding[variable] for variable in general.variables)
                if subsumes(general, special, values):
                    yield Subsumption(label, by, values)
                    break
        else:
            kept[label] = entry


def _parts(clause: Clause) -> list[Term]:
    """The head, matches, calls and constraints, all as terms to match."""
    assert clause.head
    return [
        App("head:", clause.head.args, BOOL),
        *(App(f"match:{m.constructor}", (m.subject, *m.fields), BOOL) for m in clause.matches),
        *(App(f"call:{call.predicate}", call.args, BOOL) for call in clause.calls),
        *clause.constraints,
    ]


def _embed(patterns: Sequence[Term], parts: Sequence[Term]) -> dict[Var, Var] | None:
    """A renaming that turns each pattern into one of the parts."""
    pending: list[tuple[int, dict[Var, Var]]] = [(0, {})]
    for _ in range(_MOST_STEPS):
        if not pending:
            break
        done, binding = pending.pop()
        if done == len(patterns):
            return binding
        pattern = patterns[done]
        for part in parts[::-1]:
            if isinstance(pattern, App) and not (isinstance(part, App) and part.op == pattern.op):
                continue  # most differ here, which spares copying the binding
            if _renames(pattern, part, extended := binding.copy()):
                pending.append((done + 1, extended))
    return None


def _renames(pattern: Term, term: Term, binding: dict[Var, Var]) -> bool:
    """Extend the binding, with variables only, so that it turns the pattern into the term."""
    if isinstance(pattern, Var) and isinstance(term, Var):
        return pattern.sort == term.sort and binding.setdefault(pattern, term) == term
    if isinstance(pattern, App) and isinstance(term, App):
        alike = pattern.op == term.op and len(pattern.args) == len(term.args)
        return alike and all(_renames(p, t, binding) for p, t in zip(pattern.args, term.args))
    return pattern == term
