"""The `unfold` pass: unfold each new definition's call, then its catamorphisms.

    n(A, B) :- append(X, Y, Z), below(A, Z, B).
    ==>  n(A, B) :- below(A, Y, B).
         n(A, B) :- append(Xs, Y, Zs), below(A, Zs, B1), B = (H < A and B1).

It also splits on comparisons of datatype values, which no catamorphism would see.
"""

from functools import partial

from chcc.ir.arrays import ARRAY_OPS
from chcc.ir.terms import FALSE, App, Term, Var, apply, subterms, variables
from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.stages import Stage, stage_of
from chcc.passes.analysis.formulas import atoms
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Deduce, Split, Weaken
from chcc.passes.manager import Pass
from chcc.passes.tactics.evaluation import Evaluator
from chcc.passes.tactics.goals import needs_slices
from chcc.passes.workspace import Workspace

_MOST_SPLITS = 3


def unfold(workspace: Workspace) -> None:
    for abstraction in abstractions(workspace):
        for label in abstraction.labels():
            if not workspace.kernel.open[label].head or stage_of(workspace, label) == Stage.STATED:
                abstraction.rewrite(label, "unfold", partial(_unfold, abstraction))


def _unfold(abstraction: Abstraction, draft: Draft) -> None:
    for case in draft.unfold(next(iter(draft.body.calls))) if draft.body.head else draft.leaves():
        for leaf in _decide_comparisons(case, _MOST_SPLITS):
            Evaluator(leaf, abstraction.catamorphisms).finish()


def _decide_comparisons(draft: Draft, budget: int) -> list[Draft]:
    body = draft.body
    for constraint, mentioned in body.constraints.items() if budget else ():
        if all(variable.sort.kind != "data" for variable in mentioned):
            continue
        if any(isinstance(t, App) and t.op in ARRAY_OPS for t in subterms(constraint)):
            continue  # no split tells what an array holds
        found = _comparisons(constraint)
        if len(atoms(constraint)) > 1 or not _compares(next(iter(atoms(constraint)))):
            cases = draft.apply(Split(found[0]))
            for case in cases:
                if constraint in case.body.constraints:
                    case.apply(Deduce(_assuming_false(constraint, found[0])))
                    case.apply(Weaken(constraints=(constraint,)))
        elif len(unshaped := [v for v in variables(constraint) if v not in body.shapes]) == 1:
            cases = draft.apply(Split(unshaped[0]))
        else:
            continue
        return [d for c in cases if c.cases is None for d in _decide_comparisons(c, budget - 1)]
    return [draft]


def _compares(term: Term) -> bool:
    return (
        isinstance(term, App) and isinstance(term.args[0], Var) and term.args[0].sort.kind == "data"
    )


def _comparisons(term: Term) -> list[Term]:
    if not isinstance(term, App) or not term.args:
        return []
    return (
        [term] if _compares(term) else [found for arg in term.args for found in _comparisons(arg)]
    )


def _assuming_false(term: Term, comparison: Term) -> Term:
    if term == comparison or not isinstance(term, App):
        return FALSE if term == comparison else term
    return apply(term.op, tuple(_assuming_false(arg, comparison) for arg in term.args), term.sort)


PASS = Pass(
    "unfold", "unfold new definitions, and catamorphisms on constructors", unfold, needs_slices
)
