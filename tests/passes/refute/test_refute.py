from itertools import islice

import pytest

from chcc.ir.evaluate import Refutation, replay
from chcc.ir.sorts import data_sort
from chcc.ir.text import parse_ir
from chcc.passes.findings import Attempt
from chcc.passes.portfolio import ENGINES, line_up
from chcc.passes.refute import quick_refute, refute
from chcc.passes.refute.bounded import BoundedSearch
from chcc.passes.refute.derivations import Recorder
from chcc.passes.refute.narrowing import Narrower
from chcc.passes.refute.rules import Procedures
from chcc.passes.refute.shrinking import shrink
from chcc.passes.refute.unrolling import Unroller
from chcc.passes.sampling.bodies import Rules, SlotBody
from chcc.passes.sampling.samples import Sampler

LISTS = """chc 1.
type list = nil | cons(head: int, tail: list).
pred len(list, int).  pred sum(list, int).  pred sorted(list, bool).
len(L: list, N: int) :- L = nil, {N = 0}.
len(L: list, N: int) :- L = cons(X: int, T: list), len(T, M: int), {N = M + 1}.
sum(L: list, N: int) :- L = nil, {N = 0}.
sum(L: list, N: int) :- L = cons(X: int, T: list), sum(T, M: int), {N = M + X}.
sorted(L: list, B: bool) :- L = nil, {B}.
sorted(L: list, B: bool) :- L = cons(X: int, T: list), T = nil, {B}.
sorted(L: list, B: bool) :-
    L = cons(X: int, T: list), T = cons(Y: int, U: list), sorted(T, C: bool), {B = (C and X <= Y)}.
goal G.
"""
# A word of 14 letters in which no two neighbours are equal: one word in 200 is.
WORDS = """chc 1.
type letter = a | b | c.
type word = end | then(first: letter, rest: word).
pred varied(word, nat).
varied(W: word, N: nat) :- W = then(X: letter, T: word), T = end, {N = 1}.
varied(W: word, N: nat) :-
    W = then(X: letter, T: word), T = then(Y: letter, U: word), varied(T, M: nat),
    {X != Y, N = M + 1}.
goal G.
false[G] :- varied(W: word, N: nat), {N = 14}.
"""


def as_list(*items):
    return ("cons", items[0], as_list(*items[1:])) if items else ("nil",)


def findings(module, **options):
    return refute(Attempt(module, lambda module, seconds, variant=0: None, 10.0, **options))


def witness(module, refutation):
    replay(module, refutation)
    last = refutation.instances[-1]
    return {v.name: x for v, x in zip(module.clauses[last.clause].variables, last.values)}


def first_witness(text):
    module = parse_ir(text)
    return witness(module, next(findings(module)))


def narrow(module, effort):
    sampler = Sampler(module)
    goal = SlotBody(module.clauses[-1], len(module.clauses) - 1)
    tools = Procedures(sampler.runner), Recorder(sampler.runner)
    return Narrower(sampler, *tools, goal).search(effort)


def unroll(module, effort):
    return Unroller(Rules(module), SlotBody(module.clauses[-1], len(module.clauses) - 1)).search(
        effort
    )


def execute(module, effort):
    goal = SlotBody(module.clauses[-1], len(module.clauses) - 1)
    return BoundedSearch(Sampler(module), goal).search(effort)


def test_the_counterexample_is_a_smallest_one():
    assert first_witness(LISTS + "false[G] :- sorted(L: list, B: bool), {not B}.")["L"] == as_list(
        1, 0
    )


def test_the_lightest_clause_of_a_goal_is_reported():
    clauses = [f"false[G] :- len(L: list, N: int), {{N > {n}}}." for n in (2, 0, 1)]
    assert first_witness(LISTS + "\n".join(clauses))["L"] == as_list(0)


def test_a_long_list_is_found_and_shrunk():
    found = first_witness(LISTS + "false[G] :- len(L: list, N: int), {N > 16}.")
    assert found["L"] == as_list(*[0] * 17)


@pytest.mark.parametrize("engine", [narrow, unroll])
def test_integers_that_sampling_misses_are_solved_for(engine):
    goal = "false[G] :- sum(L: list, S: int), len(L, N: int), {N = 2, 7 * S = 86415 + N - 2}."
    module = parse_ir(LISTS + goal)
    assert witness(module, Refutation("G", tuple(engine(module, 100_000))))["S"] == 12345


@pytest.mark.parametrize("engine", [narrow, unroll, execute])
def test_sparse_structures_are_found(engine):
    module = parse_ir(WORDS)
    assert witness(module, Refutation("G", tuple(engine(module, 100_000))))["N"] == 14


@pytest.mark.parametrize("engine", [narrow, unroll, execute])
def test_a_true_goal_is_not_refuted(engine):
    assert engine(parse_ir(LISTS + "false[G] :- len(L: list, N: int), {N < 0}."), 5000) is None


@pytest.mark.parametrize("engine", [narrow, unroll, execute])
def test_fields_that_no_clause_reads_stay_in_bounds(engine):
    module = parse_ir("""chc 1. type box = box(value: int[5..9]). goal G.
        false[G] :- exists A: box, B: box {A = B}.""")
    found = witness(module, Refutation("G", tuple(engine(module, 20_000))))
    assert 5 <= found["A"][1] <= 9


def test_no_value_contains_itself():
    module = parse_ir(LISTS + "false[G] :- L: list = cons(X: int, T: list), T = cons(X, L).")
    assert narrow(module, 5000) is None


def test_a_proposition_is_opened_and_cycles_are_harmless():
    module = parse_ir(
        LISTS + "pred bad(). bad :- bad. bad :- sum(L: list, S: int), {S = 3}. false[G] :- bad."
    )
    (refutation,) = quick_refute(module, ["G"])
    assert witness(module, refutation) == {}
    assert as_list(3) in refutation.instances[-2].values


def test_an_unsettled_goal_is_offered_other_refutations():
    module = parse_ir(LISTS + "false[G] :- sum(L: list, S: int), {S > 0}.")
    lists = [witness(module, found)["L"] for found in islice(findings(module), 3)]
    assert len(set(lists)) == 3


def test_settled_and_unwanted_goals_are_left_alone():
    goals = "goal H. false[G] :- len(L: list, N: int). false[H] :- sum(L: list, S: int)."
    module = parse_ir(LISTS + goals)
    assert list(findings(module, settled=lambda: {"G", "H"})) == []
    assert next(findings(module, wanted=("H",))).goal == "H"


@pytest.mark.parametrize(
    "body",
    [
        "exists X: nat {X < 0}",
        "exists X: int {X div 0 = 1}",
        'exists R: smt"Real" {smt"<"(R, smt"0.5" as smt"Real") as bool}',
    ],
)
def test_the_search_ends_when_nothing_can_replay(body):
    assert list(findings(parse_ir(f"chc 1. goal G. false[G] :- {body}."))) == []


def test_shrinking_moves_numbers_together_and_keeps_totals():
    def items(value):
        return [value[1], *items(value[2])] if value[0] == "cons" else []

    def smallest(start, fails):
        row = shrink(parse_ir(LISTS), [data_sort("list")], (start,), lambda r: fails(items(r[0])))
        return items(row[0])

    assert smallest(as_list(40, 7, 40), lambda xs: len(set(xs)) < len(xs)) == [0, 0]
    assert smallest(as_list(40, 7, 13), lambda xs: sum(xs) >= 60) == [60]


def bounded(text, effort=100_000):
    module = parse_ir(text)
    return witness(module, Refutation("G", tuple(execute(module, effort))))


def test_bounded_execution_finds_a_long_list_with_a_given_sum():
    goal = "false[G] :- sorted(L: list, B: bool), len(L, N: int), sum(L, S: int), "
    assert bounded(LISTS + goal + "{B, N = 7, S = 19}.")["S"] == 19


def test_bounded_execution_widens_numbers_to_the_constants_that_they_meet():
    text = """chc 1. pred twice(in int, out int). goal G.
    twice(N: int, R: int) :- {N = 0, R = 0}.
    twice(N: int, R: int) :- twice(M: int, S: int), {N != 0, M = N - 1, R = S + 2}.
    false[G] :- twice(N: int, R: int), {R = 24}."""
    assert bounded(text)["N"] == 12


def test_bounded_execution_chooses_among_the_answers_of_a_relation():
    text = """pred some(in list, out list).
    some(L: list, M: list) :- L = nil, M = nil.
    some(L: list, M: list) :- L = cons(X: int, T: list), some(T, M).
    some(L: list, M: list) :- L = cons(X: int, T: list), M = cons(X, U: list), some(T, U).
    false[G] :- E: list = nil, A: list = cons(X: int, E), B: list = cons(Y: int, A),
        L: list = cons(Z: int, B), some(L, M: list), sum(M, S: int), {X = 1, Y = 2, Z = 4, S = 5}."""
    assert bounded(LISTS + text)["M"] == as_list(4, 1)


def test_bounded_execution_chooses_the_free_variables_of_a_clause():
    text = """chc 1. pred square(out int). goal G.
    square(R: int) :- exists X: int {R = X * X}.
    false[G] :- square(R: int), {R > 2, R < 9}."""
    assert bounded(text)["R"] == 4


def test_bounded_execution_goes_on_where_its_effort_ran_out():
    module = parse_ir(WORDS)
    search = BoundedSearch(Sampler(module), SlotBody(module.clauses[-1], len(module.clauses) - 1))
    results = [search.search(600) for _ in range(10)]
    assert results[0] is None and any(results)


@pytest.mark.parametrize(("start", "is_puzzle"), [(", {N = 3}", True), ("", False)])
def test_the_refuter_gets_more_time_on_a_goal_that_computes_a_fixed_instance(start, is_puzzle):
    steps = ", ".join(f"next(N{n}, N{n + 1}: int)" for n in range(6))
    module = parse_ir(
        LISTS + "pred next(int, int). next(X: int, Y: int) :- {Y = X + 1}."
        f"false[G] :- next(N: int, N0: int), {steps}, sum(L: list, N6){start}."
    )
    (refuter,) = (engine for engine in line_up(ENGINES, module) if engine.name == "refute")
    assert (refuter not in ENGINES) == is_puzzle
