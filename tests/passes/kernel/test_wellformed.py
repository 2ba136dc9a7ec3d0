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
    (int_sort(5, 3), "it has no value"),
    (Sort("int", "int", 0, None), "its name, kind and bounds disagree"),
    (data_sort("missing"), "the datatype `missing` is not declared"),
    (opaque_sort("Real) (assert false) (declare-const x Int"), "not one SMT-LIB token"),
]


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (AddValue(App("+", (N, lit(-1)), NAT), NAT), "`+` does not take (int, int) to nat"),
        (AddValue(Lit(-1, NAT), NAT), "the literal -1 cannot be of sort nat"),
        (
            AddValue(N, Sort("int", "int", None, None)._replace(name="other")),
            "`other` is not a sort",
        ),
        (AddValue(select("cons", 0, L, INT), INT), "`get:0:cons` cannot stand here"),
        (AddValue(construct(LIST, "cons", [lit(1), L]), LIST), "`new:cons` cannot stand here"),
        (AddValue(construct(LIST, "missing", []), LIST), "`missing` is no constructor of list"),
        (AddValue(HALF_AS_INT, INT), "an opaque operator must occur in the input"),
        (Deduce(lit(1)), "only a formula can be deduced"),
        (Deduce(App("or", (is_a("nil", L), is_a("cons", L)), BOOL)), "`is:cons` cannot stand here"),
        (Deduce(App("not", (), BOOL)), "`not` does not take ()"),
        (Split(App("=", (N, L), BOOL)), "`=` does not take (int, list)"),
        (Split(le(HALF_AS_INT, N)), "an opaque operator must occur in the input"),
        (inject("l", choices=(Lit(-1, NAT),)), "the literal -1 cannot be of sort nat"),
    ],
)
def test_a_rule_is_well_sorted(rule, reason):
    bench = Bench(FALSE_GOAL)
    bench.lemma("l", "exists K: nat {K < 0}")
    with rejected(reason):
        bench.derive("g", rule)


@pytest.mark.parametrize(
    ("sort", "reason"), BAD_SORTS, ids=["empty", "misnamed", "undeclared", "commands"]
)
def test_a_new_predicate_has_real_sorts(sort, reason):
    """A total predicate with a result of an empty sort would make any body unsatisfiable."""
    fact = Clause(Call("p", (Var("V", sort),)))
    for step in (Declare((Predicate("p", (sort,)),), (fact,)), State("p", fact)):
        with rejected(reason):
            Bench(FALSE_GOAL).apply(step)


@pytest.mark.parametrize(
    ("clause", "reason"),
    [
        (Clause(Call("p", (X, X))), "must be distinct"),
        (Clause(Call("p", (X, N)), constraints=(X,)), "a constraint is of sort int"),
        (
            Clause(Call("p", (X, N)), calls=(Call("len", (L, B)),)),
            "`len` takes int, but `B` is bool",
        ),
        (Clause(Call("p", (X, N)), constraints=(Var("X", BOOL),)), "`X` is both bool and int"),
        (
            Clause(Call("p", (X, N)), constraints=(eq(X, HALF_AS_INT),)),
            "an opaque operator must occur in the input",
        ),
    ],
    ids=["repeated", "not a formula", "argument", "two sorts", "opaque"],
)
def test_a_new_clause_is_well_formed(clause, reason):
    for step in (Declare((Predicate("p", (INT, INT)),), (clause,)), State("p", clause)):
        with rejected(reason):
            Bench(FALSE_GOAL).apply(step)


def test_an_opaque_operator_of_the_input_may_be_used_at_its_own_sorts():
    text = 'pred p(smt"Real"). goal g. false[g] :- p(R: smt"Real"), {R != smt"0.5" as smt"Real"}.'
    assert Bench(text).derive("g", AddValue(App("smt:0.5", (), REAL), REAL))
    with rejected("an opaque operator must occur in the input"):
        Bench(text).derive("g", AddValue(HALF_AS_INT, INT))


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        (((L,), TRUE), "wrong sorts"),
        (((L, Var("N", NAT)), TRUE), "wrong sorts"),
        (((L, N), N), "wrong sorts"),
        (((L, N), App("fun:f", (N,), BOOL)), "`fun:f` cannot stand here"),
    ],
    ids=["arity", "parameter", "not a formula", "operator"],
)
def test_a_model_is_well_sorted(entry, reason):
    bench = Bench(f"{LENGTH} goal g. false[g] :- exists X: int {{X < X}}.")
    with rejected(reason):
        bench.solve("g", len=entry)


def test_a_numeral_too_long_to_print_is_rejected():
    with rejected("a numeral has more digits"):
        Bench(FALSE_GOAL).derive("g", Deduce(le(N, lit(10**100_000))))


def test_a_script_too_deep_to_run_is_rejected():
    script = Script()
    for _ in range(sys.getrecursionlimit()):
        script = Script((), (script,))
    bench = Bench(FALSE_GOAL)
    with rejected("the step is nested too deeply"):
        bench.apply(Derive(*bench.labels("g"), script))
    while script.cases:  # freeing it at once would overflow the C stack
        (script,) = script.cases
