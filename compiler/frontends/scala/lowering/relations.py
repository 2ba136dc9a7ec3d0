"""The predicate of each function, and what is known about calling it."""

from collections.abc import Sequence
from typing import NamedTuple

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Expr, Function
from chcc.frontends.scala.lowering.joins import Joins
from chcc.frontends.scala.lowering.pruning import evaluated_callees, prune
from chcc.frontends.scala.lowering.sorts import Sorts, flat_types
from chcc.frontends.scala.types import BOOLEAN
from chcc.ir.callgraph import components
from chcc.ir.module import Predicate
from chcc.ir.names import NameSupply


class Relation(NamedTuple):
    """A function's graph. With a `lookup`, it is that of a key in the table that it returns."""

    function: Function
    lookup: Function | None = None


class Relations:
    def __init__(self, sorts: Sorts, names: dict[Function, str], assuming: set[Function]) -> None:
        self.assuming = assuming
        self.joins = Joins()
        self.sorts = sorts
        self.predicates: dict[Relation, Predicate] = {}
        self.of_predicate: dict[str, Relation] = {}
        self.lookups: dict[Function, Function] = {}  # the lookup asked of a function's table
        self.total: set[Function] = set()
        self.terminating: set[Function] = set()
        self._reserved = names
        self._names = NameSupply(tuple(names.values()))
        self._bodies: dict[Function, Expr] = {}
        self._ordered: set[Function] = set()
        self._quantified: set[Function] = set()

    def body(self, function: Function) -> Expr:
        """The body without its hints. A call that may not return stays, even if it is one."""
        if function not in self._bodies:
            self._bodies[function] = prune(function.body, self._is_needed)
        return self._bodies[function]

    def _is_needed(self, function: Function) -> bool:
        return function not in self.terminating or function in self.assuming

    def join(self, function: Function) -> None:
        """Give the body join points."""
        self._bodies[function] = self.joins.outline(self.body(function), function)

    def order(self, roots: Sequence[Function]) -> list[list[Function]]:
        """The groups of mutually recursive functions not met before, callees first."""
        graph: dict[Function, list[Function]] = {}
        pending = list(roots)
        for function in pending:
            if function not in self._ordered:
                self._ordered.add(function)
                graph[function] = evaluated_callees(function.body)
                pending += graph[function]
        groups = components(graph)
        for first, *others in groups:
            plain = not others and first not in graph[first] and first.result == BOOLEAN
            if plain and self.is_quantified(prune(first.body)):
                self._quantified.add(first)
        return groups

    def is_specification(self, function: Function) -> bool:
        """Whether a goal needs the function's body, for the quantifiers in it."""
        return function in self._quantified

    def is_quantified(self, expr: Expr) -> bool:
        return any(
            isinstance(node, core.Forall)
            or (isinstance(node, core.Call) and node.function in self._quantified)
            for node in core.descendants(expr)
        )

    def predicate(self, function: Function, lookup: Function | None = None) -> Predicate:
        relation = Relation(function, lookup)
        if relation not in self.predicates:
            given = [local.type for local in function.parameters]
            given += [lookup.parameters[1].type] if lookup else []
            inputs = [self.sorts.of(part) for type_ in given for part in flat_types(type_)]
            outputs = map(self.sorts.of, flat_types((lookup or function).result))
            span = None if function.library else function.place.span
            name, mode = self._name(relation), tuple(range(len(inputs)))
            self.predicates[relation] = Predicate(
                name, (*inputs, *outputs), span, mode, unknown="unknown" in function.marks
            )
            self.of_predicate[name] = relation
            if lookup:
                self.lookups.setdefault(function, lookup)
        return self.predicates[relation]

    def _name(self, relation: Relation) -> str:
        function, lookup = relation
        if function in self._reserved and not lookup:
            return self._reserved[function]
        name = self._reserved.get(function, function.name.lstrip("$"))
        if function.owner and (function.library or "dispatcher" in function.marks):
            name = f"{function.owner}.{name}"
        return self._names.fresh(f"{name}.{lookup.name}" if lookup else name)
