"""Runs a function under Scala's semantics, to confirm that it violates an obligation.

It shares nothing with the lowering to clauses. A failed check other than the one sought is
noted and passed over, as if assertions were disabled.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Expr, Function, Local, Site
from chcc.frontends.scala.types import BITS, RANGES, Type

# An `int`, a `bool`, or a tuple of a case class and its fields.
Value: TypeAlias = Any
Env: TypeAlias = Mapping[Local, Value]
Oracle: TypeAlias = Callable[[Function, list[Value]], Value]  # gives unknown functions' results

_FUEL = 500_000
_DEEPEST = 5_000  # calls
_LARGEST_NUMBER = 1 << 10_000


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_OPERATORS: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!": operator.not_,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "convert": operator.pos,
    "narrow": operator.pos,
}


class Failure(NamedTuple):
    """How a run violated its obligation."""

    result: Value | None  # of the function, if the failure came after it
    condition: Expr
    operands: tuple[tuple[Value, Type], ...]  # of that equation or call, or the match's subject
    earlier: Site | None  # the first other check that failed on the way
    answers: Mapping[Function, Mapping[tuple[Value, ...], Value]]  # of open functions, by arguments


class NoValue(Exception):
    """The run threw another exception, or ran out of fuel."""


class _Unsure(NoValue):
    """A `forall` held for its witness, which says nothing of the other values."""


class _Violated(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


def _no_oracle(function: Function, args: list[Value]) -> Value:
    raise NoValue


def confirm(
    site: Site, functions: tuple[Function, ...], witnesses: Env, oracle: Oracle = _no_oracle
) -> Failure | None:
    """Run the first function, and each next one where it is entered, on their witnesses."""
    if "guarded" in functions[0].marks:
        return None  # its class may never force it on these
    try:
        Interpreter(site, functions, witnesses, oracle).verify({})
    except _Violated as violated:
        return violated.failure
    except (NoValue, RecursionError):
        pass
    return None


class Interpreter:
    def __init__(
        self,
        site: Site | None,
        functions: tuple[Function, ...],
        witnesses: Env,
        oracle: Oracle = _no_oracle,
    ) -> None:
        self._oracle = oracle
        self._answers: dict[Function, dict[tuple[Value, ...], Value]] = {}
        self._site = site
        self._functions = list(functions)
        self._witnesses = witnesses
        self._fuel = _FUEL
        self._depth = 0
        self._result: Value | None = None
        self._earlier: Site | None = None
        self._unmatched: tuple[tuple[Value, Type], ...] = ()  # what last failed a case

    def verify(self, outer: Env) -> None:
        function = self._functions.pop(0)
        own = function.parameters[len(function.outer) :]
        env = {**outer, **{local: self._witnesses[local] for local in own}}
        site, self._site = self._site, None
        admissible = self.run(function.well_typed, env)
        self._site, self._result, self._earlier = site, None, None
        if admissible and (not function.precondition or self.run(function.precondition.body, env)):
            self._result = result = self.run(function.body, env)
            if function.postcondition:
                promise = function.postcondition
                self.run(promise.body, {**env, promise.locals[0]: result})
        raise NoValue

    def run(self, expr: Expr, env: Env) -> Value:
        while isinstance(expr, core.Let):
            value = self.run(expr.value, env)
            env = {**env, expr.local: value} if expr.local else env
            expr = expr.body
        self._fuel -= 1
        if self._fuel < 0 or self._depth > _DEEPEST:
            raise NoValue
        if not self._depth and self._functions[:1] == [traversal.entered(expr)]:
            captured = (self.run(arg, env) for arg in core.children(expr))
            self.verify({**env, **dict(zip(self._functions[0].outer, captured))})
        match expr:
            case Local():
                return env[expr]
            case core.Const(constant):
                return constant
            case core.Call(function, args):
                return self._call(function, [self.run(arg, env) for arg in args])
            case core.Assume(condition, _, needs):
                # One that rests on obligations is a fact about code that has really run.
                if (not needs or needs[0].kind == core.CHOICE) and not self.run(condition, env):
                    raise NoValue
            case core.Match():
                return self._match(expr, env)
            case core.If():
                return self._if(expr, env)
            case core.Prim("unfold", (call,)):
                return self.run(core.let(None, call, core.NOTHING), env)
            case core.Prim(op, args, type_):
                return _operate(op, [self.run(arg, env) for arg in args], type_)
            case core.New(cls, args):
                return (cls, *[self.run(arg, env) for arg in args])
            case core.Chain(cls, args):
                *items, value = [self.run(arg, env) for arg in args]
                for item in reversed(items):
                    value = (cls, item, value)
                return value
            case core.Select(subject, cls, position):
                if (value := self.run(subject, env))[0] is not cls:
                    raise NoValue
                return value[position + 1]
            case core.Table(_, _, exact):
                return self.run(exact, env)
            case core.Forall():
                return self._forall(expr, env)
            case core.Check():
                self._check(expr, env)
        return (core.NOTHING.cls,)

    def _call(self, function: Function, args: list[Value]) -> Value:
        if not function.marks.isdisjoint(("skipped", "unspecified")):
            raise NoValue
        self._depth += 1
        try:
            if "unknown" not in function.marks:
                result = self.run(function.body, dict(zip(function.parameters, args)))
            else:
                result = self._oracle(function, args)
        finally:
            self._depth -= 1
        if not function.marks.isdisjoint(("unknown", "applier")):
            self._answers.setdefault(function, {})[tuple(args)] = result
        return result

    def _if(self, expr: core.If, env: Env) -> Value:
        try:
            taken = self.run(expr.condition, env)
        except _Unsure:
            if (value := self.run(expr.then, env)) != self.run(expr.otherwise, env):
                raise
            return value
        return self.run(expr.then if taken else expr.otherwise, env)

    def _match(self, expr: core.Match, env: Env) -> Value:
        subject = self.run(expr.subject, env)
        for case in expr.cases:
            inner = dict(env)
            if _fits(case.pattern, subject, inner) and self.run(case.guard, inner):
                return self.run(case.body, inner)
            self._unmatched = ((subject, expr.subject.type),)
        raise NoValue

    def _forall(self, expr: core.Forall, env: Env) -> Value:
        if expr.exact:
            return self.run(expr.exact, env)
        chosen = {x: self._witnesses[x] for x in expr.locals if x in self._witnesses}
        if len(chosen) == len(expr.locals) and not self.run(expr.body, {**env, **chosen}):
            return False
        raise _Unsure

    def _check(self, check: core.Check, env: Env) -> None:
        try:
            if self.run(check.condition, env):
                return
        except _Unsure:
            return
        # After another failure, a deeper call may be outside its precondition.
        if check.site == self._site and not (self._earlier and self._depth):
            operands = tuple((self.run(x, env), x.type) for x in _operands(check))
            operands = self._unmatched if check.site.kind == core.EXHAUSTIVE else operands
            raise _Violated(
                Failure(self._result, check.condition, operands, self._earlier, self._answers)
            )
        if check.site.kind != core.POSTCONDITION:
            self._earlier = self._earlier or check.site


def _operands(check: core.Check) -> tuple[Expr, ...]:
    match check.condition:
        case core.Prim("==", args) | core.Call(Function(name="$equals"), args):
            return args
        case core.Call(function, args) if check.site.kind.startswith("precondition"):
            return args[len(function.outer) :]
    return ()


def _operate(op: str, args: list[Value], type_: Type) -> Value:
    if op in ("<<", ">>", ">>>"):
        value = args[0] % 2 ** BITS[type_] if op == ">>>" else args[0]
        distance = args[1] % BITS[type_]
        op, args = "convert", [value << distance if op == "<<" else value >> distance]
    if op in ("fail", "dropped") or (op in ("/", "%") and args[1] == 0):
        raise NoValue
    value = _OPERATORS[op](*args)
    if abs(value) > _LARGEST_NUMBER:
        raise NoValue
    if type_ in BITS:
        low = RANGES[type_][0] or 0
        return (value - low) % 2 ** BITS[type_] + low
    return value


def _fits(pattern: core.Pattern, value: Value, env: dict[Local, Value]) -> bool:
    if pattern.local:
        env[pattern.local] = value
    if pattern.cls:
        parts = zip(pattern.fields, value[1:])
        return value[0] is pattern.cls and all(_fits(*part, env) for part in parts)
    if pattern.options:
        return any(_fits(option, value, env) for option in pattern.options)
    return pattern.equals is None or bool(pattern.equals.value == value)
