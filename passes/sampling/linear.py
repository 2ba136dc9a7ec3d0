"""Linear forms, and solving a constraint for one of its variables."""

from collections.abc import Iterator
from typing import NamedTuple

from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, TRUE, App, Lit, Term, Var, add, div, lit, mul, not_, variables


class Linear(NamedTuple):
    """A sum of scaled terms and a constant. A term that is not linear counts as a whole."""

    coefficients: dict[Term, int]
    constant: int


def difference(left: Term, right: Term) -> Linear:
    coefficients: dict[Term, int] = {}
    constant = 0
    pending = [(right, -1), (left, 1)]
    while pending:
        term, scale = pending.pop()
        if isinstance(term, Lit):
            constant += scale * term.value
        elif isinstance(term, App) and term.op == "+":
            pending += [(arg, scale) for arg in term.args]
        elif isinstance(term, App) and term.op == "-":
            pending += (term.args[0], scale), (term.args[1], -scale)
        elif isinstance(term, App) and term.op == "*" and isinstance(term.args[0], Lit):
            pending.append((term.args[1], scale * term.args[0].value))
        else:
            coefficients[term] = coefficients.get(term, 0) + scale
    return Linear({term: c for term, c in coefficients.items() if c}, constant)


def root(form: Linear, variable: Var) -> Term | None:
    """The value of `variable` that makes the form zero, rounded if there is no such integer."""
    scale = form.coefficients.get(variable)
    rest = {term: c for term, c in form.coefficients.items() if term != variable}
    if not scale or variable in variables(*rest):
        return None
    sign = -1 if scale > 0 else 1
    total = add(*[mul(lit(sign * c), term) for term, c in rest.items()], lit(sign * form.constant))
    return total if abs(scale) == 1 else div(total, lit(abs(scale)))


def solve(constraint: Term, variable: Var) -> Term | None:
    """The only value that `variable` can have, given the constraint's other variables."""
    if not isinstance(constraint, App):
        return TRUE if constraint == variable else None
    if constraint.op == "not":
        inner = constraint.args[0]
        if inner == variable:
            return FALSE
        value = solve(inner, variable) if variable.sort == BOOL else None
        return None if value is None else not_(value)
    if constraint.op != "=":
        return None
    left, right = constraint.args
    for one, other in (left, right), (right, left):
        if one == variable and variable not in variables(other):
            return other
        if variable.sort == BOOL and one == not_(variable) and variable not in variables(other):
            return not_(other)
    return root(difference(left, right), variable) if left.sort.kind == "int" else None


def turning_points(constraint: Term, variable: Var) -> Iterator[Term]:
    """The values of `variable` around which some comparison in the constraint changes."""
    if not isinstance(constraint, App):
        return
    if constraint.op in ("=", "<=", "<") and constraint.args[0].sort.kind == "int":
        if (point := root(difference(*constraint.args), variable)) is not None:
            yield from (point, add(point, lit(1)), add(point, lit(-1)))
    elif constraint.op == "=" and (point := solve(constraint, variable)) is not None:
        yield point
    for arg in constraint.args:
        yield from turning_points(arg, variable)
