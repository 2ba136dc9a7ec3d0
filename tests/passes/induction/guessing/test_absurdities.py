from chcc.frontends.prolog import lower
from chcc.passes.induction.guessing.guesser import Guesser
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.induction.search.facts import Memo
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.totality import totality
from chcc.passes.workspace import Workspace

PROGRAM = """
twice([], []).
twice([X|T], [X, X|U]) :- twice(T, U).
false :- twice([_|L], %s), twice(L, L).  %% G
"""


def ruled_out(result):
    workspace = Workspace(lower(PROGRAM % result, "twice.pl").module)
    totality(workspace)
    (label,) = workspace.kernel.labels("G")
    goal = Subgoal(workspace.kernel.body(label), Memo())
    return [each.clause for each in Guesser(Helpers(workspace)).absurdities(goal)]


def test_a_call_that_cannot_hold_keeps_just_the_constructors_that_rule_it_out():
    (clause,) = ruled_out("[_]")
    assert (len(clause.calls), len(clause.matches)) == (1, 2)


def test_a_call_that_can_hold_suggests_nothing():
    assert ruled_out("[_|_]") == []
