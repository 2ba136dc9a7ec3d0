"""The `normalize` pass: simplify each open clause without changing what it means.

    n(B) :- X + 1 =< A, X < A + 5, B = (X < A and C), n(C).   ==>   n(B) :- X < A, n(B).
    n(S) :- T = [X|Xs], Y = X + 1, S = 0, p(Xs).              ==>   n(S) :- S = 0, p(Xs).

It keeps the tightest bounds of each linear sum, decides the tests that those settle, and drops
what only names an unused value. The kernel then merges equal variables, and folds constants.
"""

from chcc.ir.constraints import normal_form
from chcc.ir.terms import and_, conjuncts, term_size
from chcc.passes.abstraction.stages import Stage, stage_of
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Deduce, Derive, Weaken
from chcc.passes.manager import Pass
from chcc.passes.tactics.simplification import tidy
from chcc.passes.workspace import Workspace


def normalize(workspace: Workspace) -> None:
    for label in list(workspace.kernel.open):
        if stage_of(workspace, label) != Stage.STATED:
            draft = workspace.draft(label)
            tidy(draft)
            while draft.cases is None and _normalize_constraints(draft):
                workspace.counters["constraint sets simplified"] += 1
                tidy(draft)
            if draft.rules or draft.cases is not None:  # the kernel's solver may give up
                workspace.attempt(Derive(label, draft.script()), exact=True)


def _normalize_constraints(draft: Draft) -> bool:
    """Only smaller constraints replace the old ones, so that a `repeat` ends."""
    old = list(draft.body.constraints)
    new = normal_form(old)
    if sum(map(term_size, new)) >= sum(map(term_size, old)):
        return False
    draft.apply(Deduce(and_(*(constraint for constraint in new if constraint not in old))))
    kept = conjuncts(draft.body.simplify(and_(*new)))
    draft.apply(Weaken(constraints=tuple(c for c in draft.body.constraints if c not in kept)))
    return sum(map(term_size, draft.body.constraints)) < sum(map(term_size, old))


PASS = Pass("normalize", "normalize constraints, and drop unused values", normalize)
