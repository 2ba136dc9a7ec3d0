"""Removes from an expression what its value does not depend on."""

from collections.abc import Callable, Container

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Expr, Function, Local

_UNEVALUATED = core.Check, core.Lambda, core.Declare


def prune(expr: Expr, needed: Callable[[Function], bool] | None = None) -> Expr:
    """Drop the checks, and the unused values that assume nothing and call no `needed` function."""
    used: set[Local] = set()

    def visit(expr: Expr) -> Expr:
        match expr:
            case Local():
                used.add(expr)
            case core.Check() | core.Declare() | core.Lambda():
                return core.NOTHING
            case core.Forall(exact=exact, folds=True) if exact:
                return visit(exact)
            case core.Let(local, value, body, type_):
                body = visit(body)
                if local in used:
                    return core.Let(local, visit(value), body, type_)
                assumes = any(isinstance(node, core.Assume) for node in evaluated(value))
                if needed and (assumes or any(map(needed, evaluated_callees(value)))):
                    return core.Let(None, visit(value), body, type_)
                return body
        return traversal.rebuild(expr, visit)

    return visit(expr)


def evaluated(expr: Expr) -> list[Expr]:
    """The nodes outside checks."""
    found: list[Expr] = []
    pending = [expr]
    while pending:
        if not isinstance(expr := pending.pop(), _UNEVALUATED):
            found.append(expr)
            pending += core.children(expr)[::-1]
    return found


def evaluated_callees(expr: Expr) -> list[Function]:
    return [node.function for node in evaluated(expr) if isinstance(node, core.Call)]


def makes_assumption(expr: Expr, assuming: Container[Function]) -> bool:
    return any(
        isinstance(node, core.Assume) or (isinstance(node, core.Call) and node.function in assuming)
        for node in evaluated(expr)
    )
