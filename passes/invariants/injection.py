"""The `invariants` and `affine` passes: write what a solver would have to find into its input.

    n(X, Y, Z) :- n(X - 1, Y, Z - 1).   ==>   n(X, Y, Z) :- n(X - 1, Y, Z - 1), Z - 1 = X - 1 + Y.

The kernel checks that the invariants are inductive before it lets them be injected.
"""

from collections.abc import Container, Iterable, Sequence

from chcc.ir.module import Call, Clause
from chcc.ir.terms import Term, Var, not_
from chcc.passes.abstraction.definitions import abstractions
from chcc.passes.abstraction.roles import Roles
from chcc.passes.dead_clauses import under_way
from chcc.passes.draft import Draft
from chcc.passes.invariants.learner import BUDGET, LONGEST, Learner, solver_for
from chcc.passes.invariants.relation import Lemma, Relation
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
    studies = []
    roles, slices = Roles(workspace.theory), abstractions(workspace)
    smt = solver_for(clause for abstraction in slices for clause in abstraction.clauses())
    for abstraction in slices:
        with smt.scope():
            learner = learner_for(abstraction, roles, RUNS, smt)
            learner.run(BUDGET, LONGEST, abstraction.slice.members)
            solved = learner.proves_all()
            found = learner.needed() if solved else learner.settle()
        is_spent = abstraction.is_of_sort if solved else abstraction.compares_parameters
        auxiliary = set(filter(is_spent, abstraction.definitions()))
        studies.append((learner, found, solved, auxiliary, abstraction.labels()))
    workspace.apply(Revise())
    scripts = []
    for learner, found, solved, auxiliary, labels in studies:
        lemmas = _establish(workspace, learner, found)
        if solved and lemmas is not None:
            Specializer(workspace, learner, lemmas, auxiliary, smt).run()
        else:
            scripts += _strengthen(workspace, labels, lemmas or {}, auxiliary)
    workspace.apply(Revise(tuple(scripts)))
    workspace.counters["slices with invariants"] += len(studies)


def affine(workspace: Workspace) -> None:
    """Karr's analysis of integer clauses, with the SMT solver as the transfer function."""
    if workspace.theory.datatypes:
        return
    relations = []
    for name, predicate in workspace.theory.predicates.items():
        parameters = tuple(Var(f"X{i}", sort) for i, sort in enumerate(predicate.sorts))
        numbers: list[Term] = [each for each in parameters if each.sort.kind == "int"]
        relations.append(Relation(name, parameters, Vocabulary({}, numbers, []), []))
    clauses, exact = workspace.kernel.module().clauses, workspace.exact
    learner = Learner(relations, (clause for clause in clauses if clause.head), solver_for(clauses))
    if lemmas := _establish(workspace, learner, learner.settle()):
        labels = [clause.label or 0 for clause in clauses]
        workspace.apply(Revise(tuple(_strengthen(workspace, labels, lemmas, ()))))
        workspace.exact = exact


def _establish(
    workspace: Workspace, learner: Learner, lemmas: Sequence[Lemma]
) -> dict[Lemma, str] | None:
    """Have the kernel prove the lemmas, and return the names of their statements."""
    trial = workspace.fork()
    names = {}
    labels: list[int] = []
    for lemma in lemmas:
        names[lemma] = trial.fresh_name(f"{lemma.predicate}_invariant")
        call = Call(lemma.predicate, learner.relations[lemma.predicate].parameters)
        labels += trial.apply(
            State(names[lemma], Clause(None, (), (call,), (not_(lemma.formula),)))
        )
    try:
        trial.apply(Solve(learner.model(lemmas), tuple(labels)))
    except Rejected:
        return None
    workspace.adopt(trial)
    workspace.counters["invariants"] += len(lemmas)
    return names


def _strengthen(
    workspace: Workspace, labels: Iterable[int], lemmas: dict[Lemma, str], spent: Container[str]
) -> list[tuple[int, Script]]:
    """Inject the lemmas into the goals, and return the scripts that do so for the rules."""
    rules = {rule.label: rule for rules in workspace.theory.program.values() for rule in rules}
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
