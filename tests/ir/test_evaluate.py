import pytest

from chcc.ir.evaluate import Instance, Refutation, ReplayError, Undefined, evaluate, replay
from chcc.ir.sorts import INT
from chcc.ir.terms import Var, div, mod
from chcc.ir.text import parse_ir

X, Y = Var("X", INT), Var("Y", INT)
MODULE = parse_ir("""
chc 1. type box = empty | full(item: nat). pred p(box). goal g. goal other.
p(B: box) :- B = full(N: nat), {N <= 5}.
false[g] :- p(B: box).
""")
FULL = ("full", 3)
FACT, QUERY = Instance(0, (FULL, 3)), Instance(1, (FULL,))


@pytest.mark.parametrize(
    ("x", "y", "quotient", "remainder"),
    [(7, 2, 3, 1), (-7, 2, -4, 1), (7, -2, -3, 1), (-7, -2, 4, 1)],
)
def test_division_is_euclidean(x, y, quotient, remainder):
    assert [evaluate(op(X, Y), {X: x, Y: y}) for op in (div, mod)] == [quotient, remainder]


def test_division_by_zero_has_no_value():
    with pytest.raises(Undefined):
        evaluate(mod(X, Y), {X: 1, Y: 0})


@pytest.mark.parametrize(
    ("goal", "instances", "message"),
    [
        ("other", (FACT, QUERY), "not a clause of goal other"),
        ("g", (FACT,), "not a clause of goal g"),
        ("g", (QUERY, FACT), "no earlier step"),
        ("g", (FACT, Instance(1, (("full", 4),))), "no earlier step"),
        ("g", (FACT, Instance(-1, (FULL,))), "names no clause"),
        ("g", (Instance(0, (FULL, 4)), QUERY), "does not match"),
        ("g", (Instance(0, (("full", 6), 6)),), "violates a constraint"),
        ("g", (Instance(0, (("full", -1), -1)),), "value of its sort"),
        ("g", (Instance(0, (("full", True), True)),), "value of its sort"),
        ("g", (Instance(0, (FULL,)),), "value of its sort"),
    ],
)
def test_only_a_true_derivation_replays(goal, instances, message):
    replay(MODULE, Refutation("g", (FACT, QUERY)))
    with pytest.raises(ReplayError, match=message):
        replay(MODULE, Refutation(goal, instances))
