import pytest

from chcc.frontends.prolog import lower
from chcc.passes.pipelines import run_passes
from chcc.passes.workspace import Workspace

PROGRAM = """
:- mode turn(in, in, out).
last([], X, [X]).
last([Y|T], X, [Y|U]) :- last(T, X, U).
turn(0, L, L).
turn(_, [], []).
turn(N + 1, [X|T], R) :- last(T, X, U), turn(N, %s, R).
false :- turn(1, [_], []).
"""


@pytest.mark.parametrize(("passed", "guarded"), [("U", True), ("T", False)])
def test_a_counter_is_guarded_only_if_no_recursion_below_zero_ends(passed, guarded):
    workspace = Workspace(lower(PROGRAM % passed, "turn.pl").module)
    run_passes(workspace, "totality,recover-counters,totality")
    assert workspace.counters["counters-guarded"] == guarded
    assert ("turn" in workspace.theory.functional) == guarded
