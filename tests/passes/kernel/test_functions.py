"""A partial or ambiguous predicate is never taken for a total function."""

import pytest
from bench import LENGTH, LISTS, Bench, rejected

F = f"{LISTS} pred f(int, int)."
G = f"{LISTS} pred f(list, int)."
NIL = "f(L: list, N: int) :- L = nil, {N = 0}."
CONS = "f(L: list, N: int) :- L = cons(X: int, T: list),"
ANY = "pred any(int, int). any(X: int, Y: int)."

FUNCTIONAL = {
    "by guards": f"{F} f(X: int, Y: int) :- {{X > 0, Y = 1}}. f(X: int, Y: int) :- {{X < 1, Y = 0}}.",
    "overlap agrees": f"{F} f(X: int, Y: int) :- {{X >= 0, Y = X}}. f(X: int, Y: int) :- {{X <= 0, Y = 0}}.",
    "by induction": f"{G} {NIL} {CONS} f(T, M: int), {{N = M + X}}.",
    "on numbers": f"{F} f(X: int, Y: int) :- {{X = 0, Y = 0}}."
    "f(X: int, Y: int) :- f(Z: int, W: int), {X > 0, Z = X - 1, Y = W + 2}.",
}
AMBIGUOUS = {
    "overlap": f"{F} f(X: int, Y: int) :- {{X >= 0, Y = 1}}. f(X: int, Y: int) :- {{X <= 0, Y = 0}}.",
    "free result": f"{F} f(X: int, Y: int) :- {{Y > X}}.",
    "relational callee": f"{F} {ANY} f(X: int, Y: int) :- any(X, Y).",
    "recursion on a free input": f"{F} f(X: int, Y: int) :- {{X > 0, Y = X}}."
    "f(X: int, Y: int) :- f(Z: int, Y), {X <= 0, Z > 0}.",
    "two constants": f"{F} f(X: int, Y: int) :- {{Y = 0}}. f(X: int, Y: int) :- {{Y = 1}}.",
    "a key twice in a table": f"{F} f(X: int, Y: int) :- {{X = 0, Y = 0}}."
    "f(X: int, Y: int) :- {X = 1, Y = 0}. f(X: int, Y: int) :- {X = 0, Y = 1}.",
    "a default before a case": f"{F} f(X: int, Y: int) :- {{Y = 0}}."
    "f(X: int, Y: int) :- {X = 1, Y = 1}.",
    "a default after a case": f"{F} f(X: int, Y: int) :- {{X = 1, Y = 1}}."
    "f(X: int, Y: int) :- {Y = 0}.",
    "cases on different fields": f"{G} {CONS} {{X = 0, N = 0}}. {CONS} T = nil, {{N = 1}}.",
    "choice of an element": f"{G} {CONS} {{N = X}}. {CONS} f(T, N).",
}
TOTAL = {
    "structural": f"{G} {NIL} {CONS} f(T, M: int), {{N = M + 1}}.",
    "counting down": f"{F} f(X: int, Y: int) :- {{X <= 0, Y = 0}}."
    "f(X: int, Y: int) :- f(Z: int, Y), {X > 0, Z = X - 1}.",
    "rebuilt but smaller": f"{G} {NIL} {CONS} T = nil, {{N = 1}}."
    f"{CONS} T = cons(Y: int, U: list), V: list = cons(X, U), f(V, N).",
}
PARTIAL = {
    "no clause": F,
    "missing constructor": f"{G} {NIL}",
    "guard": f"{G} {NIL} {CONS} f(T, N), {{X >= 0}}.",
    "guard on a result": f"{G} {NIL} {CONS} f(T, M: int), {{M > 0, N = M}}.",
    "result out of bounds": "pred f(int, nat). f(X: int, K: nat) :- {K = X}.",
    "local out of bounds": f"{F} f(X: int, Y: int) :- exists K: nat {{X = K + 1, Y = K}}.",
    "repeated variable": f"{G} {NIL} {CONS} T = nil, {{N = 0}}. {CONS} T = cons(X, U: list), {{N = 0}}.",
    "no witness": f"{F} f(X: int, Y: int) :- {{X = 2 * Y}}.",
    "results on different inputs": f"{F} pred id(int, int). id(X: int, Y: int) :- {{Y = X}}."
    "f(X: int, Y: int) :- id(X, Y), id(Z: int, W: int), {Z = X + 1, W = Y}.",
}
ENDLESS = {
    "loop": f"{F} f(X: int, Y: int) :- f(X, Y).",
    "no floor": f"{F} f(X: int, Y: int) :- f(Z: int, Y), {{Z = X - 1}}.",
    "no descent": f"{F} f(X: int, Y: int) :- {{X < 0, Y = 0}}."
    "f(X: int, Y: int) :- f(Z: int, Y), {X >= 0, Z = 2 * X}.",
    "growing data": f"{G} {NIL} {CONS} U: list = cons(X, L), f(U, N).",
    "fewer parts but more constructors": f"{G} {NIL} {CONS} U: list = nil, V: list = cons(X, U), f(V, N).",
    "same size": f"{G} {NIL} {CONS} U: list = cons(Y: int, T), f(U, N), {{Y = X + 1}}.",
    "unrelated data": f"{G} pred id(list, list). id(L: list, T: list) :- {{T = L}}."
    f"{NIL} {CONS} id(L, U: list), f(U, N).",
}


def certify(program, total):
    bench = Bench(program)
    if "id" in bench.theory.program:
        bench.certify(True, id=(0,))
    bench.certify(total, f=(0,))
    return bench.theory


@pytest.mark.parametrize("case", FUNCTIONAL)
def test_a_function_is_functional(case):
    theory = certify(FUNCTIONAL[case], total=False)
    assert (theory.functional, theory.total) == ({"f": (0,)}, {})


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_a_relation_is_not_functional(case):
    with rejected("f may give two results"):
        certify(AMBIGUOUS[case], total=False)


def test_cases_on_different_inputs_overlap():
    bench = Bench("""pred f(int, int, int).
        f(X: int, Y: int, Z: int) :- {X = 0, Z = 0}. f(X: int, Y: int, Z: int) :- {Y = 1, Z = 1}.""")
    with rejected("f may give two results"):
        bench.certify(False, f=(0, 1))


@pytest.mark.parametrize("case", TOTAL)
def test_a_total_predicate_is_total(case):
    theory = certify(TOTAL[case], total=True)
    assert (theory.functional, theory.total) == ({}, {"f": (0,)})


@pytest.mark.parametrize("case", PARTIAL)
def test_a_partial_predicate_is_not_total(case):
    with rejected("f may have no result"):
        certify(PARTIAL[case], total=True)


@pytest.mark.parametrize("case", ENDLESS)
def test_a_recursion_that_does_not_descend_is_not_total(case):
    with rejected("f may not terminate"):
        certify(ENDLESS[case], total=True)


def test_a_caller_of_a_partial_predicate_is_not_total():
    with rejected("f calls never, which is not known to be total"):
        certify(f"{F} pred never(int, int). f(X: int, Y: int) :- never(X, Y).", total=True)


def test_a_group_is_checked_whole():
    bench = Bench(f"{F} {ANY} f(X: int, Y: int) :- any(X, Y).")
    with rejected("any may give two results"):
        bench.certify(False, f=(0,), any=(0,))
    assert not bench.theory.functional


def test_a_cycle_through_two_predicates_must_descend():
    bench = Bench("pred a(int). pred b(int). a(X: int) :- b(X). b(X: int) :- a(X).")
    with rejected("a, b may not terminate"):
        bench.certify(True, a=(0,), b=(0,))


def test_two_results_of_a_call_are_not_taken_for_equal():
    bench = Bench(
        "pred two(int, int). two(X: int, Y: int) :- {X = 1, Y = 2}."
        "pred same(). same :- two(X: int, Y: int), {X <= Y, Y <= X}."
    )
    bench.certify(True, two=())
    with rejected("same may have no result"):
        bench.certify(True, same=())


@pytest.mark.parametrize("mode", [(0, 0), (1, 0), (0, 7), (-1,)])
def test_a_mode_lists_positions_in_order(mode):
    with rejected(f"any cannot take the mode {mode}"):
        Bench(ANY).certify(False, any=mode)


def test_flags_in_the_input_are_not_believed():
    bench = Bench("pred f(in int, out int) functional total. f(X: int, Y: int) :- {Y > X, X > 0}.")
    assert (bench.theory.functional, bench.theory.total) == ({}, {})


def test_a_predicate_has_one_mode():
    bench = Bench(LENGTH)
    bench.certify(False, len=(0,))
    with rejected("len cannot take the mode (0, 1)"):
        bench.certify(False, len=(0, 1))
