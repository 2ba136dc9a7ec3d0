"""The values that a constraint forces on a variable, or suggests for it."""

from collections.abc import Iterator

from chcc.ir.linear import combination, difference, solve
from chcc.ir.terms import App, Term, Var, add, div, lit, variables


def solution(constraint: Term, variable: Var) -> Term | None:
    """The only value that `variable` can have. One that is a quotient still needs checking."""
    exact = solve(constraint, variable)
    if exact is None and isinstance(constraint, App) and constraint.op == "=":
        return _root(constraint, variable)
    return exact


def turning_points(constraint: Term, variable: Var) -> Iterator[Term]:
    """The values of `variable` around which some comparison in the constraint changes."""
    if not isinstance(constraint, App):
        return
    if constraint.op in ("=", "<=", "<"):
        if (point := _root(constraint, variable)) is not None:
            yield from (point, add(point, lit(1)), add(point, lit(-1)))
        elif (point := solve(constraint, variable)) is not None:
            yield point
    for arg in constraint.args:
        yield from turning_points(arg, variable)


def _root(comparison: App, variable: Var) -> Term | None:
    """The value that makes both sides equal, rounded if there is no such integer."""
    left, right = comparison.args
    if left.sort.kind != "int":
        return None
    rest = difference(left, right)
    scale = rest.pop(variable, 0)
    if not scale or variable in variables(*rest):
        return None
    total = combination({term: -c if scale > 0 else c for term, c in rest.items()})
    return total if abs(scale) == 1 else div(total, lit(abs(scale)))
