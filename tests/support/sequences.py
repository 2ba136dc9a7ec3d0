"""Functions on lists of integers, to which a test of the inductive prover adds its goals."""

from chcc.frontends.prolog import lower
from chcc.passes.recovery.cleanup import prune_unreachable
from chcc.passes.transforms.totality import totality
from chcc.passes.workspace import Workspace

PROGRAM = """
app([], Y, Y).
app([A|X], Y, [A|Z]) :- app(X, Y, Z).
len([], 0).
len([_|X], N) :- len(X, M), N = M + 1.
total([], 0).
total([A|X], N) :- total(X, M), N = M + A.
flip([], []).
flip([A|X], Z) :- flip(X, Y), app(Y, [A], Z).
pour([], Y, Y).
pour([A|X], Y, Z) :- pour(X, [A|Y], Z).
push([], A, [A]).
push([B|X], A, [B|Y]) :- push(X, A, Y).
place(A, [], [A]).
place(A, [B|X], [A,B|X]) :- A =< B.
place(A, [B|X], [B|Y]) :- A > B, place(A, X, Y).
arrange([], []).
arrange([A|X], Z) :- arrange(X, Y), place(A, Y, Z).
rising([], true).
rising([_], true).
rising([A,B|_], false) :- A > B.
rising([A,B|X], R) :- A =< B, rising([B|X], R).
deal([], [], []).
deal([A|X], [A|Z], Y) :- deal(X, Y, Z).
shuffle([], []).
shuffle([A], [A]).
shuffle([A,B|X], W) :- deal([A,B|X], Y, Z), shuffle(Y, U), shuffle(Z, V), app(V, U, W).
some([], []).
some([A|X], [A|Y]) :- some(X, Y).
some([_|X], Y) :- some(X, Y).
"""


def module(goals):
    return lower(PROGRAM + goals, "test.pl").module


def workspace(goals):
    prepared = Workspace(module(goals))
    prune_unreachable(prepared)
    totality(prepared)
    return prepared
