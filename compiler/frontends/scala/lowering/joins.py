"""Join points: a branch whose value is used further on becomes a function of its own.

    val a = if (c) x :: l else l; rest     ==>   val a = join(c, x, l); rest

Otherwise each such branch doubles the paths through the rest. Provers do better with few
predicates, so only code with many paths gets join points.
"""

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Call, Expr, Function, If, Let, Match, Prim
from chcc.frontends.scala.types import BOOLEAN, is_table


class Joins:
    """`new` has the functions that have been made, and not yet looked at."""

    def __init__(self) -> None:
        self.new: list[Function] = []
        self._known: dict[Expr, Call] = {}

    def outline(self, expr: Expr, owner: Function) -> Expr:
        """A pruned expression, in which only the last step branches."""

        def last(node: Expr) -> Expr:
            match node:
                case Let(_, value, body):
                    return node._replace(value=used(value), body=last(body))
                case If(condition, then, otherwise):
                    return node._replace(
                        condition=used(condition), then=last(then), otherwise=last(otherwise)
                    )
                case Match(subject, cases):
                    cases = tuple(c._replace(guard=used(c.guard), body=last(c.body)) for c in cases)
                    return node._replace(subject=used(subject), cases=cases)
                case core.Forall() | core.Assume() | Prim("!" | "violated"):
                    return traversal.rebuild(node, last)
            return traversal.rebuild(node, used)

        def used(node: Expr) -> Expr:
            inlined = isinstance(node, Call) and node.function.inline and node.type != BOOLEAN
            branches = isinstance(node, If | Match) or (
                inlined and isinstance(node, Call) and _branches(node.function)
            )
            if not branches or is_table(node.type) or _stays(node):
                return last(node)
            return self._call(last(node), owner)

        return last(expr)

    def _call(self, body: Expr, owner: Function) -> Call:
        if body not in self._known:
            function = Function(
                f"{owner.name}.join", owner.place, tuple(traversal.free_locals(body)), body.type
            )
            function.body, function.marks = body, frozenset({"silent"})
            self._known[body] = core.call(function, owner.place)
            self.new.append(function)
        return self._known[body]


def _branches(function: Function) -> bool:
    return any(isinstance(node, If | Match) for node in core.descendants(function.body))


def _stays(expr: Expr) -> bool:
    """A quantifier, and a value that only a goal may choose, mean less in a predicate."""
    calls = [node.function for node in core.descendants(expr) if isinstance(node, Call)]
    nodes = [
        *core.descendants(expr),
        *(n for each in calls if each.inline for n in core.descendants(each.body)),
    ]
    return any(
        isinstance(n, core.Forall) or (isinstance(n, Prim) and n.op == "arbitrary") for n in nodes
    )
