"""An unknown function is no empty relation, and an axiom holds only of the program it came with."""

import pytest
from bench import CLOSE, Bench, X, Y, Z, inject, rejected

from chcc.ir.sorts import BOOL, data_sort
from chcc.ir.terms import FALSE, TRUE, add, eq, le, lit
from chcc.passes.kernel.steps import (
    AddCall,
    Narrow,
    Prune,
    Replace,
    Retype,
    Revise,
    Script,
    Unfold,
    Weaken,
)

F = "pred f(in int, out int) unknown."
NEGATIVE = "goal g. false[g] :- f(X: int, Y: int), {Y < 0}."
NATURAL = "axiom natural: false :- f(X: int, Y: int), {Y < 0}."
THROUGH_P = f"""{F} pred p(int). pred q(int). {NEGATIVE}
p(Y: int) :- f(X: int, Y), {{X > 0}}.
q(Y: int) :- p(Y).
axiom indirect: false :- q(Y: int), {{Y < 0}}.
"""


def test_it_is_never_unfolded():
    with rejected("f is an unknown function"):
        Bench(F + NEGATIVE).unfold("g")


@pytest.mark.parametrize("formula", [FALSE, le(lit(0), Y)])
def test_a_model_says_nothing_of_it(formula):
    with rejected("not shown to satisfy"):
        Bench(F + NEGATIVE).solve("g", f=((X, Y), formula))


def test_a_model_may_make_it_true():
    bench = Bench(F + "goal g. false[g] :- f(X: int, Y: int), {Y < X, X < Y}.")
    bench.solve("g", f=((X, Y), TRUE))
    assert bench.proved("g")


def test_its_calls_are_added_and_merged():
    bench = Bench(F + "goal g. false[g] :- f(X: int, Y: int), f(X, Z: int), {Y != Z}.")
    assert bench.derive("g") == ()
    bench = Bench(F + NEGATIVE)
    bench.derive("g", AddCall("f", (Y,)))
    assert len(bench.last("g").calls) == 2


def test_it_is_not_declared_replaced_or_narrowed():
    bench = Bench(F + NEGATIVE + NATURAL)
    with rejected("only the input has unknown functions"):
        bench.declare("pred h(in int, out int) unknown.")
    with rejected("an unknown function cannot be replaced"):
        bench.apply(Replace(("natural",)))
    with rejected("an unknown function cannot be narrowed"):
        bench.apply(Narrow((("f", 1),), results=True))


@pytest.mark.parametrize(("flag", "named"), [("", ("natural",)), (" definitional", ())])
def test_a_proof_names_the_axioms_that_it_uses(flag, named):
    unused = "axiom small: false :- f(X: int, Y: int), {Y > 9}."
    bench = Bench(F + NEGATIVE + NATURAL.replace(":", flag + ":", 1) + unused)
    bench.derive("g", inject("natural", (X, Y)), CLOSE)
    assert bench.proved("g") and bench.assumptions("g") == named
    bench.apply(Revise())
    assert bench.proved("g") and bench.assumptions("g") == named


def test_an_axiom_that_went_into_the_program_is_named():
    bench = Bench(THROUGH_P + NATURAL)
    bench.apply(Revise(((bench.rules("p")[0].label, Script((inject("natural", (X, Y)),))),)))
    assert bench.assumptions("g") == ("natural",)


def test_weakening_a_predicate_drops_the_axioms_that_depend_on_it():
    bench = Bench(THROUGH_P + NATURAL)
    rule = bench.rules("p")[0]
    bench.apply(Revise(((rule.label, Script((Weaken(constraints=rule.constraints),))),)))
    assert list(bench.axioms) == ["natural"]


def test_replacing_a_predicate_drops_the_axioms_that_depend_on_it():
    bench = Bench(THROUGH_P + NATURAL)
    bench.lemma("any", "p(Z: int), {Z < Z}")
    bench.solve("any", p=((Z,), TRUE))
    bench.apply(Replace(("any",)))
    assert list(bench.axioms) == ["natural"]


SUCCESSOR = """pred next(in int, out int). next(X: int, Y: int) :- {Y = X + 1}.
axiom grows: false :- next(X: int, Y: int), {Y <= X}."""


@pytest.mark.parametrize(
    ("total", "denied", "kept"),
    [(True, "Y != X + 1", True), (False, "Y != X + 1", False), (True, "Y < X", False)],
)
def test_an_axiom_outlives_a_replacement_of_a_total_predicate_by_a_function(total, denied, kept):
    bench = Bench(SUCCESSOR)
    if total:
        bench.certify(True, next=(0,))
    bench.lemma("form", f"next(X: int, Y: int), {{{denied}}}")
    bench.solve("form", next=((X, Y), eq(Y, add(X, lit(1)))))
    bench.apply(Replace(("form",)))
    assert bool(bench.axioms) == kept


def test_an_axiom_is_unfolded_but_never_weakened():
    bench = Bench(SUCCESSOR)
    with rejected("an axiom can only be unfolded"):
        bench.apply(Revise(axioms=(("grows", Script((Weaken(calls=(("next", (X, Y)),)),))),)))
    bench.apply(Revise(axioms=(("grows", Script((Unfold("next", (X, Y)),))),)))
    assert not bench.axioms["grows"].clause.calls


def test_pruning_keeps_what_the_axioms_call():
    bench = Bench(THROUGH_P)
    bench.apply(Prune(("g",)))
    assert bench.rules("p") and list(bench.axioms) == ["indirect"]


def test_retyping_keeps_it_unknown_and_rewrites_the_axioms():
    bench = Bench("""type bit = off | on. pred f(in int, out bit) unknown.
        axiom lit: false :- B: bit = off, f(X: int, B).""")
    bench.apply(Retype((data_sort("bit"),)))
    assert bench.theory.is_unknown("f")
    assert bench.axioms["lit"].clause.calls[0].args[1].sort == BOOL
