"""Checks a Horn solver's model, clause by clause, with plain SMT queries."""

from collections.abc import Iterable, Sequence

from chcc.ir.module import Clause, Interpretation
from chcc.ir.terms import FALSE, TRUE, not_
from chcc.passes.kernel.smt import Smt, holds
from chcc.passes.kernel.steps import Rejected


def check_model(model: Sequence[Interpretation], clauses: Iterable[Clause], smt: Smt) -> None:
    """Each clause must be true when a predicate means its formula, or, if it has none, `true`."""
    formula = {entry.predicate: entry.formula for entry in model}
    meaning = {entry.predicate: smt.define(entry.parameters, entry.formula) for entry in model}
    for clause in clauses:
        if clause.head and formula[clause.head.predicate] == TRUE:
            continue
        if any(formula.get(call.predicate) == FALSE for call in clause.calls):
            continue
        formulas = [*map(holds, clause.matches), *clause.constraints]
        formulas += (meaning[c.predicate](c.args) for c in clause.calls if c.predicate in meaning)
        if clause.head:
            formulas.append(not_(meaning[clause.head.predicate](clause.head.args)))
        if not smt.unsat(formulas):
            raise Rejected(f"the model is not shown to satisfy clause {clause.label}")
