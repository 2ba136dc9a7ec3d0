"""Splits a Boolean catamorphism that passes new parameters down into ones that do not.

    from(A, [X|Xs]) = A =< X and from(X, Xs)   ==>   from(A, L) = from_A(A, L) and from'(L)
                                                     from_A(A, [X|_]) = A =< X
                                                     from'([X|Xs]) = from_A(X, Xs) and from'(Xs)

The bounds of a search tree come apart in the same way, one catamorphism for each.
"""

from collections.abc import Callable

from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, App, Term, Var, and_, conjuncts, variables
from chcc.passes.analysis.calls import callee, callees
from chcc.passes.tactics.algebra import Algebra, rewrite


def decompose(
    algebra: Algebra, new: Callable[[str, tuple[Var, ...]], Algebra]
) -> Callable[[Term], Term] | None:
    """Make the parts with `new`, and return the rewriting of a term's calls into theirs."""
    subject = algebra.subject
    parameters = [variable for variable in algebra.inputs if variable != subject]
    literals = [p for _, term in algebra.cases.values() for p in conjuncts(term)]
    calls = [p for p in literals if isinstance(p, App) and callee(p) == algebra.name]
    passed = [
        (v, arg) for call in calls for v, arg in zip(algebra.inputs, call.args) if v != subject
    ]

    def owners(term: Term) -> list[Var]:
        return [variable for variable in variables(term) if variable in parameters]

    if (
        algebra.sort != BOOL
        or all(variable == arg for variable, arg in passed)
        or any(owners(arg) and arg not in parameters for _, arg in passed)
        or any(algebra.name in callees(p) or len(owners(p)) > 1 for p in literals if p not in calls)
    ):
        return None
    stem = algebra.name.rstrip("'")
    parts: dict[Var | None, Algebra] = {
        v: new(f"{stem}_{v.name}", (v, subject)) for v in parameters
    }
    parts[None] = new(f"{stem}_rest", (subject,))

    def split(call: App) -> Term:
        if callee(call) != algebra.name:
            return call
        given = dict(zip(algebra.inputs, call.args))
        return and_(*(part(*(given[v] for v in part.inputs)) for part in parts.values()))

    for constructor, (fields, term) in algebra.cases.items():
        pieces = conjuncts(rewrite(term, split))
        for owner, part in parts.items():
            own = [piece for piece in pieces if next(iter(owners(piece)), None) == owner]
            part.cases[constructor] = fields, FALSE if term == FALSE else and_(*own)
    return lambda term: rewrite(term, split)
