"""Copies generic code at given types and lambdas."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Protocol

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import (
    TRUE,
    Call,
    Case,
    Closure,
    Expr,
    Function,
    Local,
    Pattern,
    Prim,
)
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.specializing.conformance import Conformance
from chcc.frontends.scala.specializing.grounding import Grounding
from chcc.frontends.scala.specializing.lambdas import Closed, close
from chcc.frontends.scala.specializing.structural import Structural
from chcc.frontends.scala.types import (
    BOOLEAN,
    FUNCTION,
    UNIT,
    Class,
    Known,
    Type,
    ancestor,
    components,
    contained_classes,
    settle,
    substitute,
)
from chcc.frontends.scala.unit import Unit


class Instances(Protocol):
    """Where copied code gets the functions that it calls."""

    unit: Unit
    grounding: Grounding
    conformance: Conformance
    structural: Structural

    def arbitrary(self, parameters: Sequence[Class]) -> tuple[Type, ...]: ...

    def would_grow(
        self,
        generic: Function,
        types: Sequence[Type],
        lambdas: Mapping[int, Closed],
        user: "Instantiation",
    ) -> bool: ...

    def instance(
        self,
        generic: Function,
        types: Sequence[Type],
        lambdas: Mapping[int, Closed],
        user: "Instantiation",
    ) -> Function: ...


class Instantiation:
    """`lambdas` are the functions that some variables are known to be. Errors are `blame`'s."""

    def __init__(
        self,
        instances: Instances,
        types: Mapping[Class, Type],
        lambdas: dict[Local, Closure],
        blame: Place,
        history: frozenset[tuple[Function, Place]] = frozenset(),
    ) -> None:
        self._instances = instances
        self._grounding = instances.grounding
        self._fresh = instances.unit.local
        self._types = types
        self._lambdas = lambdas
        self.blame = blame
        self.history = history  # the callees on the way here, each with a lambda that it was given

    def declared(self, type_: Type) -> Known:
        return settle(substitute(type_, self._types))

    def type(self, type_: Type) -> Known:
        self._grounding.place = self.blame
        return self._grounding.type(self.declared(type_))

    def local(self, local: Local) -> Local:
        return Local(local.name, local.number, self.type(local.type))

    def closed(self, local: Local) -> Local:
        """A variable as generated code refers to it."""
        return local._replace(type=self.declared(local.type))

    def expr(self, expr: Expr) -> Expr:
        match expr:
            case Local():
                return self._lambdas.get(expr) or self.local(expr)
            case core.Const() if expr is TRUE or expr is core.FALSE:
                return expr
            case core.Let():
                return self._let(expr)
            case core.If(Prim("conforms") as test, then, otherwise, type_):
                if (condition := self.expr(test)) is TRUE:
                    return self.expr(then)
                return core.If(condition, self.expr(then), self.expr(otherwise), self.type(type_))
            case Call() | core.Declare():
                return self._call(expr)
            case core.Match(subject, cases, type_, place, binds_types):
                matched, whole = self.expr(subject), self.declared(subject.type)
                copied = tuple(
                    each for case in cases for each in self._cases(case, whole, binds_types)
                )
                return core.Match(matched, copied, self.type(type_), place)
            case Prim() if (expanded := self._primitive(expr)) is not None:
                return expanded
        node = traversal.rebuild(expr, self.expr)._replace(type=self.type(expr.type))
        match node:
            case core.New(cls) | core.Chain(cls) if cls is not UNIT.cls:
                return node._replace(cls=self._grounding.construct(self._as_case(expr.type, cls)))
            case core.Select(_, cls) if isinstance(expr, core.Select):
                return node._replace(
                    cls=self._grounding.case(self._as_case(expr.subject.type, cls))
                )
            case core.Table(local):
                return node._replace(local=self.local(local))
            case core.Forall(locals_) | core.Lambda(locals_) | Closure(locals_):
                return node._replace(locals=tuple(map(self.local, locals_)))
        return node

    def _as_case(self, type_: Type, cls: Class) -> Known:
        own = self.declared(type_)
        if own.cls is cls:
            return own
        if "local" in cls.marks and not set(cls.parameters) - self._types.keys():
            return self.declared(cls.type)
        return next(each.type for each in self._grounding.variants(own) if each.type.cls is cls)

    def _let(self, expr: Expr) -> Expr:
        bindings: list[tuple[Local | None, Expr]] = []
        while isinstance(expr, core.Let):
            value = self.expr(expr.value)
            if expr.local and isinstance(value, Closure):
                self._lambdas[expr.local] = value
            elif not (isinstance(value, core.Assume) and value == core.Assume(TRUE)):
                bindings.append((expr.local and self.local(expr.local), value))
            expr = expr.body
        return core.bind(bindings, self.expr(expr))

    def _cases(self, case: Case, subject: Known, binds_types: bool) -> list[Case]:
        """A case for a generic class is one for each instance that the subject may be."""
        pattern = case.pattern
        if not binds_types or pattern.cls is None:
            copied = self._pattern(pattern, subject)
            return [Case(copied, self.expr(case.guard), self.expr(case.body))] if copied else []
        found = []
        for variant, _ in self._grounding.variants(subject):
            if variant.cls is pattern.cls:
                inner = copy(self)
                inner._types = {**self._types, **variant.cls.binding(variant.args)}
                found += inner._cases(
                    case._replace(pattern=pattern._replace(variant=variant)), subject, False
                )
        return found

    def _pattern(self, pattern: Pattern, subject: Known) -> Pattern | None:
        """The pattern over ground classes, or `None` if no value of the subject's type fits it."""
        local = pattern.local and self.local(pattern.local)
        if pattern.cls is None and not pattern.options:
            equals = pattern.equals and pattern.equals._replace(type=self.type(pattern.equals.type))
            return Pattern(local, equals=equals)
        options = [self._pattern(each, subject) for each in pattern.options]
        for variant, ground in (
            self._grounding.variants(self._widest(subject)) if pattern.cls else ()
        ):
            if pattern.cls in variant.cls.lineage and self._is_variant(pattern.variant, variant):
                parts = [*pattern.fields, *[Pattern()] * (len(ground.fields) - len(pattern.fields))]
                types = map(settle, variant.cls.field_types(variant.args))
                fields = tuple(filter(None, map(self._pattern, parts, types)))
                options += [Pattern(None, ground, fields)] * (len(fields) == len(parts))
        found = tuple(filter(None, options))
        if len(found) == 1 and not found[0].local:
            return found[0]._replace(local=local)
        return Pattern(local, options=found) if found else None

    def _widest(self, subject: Known) -> Known:
        """A cast is tested on a value that already has the type which it is to be shown to have."""
        if self._grounding.is_flat(subject):
            return subject
        return ancestor(subject, subject.cls.root) or subject

    def _is_variant(self, wanted: Type | None, variant: Known) -> bool:
        return wanted is None or self._grounding.case(settle(wanted)) is self._grounding.case(
            variant
        )

    def _primitive(self, prim: Prim) -> Expr | None:
        op, args, place = prim.op, prim.args, prim.place
        blame = self.blame if place is None or place.source.library else place
        self._grounding.place = blame
        match op, args:
            case "conforms", _:
                test: Expr = TRUE
                for each in args:
                    if isinstance(each, Local) and each not in self._lambdas:
                        test = core.both(
                            test, self._instances.conformance.test(self.closed(each), blame)
                        )
                return test if test is TRUE else self.expr(test)
            case "invariant", (value,):
                return self.expr(
                    self._instances.conformance.invariant(value, self.declared(value.type), blame)
                )
            case "==", (left, right):
                return self.expr(
                    self._instances.structural.equal(left, right, self.declared(left.type), blame)
                )
            case "same", _:
                return Prim("==", tuple(map(self.expr, args)), BOOLEAN, place)
            case "coerce", (value,):
                source, target = self.declared(value.type), self.declared(prim.type)
                return self.expr(self._instances.structural.coerce(value, source, target, blame))
            case "apply", _:
                return self._apply(prim, blame)
        return None

    def _apply(self, prim: Prim, blame: Place) -> Expr:
        function, *args = map(self.expr, prim.args)
        if not isinstance(function, Closure):
            return self._typed(
                Prim("apply", (function, *args), self.type(prim.type), blame), prim.type
            )
        # An argument may mention the lambda's own variables, from an application around this one.
        if any(each in function.locals for arg in args for each in traversal.free_locals(arg)):
            atoms = [self._fresh("", arg.type) for arg in args]
            return core.bind([*zip(atoms, args), *zip(function.locals, atoms)], function.body)
        return core.bind([*zip(function.locals, args)][::-1], function.body)

    def _typed(self, value: Expr, type_: Type) -> Expr:
        """A value that may come from an unknown function has its static type all the same."""
        result = self._fresh("", self.declared(type_))
        test = self._instances.conformance.test(result, self.blame)
        if test is TRUE:
            return value
        ground = self.local(result)
        return core.let(ground, value, core.let(None, core.Assume(self.expr(test)), ground))

    def _call(self, call: Call | core.Declare) -> Expr:
        generic, args = call.function, [self.expr(arg) for arg in call.args]
        if isinstance(call, Call):
            types, place = tuple(map(self.declared, call.type_args)), call.place
        else:
            arbitrary = zip(
                generic.type_parameters, self._instances.arbitrary(generic.type_parameters)
            )
            types = tuple(settle(self._types.get(each, type_)) for each, type_ in arbitrary)
            place = generic.place
        user = copy(self)
        user.blame = self.blame if place.source.library else place
        closed = {
            position: close(arg, self._fresh)
            for position, arg in enumerate(args)
            if isinstance(arg, Closure) and "unknown" not in generic.marks
        }
        if self._instances.would_grow(
            generic, types, {p: each for p, (each, _) in closed.items()}, self
        ):
            closed = {}
        callee = self._instances.instance(
            generic, types, {p: each for p, (each, _) in closed.items()}, user
        )
        given = arrange(
            generic, args, {position: captured for position, (_, captured) in closed.items()}
        )
        if isinstance(call, core.Declare):
            return core.Declare(callee, tuple(given))
        value = Call(callee, tuple(given), self.type(call.type), place)
        unseen = (
            cls
            for arg in call.args
            if not isinstance(arg, Closure)
            for cls in contained_classes(arg.type)
        )
        narrowed = any(
            part.cls.parents
            for each in types
            for part in components(each)
            if isinstance(part, Known)
        )
        if narrowed and any(cls is FUNCTION or "open" in cls.marks for cls in unseen):
            return self._typed(value, call.type)
        return value


def arrange(
    generic: Function, items: Sequence[Expr], captured: Mapping[int, Sequence[Expr]]
) -> list[Expr]:
    """The arguments of an instance. What a lambda captures follows the others of its kind."""
    outer = len(generic.outer)
    found: list[Expr] = []
    for positions in (range(outer), range(outer, len(items))):
        found += (items[each] for each in positions if each not in captured)
        found += (value for each in positions for value in captured.get(each, ()))
    return found
