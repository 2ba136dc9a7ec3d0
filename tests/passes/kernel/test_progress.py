"""Folds and lemmas may form a cycle only if it descends."""

import pytest
from bench import CLOSE, LENGTH, Bench, L, N, X, inject, rejected

from chcc.ir.terms import FALSE, le, lit
from chcc.passes.kernel.progress import Edge, descends
from chcc.passes.kernel.steps import AddCall, Fold, Occurrence, Weaken

NATURAL = f"{LENGTH} goal g. false[g] :- len(L: list, N: int), {{N < 0}}."


def loop(*arcs):
    return Edge("a", "a", frozenset(arcs))


@pytest.mark.parametrize(
    ("edges", "ends"),
    [
        ([Edge("a", "b", frozenset())], True),
        ([loop()], False),
        ([loop((0, 0, True))], True),
        ([loop((0, 0, False))], False),
        ([loop((0, 1, True))], False),
        ([loop((0, 0, False), (0, 1, True))], False),
        ([loop((0, 1, True), (1, 0, False))], True),
        ([loop((0, 1, False), (1, 0, False))], False),
        ([loop((0, 0, True)), loop((0, 0, False), (1, 1, True))], True),
        ([loop((0, 0, True)), loop((1, 1, True))], False),
        ([Edge("a", "b", frozenset([(0, 0, True)])), Edge("b", "a", frozenset())], False),
    ],
)
def test_size_change(edges, ends):
    assert descends(edges) == ends


def test_induction_proves_a_goal_from_itself_on_a_smaller_derivation():
    bench = Bench(NATURAL)
    bench.unfold("g")
    bench.derive("g", inject("g", bench.args("g")), CLOSE)
    assert bench.proved("g")


def test_a_goal_is_no_lemma_for_itself_without_unfolding():
    bench = Bench(NATURAL)
    with rejected("no progress: g would rest on itself"):
        bench.derive("g", inject("g", (L, N)))
    assert not bench.edges("g")


def test_a_call_that_is_kept_has_not_descended():
    bench = Bench(NATURAL)
    bench.unfold("g", keep=True)
    with rejected("no progress: g would rest on itself"):
        bench.derive("g", inject("g", (L, N)))


def test_an_added_call_descends_from_nothing():
    bench = Bench(f"{LENGTH} goal g. false[g] :- len(L: list, N: int), {{N > 0}}.")
    bench.certify(True, len=(0,))
    bench.unfold("g")
    bench.derive("g", AddCall("len", (L,)))
    with rejected("no progress: g would rest on itself"):
        bench.derive("g", inject("g", bench.args("g", 1)))


def test_origins_in_the_input_are_not_believed():
    clause = "false[g] :- len(L: list, N: int)^<0."
    bench = Bench(f"{LENGTH} goal g. lemma g: {clause} {clause} [g]")
    with rejected("no progress: g would rest on itself"):
        bench.derive("g", inject("g", (L, N)))


def test_only_the_measured_calls_descend():
    bench = Bench(LENGTH)
    bench.lemma("l", "len(L: list, N: int), {N < 0}", measured=())
    bench.unfold("l")
    with rejected("no progress: l would rest on itself"):
        bench.derive("l", inject("l", bench.args("l")))


def test_a_fold_after_unfolding_gives_a_recursive_definition():
    bench = Bench(NATURAL)
    bench.state("n", "pred n(int). n(N: int) :- len(L: list, N).")
    bench.unfold("n")
    args = bench.args("n")
    bench.derive("n", Fold(Occurrence("n", (args,))), Weaken((("len", args),)))
    bench.derive("g", Fold(Occurrence("n", ((L, N),))))
    bench.solve("g", n=((N,), le(lit(0), N)))
    assert bench.proved("g")


def test_the_circular_fold_is_rejected():
    """Unfold `n :- p` to `n :- q`, get `p` back since it always holds, and fold: n is empty."""
    bench = Bench(
        "pred p(int). pred q(int). p(X: int) :- q(X). q(X: int). goal g. false[g] :- p(X: int)."
    )
    bench.certify(True, q=(0,))
    bench.certify(True, p=(0,))
    bench.state("n", "pred n(int). n(X: int) :- p(X).")
    bench.derive("g", Fold(Occurrence("n", ((X,),))))
    bench.unfold("n")
    bench.derive("n", AddCall("p", (X,)))
    with rejected("no progress: n would rest on itself"):
        bench.derive("n", Fold(Occurrence("n", ((X,),))))
    with rejected(f"not shown to satisfy clause {bench.last('n').label}"):
        bench.solve("g", n=((X,), FALSE))


def test_two_goals_do_not_prove_each_other():
    bench = Bench(
        f"{LENGTH} goal a. goal b. false[a] :- len(L: list, N: int). false[b] :- len(L: list, N: int)."
    )
    bench.derive("a", inject("b", (L, N)))
    with rejected("no progress: b would rest on itself"):
        bench.derive("b", inject("a", (L, N)))
    assert not bench.proved("a")


def test_past_its_limit_the_check_says_no():
    rotation = Edge("p", "p", frozenset((i, (i + 1) % 5, True) for i in range(5)))
    assert descends([rotation])
    assert not descends([rotation], most_paths=3)
