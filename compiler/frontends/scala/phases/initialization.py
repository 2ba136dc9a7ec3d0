"""Refuses a `val` that may be read before it is set. It changes no code.

    object O { val a = b + 1; val b = 1 }     // `a` reads `b` while that is still 0

The later phases treat a `val` as a method, which is right only if every read comes after it is set.
Each class and object is run abstractly, in Scala's order, following the object under construction.
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Call, Expr, Function, Local
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.types import FUNCTION, Class, class_of
from chcc.frontends.scala.unit import Unit
from chcc.ir.diagnostics import CompileError, Note


class _Is(IntEnum):
    """What a value is to the object under construction."""

    UNRELATED = 0
    HOLDER = 1  # it may be the object, or hold it
    OBJECT = 2


def initialization(unit: Unit) -> None:
    for vals in dict.fromkeys(unit.statics.values()):
        _Construction(unit, None, vals).run()
    for cls in unit.members:
        if cls.kind != "abstract":
            _Construction(unit, cls, _initializers(unit, cls)).run()


def _initializers(unit: Unit, cls: Class) -> list[Function]:
    lineage = (unit.members[each] for each in reversed(cls.lineage) if each in unit.members)
    return [function for members in lineage for function in members.initializers]


def _needs_setting(function: Function) -> bool:
    """The compiler writes a `final val`'s literal into each use."""
    constant = "final" in function.marks and "untyped" in function.marks
    return "strict" in function.marks and not (constant and isinstance(function.body, core.Const))


class _Construction:
    def __init__(self, unit: Unit, cls: Class | None, initializers: Sequence[Function]) -> None:
        self.unit, self.cls, self.initializers = unit, cls, initializers
        self.unset = set(filter(_needs_setting, initializers))
        self.results: dict[tuple[Function, tuple[_Is, ...]], _Is] = {}
        self.visited: set[object] = set()
        self.captured: dict[Local, _Is] = {}

    def run(self) -> None:
        for function in self.initializers:
            if self.unset and "lambda" not in function.marks:
                self.current = function
                before = None
                while before != self.results:
                    before, self.visited = self.results.copy(), set()
                    self._enter(function, (_Is.OBJECT,) * len(function.parameters))
            self.unset.discard(function)

    def _enter(self, function: Function, args: tuple[_Is, ...]) -> _Is:
        key = function, args
        if key not in self.visited:
            self.visited.add(key)
            env = {**self.captured, **dict(zip(function.parameters, args))}
            result = self._value(function.body, env)
            if function.precondition:
                self._value(function.precondition.body, env)
            if promise := function.postcondition:
                self._value(promise.body, {**env, promise.locals[0]: result})
            self.results[key] = _either(result, self.results.get(key, result))
        return self.results.get(key, _Is.UNRELATED)

    def _start(self, vals: Sequence[Function]) -> None:
        """Another object is set up when it is first used."""
        for function in vals if list(vals) != list(self.initializers) else ():
            if "lambda" not in function.marks:
                self._enter(function, (_Is.UNRELATED,) * len(function.parameters))

    def _value(self, expr: Expr, env: Mapping[Local, _Is]) -> _Is:
        match expr:
            case Local():
                return env.get(expr, _Is.UNRELATED)
            case core.Let(local, value, body):
                bound = self._value(value, env)
                return self._value(body, {**env, local: bound} if local else env)
            case core.Select(subject):
                return _part(self._value(subject, env))
            case core.Cast(value):
                return self._value(value, env)
            case core.Match(subject, cases):
                whole, results = self._value(subject, env), []
                for pattern, guard, body in cases:
                    inner = dict(env)
                    inner.update(
                        (p.local, _part(whole)) for p in traversal.subpatterns(pattern) if p.local
                    )
                    inner.update((p.local, whole) for p in (pattern, *pattern.options) if p.local)
                    self._value(guard, inner)
                    results.append(self._value(body, inner))
                return _either(*results)
            case core.Declare() | core.DeclareClass():
                self.captured.update(env)
            case core.Prim("super", (Call() as call,)):
                return self._call(call, env, direct=True)
            case Call():
                return self._call(expr, env, direct=False)
        parts = [self._value(child, env) for child in core.children(expr)]
        if isinstance(expr, core.New):
            return self._new(expr, parts)
        if isinstance(expr, core.Assign) and any(parts):
            self._escape(expr.place)
        if (
            isinstance(expr, core.Prim)
            and expr.op in ("apply", "return")
            and any(parts[expr.op == "apply" :])
        ):
            self._escape(expr.place or self.current.place)
        return _within(expr, parts)

    def _new(self, new: core.New, args: Sequence[_Is]) -> _Is:
        if new.cls is self.cls and new.cls.kind == "object":
            if self.current.parameters[0].type != new.cls.type and new.place:
                raise self._error(new.cls.name, new.place, None)  # a parent runs before it exists
            return _Is.OBJECT
        this = _within(new, args)
        if new.cls.kind == "object":
            self._start(_initializers(self.unit, new.cls))
        else:
            for function in _initializers(self.unit, new.cls):
                self._enter(function, (this,))
        return this

    def _call(self, call: Call, env: Mapping[Local, _Is], direct: bool) -> _Is:
        args = tuple(self._value(arg, env) for arg in call.args)
        self._start(self.unit.statics.get(call.function, ()))
        receiver = args[0] if args and self.cls else _Is.OBJECT
        results = [_Is.UNRELATED]
        for target in self._targets(call.function, receiver, direct):
            if target in self.unset and (receiver or not self.cls):
                raise self._error(target.name, call.place, target)
            if "strict" not in target.marks or "lambda" in target.marks or any(args):
                results.append(self._enter(target, args))
            if any(args) and not target.marks.isdisjoint(("skipped", "@extern")):
                self._escape(call.place)
        return _either(*results[1:] or results)

    def _targets(self, function: Function, receiver: _Is, direct: bool) -> list[Function]:
        table = self.unit.implementations.get(function, {})
        rows = [table[self.cls]] if receiver == _Is.OBJECT and self.cls in table else table.values()
        found = [each for row in rows for each in (row if direct else row[:1])]
        return [each for each in found if isinstance(each, Function)] if found else [function]

    def _escape(self, place: Place) -> None:
        """Code that cannot be followed gets the object, and may read any `val` of it."""
        first = next(each for each in self.initializers if each in self.unset)
        raise self._error(first.name, place, first)

    def _error(self, name: str, place: Place, definition: Function | None) -> CompileError:
        place = self.current.place if place.source.library else place
        during = self.current.name.removesuffix(".invariant")
        message = f"`{name}` may be read here before it is set, while `{during}` is initialized"
        advice = Note(
            "define it earlier, or make it a `def` or a `lazy val`",
            definition.place.span if definition else None,
        )
        return CompileError("uninitialized", message, place.span, (advice,))


def _part(whole: _Is) -> _Is:
    """The fields of an object are older than the object."""
    return _Is.HOLDER if whole == _Is.HOLDER else _Is.UNRELATED


def _either(*values: _Is) -> _Is:
    return values[0] if len(set(values)) == 1 else _Is.HOLDER


def _within(expr: Expr, parts: Sequence[_Is]) -> _Is:
    cls = class_of(expr.type)
    plain = cls is not None and cls.kind == "basic" and cls is not FUNCTION
    return _Is.HOLDER if any(parts) and not plain else _Is.UNRELATED
