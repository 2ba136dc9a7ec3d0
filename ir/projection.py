"""Eliminates the variables that only name a term.

    Y = X + 1, Z = 2 * Y, Z > 4   ==>   2 * (X + 1) > 4

A variable that no equation defines stays, and so does one whose term would grow too large.
"""

from collections.abc import Container, Iterable

from chcc.ir.linear import solve
from chcc.ir.terms import Term, Var, and_, conjuncts, substitute, subterms, variables, within

# Along a chain of conditionals, substitution doubles a term at each link.
_LARGEST = 100  # constraints, and symbols in one of them


def project(constraints: Iterable[Term], kept: Container[Var]) -> list[Term]:
    """Constraints that say the same of the `kept` variables, with fewer other basic ones."""
    constraints = list(constraints)
    others = (v for v in variables(*constraints) if v not in kept and v.sort.kind != "data")
    return eliminate(constraints, others)[0]


def eliminate(
    constraints: Iterable[Term], unknowns: Iterable[Var]
) -> tuple[list[Term], dict[Var, Term]]:
    """Solve for each unknown in turn: the constraints left, and the values found.

    A value may mention the unknowns that come after its own.
    """
    current, values = list(constraints), dict[Var, Term]()
    for unknown in unknowns if len(current) <= _LARGEST else ():
        for number, constraint in enumerate(current):
            if (value := solve(constraint, unknown)) is None:
                continue
            rest = current[:number] + current[number + 1 :]
            solved = [substitute(other, {unknown: value}) for other in rest]
            if all(new is old or _is_small(new) for new, old in zip(solved, rest)):
                if not unknown.sort.includes(value.sort):
                    solved.append(within(value, unknown.sort))
                current, values[unknown] = list(conjuncts(and_(*solved))), value
            break
    return current, values


def _is_small(term: Term) -> bool:
    return sum(1 for _ in subterms(term)) <= _LARGEST
