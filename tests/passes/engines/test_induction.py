from itertools import islice

from sequences import module

from chcc.passes.engines.induction import prove_by_induction
from chcc.passes.findings import Attempt, Proof, Stuck
from chcc.passes.kernel.kernel import Kernel

TRUE = "false :- flip(X, Y), total(X, A), total(Y, B), A =\\= B.  % True\n"
EASY = "false :- app(X, [], Y), X \\= Y.  % True\n"
FALSE = "false :- flip(X, Y), rising(X, true), rising(Y, false).  % False\n"


def no_solver(module, seconds, variant=0):
    raise AssertionError("induction needs no Horn solver")


def test_a_proof_replays_and_names_its_lemma():
    program = module(TRUE)
    (proof,) = (
        f for f in prove_by_induction(Attempt(program, no_solver, 10)) if isinstance(f, Proof)
    )
    kernel = Kernel(program)
    for step in proof.steps:
        kernel.apply(step)
    assert proof.goals == ("True",) and kernel.proved("True")
    assert [{call.predicate for call in lemma.calls} for lemma in proof.lemmas] == [
        {"app", "total"}
    ]


def test_a_stuck_goal_names_the_functions_that_need_a_contract():
    (finding,) = islice(prove_by_induction(Attempt(module(FALSE), no_solver, 10)), 1)
    assert isinstance(finding, Stuck) and finding.goal == "False"
    assert "`rising`" in finding.hint
    assert all(call.predicate in finding.vocabulary.predicate for call in finding.clause.calls)


def test_it_ends_once_the_rest_is_refuted():
    refuted = frozenset({"False"})
    attempt = Attempt(module(FALSE + EASY), no_solver, 10, lambda: refuted, lambda: refuted)
    assert [f.goals for f in prove_by_induction(attempt) if isinstance(f, Proof)] == [("True",)]


def test_it_ends_once_the_wanted_goal_is_proved():
    attempt = Attempt(module(FALSE + EASY), no_solver, 10, wanted=("True",))
    assert [f.goals for f in prove_by_induction(attempt) if isinstance(f, Proof)] == [("True",)]
