"""A certificate may hold anything: whatever a step brings along is checked first."""

import sys

import pytest
from bench import LENGTH, LIST, B, Bench, L, N, X, inject, rejected

from chcc.ir.module import Call, Clause, Predicate
from chcc.ir.sorts import BOOL, INT, NAT, Sort, data_sort, int_sort, opaque_sort
from chcc.ir.terms import TRUE, App, Lit, Var, construct, eq, is_a, le, lit, select
from chcc.passes.kernel.steps import AddValue, Declare, Deduce, Derive, Script, Split, State

FALSE_GOAL = f"{LENGTH} goal g. false[g] :- len(L: list, N: int)."
REAL = opaque_sort("Real")
HALF_AS_INT = App("smt:0.5", (), INT)  # the solver would take `V = 0.5` for unsatisfiable
BAD_SORTS = [
    int_sort(5, 3),
    Sort("int", "int", 0, None),
    data_sort("missing"),
    opaque_sort("Real) (assert false) (declare-const x Int"),
]


@pytest.mark.parametrize(
    "rule",
    [
        AddValue(App("+", (N, lit(-1)), NAT), NAT),
        AddValue(Lit(-1, NAT), NAT),
        AddValue(N, Sort("int", "int", None, None)._replace(name="other")),
        AddValue(select("cons", 0, L, INT), INT),
        AddValue(construct(LIST, "cons", [lit(1), L]), LIST),
        AddValue(construct(LIST, "missing", []), LIST),
        AddValue(HALF_AS_INT, INT),
        Deduce(lit(1)),
        Deduce(App("or", (is_a("nil", L), is_a("cons", L)), BOOL)),
        Deduce(App("not", (), BOOL)),
        Split(App("=", (N, L), BOOL)),
        Split(le(HALF_AS_INT, N)),
        inject("l", choices=(Lit(-1, NAT),)),
    ],
)
def test_a_rule_is_well_sorted(rule):
    bench = Bench(FALSE_GOAL)
    bench.lemma("l", "exists K: nat {K < 0}")
    with rejected():
        bench.derive("g", rule)


@pytest.mark.parametrize("sort", BAD_SORTS, ids=["empty", "misnamed", "undeclared", "commands"])
def test_a_new_predicate_has_real_sorts(sort):
    """A total predicate with a result of an empty sort would make any body unsatisfiable."""
    fact = Clause(Call("p", (Var("V", sort),)))
    for step in (Declare((Predicate("p", (sort,)),), (fact,)), State("p", fact)):
        with rejected():
            Bench(FALSE_GOAL).apply(step)


@pytest.mark.parametrize(
    "clause",
    [
        Clause(Call("p", (X, X))),
        Clause(Call("p", (X, N)), constraints=(X,)),
        Clause(Call("p", (X, N)), calls=(Call("len", (L, B)),)),
        Clause(Call("p", (X, N)), constraints=(Var("X", BOOL),)),
        Clause(Call("p", (X, N)), constraints=(eq(X, HALF_AS_INT),)),
    ],
    ids=["repeated", "not a formula", "argument", "two sorts", "opaque"],
)
def test_a_new_clause_is_well_formed(clause):
    for step in (Declare((Predicate("p", (INT, INT)),), (clause,)), State("p", clause)):
        with rejected():
            Bench(FALSE_GOAL).apply(step)


def test_an_opaque_operator_of_the_input_may_be_used_at_its_own_sorts():
    text = 'pred p(smt"Real"). goal g. false[g] :- p(R: smt"Real"), {R != smt"0.5" as smt"Real"}.'
    assert Bench(text).derive("g", AddValue(App("smt:0.5", (), REAL), REAL))
    with rejected():
        Bench(text).derive("g", AddValue(HALF_AS_INT, INT))


@pytest.mark.parametrize(
    "entry",
    [((L,), TRUE), ((L, Var("N", NAT)), TRUE), ((L, N), N), ((L, N), App("fun:f", (N,), BOOL))],
    ids=["arity", "parameter", "not a formula", "operator"],
)
def test_a_model_is_well_sorted(entry):
    bench = Bench(f"{LENGTH} goal g. false[g] :- exists X: int {{X < X}}.")
    with rejected("wrong sorts|cannot stand here"):
        bench.solve("g", len=entry)


def test_a_numeral_too_long_to_print_is_rejected():
    with rejected():
        Bench(FALSE_GOAL).derive("g", Deduce(le(N, lit(10**100_000))))


def test_a_script_too_deep_to_run_is_rejected():
    script = Script()
    for _ in range(sys.getrecursionlimit()):
        script = Script((), (script,))
    bench = Bench(FALSE_GOAL)
    with rejected():
        bench.apply(Derive(*bench.labels("g"), script))
    while script.cases:  # freeing it at once would overflow the C stack
        (script,) = script.cases
