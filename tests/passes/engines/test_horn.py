from lists import SIZE

from chcc.frontends.prolog import lower
from chcc.ir.evaluate import Refutation, replay
from chcc.ir.module import Interpretation
from chcc.ir.terms import FALSE, Var
from chcc.passes.engines.horn import solve_directly
from chcc.passes.findings import Attempt, HornAnswer, Proof
from chcc.solvers import horn_solver

GOALS = "false :- size(_, N), N < 0. % natural\nfalse :- size(_, 2). % never_two\n"


def test_each_goal_gets_its_own_verdict():
    module = lower(SIZE + GOALS, "test.pl").module
    refutation, proof = solve_directly(Attempt(module, horn_solver("z3"), 120.0))
    assert isinstance(refutation, Refutation) and refutation.goal == "never_two"
    replay(module, refutation)
    assert isinstance(proof, Proof) and proof.goals == ("natural",)


def test_a_model_that_does_not_check_proves_nothing():
    def liar(module, *_):
        entries = (
            Interpretation(p.name, tuple(Var(f"X{i}", s) for i, s in enumerate(p.sorts)), FALSE)
            for p in module.predicates
        )
        return HornAnswer("sat", tuple(entries))

    module = lower(SIZE + GOALS, "test.pl").module
    assert not any(
        "never_two" in proof.goals for proof in solve_directly(Attempt(module, liar, 120.0))
    )
