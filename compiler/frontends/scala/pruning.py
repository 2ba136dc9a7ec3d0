"""Removes from an expression what its value does not depend on."""

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Expr, Function, Local


def prune(expr: Expr, keep_calls: bool = False) -> tuple[Expr, list[Function]]:
    """Drop checks and unused values. Also returns the functions that those values called."""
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
                called = _evaluated_callees(value)
                if keep_calls and called:
                    return core.Let(None, visit(value), body, type_)
                dropped.extend(called)
                return body
        return core.rebuild(expr, visit)

    return visit(expr), dropped


def _evaluated_callees(expr: Expr) -> list[Function]:
    if isinstance(expr, core.Check | core.Lambda):
        return []
    inner = [callee for child in core.children(expr) for callee in _evaluated_callees(child)]
    return [expr.function, *inner] if isinstance(expr, core.Call) else inner
