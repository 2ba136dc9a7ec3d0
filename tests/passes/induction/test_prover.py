import pytest
from sequences import module, workspace

from chcc.passes.induction.prover import Prover
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.steps import Declare, State

DIRECT = {
    "structural": "app(X, Y, U), app(U, Z, L), app(Y, Z, V), app(X, V, R), L \\= R",
    "accumulator": "pour(X, Y, Z), total(X, A), total(Y, B), total(Z, C), C =\\= A + B",
    "guards": "place(A, X, Y), total(X, M), total(Y, N), N =\\= M + A",
    "premise": "rising(X, true), place(A, X, Y), rising(Y, false)",
    "two results": "deal(X, Y, Z), len(X, A), len(Y, B), len(Z, C), A =\\= B + C",
    "relation": "some(X, Y), len(X, A), len(Y, B), B > A",
    "injectivity": "app(X, Y, U), app(X, Z, U), Y \\= Z",
}
FLIP_KEEPS_TOTAL = "flip(X, Y), total(X, A), total(Y, B), A =\\= B"
DISCOVERED = {
    "accumulator": "pour(X, [], Y), flip(X, Z), Y \\= Z",
    "generalization": "arrange(X, Y), rising(Y, false)",
    "bound": "app(X, Y, Z), len(X, A), len(Z, B), B < A",
    "non-structural": "shuffle(X, Y), total(X, A), total(Y, B), A =\\= B",
}
FALSE = {
    "commuted": "app(X, Y, U), app(Y, X, V), U \\= V",
    "premise missing": "place(A, X, Y), rising(Y, false)",
    "only for long lists": "len(X, N), N > 30",
    "relation": "some(X, Y), some(X, Z), Y \\= Z",
}


def goal(body):
    return f"false :- {body}.  % G\n"


def stated(work, kind):
    return [step for step in work.kernel.steps() if isinstance(step, kind)]


@pytest.mark.parametrize("body", DIRECT.values(), ids=DIRECT)
def test_one_induction_proves(body):
    work = workspace(goal(body))
    assert Prover(work).prove_directly("G")
    assert work.kernel.proved("G")


@pytest.mark.parametrize("body", DISCOVERED.values(), ids=DISCOVERED)
def test_lemmas_are_discovered_and_the_proof_replays(body):
    work = workspace(goal(body))
    prover = Prover(work)
    assert not prover.prove_directly("G")
    assert prover.prove("G", 30_000)
    kernel = Kernel(module(goal(body)))
    for step in work.kernel.steps():
        kernel.apply(step)
    assert kernel.proved("G")


@pytest.mark.parametrize("body", FALSE.values(), ids=FALSE)
def test_a_false_goal_is_not_proved_and_leaves_no_step(body):
    work = workspace(goal(body))
    before = work.kernel.steps()
    assert not Prover(work).prove("G", 1_000)
    assert work.kernel.steps() == before
    assert not work.counters["proofs-rejected"]


def test_only_the_lemmas_that_the_proof_needs_are_stated():
    work = workspace(goal(FLIP_KEEPS_TOTAL))
    before = len(stated(work, State))
    assert Prover(work).prove("G", 30_000)
    (lemma,) = stated(work, State)[before:]
    assert sorted(call.predicate for call in lemma.clause.calls) == ["app", *["total"] * 3]


def test_a_helper_is_declared_when_a_lemma_needs_it():
    work = workspace(goal("app(X, [A|Y], Y)"))
    before = len(stated(work, Declare))
    assert Prover(work).prove("G", 30_000)
    assert [step.predicates[0].name for step in stated(work, Declare)[before:]] == ["size"]


def test_a_second_call_goes_on_where_the_budget_ran_out():
    whole, pieces = (workspace(goal(FLIP_KEEPS_TOTAL)) for _ in range(2))
    assert Prover(whole).prove("G", 30_000)
    prover = Prover(pieces)
    answers = [prover.prove("G", 100) for _ in range(60)]
    assert not answers[0] and answers[-1]
    assert pieces.kernel.steps() == whole.kernel.steps()


def test_structure_justifies_a_hypothesis_on_a_call_that_a_lemma_added():
    work = workspace(
        "has(_, [], false).\n"
        "has(A, [B|X], true) :- A = B.\n"
        "has(A, [B|X], R) :- A =\\= B, has(A, X, R).\n"
        "within([], _, true).\n"
        "within([A|_], Y, false) :- has(A, Y, false).\n"
        "within([A|X], Y, R) :- has(A, Y, true), within(X, Y, R).\n" + goal("within(X, X, false)")
    )
    assert Prover(work).prove("G", 30_000)


def test_a_huge_goal_is_left_alone():
    work = workspace(goal(f"app({[1] * 200}, X, Y), app(Y, [], Z), Y \\= Z"))
    prover = Prover(work)
    assert not prover.prove("G", 30_000)
    assert prover.steps == 0


def test_generators_may_collide():
    work = workspace(
        ":- mode ones(out).\nones([]).\nones([1|X]) :- ones(X).\n"
        + goal("ones(X), ones(Y), flip(X, Z), flip(Y, Z), X \\= Y")
    )
    prover = Prover(work)
    prover.prove("G", 4_000)
    assert prover.stuck("G")


def test_a_statement_that_another_prover_closes_becomes_a_lemma():
    lemma = "false :- app(X, Y, Z), total(X, A), total(Y, B), total(Z, C), C =\\= A + B.  % App\n"
    work = workspace(goal(FLIP_KEEPS_TOTAL) + lemma)
    prover = Prover(work)
    assert not prover.prove_directly("G")
    assert Prover(work).prove_directly("App")
    assert prover.prove_directly("G")


def test_an_integer_accumulator_is_generalized():
    work = workspace(
        ":- mode tally(in, in, out).\n"
        "tally([], N, N).\n"
        "tally([_|X], N, R) :- M = N + 1, tally(X, M, R).\n"
        + goal("tally(X, 0, A), tally([_|X], 0, B), B =\\= A + 1")
    )
    assert Prover(work).prove("G", 10_000)


def test_an_extremum_is_found_to_be_an_element():
    work = workspace(
        ":- mode least(in, in, out).\n"
        "least(A, [], A).\n"
        "least(A, [B|X], R) :- B =< A, least(B, X, R).\n"
        "least(A, [B|X], R) :- B > A, least(A, X, R).\n"
        ":- mode has(in, in, out).\n"
        "has(_, [], false).\n"
        "has(A, [B|_], true) :- A = B.\n"
        "has(A, [B|X], R) :- A =\\= B, has(A, X, R).\n"
        + goal("least(A, X, M), has(M, X, false), M < A")
    )
    assert Prover(work).prove("G", 10_000)
