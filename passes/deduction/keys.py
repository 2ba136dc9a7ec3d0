"""Which values a quantified variable may stand for: those that can flow to where it does.

The elements of a set of integers and the heights of a tree have one sort, but no call, field or
comparison brings them together. So they are in different domains, and a quantifier over the
elements is never instantiated at a height.
"""

from collections.abc import Hashable, Iterable, Mapping

from chcc.ir.procedures import Invoke, Let, Procedure, operands
from chcc.ir.terms import CONSTRUCT, SELECT, App, Lit, Term, Var
from chcc.passes.analysis.union_find import UnionFind


class Domains:
    """The classes of a program's variables between which values flow."""

    def __init__(self, procedures: Mapping[str, Procedure]) -> None:
        self._classes = UnionFind()
        self._procedures = procedures
        self._keys: dict[str, list[tuple[Var, Hashable]]] = {}
        quantifiers = [each for each in procedures.values() if each.bound]
        for procedure in procedures.values() if quantifiers else ():
            self._connect(procedure)
        self._quantified = {self.of(q.name, v) for q in quantifiers for v in q.bound}
        self._triggers = {
            (each.procedure, parameter)
            for q in quantifiers
            for _, each in q.calls()
            for arg, parameter in zip(each.args, procedures[each.procedure].parameters)
            if arg in q.bound
        }

    def is_trigger(self, procedure: str, variable: Var) -> bool:
        """Whether some quantifier passes its variable as this parameter, as to a set's lookup."""
        return (procedure, variable) in self._triggers

    def of(self, procedure: str, variable: Var) -> Hashable:
        is_integer = variable.sort.kind == "int"
        return self._classes.find((procedure, variable)) if is_integer else variable.sort

    def keys(self, procedure: Procedure) -> list[tuple[Var, Hashable]]:
        """Those of a procedure's variables that are in the domain of some quantifier."""
        if procedure.name not in self._keys:
            fields = (
                variable
                for variable, each in procedure.definitions.items()
                if isinstance(each, Let) and isinstance(each.term, App)
                if each.term.op.startswith(SELECT)
            )
            found = (*procedure.parameters, *procedure.results, *procedure.bound, *fields)
            pairs = ((variable, self.of(procedure.name, variable)) for variable in found)
            self._keys[procedure.name] = [pair for pair in pairs if pair[1] in self._quantified]
        return self._keys[procedure.name]

    def _connect(self, procedure: Procedure) -> None:
        name = procedure.name
        for each in (*procedure.context, *procedure.instructions):
            places = [self._place(name, term) for term in operands(each)]
            if isinstance(each, Let):
                self._join([self._place(name, each.variable), *places])
            elif isinstance(each, Invoke):
                callee = self._procedures[each.procedure]
                places += (self._place(name, result) for result in each.results)
                for place, formal in zip(places[1:], callee.parameters + callee.results):
                    self._join([place, self._place(callee.name, formal)])

    def _place(self, procedure: str, term: Term) -> Hashable:
        """Where an integer is, or `None`. On the way, join what the term brings together."""
        if isinstance(term, Lit):
            return None
        if isinstance(term, Var):
            return (procedure, term) if term.sort.kind == "int" else None
        places = [self._place(procedure, arg) for arg in term.args]
        if term.op.startswith(CONSTRUCT):
            for position, place in enumerate(places):
                self._join([place, (term.sort, f"{SELECT}{position}:{term.op[len(CONSTRUCT) :]}")])
            return None
        if term.op.startswith(SELECT):
            return (term.args[0].sort, term.op) if term.sort.kind == "int" else None
        joined = self._join(places)
        return joined if term.sort.kind == "int" else None

    def _join(self, places: Iterable[Hashable]) -> Hashable:
        known = [place for place in places if place is not None]
        for place in known[1:]:
            self._classes.join(place, known[0])
        return known[0] if known else None
