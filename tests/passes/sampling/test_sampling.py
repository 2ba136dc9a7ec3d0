import gc
import weakref
from dataclasses import replace

import pytest

from chcc.ir.evaluate import has_sort
from chcc.ir.sorts import BOOL, INT, NAT, data_sort, int_sort
from chcc.ir.text import parse_ir
from chcc.passes.sampling.modes import infer_modes
from chcc.passes.sampling.runner import Runner
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.values import Values

TYPES = """chc 1.
type list = nil | cons(head: int, tail: list).
type tree = leaf | node(left: tree, key: int, right: tree).
"""
PROGRAM = """
pred app(list, list, list).  pred len(list, nat).  pred part(int, list, list, list).
pred mirror(tree, tree).  pred sorted(list).  pred pick(list, int).  pred below(int, int).
pred spin(int, int).  pred half(int, int).  pred odd(int).  pred square(nat, int).
app(A: list, B: list, C: list) :- A = nil, {C = B}.
app(A: list, B: list, C: list) :- A = cons(X: int, T: list), C = cons(X, U: list), app(T, B, U).
len(L: list, N: nat) :- L = nil, {N = 0}.
len(L: list, N: nat) :- L = cons(X: int, T: list), len(T, M: nat), {N = M + 1}.
part(P: int, L: list, A: list, B: list) :- L = nil, A = nil, B = nil.
part(P: int, L: list, A: list, B: list) :-
    L = cons(X: int, T: list), A = cons(X, U: list), part(P, T, U, B), {X < P}.
part(P: int, L: list, A: list, B: list) :-
    L = cons(X: int, T: list), B = cons(X, U: list), part(P, T, A, U), {X >= P}.
mirror(T: tree, U: tree) :- T = leaf, U = leaf.
mirror(T: tree, U: tree) :-
    T = node(L: tree, K: int, R: tree), U = node(A: tree, K, B: tree), mirror(L, B), mirror(R, A).
sorted(L: list) :- L = nil.
sorted(L: list) :- L = cons(X: int, T: list), T = nil.
sorted(L: list) :- L = cons(X: int, T: list), T = cons(Y: int, U: list), sorted(T), {X < Y}.
pick(L: list, X: int) :- L = cons(X, T: list).
pick(L: list, X: int) :- L = cons(Y: int, T: list), pick(T, X).
below(X: int, Y: int) :- {X = 0, Y > 0}.
below(X: int, Y: int) :- below(A: int, B: int), {X = A + 1, Y = B + 1}.
spin(X: int, Y: int) :- spin(Z: int, Y), {Z = X + 1}.
half(X: int, Y: int) :- {X = 2 * Y}.
odd(X: int) :- {X = 1001}.
odd(X: int) :- odd(Y: int), {X = Y + 2000}.
square(N: nat, X: int) :- {N = 0, X = 2}.
square(N: nat, X: int) :- square(M: nat, Y: int), {N = M + 1, X = Y * Y}.
"""
MODULE = parse_ir(TYPES + PROGRAM)
LIST = data_sort("list")


def as_list(*items):
    return ("cons", items[0], as_list(*items[1:])) if items else ("nil",)


def items(value):
    return [value[1], *items(value[2])] if value[0] == "cons" else []


def conjecture(body):
    return parse_ir(f"{TYPES}{PROGRAM} goal G. false[G] :- {body}.").clauses[-1]


def test_modes_are_those_of_the_functions():
    modes = infer_modes(MODULE)
    expected = {"app": (0, 1), "len": (0,), "part": (0, 1), "mirror": (0,), "sorted": (0,)}
    assert {name: modes[name] for name in expected} == expected


def test_a_symmetric_predicate_follows_the_convention():
    def flip(call):
        return call._replace(args=call.args[::-1])

    flipped = replace(
        MODULE,
        predicates=tuple(replace(p, sorts=p.sorts[::-1]) for p in MODULE.predicates),
        clauses=tuple(
            replace(c, head=flip(c.head), calls=tuple(map(flip, c.calls))) for c in MODULE.clauses
        ),
    )
    modes = infer_modes(flipped)
    assert (modes["mirror"], modes["app"], modes["part"]) == ((1,), (1, 2), (2, 3))


def test_a_hint_is_kept_only_if_it_runs():
    hints = {"len": (1,), "pick": (0,)}
    hinted = tuple(replace(p, inputs=hints.get(p.name)) for p in MODULE.predicates)
    modes = infer_modes(replace(MODULE, predicates=hinted))
    assert (modes["len"], modes["pick"]) == ((0,), (0,))


def test_functions_and_tests_run():
    runner = Runner(MODULE)
    assert runner.run("part", (2, as_list(3, 1, 2))) == (as_list(1), as_list(3, 2))
    assert runner.function("len")(as_list(7, 7)) == (2,)
    assert runner.run("sorted", (as_list(1, 2),)) == ()
    assert runner.run("sorted", (as_list(2, 1),)) is None
    assert not runner.exhausted


def test_every_answer_of_a_relation_is_found():
    runner = Runner(MODULE, {"pick": (0,), "app": (2,), "half": (0,)})
    assert runner.answers("pick", (as_list(4, 5, 4),)) == [(4,), (5,)]
    assert len(runner.answers("app", (as_list(1, 2),))) == 3
    assert [runner.run("half", (n,)) for n in (-6, 7)] == [(-3,), None]


def test_a_countdown_stops_at_its_base_case():
    runner = Runner(MODULE, {"below": (0, 1)})
    assert runner.run("below", (5, 2)) is None
    assert not runner.exhausted


@pytest.mark.parametrize(("predicate", "argument"), [("spin", 0), ("square", 60)])
def test_endless_runs_and_huge_numbers_are_abandoned(predicate, argument):
    runner = Runner(MODULE, {predicate: (0,)})
    assert runner.run(predicate, (argument,)) is None
    assert runner.exhausted


def test_a_clause_may_have_more_calls_than_python_nests_loops():
    calls = ", ".join(f"app(L{n}, L0, L{n + 1}: list)" for n in range(30))
    found = Sampler(MODULE).falsify(
        conjecture(f"sorted(L0: list), {calls}, len(L30, N: nat), {{N = 31}}")
    )
    assert [value for variable, value in found.items() if variable.name == "N"] == [31]


def test_values_are_distinct_and_of_their_sort():
    values = Values(MODULE)
    assert values.small(LIST, 3) == [as_list(), as_list(0), as_list(0, 0)]
    assert values.small(BOOL, 5) == [False, True]
    assert values.small(int_sort(-4, -2), 5) == [-2, -3, -4]
    for sort in LIST, data_sort("tree"), NAT:
        assert len(set(values.small(sort, 40))) == 40
        assert all(has_sort(MODULE, values.random(sort, size % 9), sort) for size in range(50))


def test_atoms_are_true_varied_and_repeatable():
    atoms = Sampler(MODULE).atoms("app", 40)
    assert len(set(atoms)) == 40
    assert all(items(a) + items(b) == items(c) for a, b, c in atoms)
    assert atoms == Sampler(MODULE).atoms("app", 40)
    assert max(len(items(row[0])) for row in Sampler(MODULE).atoms("sorted", 40)) >= 4


def test_rare_atoms_are_derived_bottom_up():
    atoms = Sampler(MODULE).atoms("odd", 10)
    assert len(atoms) == 10
    assert all(number % 2000 == 1001 for (number,) in atoms)


def test_solutions_satisfy_the_body():
    clause = conjecture("sorted(L: list), len(L, N: nat), pick(L, X: int), {N > 1}")
    solutions = Sampler(MODULE).solutions(clause, 10)
    assert len(solutions) == 10
    for solution in solutions:
        numbers, length, element = items(solution[clause.variables[0]]), *[*solution.values()][1:]
        assert numbers == sorted(set(numbers)) and len(numbers) == length > 1 and element in numbers


def test_false_conjectures_fall_and_true_ones_stand():
    sampler = Sampler(MODULE)
    assert sampler.falsify(
        conjecture("app(A: list, B: list, C: list), app(B, A, D: list), {C != D}")
    )
    involution = conjecture("mirror(T: tree, U: tree), mirror(U, V: tree), {T != V}")
    assert sampler.falsify(involution, 30) is None


def test_rows_of_a_flag_and_a_number_come_to_an_end(monkeypatch):
    monkeypatch.setattr("chcc.passes.sampling.values._HEAVIEST_ROW", 60)
    rows = list(Values(MODULE).rows([BOOL, INT], 50))
    assert len(set(rows)) == len(rows) > 100


def test_a_runner_is_freed_without_the_cycle_collector():
    runner = Runner(MODULE, record=True)
    assert runner.run("len", (("cons", 1, ("nil",)),)) == (1,)
    alive = weakref.ref(runner)
    gc.disable()
    try:
        del runner
        assert alive() is None
    finally:
        gc.enable()


def test_a_value_that_doubles_is_weighed_at_every_level():
    runner = Runner(
        parse_ir(f"""{TYPES} pred full(in int, out tree).
        full(N: int, T: tree) :- T = leaf, {{N <= 0}}.
        full(N: int, T: tree) :- T = node(U: tree, N, U), full(M: int, U), {{N > 0, M = N - 1}}.
        pred all(in int).  all(N: int) :- {{N <= 0}}.
        all(N: int) :- all(M: int), full(N, T: tree), {{N > 0, M = N - 1}}.""")
    )
    assert runner.run("all", (5,)) == ()
    assert runner.run("all", (12,)) is None


def test_extending_takes_on_new_predicates():
    sampler = Sampler(MODULE)
    more = "pred twice(list, list). twice(A: list, B: list) :- app(A, A, B)."
    sampler.extend(parse_ir(TYPES + PROGRAM + more))
    assert sampler.runner.run("twice", (as_list(1),)) == (as_list(1, 1),)


MORE = """
pred join(list, list, list).  pred least(tree, int, tree).  pred full(nat, tree).
join(A: list, B: list, C: list) :- A = nil, {C = B}.
join(A: list, B: list, C: list) :-
    A = cons(X: int, T: list), C = cons(X, U: list), join(T, B, U), {X >= 0}.
least(T: tree, K: int, R: tree) :- T = node(L: tree, K, R), L = leaf.
least(T: tree, M: int, U: tree) :-
    T = node(L: tree, K: int, R: tree), U = node(A: tree, K, R), least(L, M, A).
full(N: nat, T: tree) :- T = leaf, {N = 0}.
full(N: nat, T: tree) :- T = node(S: tree, K: int, S), full(M: nat, S), {N = M + 1, K = 0}.
"""


def test_partial_functions_keep_their_direction():
    modes = infer_modes(parse_ir(TYPES + PROGRAM + MORE))
    assert (modes["join"], modes["least"]) == ((0, 1), (0,))


def test_values_that_double_at_every_call_are_abandoned():
    runner = Runner(parse_ir(TYPES + PROGRAM + MORE), {"full": (0,)})
    assert runner.run("full", (1,)) == (("node", ("leaf",), 0, ("leaf",)),)
    assert runner.run("full", (100,)) is None
    assert runner.exhausted


def test_more_fuel_buys_more_depth():
    assert Runner(MODULE).run("odd", (1001 + 2000 * 1500,)) is None
    assert Runner(MODULE, fuel=30_000).run("odd", (1001 + 2000 * 1500,)) == ()


def test_an_accumulator_over_naturals_is_an_input():
    module = parse_ir("""chc 1. pred add(nat, nat, nat).
        add(R: nat, N: nat, A: nat) :- {N = 0, R = A}.
        add(R: nat, N: nat, A: nat) :- add(R, M: nat, B: nat), {N = M + 1, B = A + 1}.""")
    assert infer_modes(module) == {"add": (1, 2)}
