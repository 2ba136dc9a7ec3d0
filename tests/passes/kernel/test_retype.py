"""A new sort stands for the old one exactly, in all that a goal can observe."""

import pytest
from bench import CLOSE, LENGTH, Bench, rejected

from chcc.ir.sorts import BOOL, INT, NAT, data_sort, int_sort
from chcc.ir.verifier import verify
from chcc.passes.kernel.steps import Narrow, Retype

TYPES = """type peano = s(before: peano) | z. type flag = no | yes. type colour = r | g | b.
type pair = pair(left: peano, right: int). type unit = unit."""


def retyped(text):
    bench = Bench(f"{TYPES} {text}")
    bench.apply(Retype(tuple(bench.theory.datatypes)[:5]))
    verify(bench.module())
    return bench


def test_encodings_become_basic_sorts_also_inside_other_types():
    bench = retyped(
        "type box = none | box(it: pair). pred p(peano, flag, colour, pair, unit, box)."
    )
    box = data_sort("box")
    assert bench.theory.predicates["p"].sorts == (NAT, BOOL, int_sort(0, 2), NAT, INT, box)
    assert [f.sort for f in bench.theory.datatypes[box].constructors[1].fields] == [NAT, INT]


@pytest.mark.parametrize(
    ("body", "satisfiable"),
    [
        ("A: peano = z, B: peano = s(A), {A != B}", True),
        ("A: peano = z, A = s(B: peano)", False),
        ("A: peano = s(B: peano), A = s(C: peano), {B != C}", False),
        ("A: flag = no, B: flag = yes, {A != B}", True),
        ("A: colour = g, B: colour = b, {A != B}", True),
        ("A: colour = b", True),
        ("A: colour = r, B: colour = g, C: colour = b, exists D: colour {D != A, D != B, D != C}", False),
        ("A: pair = pair(N: peano, X: int), B: pair = pair(N, Y: int), {A != B}", True),
        ("A: pair = pair(N: peano, X: int), B: pair = pair(N, X), {A != B}", False),
        ("exists A: unit, B: unit {A != B}", False),
    ],
)  # fmt: skip
def test_retyping_keeps_satisfiability(body, satisfiable):
    bench = retyped(f"goal it. false[it] :- {body}.")
    if satisfiable:
        with rejected("the body is satisfiable"):
            bench.derive("it", CLOSE)
    else:
        bench.derive("it", CLOSE)
    assert bench.proved("it") != satisfiable


@pytest.mark.parametrize(
    "constructors",
    ["nil | cons(head: int, tail: t)", "z | w | s(before: t)", "z | a(x: t) | b(y: t)", "z | s(x: int)"],
)  # fmt: skip
def test_other_datatypes_are_not_retyped(constructors):
    with rejected("only naturals, enumerations and tuples"):
        Bench(f"type t = {constructors}.").apply(Retype((data_sort("t"),)))


def narrowed(text, position, results):
    bench = Bench(text)
    bench.apply(Narrow((position,), results))
    verify(bench.module())
    return bench


def test_a_result_that_is_never_negative_is_narrowed():
    bench = narrowed(
        f"{LENGTH} goal g. false[g] :- len(L: list, N: int), {{N < 0}}.", ("len", 1), True
    )
    bench.derive("g", CLOSE)
    assert bench.proved("g")


def test_a_result_that_may_be_negative_is_not():
    for base, step, label in ((-1, 1, 1), (0, -1, 2)):
        text = (
            f"pred p(int). p(X: int) :- {{X = {base}}}. p(X: int) :- p(Y: int), {{X = Y + {step}}}."
        )
        with rejected(f"clause {label} may make a narrowed argument negative"):
            narrowed(text, ("p", 0), True)


def countdown(start, guard):
    return f"""pred p(int). p(X: int) :- {{X = -3}}. p(X: int) :- p(Y: int), {{Y = X - 1, {guard}}}.
    goal g. false[g] :- p(X: int), {{{start}}}."""


def test_an_input_that_is_never_passed_negative_is_narrowed():
    bench = narrowed(countdown("X > 4", "X != 0"), ("p", 0), False)
    assert bench.theory.predicates["p"].sorts == (NAT,)


@pytest.mark.parametrize(
    ("start", "guard", "label"), [("X > -4", "X != 0", 3), ("X > 4", "X > -9", 2)]
)
def test_an_input_that_may_be_passed_negative_is_not(start, guard, label):
    with rejected(f"clause {label} may make a narrowed argument negative"):
        narrowed(countdown(start, guard), ("p", 0), False)


def test_a_variable_that_is_also_an_integer_elsewhere_keeps_its_value():
    text = f"{LENGTH} goal g. false[g] :- L: list = cons(N: int, T: list), len(T, N)."
    bench = narrowed(text, ("len", 1), True)
    assert len(bench.last("g").constraints) == 1


@pytest.mark.parametrize("position", [("p", 0), ("p", 1), ("p", 2), ("p", -1), ("q", 0)])
def test_only_an_unbounded_integer_is_narrowed(position):
    with rejected(f"{position[0]} has no unbounded integer argument {position[1]}"):
        narrowed("pred p(bool, int[0..3]).", position, True)
