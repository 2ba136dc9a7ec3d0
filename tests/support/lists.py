"""Programs over lists and trees that the tests of abstraction share."""

from chcc.frontends.prolog import lower
from chcc.passes.manager import parse_pipeline, run_pipeline
from chcc.passes.pipelines import PASSES, PIPELINES
from chcc.passes.workspace import Workspace

JOIN = """
join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
"""
SIZE = """
size([], 0).
size([_|Xs], N) :- size(Xs, M), N = M + 1.
"""
BELOW = """
below(_, [], true).
below(A, [X|_], false) :- X >= A.
below(A, [X|Xs], B) :- X < A, below(A, Xs, B).
"""
RISING = """
rising(_, [], true).
rising(A, [X|_], false) :- X < A.
rising(A, [X|Xs], B) :- X >= A, rising(X, Xs, B).
"""
PAIRWISE = """
pairwise([], true).
pairwise([_], true).
pairwise([X,Y|_], false) :- X > Y.
pairwise([X,Y|Zs], B) :- X =< Y, pairwise([Y|Zs], B).
"""
KEEP_SMALL = """
keep_small(_, [], []).
keep_small(P, [X|Xs], [X|Ys]) :- X < P, keep_small(P, Xs, Ys).
keep_small(P, [X|Xs], Ys) :- X >= P, keep_small(P, Xs, Ys).
"""
TREE = """
:- type tree ---> tip ; bin(tree, int, tree).
put(X, tip, bin(tip, X, tip)).
put(X, bin(L, K, R), bin(L1, K, R)) :- X < K, put(X, L, L1).
put(X, bin(L, K, R), bin(L, K, R1)) :- X > K, put(X, R, R1).
put(X, bin(L, X, R), bin(L, X, R)).
"""
BETWEEN = """
between(_, _, tip, true).
between(Lo, Hi, bin(L, K, R), B) :-
    between(Lo, K, L, BL), between(K, Hi, R, BR), constr(B = (Lo < K & (K < Hi & (BL & BR)))).
"""


def after(text, passes, goals=None):
    """The workspace after running a pipeline on a Prolog program."""
    workspace = Workspace(lower(text, "test.pl").module, goals)
    run_pipeline(workspace, parse_pipeline(passes, PASSES, PIPELINES), PASSES)
    return workspace
