"""Drops each assumption that would call the function that makes it.

    def f(x) = { val r = unknown(x); assume(r == f(x)); r }   ==>   ... assume(something) ...

Such a function would never return, and every goal that calls it would hold vacuously.
"""

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Assume, Expr, Function
from chcc.frontends.scala.types import BOOLEAN
from chcc.frontends.scala.unit import Unit
from chcc.ir.callgraph import components


def acyclic(unit: Unit) -> None:
    graph = {each: traversal.callees(each.body) for each in unit.functions}
    for group in components(graph):
        for function in group:
            if any(isinstance(node, Assume) for node in core.descendants(function.body)):
                _cut(function, set(group))


def _cut(function: Function, group: set[Function]) -> None:
    def weaken(condition: Expr) -> Expr:
        if group.isdisjoint(traversal.callees(condition)):
            return condition
        match condition:
            case core.If(first, second, core.Const(False)):
                return core.both(weaken(first), weaken(second))
            case core.Let(_, value, body) if group.isdisjoint(traversal.callees(value)):
                return condition._replace(body=weaken(body))
        return core.Prim("dropped", (), BOOLEAN)

    def change(node: Expr) -> Expr:
        return node._replace(condition=weaken(node.condition)) if isinstance(node, Assume) else node

    function.body = traversal.transform(function.body, change)
