"""What counts as proved, and the steps that keep the program as it is."""

from dataclasses import replace

import pytest
from bench import CLOSE, LENGTH, Bench, L, M, N, X, Y, inject, rejected

from chcc.ir.module import Call, Clause, Interpretation, Predicate
from chcc.ir.sorts import INT, data_sort
from chcc.ir.terms import FALSE, TRUE, eq, le, lit, lt
from chcc.passes.kernel.steps import (
    Certify,
    Declare,
    Derive,
    Fold,
    Occurrence,
    Prune,
    Replace,
    Retype,
    Revise,
    Script,
    Solve,
    Split,
    State,
    Subsume,
    Subsumption,
    Weaken,
)

NATURAL = f"{LENGTH} goal g. false[g] :- len(L: list, N: int), {{N < 0}}."
SHORT = f"{LENGTH} goal g. false[g] :- len(L: list, N: int), {{N > 5}}."
CONTRACTS = f"{SHORT} goal h. false[h] :- len(L: list, N: int), {{N > 1}}."  # both are false
FOLD = Fold(Occurrence("d", ((L, N),)))


def test_a_model_proves_a_goal():
    bench = Bench(NATURAL)
    assert not bench.proved("g")
    bench.solve("g", len=((L, N), le(lit(0), N)))
    assert bench.proved("g")
    assert not bench.proved("other")


@pytest.mark.parametrize(
    ("formula", "label"),
    [(lt(lit(0), N), 1), (eq(N, lit(0)), 2), (FALSE, 1), (TRUE, 3)],
    ids=["base", "step", "empty", "goal"],
)
def test_a_model_satisfies_every_clause(formula, label):
    with rejected(f"not shown to satisfy clause {label}"):
        Bench(NATURAL).solve("g", len=((L, N), formula))


def test_a_predicate_without_an_entry_is_true():
    with rejected("not shown to satisfy clause 3"):
        Bench(SHORT).solve("g")


def test_a_model_satisfies_the_open_clauses_of_a_definition():
    bench = Bench(SHORT)
    (label,) = bench.state("d", "pred d(int). d(N: int) :- len(L: list, N).")
    bench.derive("g", FOLD)
    with rejected(f"not shown to satisfy clause {label}"):
        bench.solve("g", d=((N,), FALSE))


def test_a_model_does_not_delete_a_clause_of_a_definition():
    bench = Bench(SHORT)
    bench.state("d", "pred d(int). d(N: int) :- len(L: list, N).")
    with rejected("a model deletes only headless clauses"):
        bench.solve("d", d=((N,), TRUE))


def test_a_models_formula_is_closed():
    """Otherwise `N = M` would mean something else in each clause."""
    bench = Bench(
        "pred p(int). p(M: int) :- {M > 0}. goal g. false[g] :- p(X: int), exists M: int {X < M}."
    )
    with rejected("M is not a parameter of its formula"):
        bench.solve("g", p=((N,), eq(N, M)))


def test_a_goal_needs_all_its_clauses():
    bench = Bench(f"{SHORT} false[g] :- exists X: int {{X < X - 1}}.")
    bench.derive(bench.goals["g"][-1], CLOSE)
    assert not bench.proved("g")


def test_a_goal_needs_the_goals_that_it_needs():
    bench = Bench(f"{SHORT} goal b needs g. goal a needs b.")
    assert not bench.proved("a")
    bench.apply(Prune(("a",)))
    assert not bench.proved("a")


def test_a_false_contract_does_not_prove_another():
    bench = Bench(CONTRACTS)
    bench.derive("g", inject("h", (L, N)), CLOSE)
    assert not bench.labels("g")
    assert not bench.proved("g")


def test_nor_does_it_by_way_of_a_lemma():
    bench = Bench(CONTRACTS)
    bench.lemma("l", "len(L: list, N: int), {N > 2}")
    bench.derive("g", inject("l", (L, N)), CLOSE)
    bench.derive("l", inject("h", (L, N)), CLOSE)
    assert not bench.proved("g")


def test_nor_does_it_by_way_of_a_definition():
    bench = Bench(CONTRACTS)
    bench.state("d", "pred d(int). d(N: int) :- len(L: list, N).")
    bench.derive("d", inject("h", (L, N)))
    bench.derive("g", FOLD)
    bench.solve("g", d=((N,), le(N, lit(1))))
    assert not bench.proved("g")


@pytest.mark.parametrize("lemma", ["h", "l"])
@pytest.mark.parametrize("restart", [Revise(), Prune(("g",))], ids=["revise", "prune"])
def test_nor_does_it_once_the_kernel_has_started_afresh(lemma, restart):
    bench = Bench(CONTRACTS)
    bench.lemma("l", "len(L: list, N: int), {N > 2}")
    bench.derive("g", inject(lemma, (L, N)), CLOSE)
    for _ in range(2):
        bench.apply(restart)
        assert not bench.proved("g")


def test_a_true_contract_does_once_it_is_proved():
    bench = Bench(f"{NATURAL} goal h. false[h] :- len(L: list, N: int), {{N < -1}}.")
    bench.derive("h", inject("g", (L, N)), CLOSE)
    bench.apply(Revise())
    bench.solve("g", len=((L, N), le(lit(0), N)))
    assert bench.proved("h")


def test_a_pruned_goal_is_not_proved_and_its_name_stays_taken():
    bench = Bench(CONTRACTS)
    bench.apply(Prune(("h",)))
    assert not bench.proved("g")
    with rejected("needs a new name, not `g`"):
        bench.lemma("g", "exists X: int {X < X}")


@pytest.mark.parametrize("name", ["g", "len", "l", ""])
def test_a_statement_needs_a_new_name(name):
    bench = Bench(SHORT)
    bench.lemma("l", "len(L: list, N: int)")
    with rejected(f"needs a new name, not `{name}`"):
        bench.lemma(name, "exists X: int {X < X}")


def test_a_definition_defines_its_own_name():
    with rejected("len cannot be given more clauses"):
        Bench(SHORT).state("d", "len(L: list, N: int).")


def test_a_statement_calls_only_the_program():
    bench = Bench(SHORT)
    bench.state("d", "pred d(int). d(N: int) :- len(L: list, N).")
    with rejected("the program has no predicate d"):
        bench.lemma("l", "d(N: int)")
    with rejected("the program has no predicate e"):
        bench.state("e", "pred e(int). e(N: int) :- e(N).")
    with rejected("the program has no predicate d"):
        bench.declare("pred q(int). q(N: int) :- d(N).")


def test_a_declaration_adds_new_predicates_and_nothing_else():
    bench = Bench(SHORT)
    bench.declare("pred q(int). q(N: int) :- len(L: list, N). q(N: int) :- q(M: int), {N = M - 1}.")
    assert len(bench.rules("q")) == 2
    with rejected("a new predicate needs a new name"):
        bench.apply(Declare((bench.theory.predicates["len"],), ()))
    with rejected("len cannot be given more clauses"):
        bench.declare("len(L: list, N: int).")
    with rejected("a declaration holds no goal"):
        bench.declare("false[_] :- q(N: int).")
    with rejected("`r` has arity 1, but is given 2"):
        bench.apply(Declare((Predicate("r", (INT,)),), (Clause(Call("r", (X, Y))),)))


def test_only_the_last_rule_of_a_script_branches():
    with rejected("only the last rule of a script may branch"):
        Bench(SHORT).derive("g", Split(lt(N, lit(0))), CLOSE)


def test_a_script_treats_every_case():
    bench = Bench(SHORT)
    with rejected("2 cases arise, and 1 are treated"):
        bench.apply(
            Derive(*bench.labels("g"), Script((Split(lt(N, lit(0))),), (Script((CLOSE,)),)))
        )


def test_a_rejected_step_changes_nothing():
    bench = Bench(SHORT)
    before = bench.module()
    with rejected("the body is satisfiable"):
        bench.derive("g", Weaken((("len", (L, N)),)), CLOSE)
    assert (bench.module(), bench.steps()) == (before, ())
    assert bench.body(*bench.labels("g")).calls


def test_a_fork_is_independent():
    bench = Bench(NATURAL)
    fork = bench.fork()
    fork.certify(True, len=(0,))
    fork.solve("g", len=((L, N), le(lit(0), N)))
    assert fork.proved("g")
    assert not bench.proved("g")
    assert not bench.theory.total


def test_a_resumed_derivation_proves_nothing():
    text = f"{LENGTH} goal g. lemma g proved: false[g] :- len(L: list, N: int)."
    assert not Bench(text, resume=True).proved("g")


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (Derive(99, Script()), "there is no open clause 99"),
        (Derive(1, Script()), "there is no open clause 1"),
        (Derive(3, Script((inject("missing"),))), "there is no statement missing"),
        (Solve((), (1,)), "there is no open clause 1"),
        (Solve((Interpretation("missing", (), TRUE),), ()), "there is no predicate missing"),
        (Certify((("missing", ()),), True), "the program has no predicate missing"),
        (Revise(((99, Script()),)), "99 is not a clause of the program"),
        (Revise(((3, Script()),)), "3 is not a clause of the program"),
        (Revise(((1, Script((inject("missing"),))),)), "there is no statement missing"),
        (Replace(("missing",)), "there is no statement missing"),
        (Retype((data_sort("missing"),)), "there is no datatype missing"),
        (Subsume((Subsumption(99, 1, ()),)), "there is no clause 99"),
        (Subsume((Subsumption(1, 99, ()),)), "there is no other clause 99"),
        (State("l", Clause(None, calls=(Call("missing", (X,)),))), "has no predicate missing"),
    ],
)
def test_a_step_that_names_nothing_is_rejected(step, reason):
    with rejected(reason):
        Bench(SHORT).apply(step)


@pytest.mark.parametrize("total", [False, True])
def test_a_definition_is_not_certified(total):
    bench = Bench(SHORT)
    bench.state("d", "pred d(int). d(N: int) :- len(L: list, N).")
    with rejected("the program has no predicate d"):
        bench.certify(total, d=())


def test_a_fault_in_the_kernel_is_no_rejection():
    bench = Bench(SHORT)
    bench.theory.datatypes.clear()
    with pytest.raises(KeyError):
        bench.derive("g", Split(L))


def test_labels_and_goals_that_a_statement_brings_are_ignored():
    bench = Bench(SHORT)
    clause = replace(bench.last("g"), constraints=(FALSE,))
    bench.apply(State("l", clause))
    bench.derive("l")
    assert bench.established("l")
    assert not bench.proved("g")
