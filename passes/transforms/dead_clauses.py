"""The `dead-clauses` pass: delete the clauses that can never matter.

    n(B) :- X =< Y, X > Y, n(B).  n(true).  q(0).  false :- n(false).
    ==>  n(true).  false :- n(false).

It deletes a clause whose constraints are unsatisfiable. Once no definition is waiting to be
unfolded or folded, it also deletes the predicates and lemmas that no wanted goal leans on.
"""

from chcc.ir.terms import FALSE
from chcc.passes.abstraction.stages import under_way
from chcc.passes.kernel.program import prune
from chcc.passes.kernel.steps import Deduce, Derive, Prune, Script
from chcc.passes.manager import Pass
from chcc.passes.workspace import Workspace


def dead_clauses(workspace: Workspace) -> None:
    for label in list(workspace.kernel.open):
        if workspace.smt.unsat(workspace.kernel.body(label).formulas()):
            workspace.apply(Derive(label, Script((Deduce(FALSE),))))
            workspace.counters["unsatisfiable clauses"] += 1
    if not under_way(workspace):
        module = workspace.kernel.module()
        kept = prune(module, workspace.goals)
        if (kept.predicates, kept.goals) != (module.predicates, module.goals):
            workspace.apply(Prune(workspace.goals), exact=True)


PASS = Pass("dead-clauses", "delete unsatisfiable and unreachable clauses", dead_clauses)
