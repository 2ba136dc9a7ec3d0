import pytest
from lists import BELOW, BETWEEN, PAIRWISE, RISING, SIZE, TREE, after

from chcc.frontends.prolog import lower
from chcc.passes.analysis.catamorphisms import normal_catamorphisms
from chcc.passes.sampling.samples import Sampler

NORMAL = "totality,cata-normal-form"
PARTIAL = """
weight([], 0).
weight([X|Xs], N) :- X >= 0, weight(Xs, M), N = M + X.
"""
RELATION = """
positive([]).
positive([X|Xs]) :- X > 0, positive(Xs).
"""
OBSERVERS = {
    "below": BELOW + "false :- below(0, [1], true).",
    "rising": RISING + "false :- rising(2, [1], true).",
    "pairwise": PAIRWISE + "false :- pairwise([2,1], true).",
    "between": TREE + BETWEEN + "false :- between(0, 0, bin(tip, 0, tip), true).",
    "weight": PARTIAL + "false :- weight([1], 0).",
    "positive": RELATION + "false :- positive([0]).",
}


@pytest.mark.parametrize("name", OBSERVERS)
def test_an_observer_keeps_its_meaning(name):
    workspace = after(OBSERVERS[name], NORMAL)
    old = Sampler(lower(OBSERVERS[name], "test.pl").module)
    rule = workspace.theory.program[name]
    assert len(rule) == 1
    assert {call.predicate for call in rule[0].calls} <= normal_catamorphisms(
        workspace.theory
    ).keys()
    new = Sampler(workspace.program(), {name: old.modes[name]})
    sorts = workspace.theory.predicates[name].sorts
    pools = [old.corpus.first(sorts[i], 40) for i in old.modes[name]]
    for number in range(120):
        inputs = tuple(pool[number * (2 * i + 1) % 40] for i, pool in enumerate(pools))
        assert new.runner.run(name, inputs) == old.runner.run(name, inputs)


def test_a_catamorphism_in_normal_form_is_left_alone():
    workspace = after(SIZE + "false :- size(_, N), N < 0.", NORMAL)
    assert list(normal_catamorphisms(workspace.theory)) == ["size"]
    assert workspace.exact


def test_bounds_come_apart_into_one_parameter_each():
    found = normal_catamorphisms(after(OBSERVERS["between"], NORMAL).theory)
    assert {name: len(each.parameters) for name, each in found.items()} == {
        "between_Lo": 1,
        "between_Hi": 1,
        "between_rest": 0,
    }


def test_a_goal_keeps_definedness_only_if_it_depends_on_it():
    goals = """
    false :- weight([X], N), N =\\= X.  % anyway
    false :- weight(_, N), N < 0.      % guarded
    """
    statements = after(PARTIAL + goals, NORMAL).theory.statements
    called = {name: {call.predicate for call in statements[name].calls} for name in statements}
    assert called == {"anyway": {"weight'"}, "guarded": {"weight'", "weight_defined"}}


def test_a_relation_with_two_results_is_no_catamorphism():
    text = ":- mode any(in, out). any([X|_], X). any([_|T], X) :- any(T, X). false :- any([1], 2)."
    workspace = after(text, NORMAL)
    assert not workspace.catamorphisms
    assert len(workspace.theory.program["any"]) == 2
