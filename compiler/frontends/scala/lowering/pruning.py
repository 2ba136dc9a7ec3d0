"""Removes from an expression what its value does not depend on."""

from collections.abc import Callable

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Expr, Function, Local


def prune(expr: Expr, needed: Callable[[Function], bool] | None = None) -> Expr:
    """Drop the checks, and the unused values that call no `needed` function."""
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
                if needed and any(map(needed, evaluated_callees(value))):
                    return core.Let(None, visit(value), body, type_)
                return body
        return core.rebuild(expr, visit)

    return visit(expr)


def evaluated_callees(expr: Expr) -> list[Function]:
    """The functions that are called outside checks."""
    if isinstance(expr, core.Check | core.Lambda):
        return []
    inner = [callee for child in core.children(expr) for callee in evaluated_callees(child)]
    return [expr.function, *inner] if isinstance(expr, core.Call) else inner
