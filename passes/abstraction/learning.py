"""Sets a learner to work on the folded clauses of a slice."""

from collections.abc import Iterator, Mapping

from chcc.ir.callgraph import components
from chcc.ir.module import Clause, Mode
from chcc.ir.sorts import BOOL
from chcc.ir.terms import Term, and_, conjuncts, implies, not_, variables
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.invariants.fuzzer import Fuzzer
from chcc.passes.invariants.learner import Learner
from chcc.passes.invariants.observations import Observations
from chcc.passes.invariants.relation import Relation
from chcc.passes.invariants.vocabulary import (
    Vocabulary,
    comparisons,
    expressible,
    is_evaluable,
    proportions,
    vocabulary,
)
from chcc.passes.sampling.compiled import compiled

RUNS = 250


def learner_for(abstraction: Abstraction, runs: int) -> Learner:
    """It starts from the conjecture about each definition, or else from up to `runs` runs."""
    clauses = abstraction.clauses()
    graph: dict[str, list[str]] = {name: [] for name in abstraction.definitions()}
    for clause in clauses:
        if clause.head:
            graph[clause.head.predicate] += (call.predicate for call in clause.calls)
    order = [name for group in components(graph) for name in group]
    order.sort(key=lambda n: (not abstraction.is_of_sort(n), abstraction.compares_parameters(n)))
    observations = Observations(abstraction.workspace)
    goals = [clause for clause in clauses if not clause.head]
    relations = [_relation(abstraction, name, goals, runs, observations) for name in order]
    workspace = abstraction.workspace
    return Learner(relations, clauses, workspace.cache.solvers, workspace.theory.datatypes.values())


def _relation(
    abstraction: Abstraction,
    name: str,
    goals: list[Clause],
    runs: int,
    observations: Observations,
) -> Relation:
    workspace = abstraction.workspace
    definition = workspace.theory.statements[name]
    assert definition.head
    parameters, ghosts = definition.head.args, abstraction.ghosts(definition)
    if (conjecture := workspace.conjectures.get(name)) and conjecture.calls == (definition.head,):
        relation = Relation(name, parameters, Vocabulary({}, [], []), [(None,) * len(parameters)])
        believed = conjuncts(not_(and_(*conjecture.constraints)))
        relation.assume(c for c in believed if variables(c).keys() <= set(parameters))
        return relation
    calls = ((goal, call) for goal in goals for call in goal.calls if call.predicate == name)
    claims = [not_(expressible(goal, call, parameters)) for goal, call in calls]
    words = vocabulary(definition, ghosts, abstraction.types)
    words.atoms.update(proportions(definition, goals, abstraction.types))
    words.atoms.update(comparisons(claims))
    fuzzer = Fuzzer(definition, ghosts, observations)
    points = fuzzer.points(compiled(words.atoms, parameters), runs)
    relation = Relation(name, parameters, words, points)
    preserved = _preserved(abstraction, definition, observations.sampler.modes)
    relation.guess([*filter(is_evaluable, claims), *preserved])
    return relation


def _preserved(
    abstraction: Abstraction, definition: Clause, modes: Mapping[str, Mode]
) -> Iterator[Term]:
    """For each test on an output: that it holds if it does on all the inputs."""
    main, *observations = definition.calls
    inputs = [main.args[i] for i in modes[main.predicate]]
    tests = [
        (name, args[abstraction.catamorphisms[name].subject] in inputs, args[i])
        for name, args, _ in observations
        for i in abstraction.catamorphisms[name].results
        if args[i].sort == BOOL
    ]
    for name, on_input, result in tests:
        if not on_input:
            yield implies(and_(*(r for n, given, r in tests if given and n == name)), result)
