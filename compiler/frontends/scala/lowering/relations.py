"""The predicate of each function, and what is known about calling it."""

from collections.abc import Sequence
from typing import NamedTuple

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Expr, Function
from chcc.frontends.scala.lowering.pruning import evaluated_callees, prune
from chcc.frontends.scala.lowering.sorts import Sorts, flat_types
from chcc.frontends.scala.types import BOOLEAN
from chcc.ir.callgraph import components
from chcc.ir.module import Predicate
from chcc.ir.names import NameSupply


class Relation(NamedTuple):
    """A function's graph. With `contains`, it is membership in the set that it returns."""

    function: Function
    contains: Function | None = None


class Relations:
    def __init__(self, sorts: Sorts, names: dict[Function, str]) -> None:
        self.sorts = sorts
        self.predicates: dict[Relation, Predicate] = {}
        self.of_predicate: dict[str, Relation] = {}
        self.membership: dict[Function, Function] = {}  # the `contains` asked of a function's set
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
            self._bodies[function] = prune(function.body, lambda f: f not in self.terminating)
        return self._bodies[function]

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

    def predicate(self, function: Function, contains: Function | None = None) -> Predicate:
        relation = Relation(function, contains)
        if relation not in self.predicates:
            given = [local.type for local in function.parameters]
            given += [contains.parameters[1].type] if contains else []
            inputs = [self.sorts.of(part) for type_ in given for part in flat_types(type_)]
            outputs = map(self.sorts.of, flat_types(BOOLEAN if contains else function.result))
            span = None if function.library else function.place.span
            name, mode = self._name(relation), tuple(range(len(inputs)))
            self.predicates[relation] = Predicate(name, (*inputs, *outputs), span, mode)
            self.of_predicate[name] = relation
            if contains:
                self.membership.setdefault(function, contains)
        return self.predicates[relation]

    def _name(self, relation: Relation) -> str:
        function, contains = relation
        if function in self._reserved and not contains:
            return self._reserved[function]
        name = self._reserved.get(function, function.name.lstrip("$"))
        if function.library and function.owner:
            name = f"{function.owner}.{name}"
        return self._names.fresh(f"{name}.contains" if contains else name)
