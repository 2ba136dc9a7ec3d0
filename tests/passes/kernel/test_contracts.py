"""Whatever steps are proposed, a false claim about procedures is never established."""

from contextlib import suppress
from dataclasses import replace

import pytest
from bench import LISTS, B, Bench, K, X, Y, rejected

from chcc.ir.procedures import Assume, Check, Code, Function, Invoke, Let, Procedure, call
from chcc.ir.sorts import BOOL, INT, NAT, Constructor, Datatype, Field, data_sort
from chcc.ir.terms import (
    FALSE,
    TRUE,
    App,
    Var,
    add,
    construct,
    eq,
    ge,
    gt,
    is_a,
    lit,
    lt,
    neg,
    not_,
    select,
)
from chcc.ir.text import parse_ir
from chcc.passes.deduction.verifier import BUDGETS, Verifier, prove_termination
from chcc.passes.kernel.contracts.claims import Ends, Holds
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.loops import Machine, Run
from chcc.passes.kernel.contracts.relations import code_of
from chcc.passes.kernel.contracts.steps import (
    Advance,
    Conclude,
    Expand,
    Follow,
    Guarantee,
    Instantiate,
    Measure,
)
from chcc.passes.kernel.functions import procedures
from chcc.passes.kernel.steps import Certify, Rejected

R, S, RES = (Var(name, INT) for name in ("r", "s", "res"))
ZERO, ONE = lit(0), lit(1)
POSITIVE, PREVIOUS = gt(X, ZERO), add(X, lit(-1))
BOX = data_sort("box")
BOXES = Datatype(BOX, (Constructor("a", (Field("n", NAT),)), Constructor("b", (Field("n", NAT),))))
T, U = Var("t", BOX), Var("u", BOX)


def function(name, *body, value=ZERO, **parts):
    return Procedure(name, (X,), (RES,), body, (value,), **parts)


def forall(bound, value, *body):
    return Procedure("all", (), (Var("res", BOOL),), body, (value,), bound=(bound,))


def invoke(name, arg=X, guard=TRUE, role="value", result=R):
    return Invoke(guard, name, (arg,), (result,), role)


def check(condition, goal="goal", guard=TRUE):
    return Check(guard, condition, goal)


def code(*each):
    return Code((BOXES,), each)


def searched(*each):
    """The claims that the search leaves, which makes use of whatever the kernel lets through."""
    verifier = Verifier(code(*each))
    list(verifier.run(BUDGETS[0]))
    return verifier.kernel.claims


SPIN = function("spin", invoke("spin"), value=add(R, ONE))
ABSURD = replace(SPIN, ensures=(check(FALSE, "absurd"),))
GUARDED = function("guarded", value=X, precondition=POSITIVE, ensures=(check(POSITIVE, "post"),))
COUNT = function("count", invoke("count", PREVIOUS, POSITIVE))
QUANTIFIED = Invoke(TRUE, "all", (), (B,))

FALSE_GOALS = {
    "plainly": [function("f", check(POSITIVE))],
    "after a circular lemma": [ABSURD, function("f", invoke("spin", role="hint"), check(FALSE))],
    "after a callee whose contract loops": [
        ABSURD,
        function("g", ensures=(invoke("spin", role="check"),)),
        function("f", invoke("g"), check(FALSE)),
    ],
    "after a quantifier that loops": [
        ABSURD,
        forall(Y, gt(R, ZERO), invoke("spin", Y)),
        function("f", QUANTIFIED, check(B)),
    ],
    "after a call on another path": [
        ABSURD,
        function("f", invoke("spin", guard=POSITIVE), check(FALSE)),
    ],
    "after a check on another path": [
        function("f", check(POSITIVE, "other", POSITIVE), check(POSITIVE))
    ],
    "after a probe": [function("f", Assume(TRUE, FALSE, role="probe"), check(FALSE))],
    "after a false check": [function("f", check(POSITIVE, "other"), check(POSITIVE))],
    "outside a precondition": [GUARDED, function("f", invoke("guarded"), check(POSITIVE))],
    "outside the precondition of a loop": [
        function("g", value=add(RES, ONE), precondition=FALSE),
        function("f", invoke("g"), check(FALSE)),
    ],
    "outside a context": [
        function("g", context=(Assume(TRUE, POSITIVE),), needs=("way",), ensures=GUARDED.ensures),
        function("f", invoke("g"), check(POSITIVE)),
    ],
    "in one of two places": [function("f", check(TRUE)), function("g", check(POSITIVE))],
    "by a relation": [
        function("any", value=Y, relation=True),
        function("f", invoke("any"), invoke("any", result=S), check(eq(R, S))),
    ],
    "by a field that is negative on another path": [
        function(
            "f",
            Let(T, construct(BOX, "a", [X])),
            Invoke(ge(X, ZERO), "open", (T,), (R,)),
            Assume(TRUE, eq(U, T)),
            check(ge(add(X, select("a", 0, U, NAT)), ZERO)),
        ),
        Procedure("open", (T,), (RES,)),
    ],
    "by a field of another constructor": [
        function("f", Let(T, construct(BOX, "a", [ONE])), check(eq(select("b", 0, T, NAT), ONE)))
    ],
}
TRUE_GOALS = {
    "within a precondition": [
        GUARDED,
        function("f", invoke("guarded", guard=POSITIVE), check(eq(R, X), guard=POSITIVE)),
    ],
    "after a call that returned": [SPIN, function("f", invoke("spin"), check(FALSE))],
    "by a lemma that ends": [
        replace(COUNT, ensures=(Assume(TRUE, gt(X, ONE)),)),
        function("f", invoke("count", role="hint"), check(POSITIVE)),
    ],
    "by an instance": [
        forall(Y, gt(R, ZERO), invoke("g", Y)),
        Procedure("g", (X,), (RES,)),
        function("f", QUANTIFIED, invoke("g"), check(gt(R, ZERO), guard=B)),
    ],
    "by a constructor": [
        function("f", Let(T, construct(BOX, "a", [ONE])), check(not_(is_a("b", T))))
    ],
}


@pytest.mark.parametrize("case", FALSE_GOALS)
def test_a_false_goal_is_not_established(case):
    assert not searched(*FALSE_GOALS[case]).established(Holds("goal"))


@pytest.mark.parametrize("case", TRUE_GOALS)
def test_a_true_goal_is_established_by_steps_that_replay(case):
    verifier = Verifier(code(*TRUE_GOALS[case]))
    list(verifier.run(BUDGETS[0]))
    for backend in ("z3", "cvc5"):
        kernel = ContractKernel(verifier.kernel.code, backend)
        for step in verifier.kernel.log:
            kernel.apply(step)
        assert kernel.claims.established(Holds("goal"))


def test_what_a_proof_lacks_is_named():
    assert searched(*FALSE_GOALS["after a false check"]).missing(Holds("goal")) == [Holds("other")]
    assert searched(*FALSE_GOALS["after a circular lemma"]).missing(Holds("goal")) == [Ends("spin")]


def refuses(reason, step, *each):
    with rejected(reason):
        ContractKernel(code(*each)).apply(step)


def test_a_frame_does_not_go_back():
    f = function("f", check(POSITIVE), Assume(TRUE, POSITIVE))
    refuses("cannot advance", Follow("f", moves=(Advance(3), Advance(1), Conclude())), f)


@pytest.mark.parametrize("part", ["contract", "body"])
def test_a_call_that_was_not_made_says_nothing(part):
    g = function("g", value=add(RES, ONE), ensures=(Assume(TRUE, FALSE),))
    f = function("f", invoke("g", guard=POSITIVE), check(FALSE))
    refuses("does not follow", Follow("f", moves=(Advance(2), Expand(0, part), Conclude())), f, g)


def test_only_a_true_quantifier_has_instances_and_only_within_its_sort():
    def at(value):
        return Follow("f", moves=(Advance(2), Instantiate(0, (value,)), Conclude()))

    never = function("f", QUANTIFIED, check(FALSE))
    refuses("does not follow", at(ZERO), never, forall(Y, gt(Y, ZERO)))
    denied = function("f", QUANTIFIED, check(not_(B)))
    refuses("does not follow", at(lit(-1)), denied, forall(K, ge(K, ZERO)))
    refuses("own sort", at(Var("returned0", BOOL)), denied, forall(K, ge(K, ZERO)))
    refuses("known term", at(add(Var("t99", INT), lit(1))), denied, forall(Y, gt(Y, ZERO)))
    refuses("made up", at(ZERO), denied, replace(forall(Y, gt(Y, ZERO)), generic=True))
    refuses("no call", at(call("all", (), INT)), denied, forall(Y, gt(Y, ZERO)))
    refuses("does not take", at(App("+", (TRUE, TRUE), INT)), denied, forall(Y, gt(Y, ZERO)))


def test_a_probe_has_to_descend_and_all_that_is_applied_has_to_end():
    probing = function("f", invoke("f", role="probe"))
    assert not searched(probing).established(Ends("f"))
    applier = function("apply", invoke("spin"), applies=True)
    assert not searched(SPIN, applier, function("f", invoke("apply"))).established(Ends("f"))


def test_an_experiment_proves_nothing():
    kernel = ContractKernel(code(ABSURD, function("f", check(FALSE))))
    with kernel.follow(Follow("f")) as frame:
        frame.advance(1)
        frame.observe([call("spin", (X,), INT)])
        frame.expand(Expand(0, "body"))
        frame.expand(Expand(0, "contract"))
        assert frame.conclude([0]) == "unsat"
    assert not kernel.claims.concluded(Holds("goal"))


def test_a_lemma_counts_only_once_it_is_proved():
    g, f = Procedure("g", (X,), (RES,)), function("f", invoke("g"), check(gt(R, ZERO)))
    lemma = Guarantee("g", gt(RES, ZERO))
    kernel = ContractKernel(code(f, g))
    moves = Advance(2), Expand(0, "contract")
    with suppress(Rejected):
        kernel.apply(Follow("f", (lemma,), moves=(*moves, Conclude())))
    assert not kernel.claims.concluded(Holds("goal"))
    kernel.apply(Follow("f", (lemma,), moves=(*moves, Conclude((0,)))))
    assert kernel.claims.missing(Holds("goal")) == [lemma]


def test_a_lemma_is_about_a_function_and_calls_only_norms():
    f = function("f")
    refuses("only norms", Follow("f", (Guarantee("f", eq(call("f", (X,), INT), ZERO)),)), f)
    refuses("quantifier", Follow("all", (Guarantee("all", TRUE),)), forall(Y, TRUE))


def descent(name, position, *measures):
    ranking = tuple(Measure(owner, tuple(terms)) for owner, *terms in measures)
    return Follow(name, ranking=ranking, moves=(Advance(position), Conclude()))


def test_a_measure_must_fall_and_be_bounded():
    kernel = ContractKernel(code(COUNT))
    kernel.apply(descent("count", 1, ("count", ZERO, X)))
    assert kernel.claims.established(Ends("count"))
    refuses("does not follow", descent("count", 1, ("count", ZERO)), COUNT)
    refuses("does not follow", descent("count", 1, ("count", neg(X), X)), COUNT)
    refuses("does not follow", descent("f", 1, ("f", X)), function("f", invoke("f", PREVIOUS)))


def test_one_ranking_must_fall_at_every_call():
    up = invoke("f", add(X, ONE), lt(X, lit(2)), result=S)
    kernel = ContractKernel(code(function("f", invoke("f", PREVIOUS, POSITIVE), up)))
    kernel.apply(descent("f", 1, ("f", X)))
    kernel.apply(descent("f", 2, ("f", neg(X))))
    assert not kernel.claims.concluded(Ends("f"))


def test_a_procedure_ends_only_if_its_callees_do():
    assert searched(SPIN, function("f", invoke("spin"))).missing(Ends("f")) == [Ends("spin")]


def test_a_measure_is_a_total_function_of_the_parameters():
    refuses("not in scope", descent("count", 1, ("count", Y)), COUNT)
    refuses("total function", descent("spin", 1, ("spin", call("spin", (X,), INT))), SPIN)
    refuses("is no int", descent("count", 1, ("count", TRUE)), COUNT)
    f, g = function("f", invoke("g")), function("g", invoke("f"))
    refuses("one length", descent("f", 1, ("f", ONE), ("g", ZERO, ONE)), f, g)
    refuses("one measure for each", descent("f", 1, ("f", ONE)), f, g)


def test_a_measure_does_not_bring_in_the_contract_that_is_to_be_proved():
    f = replace(COUNT, ensures=(check(FALSE),))
    kernel = ContractKernel(code(f))
    kernel.apply(descent("count", 1, ("count", X)))
    ranking = (Measure("count", (call("count", (X,), INT),)),)
    moves = Advance(1), Advance(3), Expand(0, "contract"), Conclude((0,))
    with rejected("nothing is due"):
        kernel.apply(Follow("count", ranking=ranking, moves=moves))


def test_a_loop_is_a_call_that_repeats_in_a_run():
    machine = Machine(code(SPIN, COUNT, function("f", check(POSITIVE), invoke("spin"))))
    assert machine.loop(Run("f", (1,))) == [Run("f", (1,)), Run("spin", (1,)), Run("spin", (1,))]
    assert machine.loop(Run("f", (0,))) == machine.loop(Run("count", (3,))) == []
    assert machine.loop(Run("spin", (True,))) == machine.loop(Run("spin", ())) == []


def ends(clauses, searching=False):
    module = parse_ir(f"chc 1. {LISTS} pred f(list, int). pred g(list, int). {clauses}")
    found = code_of(module, {"f": (0,), "g": (0,)}, [Function("f", "f")], searching)
    return prove_termination(found).claims.established(Ends("f"))


def test_clauses_end_if_each_of_them_does():
    base = "f(L: list, N: int) :- L = nil, {N = 0}."
    assert ends(f"{base} f(L: list, N: int) :- L = cons(X: int, T: list), f(T, N).")
    assert not ends(f"{base} f(L: list, N: int) :- L = cons(X: int, T: list), f(L, N).")


def test_a_search_for_an_input_may_not_end():
    clauses = "g(L: list, N: int). f(L: list, N: int) :- g(M: list, N)."
    assert ends(clauses) and not ends(clauses, searching=True)


def test_a_function_is_total_by_a_descent_that_is_checked():
    def counting(step):
        return Bench(
            "pred f(int, int). f(X: int, Y: int) :- {X >= 9, Y = 0}."
            f"f(X: int, Y: int) :- f(Z: int, Y), {{X < 9, Z = X + {step}}}."
        )

    modes, up = (("f", (0,)),), counting(1)
    proof = tuple(prove_termination(procedures(up.theory, dict(modes))).log)
    up.apply(Certify(modes, True, proof))
    assert "f" in up.theory.total
    with rejected("does not follow"):
        counting(0).apply(Certify(modes, True, proof))
    with rejected("f may not terminate"):
        counting(0).apply(Certify(modes, True, (Follow("f"),)))
