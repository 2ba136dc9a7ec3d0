"""Removes `var`s: each assignment defines a new value, and nested functions pass them along.

    var x = 0; if (c) x = x + 1; x     ==>   val x0 = 0; val x1 = if (c) x0 + 1 else x0; x1

A nested function takes the variables that it uses as further parameters, and returns those that it
assigns beside its result.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import (
    NOTHING,
    Assign,
    Call,
    Expr,
    Function,
    If,
    Let,
    Local,
    Match,
    Prim,
)
from chcc.frontends.scala.phases.aliasing import may_keep
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.types import UNIT, resolve
from chcc.frontends.scala.unit import Unit

_Env: TypeAlias = dict[Local, Local]  # the present value of each variable
_Bindings: TypeAlias = list[Callable[[Expr], Expr]]
_End: TypeAlias = Callable[[Expr, _Env], Expr]


def variables(unit: Unit) -> None:
    for function in unit.functions:
        if "nested" not in function.marks:
            group = traversal.with_nested(function)
            nodes = [node for each in group for node in each.code]
            if any(isinstance(n, Assign) or (isinstance(n, Prim) and n.op == "old") for n in nodes):
                _Variables(unit, group, {n.local for n in nodes if isinstance(n, Assign)}).run()


class _Variables:
    def __init__(self, unit: Unit, group: list[Function], mutable: set[Local]) -> None:
        self._unit, self._group, self._mutable = unit, group, mutable
        self._uses: dict[Function, list[Local]] = {each: [] for each in group}
        self._writes: dict[Function, list[Local]] = {each: [] for each in group}
        self._results = {each: each.result for each in group}
        self._entry: _Env = {}

    def run(self) -> None:
        changed = True
        while changed:
            changed = False
            for function in self._group[1:]:
                parts = core.sequence([*function.parts, function.measure or NOTHING], NOTHING)
                found = self._free(parts), self._assigned(parts)
                changed |= found != (self._uses[function], self._writes[function])
                self._uses[function], self._writes[function] = found
        for function in self._group:
            if self._uses[function] and not function.marks.isdisjoint(("method", "val")):
                raise unsupported("a local class or `lazy val` that uses a `var`", function.place)
            kept = [] if function.result == UNIT else [self._unit.local("", function.result)]
            function.result = self._unit.pack([*kept, *self._writes[function]]).type
        for function in self._group:
            self._convert(function)

    def _outer(self, expr: Expr, found: Callable[[Expr], Sequence[Local]]) -> list[Local]:
        nodes = list(core.descendants(expr))
        bound = {local for node in nodes for local in traversal.binders(node)}
        locals_ = {each for node in nodes for each in found(node) if each not in bound}
        return sorted(locals_ & self._mutable, key=lambda each: each.number)

    def _free(self, expr: Expr) -> list[Local]:
        def used(node: Expr) -> Sequence[Local]:
            if isinstance(node, Call):
                return self._uses.get(node.function, ())
            if isinstance(node, Assign):
                return [node.local]
            return [node] if isinstance(node, Local) else ()

        return self._outer(expr, used)

    def _assigned(self, expr: Expr) -> list[Local]:
        def written(node: Expr) -> Sequence[Local]:
            if isinstance(node, Call):
                return self._writes.get(node.function, ())
            return [node.local] if isinstance(node, Assign) else ()

        return self._outer(expr, written)

    def _convert(self, function: Function) -> None:
        env = self._entry = {each: self._fresh(each) for each in self._uses[function]}
        writes, own = self._writes[function], self._results[function]
        function.take((*function.parameters, *env.values()))
        function.body = self._packed(function.body, env, writes, keep=own != UNIT or not writes)
        if function.precondition:
            function.precondition.body = self._pure(function.precondition.body, env, function)
        function.measure = function.measure and self._pure(function.measure, env, function)
        if env:
            function.arities = None
        if writes:
            function.marks -= {"holds"}
        if promise := function.postcondition:
            after = {**env, **{each: self._fresh(each) for each in writes}}
            checks, (value,) = self._pure(promise.body, after, function), promise.locals
            if writes:
                result, final = self._unit.local("res", function.result), [after[x] for x in writes]
                checks = core.let(value, NOTHING, checks) if own == UNIT else checks
                checks = self._unit.unpack([value] * (own != UNIT) + final, result, checks)
                value = result
            function.postcondition = core.Lambda((value,), checks, UNIT)

    def _fresh(self, variable: Local) -> Local:
        return self._unit.local(variable.name, variable.type)

    def _pure(self, expr: Expr, env: _Env, function: Function) -> Expr:
        if self._assigned(expr):
            raise unsupported("a contract that changes a variable", function.place)
        return self._block(expr, env, lambda value, _: value)

    def _packed(self, expr: Expr, env: _Env, writes: Sequence[Local], keep: bool) -> Expr:
        """An expression for the value, if that is to be kept, and the variables after it."""

        def end(value: Expr, after: _Env) -> Expr:
            final = [after[each] for each in writes]
            return (
                self._unit.pack([value, *final])
                if keep
                else core.let(None, value, self._unit.pack(final))
            )

        return self._block(expr, env, end)

    def _block(self, expr: Expr, env: _Env, end: _End) -> Expr:
        """An expression whose every branch finishes with `end`."""
        env = dict(env)
        bindings: _Bindings = []
        while isinstance(expr, Let):
            self._define(expr.local, self._value(expr.value, env, bindings), env, bindings)
            expr = expr.body
        if isinstance(expr, If | Match):
            last = self._branch(
                expr, env, bindings, lambda body, inner: self._block(body, inner, end)
            )
        else:
            last = end(self._value(expr, env, bindings), env)
        for binding in reversed(bindings):
            last = binding(last)
        return last

    def _define(self, local: Local | None, value: Expr, env: _Env, bindings: _Bindings) -> None:
        if local in self._mutable and local:
            local = self._renew(local, env)
        bindings.append(lambda rest: core.let(local, value, rest))

    def _renew(self, variable: Local, env: _Env) -> Local:
        env[variable] = self._fresh(variable)
        return env[variable]

    def _branch(
        self, expr: If | Match, env: _Env, bindings: _Bindings, arm: Callable[[Expr, _Env], Expr]
    ) -> Expr:
        if isinstance(expr, If):
            condition = self._value(expr.condition, env, bindings)
            then, otherwise = arm(expr.then, env), arm(expr.otherwise, env)
            return If(condition, then, otherwise, then.type)
        subject, cases = self._value(expr.subject, env, bindings), []
        for pattern, guard, body in expr.cases:
            bound = [
                part.local for part in traversal.subpatterns(pattern) if part.local in self._mutable
            ]
            inner = {**env, **{each: each for each in bound if each}}
            guard = self._pure(guard, inner, self._group[0])
            cases.append(core.Case(pattern, guard, arm(body, inner)))
        return expr._replace(subject=subject, cases=tuple(cases), type=cases[0].body.type)

    def _value(self, expr: Expr, env: _Env, bindings: _Bindings) -> Expr:
        """Add the effects of an expression to `bindings` and `env`, and return its value."""
        writes = self._assigned(expr)
        match expr:
            case Local():
                return env.get(expr, expr)
            case Prim("old", (operand,)):
                return self._pure(operand, {**env, **self._entry}, self._group[0])
            case Assign(local, value):
                self._define(local, self._value(value, env, bindings), env, bindings)
                return NOTHING
            case Prim("choose", (core.Lambda(_, test) as predicate,)):
                pure = predicate._replace(body=self._pure(test, env, self._group[0]))
                return expr._replace(args=(pure,))
            case core.Lambda(_, body):  # it stands for obligations, and changes nothing
                return expr._replace(
                    body=self._block(body, env, lambda value, _: core.let(None, value, NOTHING))
                )
            case core.Closure(_, _, _, place) if self._free(expr):
                raise unsupported("a function value that uses a `var`", place)
            case core.Closure() | core.Forall() | core.Table() | core.Assume() | core.Check() if (
                not writes
            ):
                return traversal.rebuild(expr, lambda part: self._pure(part, env, self._group[0]))
            case core.Closure() | core.Forall():
                raise unsupported("a quantifier that changes a variable", self._group[0].place)
            case Let() | If() | Match() if not writes:
                return self._block(expr, env, lambda value, _: value)._replace(type=expr.type)
            case Let(local, value, body):
                self._define(local, self._value(value, env, bindings), env, bindings)
                return self._value(body, env, bindings)
            case If() | Match():
                keep = resolve(expr.type) != UNIT
                return self._unpack(
                    self._packed(expr, env, writes, keep), expr, writes, env, bindings
                )
        operands = iter(self._operands(expr, env, bindings))
        expr = traversal.rebuild(expr, lambda _: next(operands))
        if not isinstance(expr, Call) or not self._uses.get(expr.function):
            return expr
        given = (env[each] for each in self._uses[expr.function])
        writes, result = self._writes[expr.function], expr.type
        call = expr._replace(args=(*expr.args, *given))
        if not writes:
            return call
        kept = [] if self._results[expr.function] == UNIT else [self._unit.local("", result)]
        return self._unpack(
            call._replace(type=self._unit.pack([*kept, *writes]).type), expr, writes, env, bindings
        )

    def _operands(self, expr: Expr, env: _Env, bindings: _Bindings) -> list[Expr]:
        children, values = core.children(expr), list[Expr]()
        writes = [bool(self._assigned(each)) for each in children]
        is_eager = isinstance(expr, Call) and "@deferred" not in expr.function.marks
        lends = is_eager and not may_keep(expr.type) and not self._assigned(expr)
        for position, child in enumerate(children):
            if lends and isinstance(child, core.Closure):  # it is applied before any change
                values.append(child._replace(body=self._pure(child.body, env, self._group[0])))
                continue
            values.append(value := self._value(child, env, bindings))
            if any(writes[position + 1 :]) and not isinstance(value, Local | core.Const):
                values[-1] = local = self._unit.local("", value.type)
                self._define(local, value, env, bindings)
        return values

    def _unpack(
        self, packed: Expr, original: Expr, writes: Sequence[Local], env: _Env, bindings: _Bindings
    ) -> Expr:
        kept = [] if resolve(original.type) == UNIT else [self._unit.local("", original.type)]
        targets = [*kept, *(self._renew(each, env) for each in writes)]
        bindings.append(lambda rest: self._unit.unpack(targets, packed, rest))
        return kept[0] if kept else NOTHING
