"""The `invariants` and `affine` passes: write what a solver would have to find into its input.

    n(X, Y, Z) :- n(X - 1, Y, Z - 1).   ==>   n(X, Y, Z) :- n(X - 1, Y, Z - 1), Z - 1 = X - 1 + Y.

The kernel checks that the invariants are inductive before it lets them be injected.
"""

from collections.abc import Container, Iterable, Mapping, Sequence

from chcc.ir.module import Call, Clause
from chcc.ir.terms import Term, Var, not_
from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.roles import Roles
from chcc.passes.abstraction.stages import under_way
from chcc.passes.draft import Draft
from chcc.passes.invariants.learner import BUDGET, LONGEST, Learner
from chcc.passes.invariants.relation import Lemma, Relation, model_of
from chcc.passes.invariants.setup import RUNS, learner_for
from chcc.passes.invariants.specialize import Specializer, inject
from chcc.passes.invariants.vocabulary import Vocabulary
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.steps import Rejected, Revise, Script, Solve, State, Weaken
from chcc.passes.normalize import tidy
from chcc.passes.workspace import Workspace


def invariants(workspace: Workspace) -> None:
    """Once every definition is folded, learn their invariants.

    Where they prove a slice, each goal is left with small clauses of its own. Elsewhere they
    are injected, and take the place of the many calls of two-slot definitions.
    """
    if not workspace.slices or under_way(workspace):
        return
    roles = Roles(workspace.theory)
    studies = [_Study(abstraction, roles) for abstraction in abstractions(workspace)]
    workspace.apply(Revise())
    names = _establish(workspace, [lemma for study in studies for lemma in study.lemmas])
    scripts = [script for study in studies for script in study.conclude(workspace, names)]
    workspace.apply(Revise(tuple(scripts)))
    workspace.counters["slices with invariants"] += len(studies)


class _Study:
    """What there is to know of a slice, noted before its definitions become the program."""

    def __init__(self, abstraction: Abstraction, roles: Roles) -> None:
        self._learner = learner_for(abstraction, roles, RUNS)
        self._members, self._labels = abstraction.slice.members, abstraction.labels()
        self._of_sorts = set(filter(abstraction.is_of_sort, abstraction.definitions()))
        self._two_slot = set(filter(abstraction.compares_parameters, abstraction.definitions()))
        self.lemmas = self._learn()

    def conclude(
        self, workspace: Workspace, names: Mapping[Lemma, str] | None
    ) -> list[tuple[int, Script]]:
        """Rewrite the goals, and return the scripts that are left to run on the rules.

        `names` are those of the lemmas' statements, unless the kernel refused some slice's.
        """
        if names is None:
            self._learner.believe({})  # a trial's proof may not have carried over
            self.lemmas = self._learn()
            names = _establish(workspace, self.lemmas)
        workspace.desk.clear()
        lemmas = {lemma: names[lemma] for lemma in self.lemmas} if names else {}
        if names is not None and self._learner.proves_all():
            Specializer(workspace, self._learner, lemmas, self._of_sorts).run()
            return []
        return _strengthen(workspace, self._learner.relations, self._labels, lemmas, self._two_slot)

    def _learn(self) -> list[Lemma]:
        learner = self._learner
        learner.run(BUDGET, LONGEST, self._members)
        return learner.needed() if learner.proves_all() else learner.settle()


def affine(workspace: Workspace) -> None:
    """Karr's analysis of integer clauses, with the SMT solver as the transfer function.

    It starts from sample runs, which leave the solver few points to find.
    """
    if workspace.theory.datatypes:
        return
    sampler, program, relations = workspace.sampler, workspace.theory.program, []
    for name, predicate in workspace.theory.predicates.items():
        parameters = tuple(Var(f"X{i}", sort) for i, sort in enumerate(predicate.sorts))
        numbers: list[Term] = [each for each in parameters if each.sort.kind == "int"]
        points = sampler.atoms(name, 2 * len(numbers)) if name in program else []
        relations.append(Relation(name, parameters, Vocabulary({}, numbers, []), points))
    clauses, exact = workspace.kernel.module().clauses, workspace.exact
    learner = Learner(relations, [clause for clause in clauses if clause.head], workspace.desk)
    if lemmas := _establish(workspace, learner.settle()):
        labels = [clause.label or 0 for clause in clauses]
        workspace.apply(Revise(tuple(_strengthen(workspace, program, labels, lemmas, ()))))
        workspace.exact = exact


def _establish(workspace: Workspace, lemmas: Sequence[Lemma]) -> dict[Lemma, str] | None:
    """Have the kernel prove the lemmas, and return the names of their statements."""
    trial = workspace.fork()
    names = {}
    labels: list[int] = []
    for lemma in lemmas:
        names[lemma] = trial.fresh_name(f"{lemma.predicate}_invariant")
        call = Call(lemma.predicate, lemma.parameters)
        labels += trial.apply(
            State(names[lemma], Clause(None, (), (call,), (not_(lemma.formula),)))
        )
    try:
        trial.apply(Solve(model_of(lemmas), tuple(labels)))
    except Rejected:
        return None
    workspace.adopt(trial)
    workspace.counters["invariants"] += len(lemmas)
    return names


def _strengthen(
    workspace: Workspace,
    defined: Iterable[str],
    labels: Iterable[int],
    lemmas: dict[Lemma, str],
    spent: Container[str],
) -> list[tuple[int, Script]]:
    """Inject the lemmas into the goals, and return the scripts that do so for the rules."""
    rules = {rule.label: rule for name in defined for rule in workspace.theory.program[name]}
    scripts = []
    for label in labels:
        rule = rules.get(label)
        draft = Draft(Body(workspace.theory, rule)) if rule else workspace.draft(label)
        inject(draft, lemmas)
        draft.apply(Weaken(tuple(atom for atom in draft.body.calls if atom[0] in spent)))
        tidy(draft)
        if rule:
            scripts.append((label, draft.script()))
        else:
            workspace.commit(label, draft)
    return scripts
