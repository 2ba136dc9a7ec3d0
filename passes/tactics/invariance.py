"""Turns a model of some predicates into lemmas about them."""

from collections.abc import Iterable, Sequence

from chcc.ir.module import Call, Clause, Interpretation
from chcc.ir.terms import and_, not_
from chcc.passes.kernel.steps import Solve, State
from chcc.passes.workspace import Workspace


def violation(entry: Interpretation) -> Clause:
    """The lemma that a formula holds of a predicate: `false :- p(X), not formula`."""
    return Clause(None, (), (Call(entry.predicate, entry.parameters),), (not_(entry.formula),))


def prove_invariants(
    workspace: Workspace, claims: Sequence[Interpretation], suffix: str, exact: bool = False
) -> list[str]:
    """Prove claims that are inductive together, and name their lemmas. Or raise `Rejected`."""
    names: list[str] = []
    labels: list[int] = []
    for claim in claims:
        names.append(workspace.fresh_name(f"{claim.predicate}_{suffix}"))
        labels += workspace.apply(State(names[-1], violation(claim)), exact)
    workspace.apply(Solve(conjoined(claims), tuple(labels)))
    return names


def conjoined(claims: Iterable[Interpretation]) -> tuple[Interpretation, ...]:
    """A model, from claims of which those about one predicate have the same parameters."""
    groups: dict[str, list[Interpretation]] = {}
    for claim in claims:
        groups.setdefault(claim.predicate, []).append(claim)
    return tuple(g[0]._replace(formula=and_(*(c.formula for c in g))) for g in groups.values())
