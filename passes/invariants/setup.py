"""Sets a learner to work on the folded clauses of a slice."""

from chcc.ir.callgraph import components
from chcc.ir.module import Clause
from chcc.ir.terms import not_
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.abstraction.roles import Roles
from chcc.passes.invariants.compiled import compiled
from chcc.passes.invariants.desk import Desk
from chcc.passes.invariants.hints import hint_key, restore
from chcc.passes.invariants.learner import Learner
from chcc.passes.invariants.observations import Strata
from chcc.passes.invariants.points import Explorer
from chcc.passes.invariants.relation import Relation
from chcc.passes.invariants.vocabulary import (
    Vocabulary,
    comparisons,
    expressible,
    is_evaluable,
    vocabulary,
)

RUNS = 250


def learner_for(abstraction: Abstraction, roles: Roles, runs: int, desk: Desk) -> Learner:
    """With up to `runs` runs of the program for each definition."""
    clauses = abstraction.clauses()
    graph: dict[str, list[str]] = {name: [] for name in abstraction.definitions()}
    for clause in clauses:
        if clause.head:
            graph[clause.head.predicate] += (call.predicate for call in clause.calls)
    order = [name for group in components(graph) for name in group]
    order.sort(key=lambda n: (not abstraction.is_of_sort(n), abstraction.compares_parameters(n)))
    strata = Strata()
    goals = [clause for clause in clauses if not clause.head]
    relations = [_relation(abstraction, roles, name, goals, runs, strata) for name in order]
    learner = Learner(relations, clauses, desk)
    restore(abstraction.workspace.hints, abstraction, learner)
    return learner


def _relation(
    abstraction: Abstraction,
    roles: Roles,
    name: str,
    goals: list[Clause],
    runs: int,
    strata: Strata,
) -> Relation:
    workspace = abstraction.workspace
    definition = workspace.theory.statements[name]
    assert definition.head
    parameters, slots = definition.head.args, abstraction.slots(definition)
    hints = workspace.hints.invariants.get(hint_key(abstraction, name))
    if hints is not None:
        relation = Relation(name, parameters, Vocabulary({}, [], []), [(None,) * len(parameters)])
        relation.assume(hints)
        return relation
    calls = ((goal, call) for goal in goals for call in goal.calls if call.predicate == name)
    claims = [not_(expressible(goal, call, parameters)) for goal, call in calls]
    words = vocabulary(definition, slots, roles)
    words.atoms.update(comparisons(claims))
    explorer = Explorer(workspace.sampler, definition, slots, strata)
    points = explorer.points(compiled(words.atoms, parameters), runs)
    relation = Relation(name, parameters, words, points)
    relation.guess(claim for claim in claims if points and is_evaluable(claim))
    return relation
