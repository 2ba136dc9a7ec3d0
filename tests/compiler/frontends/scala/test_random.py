"""Random programs: the clauses must agree with the interpreter on values and on failures."""

import re
from contextlib import suppress
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st
from scala import Runs

from chcc.frontends.scala.reporting.interpreter import NoValue, confirm
from chcc.passes.refute import quick_refute

HELPERS = """
def first(l: List[BigInt]): BigInt = { require(l.nonEmpty); l.head }
def down(n: BigInt): BigInt = if (n <= 0 || n > 5) 0 else down(n - 1) + 2
def nat(n: Nat): BigInt = n
def keys(l: List[BigInt]): Set[BigInt] = if (l.isEmpty) Set() else keys(l.tail) + l.head
def same(a: List[BigInt], b: List[BigInt]) = keys(a) == keys(b)
"""
# Integers, Booleans, lists, sets and machine words. A form may rebind `x` and `l`.
FORMS = {
    "I": ["x", "y", "BigInt(0)", "BigInt(2)", "(I + I)", "(I - I)", "(I / I)", "(I % -2)", "L.size"]
    + [
        "L.head",
        "first(L)",
        "down(I)",
        "nat(I)",
        "(if (B) I else I)",
        "{ val t = I; { val x = t; I } }",
    ]
    + ["{ assert(B); I }", "(I, L)._1", "(BigInt(W) % 5)", "L.foldRight(I)((x, y) => x - y)"]
    + ["(L match { case Cons(x, l) if B => I; case Cons(_, Cons(x, _)) => I; case Nil() => I })"]
    + ["(I match { case 0 | 1 => I; case x if B => I })", "{ def g(z: BigInt) = z + x; g(I) }"],
    "B": ["(x < y)", "(x == y)", "(x >= y)", "l.isEmpty", "(I <= I)", "(I == I)", "(B && B)"]
    + ["(B || B)", "(!B)", "(B ==> B)", "(B == B)", "(L == L)", "S.contains(I)", "(S == S)"]
    + ["S.subsetOf(S)", "L.forall(_ < y)", "(if (B) B else B)", "same(L, L)", "(W < W)"]
    + ["((I, L) != (I, L))", "{ val t = L; { val Cons(x, l) = t; B } }"],
    "L": [
        "l",
        "m",
        "Nil[BigInt]()",
        "List(x)",
        "(I :: L)",
        "L.tail",
        "(L ++ L)",
        "(if (B) L else L)",
    ]
    + ["L.filter(_ != x)", "L.map(_ + y)", "{ val t = L; { val l = t; L } }"],
    "S": ["l.content", "keys(m)", "Set(x)", "Set.empty[BigInt]", "keys(L)", "(S ++ S)", "(S -- S)"]
    + ["(if (B) S else S)", "(S + I)"],
    "W": [
        "x.toInt",
        "Int.MaxValue",
        "Int.MinValue",
        "(-1)",
        "(W + W)",
        "(W - W)",
        "(W * W)",
        "(W / W)",
    ],
}
LEAVES = 4


def expression(kind, depth, rng):
    form = rng.choice(FORMS[kind][:LEAVES] if depth == 0 else FORMS[kind][LEAVES - 1 :])
    return re.sub(r"\b[IBLSW]\b", lambda hole: expression(hole[0], rng.randrange(depth), rng), form)


@settings(max_examples=settings().max_examples // 10)
@given(st.integers(0, 2**32))
def test_the_clauses_miss_no_run(seed):
    rng = Random(seed)
    numbers = [rng.randint(-2, 3) for _ in range(2)]
    lists = [[rng.randint(-1, 2) for _ in range(rng.randrange(3))] for _ in range(2)]
    literals = [*map(str, numbers), *(f"List({', '.join(map(str, each))})" for each in lists)]
    pinned = " && ".join(f"{name} == {literal}" for name, literal in zip("xylm", literals))
    runs = Runs(f"""{HELPERS}
        def f(x: BigInt, y: BigInt, l: List[BigInt], m: List[BigInt]): BigInt = {{
          require({pinned})
          {expression("I", 4, rng)}
        }}.ensuring(x => {expression("B", 3, rng)})
        def inputs: (BigInt, BigInt, List[BigInt], List[BigInt]) = ({", ".join(literals)})
    """)
    function, inputs = runs.functions["f"], runs.interpret("inputs")[1:]
    witnesses = dict(zip(function.parameters, inputs))
    failing = []
    for site, goal in runs.lowering.goals.items():
        failure = confirm(site, (function,), witnesses)
        if failure and not failure.earlier:
            failing.append(goal.name)
    assert [each.goal for each in quick_refute(runs.module, failing)] == failing
    if all("postcondition" in name for name in failing):
        with suppress(NoValue):
            assert runs.derive("f", *runs.derive("inputs")[0]) == [(runs.interpret("f", *inputs),)]
