"""Spells out the obligations that operations have by themselves.

    f(x) / y   ==>   val a = { check(f's precondition of x); f(x) }; check(y != 0); a / y

Those are preconditions, exhaustive matches, divisions, casts, class invariants and, if asked for,
overflow. The obligations of a lambda are stated where it is written, for all its arguments.
"""

from collections.abc import Callable, Sequence

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import (
    FALSE,
    NOTHING,
    TRUE,
    Call,
    Check,
    Closure,
    Const,
    Expr,
    Local,
    Prim,
    Site,
)
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.types import (
    BIGINT,
    BITS,
    BOOLEAN,
    NAT,
    RANGES,
    UNIT,
    Class,
    Known,
    class_of,
    resolve,
    substitute,
)
from chcc.frontends.scala.unit import Unit


def checks(unit: Unit) -> None:
    for function in unit.functions:
        checked = not function.library and function.marks.isdisjoint(("trusted", "dispatcher"))
        function.rewrite(_Checks(unit, checked, wrapping="@wrapping" in function.marks).expr)


def _checked(site: Site, condition: Expr, value: Expr) -> Expr:
    return core.let(None, Check(site, condition), value)


def conforms(values: Sequence[Expr], place: Place | None) -> Expr:
    return Prim("conforms", tuple(values), BOOLEAN, place)


class _Checks:
    def __init__(self, unit: Unit, checked: bool, wrapping: bool = False) -> None:
        self._unit, self._checked, self._wrapping = unit, checked, wrapping

    def expr(self, expr: Expr) -> Expr:
        match expr:
            case Prim("wrapping", (operand,)):
                return _Checks(self._unit, self._checked, wrapping=True).expr(operand)
            case core.Assume():  # what it says has been checked where it was written
                return traversal.rebuild(expr, _Checks(self._unit, checked=False).expr)
            case core.Let(local, Closure() as function, body):
                function = self._function(function)
                return self._stated(function, expr._replace(value=function, body=self.expr(body)))
            case Closure():
                return self._stated(function := self._function(expr), function)
            case Call(_, args):
                args = tuple(
                    self._function(x) if isinstance(x, Closure) else self.expr(x) for x in args
                )
                return self._call(expr._replace(args=args))
        node = traversal.rebuild(expr, self.expr)
        match node:
            case core.Cast(value) if not self._checked:
                return value
            case core.Forall(locals_, body, exact) if self._checked or not exact:
                return node._replace(body=core.implies(conforms(locals_, None), body))
            case _ if not self._checked:
                return node
            case core.Cast(value, type_, place):
                local, cls = self._unit.local("", type_), class_of(type_)
                site = Site(f"cast to {cls and cls.name}", place)
                return core.let(local, value, _checked(site, conforms([local], place), local))
            case Prim(_, _, _, Place() as place):
                return self._operation(node, place)
            case core.Match(_, cases, type_, Place() as place):
                failure = _checked(Site(core.EXHAUSTIVE, place), FALSE, core.fail(type_))
                return node._replace(cases=(*cases, core.Case(core.Pattern(), TRUE, failure)))
            case core.New(cls, _, type_, Place() as place) if self._has_invariant(cls):
                local = self._unit.local("", type_)
                site = Site(f"invariant of {cls.name}", place)
                return core.let(
                    local, node, _checked(site, Prim("invariant", (local,), BOOLEAN, place), local)
                )
        return node

    def _has_invariant(self, cls: Class) -> bool:
        return any(
            each in self._unit.members and self._unit.members[each].invariants
            for each in cls.lineage
        )

    def _function(self, function: Closure) -> Closure:
        return function._replace(body=self.expr(function.body))

    def _stated(self, function: Closure, rest: Expr, element_of: Expr = TRUE) -> Expr:
        """`rest`, after the obligations of a lambda."""
        nodes = core.descendants(function)
        if not self._checked or not any(
            isinstance(node, Check) or traversal.entered(node) for node in nodes
        ):
            return rest
        body = core.let(None, function.body, NOTHING)
        body = body if element_of is TRUE else core.If(element_of, body, NOTHING, UNIT)
        guarded = core.If(conforms(function.locals, function.place), body, NOTHING, UNIT)
        return core.let(None, core.Lambda(function.locals, guarded, UNIT, function.place), rest)

    def _naming(self, args: Sequence[Expr], build: Callable[[tuple[Expr, ...]], Expr]) -> Expr:
        """Evaluate arguments once, for a check and for their use."""
        atoms = [
            x if isinstance(x, Local | Const | Closure) else self._unit.local("", x.type)
            for x in args
        ]
        named = [
            (atom, arg)
            for atom, arg in zip(atoms, args)
            if atom is not arg and isinstance(atom, Local)
        ]
        return core.bind(named, build(tuple(atoms)))

    def _call(self, call: Call) -> Expr:
        function = call.function
        lambdas = [
            (p, arg) for p, arg in zip(function.parameters, call.args) if isinstance(arg, Closure)
        ]
        risky = any(self._stated(arg, NOTHING) is not NOTHING for _, arg in lambdas)
        if not self._checked or not (function.precondition or risky):
            return call

        def guarded(atoms: tuple[Expr, ...]) -> Expr:
            plain = call._replace(args=atoms)
            body: Expr = plain
            if function.precondition:
                required = plain._replace(function=function.precondition, type=BOOLEAN)
                body = _checked(core.precondition_site(plain), required, body)
            for parameter, arg in lambdas:
                body = self._stated(arg, body, self._element_of(plain, parameter, arg))
            return body

        return self._naming(call.args, guarded)

    def _element_of(self, call: Call, parameter: Local, function: Closure) -> Expr:
        """Where the library gives a lambda one element of a collection, it gives it no other."""
        collection, marks = call.function.parameters[0].type, call.function.marks
        if not call.function.library or not isinstance(collection, Known):
            return TRUE
        if "@indexed" in marks:
            (index,) = function.locals
            lower = Prim("<=", (Const(0, BIGINT), index), BOOLEAN)
            return core.both(lower, Prim("<", (index, call.args[0]), BOOLEAN))
        members = self._unit.members.get(collection.cls)
        contains = members.helpers.get("contains") if members and "method" in marks else None
        if contains is None or len(collection.args) > 1:
            return TRUE
        assert isinstance(parameter.type, Known)
        element = collection.args[0] if collection.args else contains.parameters[1].type
        given = zip(function.locals, parameter.type.args[:-1])
        elements = [x for x, type_ in given if type_ == element]
        if len(elements) != 1:
            return TRUE
        binding = dict(zip(call.function.type_parameters, call.type_args))
        types = tuple(substitute(each, binding) for each in collection.args)
        return Call(contains, (call.args[0], *elements), BOOLEAN, call.place, types)

    def _operation(self, prim: Prim, place: Place) -> Expr:
        if not self._hazards(prim):
            return prim

        def guarded(atoms: tuple[Expr, ...]) -> Expr:
            applied = prim._replace(args=atoms)
            return core.sequence(
                [Check(Site(kind, place), safe) for kind, safe in self._hazards(applied)], applied
            )

        return self._naming(prim.args, guarded)

    def _hazards(self, prim: Prim) -> list[tuple[str, Expr]]:
        """The kind of each obligation of an operation, and when it is met."""
        op, args, type_ = prim.op, prim.args, resolve(prim.type)
        found: list[tuple[str, Expr]] = []
        if op in ("/", "%") and not (isinstance(args[1], Const) and args[1].value):
            is_zero = Prim("==", (args[1], Const(0, BIGINT)), BOOLEAN)
            found.append((core.DIVISION, core.negate(is_zero)))
        if op == "convert" and type_ == NAT:
            found.append((core.NATURAL, Prim("<=", (Const(0, BIGINT), args[0]), BOOLEAN)))
        if self._unit.strict_arithmetic and type_ in BITS:
            low, high = RANGES[type_]
            narrows = op == "convert" and not _within(RANGES[resolve(args[0].type)], RANGES[type_])
            divides = op == "/" and not (isinstance(args[1], Const) and args[1].value != -1)
            if (op in ("+", "-", "*") or divides or narrows) and not self._wrapping:
                exact = args[0] if narrows else Prim(op, args, BIGINT)
                found.append((core.OVERFLOW, _between(low, exact, high)))
            elif op in ("<<", ">>", ">>>"):
                found.append((core.SHIFT, _between(0, args[1], BITS[type_] - 1)))
        return found


def _within(inner: tuple[int | None, int | None], outer: tuple[int | None, int | None]) -> bool:
    (low, high), (least, most) = inner, outer
    return low is not None and high is not None and (least or 0) <= low and high <= (most or 0)


def _between(low: int | None, value: Expr, high: int | None) -> Expr:
    assert low is not None and high is not None
    return core.both(
        Prim("<=", (Const(low, BIGINT), value), BOOLEAN),
        Prim("<=", (value, Const(high, BIGINT)), BOOLEAN),
    )
