"""Completes a derivation that calls unknown functions to a countermodel.

The results that it assumes become the points of tables. Well-known functions fill the rest, and
the inductive prover shows that the axioms hold of them.
"""

from chcc.ir.evaluate import Point, Refutation, Table, calls_of_unknowns
from chcc.ir.module import Module
from chcc.ir.unknowns import interpreted
from chcc.passes.findings import Countermodel
from chcc.passes.kernel.steps import Step

_BUDGET = 20_000  # steps for proving the axioms


def tabulated(module: Module, refutation: Refutation) -> list[Refutation]:
    """It with tables that seem to meet the axioms: all, or else those that concern it."""
    if not module.unknowns:
        return [refutation]
    from chcc.passes.sampling.axioms import TableSearch

    results: dict[str, dict[Point, None]] = {}
    for instance in refutation.instances:
        for name, point in calls_of_unknowns(module, instance):
            results.setdefault(name, {})[point] = None
    if any(len({p.inputs for p in points}) < len(points) for points in results.values()):
        return []  # it takes a function for a relation
    search = TableSearch(module, {name: list(points) for name, points in results.items()})
    own: list[Table] = []
    others: list[Table] = []
    for group in search.groups():
        tables, is_own = search.fit(group), not results.keys().isdisjoint(group)
        if is_own and tables is None:
            return []
        (own if is_own else others).extend(tables or ())
    choices = dict.fromkeys([(*own, *others), (*own,)])
    return [refutation._replace(tables=tables) for tables in choices]


def justified(
    module: Module, refutation: Refutation, budget: int = _BUDGET
) -> Refutation | Countermodel | None:
    """The refutation with its tables, and with a proof of the axioms that concern those."""
    for candidate in tabulated(module, refutation):
        claims = interpreted(module, candidate.tables) if module.axioms else Module()
        if not claims.goals:
            return candidate
        if (steps := _proof(claims, budget)) is not None:
            return Countermodel(candidate, steps)
    return None


def _proof(module: Module, budget: int) -> tuple[Step, ...] | None:
    """Kernel steps that prove all goals."""
    from chcc.passes.induction.modular import prove_modularly
    from chcc.passes.induction.prover import Prover
    from chcc.passes.pipelines import run_passes
    from chcc.passes.tactics.goals import open_statements
    from chcc.passes.workspace import Workspace

    workspace = Workspace(module)
    run_passes(workspace, "recover-nonlinear,totality")
    statements = open_statements(workspace, workspace.goals)
    if not all(map(workspace.seems_true, statements)):
        return None
    prover = Prover(workspace)
    for _ in prove_modularly(prover, workspace.theory, statements):
        pass
    while (statements := open_statements(workspace, workspace.goals)) and prover.steps < budget:
        before = prover.steps
        prover.pursue(statements, budget - before)
        if prover.steps == before:
            break
    return workspace.kernel.steps() if all(map(workspace.kernel.proved, workspace.goals)) else None
