from sequences import workspace

from chcc.passes.transforms.discover_lemmas import discover_lemmas
from chcc.passes.transforms.eliminate_conjunctions import eliminate_conjunctions

FLIP = "false :- flip(X, Y), len(X, A), len(Y, B), A =\\= B.  % Flip\n"
APP = "false :- app(X, Y, Z), len(X, A), len(Y, B), len(Z, C), C =\\= A + B.  % App\n"
WRONG_APP = "false :- app(X, Y, Z), len(X, A), len(Z, C), C =\\= A + 1.  % App\n"
LEFT = "false :- deal(X, Y, _), len(X, A), len(Y, B), 2 * B > A + 1.  % Left\n"
RIGHT = "false :- deal(X, _, Z), len(X, A), len(Z, C), 2 * C > A.  % Right\n"


def proved(work):
    return [goal for goal in work.goals if work.kernel.proved(goal)]


def test_a_callees_contract_is_a_lemma_whatever_the_order():
    work = workspace(FLIP + APP)
    eliminate_conjunctions(work)
    assert proved(work) == ["Flip", "App"]
    assert "App" in work.kernel.support("Flip")
    assert work.exact


def test_a_false_contract_helps_nothing():
    work = workspace(FLIP + WRONG_APP)
    before = work.module()
    eliminate_conjunctions(work)
    assert work.module() == before


def test_contracts_that_need_each_other_are_proved_together():
    work = workspace(
        "turn([], 0, 0).\n"
        "turn([A|X], N, M) :- turn(X, P, Q), A > 0, N = P + Q + A, M = P.\n"
        "false :- turn(_, N, _), N < 0.  % First\n"
        "false :- turn(_, _, M), M < 0.  % Second\n"
    )
    eliminate_conjunctions(work)
    assert proved(work) == ["First", "Second"]


def test_discovery_closes_what_elimination_cannot():
    work = workspace(FLIP)
    eliminate_conjunctions(work)
    assert proved(work) == []
    discover_lemmas(work)
    assert proved(work) == ["Flip"]


def test_the_passes_leave_abstraction_its_goals():
    work = workspace(LEFT + RIGHT)
    work.conjectures["Left"] = work.theory.statements["Left"]
    eliminate_conjunctions(work)
    discover_lemmas(work)
    assert proved(work) == ["Right"]
