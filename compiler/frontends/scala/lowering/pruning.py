"""Removes from an expression what its value does not depend on."""

from collections.abc import Callable

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Expr, Function, Local


def prune(
    expr: Expr, needed: Callable[[Function], bool] = lambda _: False
) -> tuple[Expr, list[Function]]:
    """Drop checks, and unused values that call nothing `needed`. Also returns what they called."""
    dropped: list[Function] = []
    used: set[Local] = set()

    def visit(expr: Expr) -> Expr:
        match expr:
            case Local():
                used.add(expr)
            case core.Check() | core.Declare() | core.Lambda():
                return core.NOTHING
            case core.Let(local, value, body, type_):
                body = visit(body)
                if local in used:
                    return core.Let(local, visit(value), body, type_)
                called = evaluated_callees(value)
                if any(map(needed, called)):
                    return core.Let(None, visit(value), body, type_)
                dropped.extend(called)
                return body
        return core.rebuild(expr, visit)

    return visit(expr), dropped


def evaluated_callees(expr: Expr) -> list[Function]:
    """The functions that are called outside checks."""
    if isinstance(expr, core.Check | core.Lambda):
        return []
    inner = [callee for child in core.children(expr) for callee in evaluated_callees(child)]
    return [expr.function, *inner] if isinstance(expr, core.Call) else inner
