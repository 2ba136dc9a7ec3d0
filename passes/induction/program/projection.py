"""Eliminates the variables that only name a term."""

from collections.abc import Container, Iterable

from chcc.ir.linear import solve
from chcc.ir.terms import Term, Var, and_, conjuncts, substitute, subterms, variables, within

# Along a chain of conditionals, substitution doubles a term at each link.
_LARGEST = 100  # constraints, and symbols in one of them


def eliminate(constraints: Iterable[Term], kept: Container[Var]) -> list[Term]:
    """Constraints that say the same of the `kept` variables, with fewer of the others."""
    current = list(constraints)
    unwanted = [v for v in variables(*current) if v not in kept and v.sort.kind != "data"]
    for local in unwanted if len(current) <= _LARGEST else ():
        for number, constraint in enumerate(current):
            if (value := solve(constraint, local)) is not None:
                rest = current[:number] + current[number + 1 :]
                solved = [substitute(other, {local: value}) for other in rest]
                if all(
                    new is old or len([*subterms(new)]) <= _LARGEST
                    for new, old in zip(solved, rest)
                ):
                    current = list(conjuncts(and_(*solved, within(value, local.sort))))
                break
    return current
