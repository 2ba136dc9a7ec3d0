"""Removes `return`: what follows a statement that may return goes into its other branches.

    if (c) return a; b     ==>   if (c) a else b

Where that would copy code, the statement yields an `Either` of the result and its own value. A loop
keeps the result in a variable, and stops once that is set.
"""

from collections.abc import Callable
from typing import TypeAlias

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import (
    NOTHING,
    TRUE,
    Case,
    Expr,
    Function,
    If,
    Let,
    Match,
    Pattern,
    Prim,
)
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.types import UNIT, Known, Type
from chcc.frontends.scala.unit import Unit

_Exit: TypeAlias = Callable[[Expr], Expr]


def returns(unit: Unit) -> None:
    for function in unit.functions:
        if _may_return(function.body):
            function.body = _Returns(unit, function).convert(
                function.body, _same, _same, function.result
            )
        for node in function.code:
            if isinstance(node, Prim) and node.op == "return":
                raise unsupported("a `return` here", node.place or function.place)


def _same(value: Expr) -> Expr:
    return value


def _may_return(expr: Expr) -> bool:
    return any(isinstance(node, Prim) and node.op == "return" for node in core.descendants(expr))


def _ends(expr: Expr) -> int:
    """In how many places an expression may end with no `return`."""
    match expr:
        case Prim("return"):
            return 0
        case If(_, then, otherwise) if _may_return(expr):
            return _ends(then) + _ends(otherwise)
        case Match(_, cases) if _may_return(expr):
            return sum(_ends(case.body) for case in cases)
        case Let(_, value, body) if _may_return(expr):
            return _ends(body) if _ends(value) else 0
    return 1


class _Returns:
    def __init__(self, unit: Unit, function: Function) -> None:
        self._unit = unit
        self._result = function.result

    def convert(self, expr: Expr, done: _Exit, returned: _Exit, type_: Type) -> Expr:
        """Hand the value to `done`, and what is returned to `returned`. Both give a `type_`."""

        def inner(part: Expr) -> Expr:
            return self.convert(part, done, returned, type_)

        if not _may_return(expr):
            return done(expr)
        match expr:
            case Prim("return", (value,)):
                return self.convert(value, returned, returned, type_)
            case If(condition, then, otherwise) if not _may_return(condition):
                return If(condition, inner(then), inner(otherwise), type_)
            case If(condition):
                test = self._unit.local("", condition.type)
                return inner(core.let(test, condition, expr._replace(condition=test)))
            case Match(subject, cases) if not _may_return(subject):
                return expr._replace(
                    cases=tuple(c._replace(body=inner(c.body)) for c in cases), type=type_
                )
            case Match(subject):
                matched = self._unit.local("", subject.type)
                return inner(core.let(matched, subject, expr._replace(subject=matched)))
            case Let(local, value, body):
                return self._let(local, value, inner(body), returned, type_)
            case core.While():
                return self._loop(expr, done(NOTHING), returned, type_)
            case core.Closure() | core.Lambda() | core.Forall():
                return done(expr)
        operands = [(self._unit.local("", each.type), each) for each in core.children(expr)]
        names = iter(local for local, _ in operands)
        return inner(core.bind(operands, traversal.rebuild(expr, lambda _: next(names))))

    def _let(
        self, local: core.Local | None, value: Expr, rest: Expr, returned: _Exit, type_: Type
    ) -> Expr:
        if _ends(value) <= 1:
            return self.convert(value, lambda each: Let(local, each, rest, type_), returned, type_)
        left, right = map(self._unit.library_class, ("Left", "Right"))
        either = Known(left.root, (self._result, local.type if local else UNIT))

        def finished(each: Expr) -> Expr:
            return core.New(right, (each if local else core.let(None, each, NOTHING),), either)

        outcome = self.convert(
            value, finished, lambda each: core.New(left, (each,), either), either
        )
        result = self._unit.local("", self._result)
        early = Case(Pattern(None, left, (Pattern(result),)), TRUE, returned(result))
        return Match(
            outcome, (early, Case(Pattern(None, right, (Pattern(local),)), TRUE, rest)), type_
        )

    def _loop(self, loop: core.While, rest: Expr, returned: _Exit, type_: Type) -> Expr:
        some, none = map(self._unit.library_class, ("Some", "None"))
        option = Known(some.root, (self._result,))
        exit_, result = self._unit.local("returned", option), self._unit.local("", self._result)
        running = core.matches(exit_, Pattern(cls=none))

        def leave(value: Expr) -> Expr:
            return core.Assign(exit_, core.New(some, (value,), option), loop.place)

        weak = loop.weak_invariant
        loop = loop._replace(
            condition=core.both(running, loop.condition),
            body=self.convert(loop.body, lambda each: core.let(None, each, NOTHING), leave, UNIT),
            weak_invariant=weak if weak is TRUE else core.implies(running, weak),
        )
        early = Case(Pattern(None, some, (Pattern(result),)), TRUE, returned(result))
        after = Match(exit_, (early, Case(Pattern(), TRUE, rest)), type_)
        return core.let(exit_, core.New(none, (), option), core.let(None, loop, after))
