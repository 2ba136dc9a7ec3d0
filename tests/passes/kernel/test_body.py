"""Normalizing a body uses what holds of every least model, and nothing more."""

import pytest
from bench import LENGTH, Bench

PROGRAM = f"{LENGTH} pred p(int). pred q(nat). pred f(int, int, int)."
PLUS = "f(X: int, Y: int, Z: int) :- {Z = X + Y}."


def normalized(body, **functional):
    bench = Bench(f"{PROGRAM} {PLUS} goal g. false[g] :- {body}.")
    bench.certify(False, **functional)
    return [bench.open[label] for label in bench.derive("g")]


@pytest.mark.parametrize(
    "body",
    [
        "L: list = nil, L = cons(X: int, T: list)",
        "L: list = cons(X: int, L)",
        "L: list = cons(X: int, T: list), T = cons(Y: int, U: list), {U = L}",
        "L: list = cons(X: int, T: list), L = cons(Y: int, T), {X < Y}",
        "L: list = cons(X: int, T: list), U: list = cons(X, T), {L != U}",
        "p(X: int), {X = 1, X = 2}",
        "q(K: nat), {K = -1}",
        "p(X: int), {X < 3, not (X < 3)}",
    ],
)
def test_a_plain_contradiction_closes_the_clause(body):
    assert normalized(body) == []


@pytest.mark.parametrize(
    "body",
    [
        "L: list = cons(X: int, T: list), L = cons(Y: int, U: list)",
        "L: list = cons(X: int, T: list), U: list = cons(X, T), V: list = cons(X, U)",
        "L: list = cons(X: int, T: list), U: list = cons(Y: int, T), {L != U}",
        "L: list = cons(X: int, T: list), U: list = cons(X, V: list), {L != U}",
        "L: list = nil, U: list = cons(X: int, T: list), {L != U}",
        "L: list = cons(X: int, T: list), U: list = cons(Y: int, V: list), {L = U}",
        "p(X: int), p(Y: int), {X = 1, Y = 2}",
        "p(X: int), p(Y: int), {X = 1, X = Y, Y = 1}",
        "p(X: int), q(K: nat), {X = 0, K = 0}",
        "len(L: list, N: int), len(L, M: int), {N != M}",
    ],
)
def test_a_satisfiable_body_stays(body):
    assert len(normalized(body)) == 1


def test_calls_merge_once_functional_and_only_on_the_same_inputs():
    assert normalized("len(L: list, N: int), len(L, M: int), {N != M}", len=(0,)) == []
    assert normalized("f(X: int, Y: int, N: int), f(X, Z: int, M: int), {N != M}", f=(0, 1))


def test_calls_of_different_predicates_do_not_merge():
    bench = Bench(
        "pred a(int). pred b(int). a(X: int) :- {X = 1}. b(X: int) :- {X = 2}."
        "goal g. false[g] :- a(X: int), b(Y: int), {X != Y}."
    )
    bench.certify(False, a=(), b=())
    assert bench.derive("g")


def test_equal_variables_of_different_sorts_stay_apart():
    (clause,) = normalized("p(X: int), q(K: nat), {X = K}")
    assert [call.args[0].sort.name for call in clause.calls] == ["int", "nat"]


def test_a_clause_whose_pattern_agrees_is_not_skipped():
    bench = Bench(f"{LENGTH} goal g. false[g] :- L: list = nil, len(L, N: int).")
    assert len(bench.unfold("g")) == 1


def test_the_variables_of_an_unfolded_clause_are_renamed_apart():
    bench = Bench(
        "pred p(int). p(X: int) :- exists Y: int {Y = X + 1}."
        "goal g. false[g] :- p(X: int), p(Y: int), {X = 5, Y = 0}."
    )
    assert bench.unfold("g")
