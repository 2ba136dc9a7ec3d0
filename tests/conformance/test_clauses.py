"""The evaluator that the conformance tests rely on."""

import pytest

import chcc
from tests.conformance.clauses import OPEN, Clauses, Undecided


def clauses(text, **options):
    return Clauses(chcc.load(chcc.Source("test.pl", text)).module, **options)


def test_a_moded_function_is_computed_once_for_each_input():
    fibonacci = clauses(
        """:- mode fib(in, out).
        fib(0, 0).  fib(1, 1).
        fib(N, F) :- N > 1, fib(N - 1, A), fib(N - 2, B), F is A + B.
        false :- fib(3, 3).""",
        steps=1000,
    )
    assert fibonacci.answers("fib", [60, OPEN]) == {(1548008755920,)}
    assert fibonacci.answers("fib", [6, 8]) == {()}
    assert fibonacci.answers("fib", [6, 9]) == set()
    assert not fibonacci.fires("goal")


def test_a_relation_gives_all_its_answers():
    one, nil = ("cons", 1, ("nil",)), ("nil",)
    splits = clauses("false :- append([1], [], []).").answers("append", [OPEN, OPEN, one])
    assert splits == {(nil, one), (one, nil)}


def test_a_cycle_gives_the_least_model():
    graph = clauses(
        """:- mode path(in, out).
        edge(1, 2).  edge(2, 1).  edge(2, 3).
        path(X, Y) :- edge(X, Z), path(Z, Y).
        path(X, Y) :- edge(X, Y).
        false :- path(1, 4)."""
    )
    assert not graph.fires("goal")
    assert graph.answers("path", [2, OPEN]) == {(1,), (2,), (3,)}


@pytest.mark.parametrize(
    ("body", "fires"),
    [
        ("X > 2, 2 * X < 9, X * X =:= 16", True),
        ("X > 2, 2 * X < 8, X * X =:= 16", False),
        ("3 * X =:= 7", False),
        ("X = [1|X]", False),
        ("dif(X, Y), X = [_|_], Y = [_|_]", True),
        ("dif(X, Y), X = [A], Y = [B], A = B", False),
    ],
)
def test_constraints_wait(body, fires):
    assert clauses(f"false :- {body}.").fires("goal") == fires


@pytest.mark.parametrize(
    "text",
    [
        "false :- X * X =:= 1369.",
        "false :- constr(1 div 0 = 3).",
        "up(N) :- up(N + 1).  false :- up(0).",
    ],
)
def test_what_the_search_cannot_tell_is_undecided(text):
    with pytest.raises(Undecided):
        clauses(text, steps=500).fires("goal")
