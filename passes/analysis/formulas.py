"""The Boolean structure of formulas."""

from collections.abc import Sequence

from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Term, Var, and_, conjuncts, not_, or_
from chcc.passes.kernel.smt import Smt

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
