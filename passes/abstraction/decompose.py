"""Splits a Boolean catamorphism that passes new parameters down into ones that do not.

    from(A, [X|Xs]) = A =< X and from(X, Xs)   ==>   from(A, L) = from_A(A, L) and from'(L)
                                                     from_A(A, [X|_]) = A =< X
                                                     from'([X|Xs]) = from_A(X, Xs) and from'(Xs)

The bounds of a search tree come apart in the same way, one catamorphism for each.
"""

from collections.abc import Callable, Sequence

from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, App, Term, Var, and_, conjuncts, not_, or_, variables
from chcc.passes.abstraction.algebra import Algebra, callee, callees, rewrite
from chcc.passes.smt import Smt

_MOST_ATOMS = 16


def atoms(formula: Term) -> dict[Term, None]:
    """The comparisons and Boolean values under a formula's connectives, each in one polarity."""
    if isinstance(formula, App):
        if formula.op in ("not", "and", "or", "ite", "=") and formula.args[-1].sort == BOOL:
            return {atom: None for arg in formula.args for atom in atoms(arg)}
        return {not_(formula) if formula.op == "<" else formula: None}
    return {formula: None} if isinstance(formula, Var) else {}


def simplify(formula: Term, smt: Smt, axioms: Sequence[Term]) -> Term:
    """An equivalent conjunction, or else disjunction, of literals, if there is one."""
    found = atoms(formula)
    plain = not axioms and all(len(atoms(part)) == 1 for part in conjuncts(formula))
    if plain or len(found) > _MOST_ATOMS:
        return formula
    with smt.scope(axioms):
        for negate in (False, True):
            target = not_(formula) if negate else formula
            literals = [p for a in found for p in (a, not_(a)) if smt.unsat([target, not_(p)])]
            if not smt.unsat([*literals, not_(target)]):
                continue
            for literal in literals.copy():
                rest = [other for other in literals if other != literal]
                if smt.unsat([*rest, not_(literal)]):
                    literals = rest
            return or_(*map(not_, literals)) if negate else and_(*literals)
    return formula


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
