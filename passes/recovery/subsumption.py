"""Drops the clauses of the program that repeat another, or are a special case of it.

    take(N, _, []) :- N =< 0.  take(N, [], []) :- N =< 0.   ==>   take(N, _, []) :- N =< 0.

Each would be one more case wherever its predicate is unfolded.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import islice

from chcc.ir.module import Clause
from chcc.ir.terms import App, Term, Var, subterms
from chcc.passes.kernel.program import subsumes
from chcc.passes.kernel.steps import Subsume, Subsumption
from chcc.passes.workspace import Workspace

_NEIGHBOURS = 40  # that a clause is compared with, so that a large table costs linear time
_MOST_STEPS = 200  # in matching two clauses

# A head, match, call or constraint: what a renaming leaves as it is, and its variables.
_Part = tuple[Hashable, tuple[Var, ...]]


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
    kept = {clause.label or 0: _Outline(clause) for clause in clauses}
    for label in list(kept)[::-1]:
        special = kept.pop(label)
        for by, general in islice(kept.items(), _NEIGHBOURS):
            values = general.embed(special)
            if values is not None and subsumes(general.clause, special.clause, values):
                yield Subsumption(label, by, values)
                break
        else:
            kept[label] = special


class _Outline:
    def __init__(self, clause: Clause) -> None:
        assert clause.head
        self.clause = clause
        self._parts: list[_Part] = [
            ("head", clause.head.args),
            *((("match", m.constructor), (m.subject, *m.fields)) for m in clause.matches),
            *((("call", call.predicate), call.args) for call in clause.calls),
            *map(_part, clause.constraints),
        ]
        self._by_shape: dict[Hashable, list[tuple[Var, ...]]] = {}
        for shape, args in self._parts:
            self._by_shape.setdefault(shape, []).append(args)

    def embed(self, other: "_Outline") -> tuple[Var, ...] | None:
        """Values for this clause's variables that turn each of its parts into one of the other."""
        parts, targets = self._parts, other._by_shape
        if len(parts) > len(other._parts) or not self._by_shape.keys() <= targets.keys():
            return None
        pending: list[tuple[int, dict[Var, Var]]] = [(0, {})]
        for _ in range(_MOST_STEPS):
            if not pending:
                break
            done, binding = pending.pop()
            if done == len(parts):
                return tuple(binding[variable] for variable in self.clause.variables)
            shape, args = parts[done]
            for values in targets[shape][::-1]:
                wider, pairs = binding.copy(), zip(args, values)
                if all(a.sort == v.sort and wider.setdefault(a, v) == v for a, v in pairs):
                    pending.append((done + 1, wider))
        return None


def _part(constraint: Term) -> _Part:
    terms = list(subterms(constraint))
    return tuple(map(_symbol, terms)), tuple(term for term in terms if isinstance(term, Var))


def _symbol(term: Term) -> Hashable:
    if isinstance(term, App):
        return term.op, len(term.args)
    return None if isinstance(term, Var) else term
