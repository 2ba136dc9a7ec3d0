"""Integer terms as linear combinations."""

from collections.abc import Iterable, Mapping, Sequence

from chcc.ir.sorts import BOOL
from chcc.ir.terms import (
    FALSE,
    TRUE,
    App,
    Lit,
    Term,
    Var,
    add,
    lit,
    mul,
    not_,
    substitute,
    variables,
)

ONE = lit(1)
Linear = dict[Term, int]  # coefficients of variables, of non-linear terms, and of ONE


def linear(term: Term, scale: int = 1, into: Linear | None = None) -> Linear:
    """Add `scale * term` to `into`. No coefficient of the result is zero."""
    total = {} if into is None else into
    match term:
        case App("+", args):
            for arg in args:
                linear(arg, scale, total)
        case App("-", (left, right)):
            linear(right, -scale, linear(left, scale, total))
        case App("*", (Lit(factor), operand)) | App("*", (operand, Lit(factor))):
            linear(operand, scale * factor, total)
        case _:
            key, scale = (ONE, scale * term.value) if isinstance(term, Lit) else (term, scale)
            total[key] = total.get(key, 0) + scale
            if not total[key]:
                del total[key]
    return total


def difference(left: Term, right: Term) -> Linear:
    return linear(right, -1, linear(left))


def combination(coefficients: Linear) -> Term:
    return add(*(mul(lit(factor), term) for term, factor in coefficients.items()))


def solve(constraint: Term, unknown: Var) -> Term | None:
    """The one value of `unknown` that satisfies the constraint, if it can be read off."""
    match constraint:
        case Var() if constraint == unknown:
            return TRUE
        case App("not", (operand,)) if operand == unknown:
            return FALSE
        case App("not", (App("=", (left, right)),)) if unknown.sort == BOOL == left.sort:
            if unknown in (left, right) and (
                value := solve(App("=", (left, right), BOOL), unknown)
            ):
                return not_(value)
        case App("=", (left, right)):
            for one, other in ((left, right), (right, left)):
                if one == unknown and unknown not in variables(other):
                    return other
            if left.sort.kind == "int":
                rest = difference(left, right)
                factor = rest.pop(unknown, 0)
                if factor in (1, -1) and unknown not in variables(*rest):
                    return combination({term: -factor * c for term, c in rest.items()})
    return None


def solutions(
    constraints: Sequence[Term], unknowns: Iterable[Var], known: Mapping[Var, Term]
) -> dict[Var, Term]:
    """The unknowns that the constraints determine, given the values of the `known` variables."""
    values, pending = dict(known), dict.fromkeys(unknowns)
    found: dict[Var, Term] = {}
    solved = -1
    while solved < len(found):
        solved = len(found)
        for constraint in constraints:
            unset = [variable for variable in variables(constraint) if variable not in values]
            if len(unset) == 1 and unset[0] in pending and (term := solve(constraint, unset[0])):
                values[unset[0]] = found[unset[0]] = substitute(term, values)
    return found
