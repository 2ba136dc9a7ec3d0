"""The `fold` pass: replace each call by its definition, and drop the data.

    n(A, B) :- append(Xs, Y, Zs), below(A, Zs, B1), B = (H < A and B1).
    ==>  n(A, B) :- n(A, B1), B = (H < A and B1).

Catamorphisms that a definition has and the clause lacks are added, since they are total. A
predicate with no definition yet gets one, for `unfold` to go on with.
"""

from chcc.ir.terms import Var
from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.evaluation import Evaluator
from chcc.passes.abstraction.parameters import Parameters
from chcc.passes.abstraction.roles import Roles
from chcc.passes.abstraction.stages import Stage
from chcc.passes.draft import Draft
from chcc.passes.kernel.steps import Fold, Occurrence, Weaken
from chcc.passes.workspace import Workspace


def fold(workspace: Workspace) -> None:
    roles = Roles(workspace.theory)
    for abstraction in abstractions(workspace):
        fold_slice(abstraction, roles)


def fold_slice(abstraction: Abstraction, roles: Roles) -> None:
    workspace = abstraction.workspace
    for label in abstraction.at(Stage.UNFOLDED):
        draft = workspace.draft(label)
        _Folding(abstraction, roles, draft).run()
        workspace.commit(label, draft)


class _Folding:
    def __init__(self, abstraction: Abstraction, roles: Roles, draft: Draft) -> None:
        self._abstraction, self._roles, self._draft = abstraction, roles, draft
        self._theory = abstraction.workspace.theory
        self._evaluator = Evaluator(draft, abstraction.features)

    def run(self) -> None:
        abstraction, draft, theory = self._abstraction, self._draft, self._theory
        self._evaluator.evaluate()
        parameters = Parameters(abstraction, self._roles, draft)
        for name, args in list(draft.body.calls):
            if abstraction.needs_definition(name):
                self._fold(abstraction.of_predicate(name), args, parameters)
        self._evaluator.evaluate()
        features, body = abstraction.features, draft.body
        subjects = {a[features[n].subject]: None for n, a in body.calls if n in features}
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
        slots = self._abstraction.slots(definition)
        main, *observations = definition.calls
        for values in parameters.tuples([slot.sort for slot in slots], distinct):
            value = dict(zip((*main.args, *slots), (*args, *values)))
            calls = [args]
            for call in observations:
                mode = self._abstraction.features[call.predicate].mode
                calls.append(
                    self._draft.call(call.predicate, tuple(value[call.args[i]] for i in mode))
                )
            self._draft.apply(Fold(Occurrence(name, tuple(calls))))
