"""Copies generic code at given types and lambdas, and spells out its obligations.

f(x) / y   ==>   val a = { check(f's precondition of x); f(x) }; check(y != 0); a / y
"""

from collections.abc import Callable, Sequence
from typing import Protocol

from chcc.frontends.scala import core
from chcc.frontends.scala.checking.checker import Checker
from chcc.frontends.scala.core import FALSE, TRUE, Call, Check, Const, Expr, Function, Local, Site
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.specializing.closures import Closure, captured_variables, close
from chcc.frontends.scala.specializing.conformance import Conformance, contained_types
from chcc.frontends.scala.types import (
    BIGINT,
    BOOLEAN,
    FUNCTION,
    NAT,
    UNIT,
    Class,
    Known,
    Type,
    is_set,
    settle,
    substitute,
    widen,
)


class Instances(Protocol):
    """Where copied code gets the functions that it calls."""

    checker: Checker
    conformance: Conformance

    def arbitrary(self, parameters: Sequence[Class]) -> tuple[Type, ...]: ...

    def method(self, cls: Class, name: str) -> Function: ...

    def instance(
        self, generic: Function, types: tuple[Type, ...], closures: Sequence[Closure], place: Place
    ) -> Function: ...


def is_function(local: Local) -> bool:
    return isinstance(local.type, Known) and local.type.cls is FUNCTION


class Instantiation:
    def __init__(
        self,
        instances: Instances,
        types: dict[Class, Type],
        lambdas: dict[Local, Closure],
        library: bool,
        blame: Place,
    ) -> None:
        self._instances = instances
        self._conformance = instances.conformance
        self._fresh = instances.checker.new_local
        self._types = types
        self._lambdas = lambdas
        self._library = library
        self._blame = blame

    def declared(self, type_: Type) -> Known:
        return settle(substitute(type_, self._types))

    def type(self, type_: Type) -> Type:
        return widen(self.declared(type_))

    def local(self, local: Local) -> Local:
        return Local(local.name, local.number, self.type(local.type))

    def function(self, function: core.Lambda) -> core.Lambda:
        locals_ = tuple(map(self.local, function.locals))
        return core.Lambda(locals_, self.expr(function.body), UNIT, function.place)

    def _pattern(self, pattern: core.Pattern) -> core.Pattern:
        return pattern._replace(
            local=pattern.local and self.local(pattern.local),
            fields=tuple(map(self._pattern, pattern.fields)),
            options=tuple(map(self._pattern, pattern.options)),
        )

    def expr(self, expr: Expr) -> Expr:
        match expr:
            case Local():
                return self._lambdas[expr].function if expr in self._lambdas else self.local(expr)
            case core.Lambda():
                return self.function(expr)
            case core.Declare(generic):
                own = generic.type_parameters
                arbitrary = zip(own, self._instances.arbitrary(own))
                types = tuple(self._types.get(parameter, type_) for parameter, type_ in arbitrary)
                return core.Declare(self._instances.instance(generic, types, (), generic.place))
        node = core.rebuild(expr, self.expr)._replace(type=self.type(expr.type))
        match node:
            case Call():
                return self._call(node)
            case core.Prim():
                return self._primitive(node)
            case core.Let(Local() as local):
                return node._replace(local=self.local(local))
            case core.SetOf(local):
                return node._replace(local=self.local(local))
            case core.Forall(locals_, body):
                domain = self._promise(locals_)
                locals_ = tuple(map(self.local, locals_))
                return node._replace(locals=locals_, body=core.implies(domain, body))
            case core.Match(_, cases, type_, place):
                cases = tuple(case._replace(pattern=self._pattern(case.pattern)) for case in cases)
                if place and not self._library:
                    failure = _checked(Site(core.EXHAUSTIVE, place), FALSE, core.fail(type_))
                    cases += (core.Case(core.Pattern(), TRUE, failure),)
                return node._replace(cases=cases)
            case core.Cast(value, _, place):
                local, declared = self._fresh("", value.type), self.declared(expr.type)
                test = self._conformance.test(local, declared, place)
                site = Site(f"cast to {declared.cls.name}", place)
                return (
                    value if self._library else core.let(local, value, _checked(site, test, local))
                )
            case core.New(cls, _, type_, Place() as place) if not cls.library:
                local = self._fresh("", type_)
                if (test := self._conformance.invariant(local, cls, place)) is not TRUE:
                    site = Site(f"invariant of {cls.name}", place)
                    return core.let(local, node, _checked(site, test, local))
        return node

    def _promise(self, locals_: Sequence[Local]) -> Expr:
        promise: Expr = TRUE
        for local in () if self._library else locals_:
            test = self._conformance.test(self.local(local), self.declared(local.type), self._blame)
            promise = core.both(promise, test)
        return promise

    def _naming(self, args: Sequence[Expr], build: Callable[[tuple[Expr, ...]], Expr]) -> Expr:
        """Evaluate arguments once, for a check and for their use."""
        atoms = [a if isinstance(a, Local | Const) else self._fresh("", a.type) for a in args]
        body = build(tuple(atoms))
        for atom, arg in zip(reversed(atoms), reversed(args)):
            if atom is not arg and isinstance(atom, Local):
                body = core.let(atom, arg, body)
        return body

    def _primitive(self, prim: core.Prim) -> Expr:
        op, args, type_, place = prim.op, prim.args, prim.type, prim.place
        if op == "apply" and isinstance(function := args[0], core.Lambda):
            body = function.body
            for local, arg in zip(function.locals, args[1:]):
                body = core.let(local, arg, body)
            return body
        if place is None:
            return prim
        blame = self._blame if self._library else place
        if op == "==" and is_set(sets := args[0].type) and isinstance(sets, Known):
            same = self._instances.method(sets.cls, "$sameElements")
            return Call(self._instances.instance(same, sets.args, (), blame), args, type_, place)
        if op == "==" and any(map(is_set, contained_types(args[0].type, blame))):
            raise unsupported("comparing data that contains a `Set`", blame)
        kind = None if self._library else _hazard(prim)
        if kind is None:
            return prim

        def guarded(atoms: tuple[Expr, ...]) -> Expr:
            applied = prim._replace(args=atoms)
            return _checked(Site(kind, place), _is_defined(applied), applied)

        return self._naming(args, guarded)

    def _call(self, call: Call) -> Expr:
        generic, types = call.function, tuple(map(self.type, call.type_args))
        lambdas = [arg for arg in call.args if isinstance(arg, core.Lambda)]
        closed = [close(each, self._fresh) for each in lambdas]
        blame = self._blame if self._library else call.place
        callee = self._instances.instance(generic, types, [each for each, _ in closed], blame)
        args = [
            *map(self.local, captured_variables(generic)),
            *(arg for arg in call.args if not isinstance(arg, core.Lambda)),
            *(arg for _, captured in closed for arg in captured),
        ]
        nodes = (node for function in lambdas for node in core.descendants(function))
        risky = any(isinstance(node, Check) or core.entered(node) for node in nodes)
        if self._library or not (callee.precondition or risky):
            return Call(callee, tuple(args), call.type, call.place)

        def guarded(atoms: tuple[Expr, ...]) -> Expr:
            plain = Call(callee, atoms, call.type, call.place)
            body: Expr = plain
            if callee.precondition:
                required = plain._replace(function=callee.precondition, type=BOOLEAN)
                body = _checked(core.precondition_site(plain), required, body)
            for parameter, function in zip(filter(is_function, generic.parameters), lambdas):
                body = core.let(None, self._latent(call, parameter, function, atoms[0]), body)
            return body

        return self._naming(args, guarded)

    def _latent(self, call: Call, parameter: Local, function: core.Lambda, receiver: Expr) -> Expr:
        """A lambda's obligations. Where it takes one element of a collection, it gets no other."""
        assert isinstance(parameter.type, Known)
        given = parameter.type.args[:-1]
        binding = dict(zip(call.function.type_parameters, call.type_args))
        declared = [substitute(type_, binding) for type_ in given]
        domain = self._promise([x._replace(type=t) for x, t in zip(function.locals, declared)])
        collection = call.function.parameters[0].type
        if isinstance(collection, Known) and len(collection.args) == 1:
            elements = [x for x, type_ in zip(function.locals, given) if type_ in collection.args]
            if len(elements) == 1:
                generic = self._instances.method(collection.cls, "contains")
                test = self._instances.instance(generic, (elements[0].type,), (), call.place)
                domain = core.both(domain, Call(test, (receiver, *elements), BOOLEAN, call.place))
        evaluated = core.let(None, function.body, core.NOTHING)
        return function._replace(body=core.If(domain, evaluated, core.NOTHING, UNIT))


def _hazard(prim: core.Prim) -> str | None:
    """The kind of obligation that an operation has, if it may be undefined."""
    if prim.op in ("/", "%"):
        divisor = prim.args[1]
        return None if isinstance(divisor, Const) and divisor.value else core.DIVISION
    return core.NATURAL if prim.op == "convert" and prim.type == NAT else None


def _is_defined(prim: core.Prim) -> Expr:
    zero = Const(0, BIGINT)
    if prim.op == "convert":
        return core.Prim("<=", (zero, prim.args[0]), BOOLEAN)
    return core.negate(core.Prim("==", (prim.args[1], zero), BOOLEAN))


def _checked(site: Site, condition: Expr, value: Expr) -> Expr:
    return core.let(None, Check(site, condition), value)
