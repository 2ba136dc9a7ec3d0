"""Shows that recursive functions terminate, so that their clauses define total functions.

It looks for a lexicographic order. Each component measures one parameter of each function, as
a datatype's subterm or as an integer with a lower bound, or the gap between two integers.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple

from chcc.ir.callgraph import components, reachable
from chcc.ir.datatypes import needed_by
from chcc.ir.module import Call, Clause
from chcc.ir.sorts import INT, Datatype, Sort
from chcc.ir.terms import Term, and_, le, lit, lt, not_, sub

_MAX_MEASURES = 500
_FLOOR = lit(-(2**64))  # any fixed bound makes a descent finite


class _Edge(NamedTuple):
    clause: Clause
    caller: Call
    callee: Call


def terminates(clauses: Sequence[Clause], datatypes: Mapping[Sort, Datatype]) -> bool:
    """Whether every chain of calls among the clauses' heads ends. The result comes last."""
    edges = [_Edge(c, c.head, call) for c in clauses if c.head for call in c.calls]
    sorts = (variable.sort for clause in clauses for variable in clause.variables)
    order = _Order(list(needed_by(sorts, datatypes).values()))
    pending = list(_cycles(edges))
    while pending:
        edges = pending.pop()
        for measure in _measures(edges):
            if all(order.descends(edge, measure, strictly=False) for edge in edges):
                level = [edge for edge in edges if not order.descends(edge, measure, strictly=True)]
                if len(level) < len(edges):
                    pending += _cycles(level)
                    break
        else:
            return False
    return True


def _cycles(edges: list[_Edge]) -> Iterator[list[_Edge]]:
    graph: dict[str, list[str]] = {}
    for edge in edges:
        graph.setdefault(edge.caller.predicate, []).append(edge.callee.predicate)
    for names in map(set, components(graph)):
        inner = [e for e in edges if e.caller.predicate in names and e.callee.predicate in names]
        if inner:
            yield inner


def _measures(edges: list[_Edge]) -> Iterator[dict[str, tuple[int, ...]]]:
    """For each function one position, or two whose difference counts."""
    inputs = {edge.caller.predicate: edge.caller.args[:-1] for edge in edges}
    subterms, numbers = [], []
    for args in inputs.values():
        subterms.append([(n,) for n, arg in enumerate(args) if arg.sort.kind == "data"])
        integers = [n for n, arg in enumerate(args) if arg.sort == INT]
        numbers.append([*permutations(integers, 1), *permutations(integers, 2)])
    for options in (subterms, numbers):
        for choice in islice(product(*options), _MAX_MEASURES):
            yield dict(zip(inputs, choice))


class _Order:
    def __init__(self, datatypes: Sequence[Datatype]) -> None:
        from chcc.passes.kernel.smt import Smt  # most scripts define no recursive function

        self._smt = Smt(datatypes)

    def descends(self, edge: _Edge, measure: dict[str, tuple[int, ...]], strictly: bool) -> bool:
        old, new = ([call.args[n] for n in measure[call.predicate]] for call in edge[1:])
        if old[0].sort.kind == "data":
            fields = {match.subject: match.fields for match in edge.clause.matches}
            return new[0] in reachable(fields, fields.get(old[0], ()) if strictly else old)
        before, after = _number(old), _number(new)
        claim = and_(lt(after, before), le(_FLOOR, before)) if strictly else le(after, before)
        return self._smt.unsat([*edge.clause.constraints, not_(claim)])


def _number(parts: Sequence[Term]) -> Term:
    return sub(*parts) if len(parts) == 2 else parts[0]
