"""Each rule does its work, and refuses or withholds what would not follow."""

import pytest
from bench import CLOSE, LENGTH, LIST, LISTS, B, Bench, K, L, M, N, T, X, Y, Z, inject, rejected

from chcc.ir.sorts import BOOL, INT, NAT
from chcc.ir.terms import Var, add, construct, eq, le, lit, lt
from chcc.passes.kernel.steps import (
    AddCall,
    AddValue,
    Deduce,
    Fold,
    Occurrence,
    Split,
    Unfold,
    Weaken,
)

SMALL = "pred p(int). p(X: int) :- {X = 1}. p(X: int) :- {X = 2}. pred empty(int)."


def goal(body, program=SMALL):
    return Bench(f"{program} goal g. false[g] :- {body}.")


def fold(definition, *calls, choices=()):
    return Fold(Occurrence(definition, calls, (), choices))


def test_unfolding_gives_a_case_for_each_clause_that_applies():
    assert len(goal("p(X: int)").unfold("g")) == 2
    assert len(goal("p(X: int), {X > 1}").unfold("g")) == 1
    bench = goal("p(X: int), {X > 2}")
    bench.unfold("g")
    assert bench.proved("g")


def test_only_a_call_of_the_body_is_unfolded():
    with rejected("the body has no call empty(X)"):
        goal("p(X: int)").derive("g", Unfold("empty", (X,)))


def test_a_definition_is_not_unfolded():
    bench = goal("p(X: int)")
    bench.state("d", "pred d(int). d(X: int) :- p(X).")
    bench.derive("g", fold("d", (X,)))
    with rejected("d is a definition: only the program is unfolded"):
        bench.derive("g", Unfold("d", (X,)))


def test_a_split_on_a_formula_covers_it_and_its_negation():
    bench = goal("p(X: int)")
    cases = bench.derive("g", Split(lt(X, lit(2))))
    assert [bench.open[n].constraints for n in cases] == [(lt(X, lit(2)),), (le(lit(2), X),)]


def test_a_split_on_data_covers_every_constructor():
    bench = goal("len(L: list, N: int)", LENGTH)
    cases = bench.derive("g", Split(L))
    assert [bench.open[n].matches[0].constructor for n in cases] == ["nil", "cons"]


def test_an_integer_is_not_split():
    with rejected("only a formula or a datatype variable"):
        goal("p(X: int)").derive("g", Split(X))


def test_a_call_is_added_only_once_it_is_total():
    bench = goal("L: list = nil", LENGTH)
    bench.certify(False, len=(0,))
    with rejected("len is not known to be total"):
        bench.derive("g", AddCall("len", (L,)))
    bench.certify(True, len=(0,))
    bench.derive("g", AddCall("len", (L,)))
    assert bench.args("g") == (L, N)


def test_an_added_call_has_inputs_of_its_own_sorts():
    bench = goal("p(X: int), {X < 0}", "pred p(int). pred natural(nat). natural(K: nat).")
    bench.certify(True, natural=(0,))
    with rejected("wrong inputs for natural"):
        bench.derive("g", AddCall("natural", (X,)))


def test_the_result_of_an_added_call_is_a_new_variable():
    bench = goal("L: list = nil, exists N: int {N < 0}", LENGTH)
    bench.certify(True, len=(0,))
    bench.derive("g", AddCall("len", (L,)))
    assert bench.args("g")[1] != N


@pytest.mark.parametrize(
    "rule",
    [
        AddCall("len", (T,)),
        AddValue(add(Var("V", INT), lit(1)), INT),  # would be V = V + 1
        Split(lt(Y, X)),
        Deduce(le(Y, add(Y, lit(1)))),
        inject("any", choices=(Y,)),
    ],
    ids=lambda rule: type(rule).__name__,
)
def test_a_rule_mentions_only_variables_of_the_clause(rule):
    bench = goal("len(L: list, X: int)", LENGTH)
    bench.certify(True, len=(0,))
    bench.lemma("any", "exists Z: int {Z < Z - 1}")
    with rejected("is not a variable of the clause"):
        bench.derive("g", rule)


def test_an_added_value_lies_in_its_sort():
    with rejected("it does not follow"):
        goal("p(X: int), {X < 5}").derive("g", AddValue(X, NAT))
    with rejected("a term of sort int is no bool"):
        goal("p(X: int)").derive("g", AddValue(X, BOOL))
    assert goal("p(X: int), {X > 5}").derive("g", AddValue(X, NAT))


def test_an_added_constructor_has_fields_of_its_own_sorts():
    program = "type box = box(value: nat). pred p(int, nat)."
    box = next(iter(Bench(program).theory.datatypes))
    with rejected("wrong fields for box"):
        goal("p(X: int, K: nat)", program).derive("g", AddValue(construct(box, "box", [X]), box))
    assert goal("p(X: int, K: nat)", program).derive("g", AddValue(construct(box, "box", [K]), box))


def test_only_what_is_entailed_is_deduced():
    assert goal("p(X: int), {X > 5}").derive("g", Deduce(lt(lit(4), X)))
    for formula, reason in ((lt(lit(6), X), "does not follow"), (lit(False), "is satisfiable")):
        with rejected(reason):
            goal("p(X: int), {X > 5}").derive("g", Deduce(formula))


def test_a_deduced_conjunction_is_entailed_whole():
    bench = goal("p(X: int), exists B: bool {X > 5, B or X > 7}")
    (both,) = bench.parse("false[_] :- p(X: int), {X > 5 and X > 6}.").clauses[0].constraints
    with rejected("it does not follow"):
        bench.derive("g", Deduce(both))
    with rejected("it does not follow"):
        bench.derive("g", Deduce(B))


def test_weakening_drops_just_what_it_names():
    bench = goal("L: list = nil, len(L, N: int), len(T: list, M: int), {N = 1, M > N}", LENGTH)
    bench.derive("g", Weaken((("len", (L, N)),), (L,), (eq(N, lit(1)),)))
    clause = bench.last("g")
    assert ([c.args for c in clause.calls], clause.matches) == ([(T, M)], ())
    assert clause.constraints == (lt(lit(1), M),)


def test_a_fold_needs_the_constraints_of_the_definition():
    for bound, follows in ((0, True), (9, False)):
        bench = goal("p(X: int), {X > 1}")
        bench.state("d", f"pred d(int). d(X: int) :- p(X), {{X > {bound}}}.")
        if follows:
            bench.derive("g", fold("d", (X,)))
            assert bench.last("g").calls[-1].predicate == "d"
        else:
            with rejected("it does not follow"):
                bench.derive("g", fold("d", (X,)))


def test_a_fold_passes_variables_of_the_parameters_sorts():
    bench = goal("p(X: int), {X > 1}")
    bench.state("d", "pred d(nat). d(K: nat).")
    for choice in (X, lit(3)):
        with rejected("K needs a variable of its own sort"):
            bench.derive("g", fold("d", choices=(choice,)))


def test_definitions_and_lemmas_are_not_confused():
    bench = goal("p(X: int)")
    bench.state("d", "pred d(int). d(X: int) :- p(X).")
    bench.lemma("l", "p(X: int), {X = X}")
    with rejected("d is a definition, not a lemma"):
        bench.derive("g", inject("d", (X,)))
    with rejected("l is a lemma, not a definition"):
        bench.derive("g", fold("l", (X,)))


def test_a_lemma_applies_only_where_all_its_calls_are():
    bench = goal("p(X: int)")
    bench.lemma("l", "p(X: int), empty(X)")
    for calls, reason in (([(X,)], "not every call"), ([(X,), (X,)], "no call empty(X)")):
        with rejected(reason):
            bench.derive("g", inject("l", *calls))


def test_a_lemma_applies_only_where_all_its_matches_are():
    bench = goal("L: list = cons(X: int, T: list), len(L, N: int)", LENGTH)
    bench.lemma("l", "L: list = nil, len(L, N: int), {N > 0}")
    for subjects, reason in (
        ((), "not every call and match"),
        ((L,), "L does not match nil"),
        ((T,), "T does not match nil"),
    ):
        with rejected(reason):
            bench.derive("g", inject("l", (L, N), subjects=subjects))


def test_a_match_is_of_the_lemmas_own_datatype():
    bench = goal("O: other = nil", f"{LISTS} type other = nil | more.")
    bench.lemma("l", "L: list = nil")
    with rejected("O does not match nil"):
        bench.derive("g", inject("l", subjects=(bench.last("g").matches[0].subject,)))


def test_a_shared_variable_of_a_lemma_becomes_a_condition():
    bench = goal("q(X: int, Y: int)", "pred q(int, int).")
    bench.lemma("irreflexive", "q(Z: int, Z)")
    bench.derive("g", inject("irreflexive", (X, Y)))
    assert bench.last("g").constraints == bench.parse(
        "false[_] :- q(X: int, Y: int), {X != Y}."
    ).clauses[0].constraints  # fmt: skip


def test_the_fields_of_a_match_meet_those_of_the_lemma():
    bench = goal("L: list = cons(X: int, T: list), len(L, N: int)", LENGTH)
    bench.lemma("l", "L: list = cons(N: int, T: list), len(L, N)")
    assert bench.derive("g", inject("l", (L, N), subjects=(L,)))


def test_a_lemma_concludes_that_its_constraints_fail():
    bench = goal("p(X: int)")
    bench.lemma("l", "p(Z: int), {Z > 2}")
    bench.derive("g", inject("l", (X,)))
    assert bench.last("g").constraints == (le(X, lit(2)),)


def test_every_other_variable_of_a_lemma_is_chosen():
    bench = goal("p(Z: int)")
    bench.lemma("l", "exists Z: int {Z < 0}")
    with rejected("l has 1 variables left to choose"):
        bench.derive("g", inject("l"))
    assert bench.derive("g", inject("l", choices=(Z,)))


def test_a_choice_out_of_its_sort_concludes_nothing():
    bench = goal("p(X: int)")
    bench.lemma("l", "exists K: nat {K < 0}")
    bench.derive("l", CLOSE)
    bench.derive("g", inject("l", choices=(lit(-1),)))
    assert not bench.proved("g")


def test_a_choice_has_the_kind_of_its_variable():
    bench = goal("len(L: list, N: int)", LENGTH)
    bench.lemma("l", "exists Z: int {Z != Z + 0}")
    with rejected("a term of sort list is no int"):
        bench.derive("g", inject("l", choices=(Var("L", LIST),)))
