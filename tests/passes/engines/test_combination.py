"""Abstraction and induction have each other's lemmas, on one kernel."""

from chcc.frontends.prolog import lower
from chcc.passes.abstraction.cegar import Plan
from chcc.passes.abstraction.refinement import Level
from chcc.passes.abstraction.sharing import abstract_to_lemmas
from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.induction.prover import Prover
from chcc.passes.pipelines import run_passes
from chcc.passes.workspace import Workspace

LISTS = """
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
rev([], []).
rev([X|Xs], Zs) :- rev(Xs, Ys), app(Ys, [X], Zs).
"""
TURNS = """
first([], 0).
first([X|_], X).
flip(Xs, Zs) :- rev(Xs, Ys), rev(Ys, Zs).
flips(N, Xs, Xs) :- N =< 0.
flips(N, Xs, Zs) :- N > 0, M = N - 1, flip(Xs, Ys), flips(M, Ys, Zs).
false :- flip(Xs, Ys), first(Xs, A), first(Ys, B), A =\\= B.  % once
false :- flips(_, Xs, Ys), first(Xs, A), first(Ys, B), A =\\= B.  % often
"""


def prepared(text):
    workspace = Workspace(lower(LISTS + text, "p.pl").module)
    run_passes(workspace, "totality,cata-normal-form")
    return workspace


def abstract(workspace, level):
    (slice_,) = Slicer(workspace).slices()
    names = abstract_to_lemmas(workspace, slice_, Plan(level, jointly=True), [])
    assert all(map(workspace.kernel.established, names))
    return [[call.predicate for call in workspace.theory.statements[n].calls] for n in names]


def test_an_invariant_becomes_a_lemma_though_the_goal_stays_as_it_was():
    workspace = prepared("false :- rev(Xs, Ys), rev(Ys, Zs), Xs \\= Zs.  % back")
    before = dict(workspace.kernel.open)
    lemmas = abstract(workspace, Level.SHAPE)
    assert [len(calls) for calls in lemmas if calls[0] == "rev"] == [3]  # it keeps the length
    assert before.items() <= workspace.kernel.open.items()
    assert not workspace.kernel.proved("back")


def test_a_goal_that_induction_proved_serves_abstraction():
    assert ["flips", "first", "first"] not in abstract(prepared(TURNS), Level.OWN)
    workspace = prepared(TURNS)
    assert Prover(workspace).prove("once", budget=100_000)
    assert ["flips", "first", "first"] in abstract(workspace, Level.OWN)
