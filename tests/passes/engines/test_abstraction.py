import pytest
from lists import BELOW, BETWEEN, JOIN, KEEP_SMALL, PAIRWISE, RISING, SIZE, TREE, after

from chcc.frontends.prolog import lower
from chcc.passes.engines.abstraction import prove_by_abstraction
from chcc.passes.findings import Attempt, HornAnswer, Proof, Stuck
from chcc.passes.kernel.kernel import Kernel

FLIP = """
flip([], []).
flip([X|Xs], Zs) :- flip(Xs, Ys), join(Ys, [X], Zs).
falling(_, [], true).
falling(A, [X|_], false) :- X > A.
falling(A, [X|Xs], B) :- X =< A, falling(X, Xs, B).
"""
KEYS = """
keys(tip, []).
keys(bin(L, K, R), Zs) :- keys(L, Xs), keys(R, Ys), join(Xs, [K|Ys], Zs).
"""
SINK = """
sink(X, [], [X]).
sink(X, [Y|Ys], [X,Y|Ys]) :- X =< Y.
sink(X, [Y|Ys], [Y|Zs]) :- X > Y, sink(X, Ys, Zs).
sinks([], []).
sinks([X|Xs], Zs) :- sinks(Xs, Ys), sink(X, Ys, Zs).
"""
TRUE = {
    "sorting twice": SINK + "false :- sinks(_, L), sinks(L, M), L \\= M.",
    "sizes add": JOIN + SIZE + "false :- join(X,Y,Z), size(X,A), size(Y,B), size(Z,C), C =\\= A+B.",
    "a filter bounds": KEEP_SMALL + BELOW + "false :- keep_small(P, _, L), below(P, L, false).",
    "a filter keeps order": KEEP_SMALL
    + PAIRWISE
    + "false :- pairwise(L, true), keep_small(_, L, M), pairwise(M, false).",
    "two bounds": TREE
    + BETWEEN
    + "false :- between(A,B,T,true), A < X, X < B, put(X,T,U), between(A,B,U,false).",
    "discovered bounds": JOIN
    + RISING
    + FLIP
    + "false :- rising(0, L, true), flip(L, [X|M]), falling(X, M, false).",
    "a discovered count of keys": TREE
    + JOIN
    + SIZE
    + KEYS
    + "false :- put(_,T,U), keys(T,L), keys(U,M), size(L,A), size(M,B), B > A + 1.",
}


def findings(text):
    module = lower(text, "test.pl").module
    attempt = Attempt(module, lambda *_: HornAnswer("unknown"), 60.0, explain=True)
    return module, prove_by_abstraction(attempt)


@pytest.mark.parametrize("name", TRUE)
def test_a_true_contract_gets_a_proof_that_replays(name):
    module, found = findings(TRUE[name])
    proof = next(finding for finding in found if isinstance(finding, Proof))
    kernel = Kernel(module)
    for step in proof.steps:
        kernel.apply(step)
    assert kernel.proved(module.goals[0].name)
    assert any(lemma.head is None for lemma in proof.lemmas)


def test_a_false_contract_that_runs_cannot_expose_helps_no_other():
    goals = """
    false :- join(_, _, Z), size(Z, N), N > 500.             % short
    false :- join(X, X, Y), join(Y, Y, Z), size(Z, N), N > 900. % still_short
    false :- join(X, _, Z), size(X, M), size(Z, N), N < M.   % grows
    """
    proved = []
    for finding in findings(JOIN + SIZE + goals)[1]:
        if isinstance(finding, Stuck):
            break
        proved += finding.goals
    assert proved == ["grows"]


def test_goals_share_a_slice_only_through_a_catamorphism():
    goals = """
    false :- keep_small(P, _, L), below(P, L, false).                      % bounded
    false :- keep_small(_, L, M), size(L, A), size(M, B), B > A.           % shorter
    false :- below(A, L, true), keep_small(_, L, M), below(A, M, false).   % stays
    """
    slices = after(KEEP_SMALL + BELOW + SIZE + goals, "totality,cata-normal-form,slice").slices
    assert {each.members: each.catamorphisms for each in slices} == {
        ("bounded", "stays"): ("below'",),
        ("shorter",): ("size",),
    }


def test_an_explanation_uses_the_users_names():
    proof = next(findings(TRUE["a filter bounds"])[1])
    assert {call.predicate for c in proof.lemmas for call in c.calls} == {"keep_small", "below"}
