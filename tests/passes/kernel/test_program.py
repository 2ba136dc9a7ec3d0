"""The steps that change the program never lose an atom that a goal could use."""

import pytest
from bench import LENGTH, LISTS, Bench, L, N, T, X, Y, Z, inject, rejected

from chcc.ir.terms import add, eq, le, lit, lt
from chcc.ir.text import print_clause
from chcc.passes.kernel.steps import (
    AddCall,
    Deduce,
    Fold,
    Occurrence,
    Prune,
    Replace,
    Revise,
    Script,
    Subsume,
    Subsumption,
    Unfold,
    Weaken,
)

WRAPPED = f"{LENGTH} pred w(int). w(N: int) :- len(L: list, N). goal g. false[g] :- w(N: int)."
STEPS = """pred p(int, int). p(X: int, Y: int) :- {Y = X + 1}.
pred q(int, int). q(X: int, Y: int) :- p(X, Y). pred never(int, int)."""


def revise(bench, predicate, *rules, cases=()):
    bench.apply(Revise(((bench.rules(predicate)[-1].label, Script(rules, cases)),)))


def closed(bench, name, body):
    """State a lemma about `STEPS`, and prove it."""
    bench.lemma(name, body)
    successor = ((X, Y), eq(Y, add(X, lit(1))))
    bench.solve(name, p=successor, q=successor, never=((X, Y), lit(False)))


def test_a_revision_unfolds_in_the_program():
    bench = Bench(WRAPPED)
    revise(bench, "w", Unfold("len", (L, N)))
    assert len(bench.rules("w")) == 2


def test_a_revision_does_not_fold():
    bench = Bench(WRAPPED)
    bench.state("d", "pred d(int). d(N: int) :- len(L: list, N).")
    with rejected("a clause of the program cannot gain a call"):
        revise(bench, "w", Fold(Occurrence("d", ((L, N),))))


@pytest.mark.parametrize("nested", [False, True])
def test_a_revision_adds_no_call(nested):
    """`p(X) :- p(X)` derives nothing."""
    bench = Bench("pred p(int). p(X: int).")
    bench.certify(True, p=(0,))
    rules = (AddCall("p", (X,)),)
    with rejected("a clause of the program cannot gain a call"):
        revise(bench, "p", cases=(Script(rules),)) if nested else revise(bench, "p", *rules)


def test_a_revision_uses_only_proved_lemmas():
    bench = Bench(WRAPPED)
    bench.lemma("l", "len(L: list, N: int), {N < 0}")
    with rejected("l is not a proved lemma"):
        revise(bench, "w", inject("l", (L, N)))
    bench.solve("l", len=((L, N), le(lit(0), N)))
    revise(bench, "w", inject("l", (L, N)))
    assert bench.rules("w")[0].constraints == (le(lit(0), N),)


def test_a_revision_checks_what_it_deduces():
    with rejected("it does not follow"):
        revise(Bench(WRAPPED), "w", Deduce(lt(N, lit(0))))


def test_what_was_proved_of_the_old_program_is_forgotten():
    bench = Bench(STEPS)
    bench.certify(False, p=(0,))
    closed(bench, "l", "p(X: int, Y: int), {Y <= X}")
    revise(bench, "p", Weaken(constraints=bench.rules("p")[0].constraints))
    assert not bench.theory.functional
    assert not bench.theory.statements


def test_a_proved_lemma_replaces_a_predicate():
    bench = Bench(STEPS)
    bench.certify(True, p=(0,))
    closed(bench, "l", "q(X: int, Y: int), p(X, Z: int), {Y > Z}")
    bench.apply(Replace(("l",)))
    (rule,) = bench.rules("q")
    assert ([call.args for call in rule.calls], rule.constraints) == ([(X, Z)], (le(Y, Z),))


def test_an_open_lemma_replaces_nothing():
    bench = Bench(STEPS)
    bench.lemma("l", "p(X: int, Y: int)")
    with rejected("l is not a proved lemma"):
        bench.apply(Replace(("l",)))


def test_a_definition_replaces_nothing():
    bench = Bench(STEPS)
    bench.state("d", "pred d(). d :- p(X: int, Y: int).")
    with rejected("d is not a proved lemma"):
        bench.apply(Replace(("d",)))


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("q(X: int, X)", "must be one parameter or one result"),
        ("q(X: int, Y: int), never(X, Y)", "never is not total"),
        ("q(X: int, Y: int), p(Y, X)", "must be one parameter or one result"),
        ("q(X: int, Y: int), p(Z: int, W: int), {W = Z}", "p is not total on what is known"),
        ("exists X: int {X < X}", "must be a lemma about a call"),
    ],
    ids=["repeated parameter", "partial helper", "bound result", "unknown input", "no call"],
)
def test_a_replacement_speaks_of_every_atom(body, reason):
    bench = Bench(STEPS)
    bench.certify(True, p=(0,))
    closed(bench, "l", body)
    with rejected(reason):
        bench.apply(Replace(("l",)))


def test_a_replacement_has_no_match():
    bench = Bench(f"{LISTS} pred p(list, int, list). p(L: list, X: int, T: list) :- L = nil.")
    bench.lemma("l", "L: list = cons(X: int, T: list), p(L, X, T)")
    bench.unfold("l")
    with rejected("with no match"):
        bench.apply(Replace(("l",)))


def test_a_replacement_does_not_depend_on_itself():
    bench = Bench(STEPS)
    bench.certify(True, p=(0,))
    bench.certify(True, q=(0,))
    closed(bench, "l", "p(X: int, Y: int), q(X, Z: int), {Y != Z}")
    with rejected("depends on a replaced one"):
        bench.apply(Replace(("l",)))


def test_pruning_keeps_all_that_a_goal_uses():
    bench = Bench(f"{WRAPPED} {STEPS} type unused = one | two.")
    bench.apply(Prune(("g",)))
    module = bench.module()
    assert [len(clauses) for clauses in module.clauses_of.values()] == [2, 1]
    assert [datatype.sort.name for datatype in module.datatypes] == ["list"]


def subsume(general, special, values):
    signature = f"{LISTS} pred p(list, int). pred other(list, int). pred q(int). pred r(int)."
    bench = Bench(f"{signature} {general}. {special}.")
    bench.apply(Subsume((Subsumption(2, 1, values),)))
    return [print_clause(clause) for clause in bench.module().clauses]


P = "p(L: list, X: int)"


def test_a_special_case_of_a_clause_is_deleted():
    special = f"{P} :- L = nil, q(X), r(Y: int), {{X > 0, Y > 0}}"
    (left,) = subsume(f"{P} :- q(Z: int), {{Z > 0}}", special, (L, X, X))
    assert "r(" not in left


@pytest.mark.parametrize(
    ("general", "special", "values"),
    [
        ("other(L: list, X: int)", P, (L, X)),
        (f"{P} :- q(X)", f"{P} :- q(Y: int)", (L, Y)),
        (f"{P} :- L = nil", f"{P} :- T: list = nil", (L, X)),
        (f"{P} :- q(X)", f"{P} :- r(X)", (L, X)),
        (f"{P} :- {{X > 0}}", f"{P} :- {{X > -5}}", (L, X)),
        (f"{P} :- exists K: nat {{K = X}}", P, (L, X, X)),
        (f"{P} :- q(Y: int)", P, (L, X)),
        (f"{P} :- q(X)", f"{P} :- q(X)", (T, X)),
    ],
    ids=["predicate", "head", "match", "call", "constraint", "sort", "too few", "stray"],
)
def test_any_other_clause_is_not(general, special, values):
    with rejected("clause 1 does not subsume clause 2"):
        subsume(general, special, values)


def test_a_clause_is_subsumed_only_by_another_that_stays():
    for claims in ([(1, 1)], [(1, 2), (2, 1)]):
        bench = Bench("pred p(int). p(X: int). p(X: int).")
        with rejected("there is no other clause 1"):
            bench.apply(Subsume(tuple(Subsumption(*claim, (X,)) for claim in claims)))


def test_the_clause_of_one_goal_does_not_subsume_that_of_another():
    bench = Bench("pred p(int). goal a. goal b. false[a] :- p(X: int). false[b] :- p(X: int).")
    with rejected("clause 1 does not subsume clause 2"):
        bench.apply(Subsume((Subsumption(2, 1, (X,)),)))
