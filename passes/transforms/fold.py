"""The `fold` pass: replace each call by its definition, and drop the data.

    n(A, B) :- append(Xs, Y, Zs), below(A, Zs, B1), B = (H < A and B1).
    ==>  n(A, B) :- n(A, B1), B = (H < A and B1).

Catamorphisms that a definition has and the clause lacks are added, since they are total. A
predicate with no definition yet gets one, for `unfold` to go on with.
"""

from chcc.ir.terms import Var
from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.parameters import Parameters
from chcc.passes.abstraction.stages import Stage
from chcc.passes.analysis.integer_types import IntegerTypes
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Fold, Occurrence, Weaken
from chcc.passes.tactics.evaluation import Evaluator
from chcc.passes.workspace import Workspace


def fold(workspace: Workspace) -> None:
    types = IntegerTypes(workspace.theory)
    for abstraction in abstractions(workspace):
        fold_slice(abstraction, types)


def fold_slice(abstraction: Abstraction, types: IntegerTypes) -> None:
    workspace = abstraction.workspace
    for label in abstraction.at(Stage.UNFOLDED):
        draft = workspace.draft(label)
        _Folding(abstraction, types, draft).run()
        workspace.commit(label, draft)


class _Folding:
    def __init__(self, abstraction: Abstraction, types: IntegerTypes, draft: Draft) -> None:
        self._abstraction, self._types, self._draft = abstraction, types, draft
        self._theory = abstraction.workspace.theory
        self._evaluator = Evaluator(draft, abstraction.catamorphisms)

    def run(self) -> None:
        abstraction, draft, theory = self._abstraction, self._draft, self._theory
        self._evaluator.evaluate()
        parameters = Parameters(abstraction, self._types, draft)
        for name, args in list(draft.body.calls):
            if abstraction.needs_definition(name):
                self._fold(abstraction.of_predicate(name), args, parameters)
        self._evaluator.evaluate()
        catamorphisms, body = abstraction.catamorphisms, draft.body
        subjects = {a[catamorphisms[n].subject]: None for n, a in body.calls if n in catamorphisms}
        for subject in [subject for subject in subjects if subject not in body.shapes]:
            for number, definition in enumerate(abstraction.of_sort(subject.sort)):
                draft.call(theory.statements[definition].calls[0].predicate, (subject,))
                self._fold(definition, (subject,), parameters, distinct=number > 0)
        data = (c for c, vs in body.constraints.items() if any(v.sort.kind == "data" for v in vs))
        calls = (atom for atom in body.calls if atom[0] in theory.program)
        draft.apply(Weaken(tuple(calls), tuple(body.shapes), tuple(data)))

    def _fold(
        self, name: str, args: tuple[Var, ...], parameters: Parameters, distinct: bool = False
    ) -> None:
        definition = self._theory.statements[name]
        ghosts = self._abstraction.ghosts(definition)
        main, *observations = definition.calls
        for values in parameters.tuples([ghost.sort for ghost in ghosts], distinct):
            value = dict(zip((*main.args, *ghosts), (*args, *values)))
            calls = [args]
            for call in observations:
                mode = self._abstraction.catamorphisms[call.predicate].mode
                calls.append(
                    self._draft.call(call.predicate, tuple(value[call.args[i]] for i in mode))
                )
            self._draft.apply(Fold(Occurrence(name, tuple(calls))))
