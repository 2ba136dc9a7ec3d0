"""Turns each `while` into a recursive function, and states its obligations for every round.

    while (c) b invariant i
        ==>   def loop() = if (c) { b; check(i); loop() }
              def rounds(k) = if (k > 0) { rounds(k - 1); assume(c); b }
              check(i)
              for any k { rounds(k); assume(i); if (c) { b; check(i) } }
              loop(); assume(i)

So the obligations in a loop are about the states that it reaches, and an invariant is only a help.
"""

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import (
    NOTHING,
    TRUE,
    Assume,
    Check,
    Const,
    Expr,
    Function,
    If,
    Prim,
    Site,
)
from chcc.frontends.scala.types import BIGINT, BOOLEAN, UNIT
from chcc.frontends.scala.unit import Unit


def loops(unit: Unit) -> None:
    for function in unit.functions:
        if any(isinstance(node, core.While) for node in function.code):
            _rewrite(unit, function)


def _rewrite(unit: Unit, function: Function) -> None:
    def change(expr: Expr) -> Expr:
        return _recursion(unit, function, expr) if isinstance(expr, core.While) else expr

    function.rewrite(lambda expr: traversal.transform(expr, change))


def _recursion(unit: Unit, owner: Function, loop: core.While) -> Expr:
    def helper(name: str, *parameters: core.Local) -> Function:
        marks, generics = frozenset({"nested", "silent", "loop"}), owner.type_parameters
        return Function(
            f"{owner.name}.{name}", loop.place, parameters, UNIT, owner.name, marks, generics
        )

    place, invariant = loop.place, core.both(loop.invariant, loop.weak_invariant)
    sites = (Site("loop invariant on entry", loop.claim), Site("loop invariant", loop.claim))
    entered, kept = (NOTHING if invariant is TRUE else Check(site, invariant) for site in sites)
    known = NOTHING if invariant is TRUE else Assume(invariant, needs=sites)

    run = helper("while")
    run.body = If(
        loop.condition, core.sequence([loop.body, kept], core.call(run, place)), NOTHING, UNIT
    )
    run.measure = None if loop.measure == NOTHING else loop.measure
    statements: list[Expr] = [core.Declare(run), entered]

    count, rounds = unit.local("k", BIGINT), unit.local("rounds", BIGINT)
    reach = helper("rounds", count)
    reach.marks |= {"ghost"}
    earlier = core.call(reach, place, [Prim("-", (count, Const(1, BIGINT)), BIGINT)])
    step = core.let(None, earlier, If(loop.condition, loop.body, core.fail(UNIT), UNIT))
    reach.body = If(Prim("<", (Const(0, BIGINT), count), BOOLEAN), step, NOTHING, UNIT)
    once = If(loop.condition, core.let(None, loop.body, kept), NOTHING, UNIT)
    anytime = core.sequence([core.call(reach, place, [rounds]), known], once)
    statements += (core.Declare(reach), core.Lambda((rounds,), anytime, UNIT))
    if traversal.has_effects(loop.condition):  # its last run may break the invariant
        return core.sequence(statements, core.call(run, place))
    if not loop.opaque:
        return core.sequence([*statements, core.call(run, place)], known)
    run.marks |= {"@opaque"}
    over = Assume(core.negate(loop.condition), needs=sites)
    return core.sequence([*statements, core.call(run, loop.claim), over], known)
