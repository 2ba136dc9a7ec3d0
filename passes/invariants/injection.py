"""The `invariants` and `affine` passes: write what a solver would have to find into its input.

    n(X, Y, Z) :- n(X - 1, Y, Z - 1).   ==>   n(X, Y, Z) :- n(X - 1, Y, Z - 1), Z - 1 = X - 1 + Y.

The kernel checks that the invariants are inductive before it lets them be injected.
"""

from collections.abc import Container, Mapping, Sequence

from chcc.ir.module import Call, Clause, Interpretation
from chcc.ir.terms import not_
from chcc.passes.abstraction.definitions import abstractions
from chcc.passes.dead_clauses import under_way
from chcc.passes.draft import Draft
from chcc.passes.invariants.learner import BUDGET, LONGEST, Learner
from chcc.passes.invariants.relation import Relation
from chcc.passes.invariants.setup import RUNS, learner_for
from chcc.passes.invariants.vocabulary import Vocabulary
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.steps import Inject, Occurrence, Revise, Solve, State, Weaken
from chcc.passes.normalize import tidy
from chcc.passes.workspace import Workspace


def invariants(workspace: Workspace) -> None:
    """Once every definition is folded, learn invariants, and inject those that the proof takes."""
    if not workspace.slices or under_way(workspace):
        return
    model: list[Interpretation] = []
    unused: dict[int, list[Call]] = {}
    spent: set[str] = set()
    for abstraction in abstractions(workspace):
        learner = learner_for(abstraction, RUNS)
        learner.run(BUDGET, LONGEST, abstraction.slice.members)
        clauses = [workspace.kernel.open[label] for label in abstraction.labels()]
        if len(learner.proved()) == sum(not clause.head for clause in clauses):
            learner.trim()
            model += learner.model(lemmas := learner.needed())
            unused |= learner.unused_calls(lemmas)
            spent.update(filter(abstraction.is_of_sort, abstraction.definitions()))
        else:
            model += learner.model(learner.settle())
            spent.update(filter(abstraction.compares_parameters, abstraction.definitions()))
    workspace.apply(Revise())
    _inject(workspace, model, unused, spent, exact=False)


def affine(workspace: Workspace) -> None:
    """Karr's analysis of integer clauses, with the SMT solver as the transfer function."""
    theory, goals = workspace.theory, workspace.kernel.open
    if (
        theory.datatypes
        or workspace.slices
        or all(workspace.smt.unsat(c.constraints) for c in goals.values())
    ):
        return
    relations = []
    for name, rules in theory.program.items():
        if rules and (head := rules[0].head):
            numbers = [arg for arg in head.args if arg.sort.kind == "int"]
            relations.append(Relation(name, head.args, Vocabulary({}, [*numbers], []), []))
    known = {relation.name for relation in relations}
    rules = [r for n in known for r in theory.program[n] if all(c[0] in known for c in r.calls)]
    learner = Learner(relations, sorted(rules, key=lambda rule: rule.label or 0))
    _inject(workspace, learner.model(learner.settle()), {}, (), exact=True)


def _inject(
    workspace: Workspace,
    model: Sequence[Interpretation],
    unused: Mapping[int, list[Call]],
    spent: Container[str],
    exact: bool,
) -> None:
    """Give calls their invariants, unless `unused`. A `spent` predicate's replaces its calls.

    A goal's other calls get none, so that it stays the question that the user asked.
    """
    trial, goals = workspace.fork(), list(workspace.kernel.open)
    lemmas: dict[str, str] = {}
    labels: list[int] = []
    for name, parameters, formula in model:
        lemmas[name] = trial.fresh_name(f"{name}_invariant")
        claim = Clause(None, (), (Call(name, parameters),), (not_(formula),))
        labels += trial.apply(State(lemmas[name], claim), exact)
    if not (model or unused or spent) or not trial.attempt(Solve(tuple(model), tuple(labels))):
        return

    def strengthened(draft: Draft, clause: Clause) -> Draft:
        idle = unused.get(clause.label or 0, [])
        for call in clause.calls:
            if call.predicate in lemmas and call not in idle and (clause.head or call[0] in spent):
                draft.apply(Inject(Occurrence(lemmas[call.predicate], (call.args,))))
        gone = (call for call in clause.calls if call.predicate in spent)
        if atoms := tuple((c.predicate, tuple(map(draft.body.find, c.args))) for c in gone):
            draft.apply(Weaken(atoms))
        tidy(draft)
        return draft

    for label in goals:
        trial.commit(label, strengthened(trial.draft(label), trial.kernel.open[label]), exact)
    rules = (rule for rules in trial.theory.program.values() for rule in rules)
    scripts = (
        (r.label or 0, strengthened(Draft(Body(trial.theory, r)), r).script()) for r in rules
    )
    trial.apply(Revise(tuple(pair for pair in scripts if pair[1].rules)), exact)
    trial.counters["invariants"] += len(model)
    workspace.adopt(trial)
