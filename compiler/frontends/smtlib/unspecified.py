"""Confirms a refutation that passes through unspecified values.

`(hd nil)` and `(div x 0)` have some fixed value, and clauses are satisfiable if they are for any
one choice of these. The lowered clauses choose freely each time. So a derivation refutes the
source only if, whatever the values are, its clauses can be instantiated in the same way.
"""

from collections.abc import Sequence

from chcc.ir.evaluate import Refutation, Value
from chcc.ir.module import Module
from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Term, Var, and_, eq, not_, substitute, variables
from chcc.passes.smt import Smt, holds

_EFFORT = 5_000_000


def holds_regardless(
    module: Module, refutation: Refutation, choices: Sequence[Sequence[tuple[Var, Term]]]
) -> bool:
    """`choices` gives, for each instance, its variables that stand for unspecified terms."""
    formulas: list[Term] = []
    heads: dict[tuple[str, tuple[Value, ...]], list[Var]] = {}
    for number, (instance, chosen) in enumerate(zip(refutation.instances, choices)):
        clause = module.clauses[instance.clause]
        values = dict(zip(clause.variables, instance.values))
        body = [*map(holds, clause.matches), *clause.constraints, *(eq(*pair) for pair in chosen)]
        own = {v: Var(f"{number}:{v.name}", v.sort) for v in variables(*clause.variables, *body)}
        formulas += [substitute(formula, own) for formula in body]
        for call in clause.calls:
            premise = heads[call.predicate, tuple(values[arg] for arg in call.args)]
            formulas += [eq(own[arg], parameter) for arg, parameter in zip(call.args, premise)]
        if head := clause.head:
            atom = head.predicate, tuple(values[arg] for arg in head.args)
            heads.setdefault(atom, [own[arg] for arg in head.args])
    blocked = not_(and_(*formulas))
    if free := variables(blocked):
        blocked = App("forall", (*free, blocked), BOOL)
    return Smt(module.datatypes, effort=_EFFORT).unsat([blocked])
