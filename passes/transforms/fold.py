"""The `fold` pass: replace each call by its definition, and drop the data.

    n(A, B) :- append(Xs, Y, Zs), below(A, Zs, B1), B = (H < A and B1).
    ==>  n(A, B) :- n(A, B1), B = (H < A and B1).

Catamorphisms that a definition has and the clause lacks are added, since they are total. A
predicate with no definition yet gets one, for `unfold` to go on with.
"""

from functools import partial

from chcc.ir.terms import Var
from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.parameters import Parameters
from chcc.passes.abstraction.stages import Stage
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Fold, Weaken
from chcc.passes.manager import Pass
from chcc.passes.tactics.evaluation import Evaluator
from chcc.passes.tactics.goals import needs_slices
from chcc.passes.tactics.instantiation import instantiate
from chcc.passes.workspace import Workspace


def fold(workspace: Workspace) -> None:
    for abstraction in abstractions(workspace):
        for label in abstraction.at(Stage.UNFOLDED):
            abstraction.rewrite(label, "fold", partial(_fold, abstraction))


def _fold(abstraction: Abstraction, draft: Draft) -> None:
    theory, catamorphisms = abstraction.workspace.theory, abstraction.catamorphisms
    evaluator = Evaluator(draft, catamorphisms)
    evaluator.evaluate()
    parameters = Parameters(abstraction, draft)

    def fold_call(name: str, args: tuple[Var, ...], distinct: bool = False) -> None:
        definition = theory.statements[name]
        ghosts = abstraction.ghosts(definition)
        for values in parameters.tuples([ghost.sort for ghost in ghosts], distinct):
            given = dict(zip(ghosts, values))
            if occurrence := instantiate(draft, name, definition.calls[0], args, given):
                draft.apply(Fold(occurrence))

    for name, args in list(draft.body.calls):
        if abstraction.needs_definition(name):
            fold_call(abstraction.of_predicate(name), args)
    evaluator.evaluate()
    body = draft.body
    subjects = {a[catamorphisms[n].subject]: None for n, a in body.calls if n in catamorphisms}
    for subject in [subject for subject in subjects if subject not in body.shapes]:
        for number, definition in enumerate(abstraction.of_sort(subject.sort)):
            draft.call(theory.statements[definition].calls[0].predicate, (subject,))
            fold_call(definition, (subject,), distinct=number > 0)
    data = (c for c, vs in body.constraints.items() if any(v.sort.kind == "data" for v in vs))
    calls = (atom for atom in body.calls if atom[0] in theory.program)
    draft.apply(Weaken(tuple(calls), tuple(body.shapes), tuple(data)))


PASS = Pass("fold", "fold calls into definitions, and drop the data", fold, needs_slices)
