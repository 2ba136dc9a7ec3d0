"""Type-checks functions and expressions into the core language."""

from collections.abc import Callable, Sequence
from itertools import count, groupby
from typing import NamedTuple

from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import contracts
from chcc.frontends.scala.checking.applications import Applications
from chcc.frontends.scala.checking.coercions import coerce, fits, is_number, reconcile
from chcc.frontends.scala.checking.declarations import Declarations
from chcc.frontends.scala.checking.patterns import PatternChecker
from chcc.frontends.scala.checking.scopes import Alias, Later, MemberOf, Method, Scope
from chcc.frontends.scala.checking.signatures import Header
from chcc.frontends.scala.core import TRUE, Expr, Function, Local, let
from chcc.frontends.scala.places import Place, ill_typed, unsupported
from chcc.frontends.scala.types import (
    BIGINT,
    BOOLEAN,
    INT,
    LONG,
    UNIT,
    Known,
    Type,
    Unknown,
    resolve,
    settle,
    widen,
)


class _Step(NamedTuple):
    """A checked statement: how it wraps what follows it, and the scope that it leaves."""

    wrap: Callable[[Expr], Expr]
    scope: Scope
    required: bool = False


def _wrap(steps: Sequence[_Step], body: Expr, requirements: bool = False) -> Expr:
    for step in reversed(steps):
        body = step.wrap(body) if requirements or not step.required else body
    return body


class Checker(Applications):
    def __init__(self, declarations: Declarations) -> None:
        super().__init__(declarations)
        self._numbers = count()
        self._headers: dict[Method, Header] = {}
        self._unchecked: dict[Function, Method] = {}

    def new_local(self, name: str, type_: Type) -> Local:
        return Local("" if "$" in name else name, next(self._numbers), type_)

    def header(self, method: Method) -> Header:
        if method not in self._headers:
            self._headers[method] = header = self._declare(method)
            self._unchecked[header.function] = method
        return self._headers[method]

    def complete(self, function: Function) -> Function:
        """Check the function's body, unless that is done or under way."""
        if method := self._unchecked.pop(function, None):
            self._define(method, self._headers[method])
        return function

    def _declare(self, method: Method) -> Header:
        definition, scope = method.definition, Scope(method.scope, method.definition.name)
        lists: list[tuple[Local, ...]] = []
        if receiver := method.receiver:
            this = self.new_local("this", Known(receiver, tuple(map(Known, receiver.parameters))))
            for cls in receiver.lineage:
                names = (*cls.fields, *self.declarations.classes[cls].methods, "copy")
                scope.terms.update((name, [MemberOf(this)]) for name in names)
            scope.define("this", this)
            scope = Scope(scope)
            lists.append((this,))
        own = scope.bind_types(definition.type_parameters)
        lists += [self.bind(parameters, None, scope) for parameters in definition.parameters]
        result = scope.type(definition.result) if definition.result else Unknown()
        parameters = tuple(local for group in lists for local in group)
        function = Function(definition.name, definition.place, parameters, result)
        is_method = method.receiver or "extension" in definition.marks
        function.marks = definition.marks | ({"method"} if is_method else set())
        function.owner, function.arities = method.scope.name, tuple(map(len, lists))
        function.type_parameters = scope.type_parameters
        function.outer = tuple(method.scope.locals())
        return Header(function, scope, own, tuple(lists))

    def bind(
        self, parameters: Sequence[s.Parameter], given: Sequence[Type] | None, scope: Scope
    ) -> tuple[Local, ...]:
        locals_ = []
        for position, parameter in enumerate(parameters):
            name, declared, place = parameter.name, parameter.type, parameter.place
            if name in scope.terms and name != "_":
                raise ill_typed(f"the parameter `{name}` is defined twice", place)
            if given is not None:
                type_ = given[position]
            elif declared:
                type_ = scope.type(declared)
            else:
                raise ill_typed(f"the parameter `{name}` needs a type", place)
            locals_.append(self.new_local(name, type_))
            scope.define(name, locals_[-1])
        return tuple(locals_)

    def _define(self, method: Method, header: Header) -> None:
        function, written = header.function, method.definition.body
        self.check_override(method)
        overrides = self.overrides(method)
        if written is None:
            function.body = self.dispatch(method, overrides, None)
            return
        statements, last, postconditions = contracts.outline(written)
        steps = self._steps(statements, header.scope, may_require=True)
        scopes = [header.scope, *(step.scope for step in steps)]
        if method.definition.result:
            result = self.check(last, scopes[-1], function.result)
        else:
            result = self.infer(last, scopes[-1])
            function.result = settle(result.type)
        function.body = _wrap(steps, result)
        if required := [position for position, step in enumerate(steps) if step.required]:
            if "val" in function.marks:  # it runs at construction, where nothing calls it
                raise unsupported("`require` inside a `val`", function.place)
            function.precondition = Function("", function.place, function.parameters, BOOLEAN)
            function.precondition.body = _wrap(steps[: required[-1] + 1], TRUE, requirements=True)
        if postconditions:
            value = self.new_local("res", function.result)
            checks: Expr = core.NOTHING
            for ensuring, seen in reversed(postconditions):
                claims = self._claims(ensuring, scopes[seen], value)
                checks = let(None, _wrap(steps[:seen], claims), checks)
            function.postcondition = core.Lambda((value,), checks, UNIT)
            if len(postconditions) == 1 and contracts.is_holds(postconditions[0][0]):
                function.marks |= {"holds"}
        if overrides:
            if function.precondition or function.postcondition:
                what = f"overriding `{function.name}`, which has a contract,"
                raise unsupported(what, function.place)
            function.body = self.dispatch(method, overrides, function.body)

    def _claims(self, ensuring: s.Ensuring, scope: Scope, value: Local) -> Expr:
        named = isinstance(ensuring.condition, s.Name) and any(
            isinstance(symbol, Method) and any(symbol.definition.parameters)
            for symbol in scope.lookup(ensuring.condition.name)
        )
        claims = self.function(contracts.postcondition(ensuring, named), scope, [value.type], UNIT)
        return let(claims.locals[0], value, claims.body)

    def _steps(
        self, statements: Sequence[s.Statement], scope: Scope, may_require: bool = False
    ) -> list[_Step]:
        """One step for each statement. Adjacent functions may call each other."""
        steps: list[_Step] = []
        if later := [each.name for each in statements if isinstance(each, s.Def)]:
            scope = Scope(scope)
            scope.terms.update((name, [Later(name)]) for name in later)
        for are_functions, run in groupby(statements, lambda each: isinstance(each, s.Def)):
            if are_functions:
                steps += self._functions([each for each in run if isinstance(each, s.Def)], scope)
                scope = steps[-1].scope
            else:
                for statement in run:
                    steps.append(self._step(statement, scope, may_require))
                    scope = steps[-1].scope
        return steps

    def _functions(self, definitions: Sequence[s.Def], outer: Scope) -> list[_Step]:
        scope = Scope(outer)
        methods = [Method(definition, scope) for definition in definitions]
        for method in methods:
            scope.define(method.definition.name, method)
        functions = [self.complete(self.header(method).function) for method in methods]
        return [_Step(_statement(core.Declare(function)), scope) for function in functions]

    def _step(self, statement: s.Statement, scope: Scope, may_require: bool) -> _Step:
        if may_require and (condition := contracts.requirement(statement)):
            required = self.check(condition, scope, BOOLEAN)
            return _Step(lambda rest: core.both(required, rest), scope, required=True)
        inner = Scope(scope)
        match statement:
            case s.Val(written, declared, source, place):
                if declared:
                    value = self.check(source, scope, type_ := scope.type(declared))
                else:
                    type_ = (value := self.infer(source, scope)).type
                pattern = PatternChecker(inner, self.new_local).check(written, type_)
                if pattern == core.Pattern(pattern.local):
                    return _Step(lambda rest: let(pattern.local, value, rest), inner)
                parts = core.subpatterns(pattern)
                safe = all(p == core.Pattern(p.local) or (p.cls and p.cls.is_tuple) for p in parts)
                return _Step(
                    lambda rest: core.Match(
                        value, (core.Case(pattern, TRUE, rest),), rest.type, None if safe else place
                    ),
                    inner,
                )
            case s.Import():
                self.declarations.import_into(statement, inner)
            case s.Alias():
                inner.types[statement.name] = Alias(statement, scope)
            case s.Template() | s.Def():
                raise unsupported(f"the local class or object `{statement.name}`", statement.place)
            case _:
                return _Step(_statement(self.infer(statement, scope, UNIT)), scope)
        return _Step(lambda rest: rest, inner)

    def check(self, expr: s.Expr, scope: Scope, expected: Type) -> Expr:
        return coerce(self.infer(expr, scope, expected), expected, expr.place)

    def infer(self, expr: s.Expr, scope: Scope, hint: Type | None = None) -> Expr:
        """Type an expression. The `hint` guides literals and generics, but is not enforced."""
        hint = None if hint is None else resolve(hint)
        expr = contracts.expand_notation(expr) or expr
        match expr:
            case s.Literal(bool(truth)):
                return core.Const(truth, BOOLEAN)
            case s.Literal(int(number), _, long):
                own = LONG if long else INT
                choices = [hint, own] if hint and is_number(hint) and hint != INT else [own]
                return core.Const(number, next((t for t in choices if fits(number, t)), BIGINT))
            case s.Literal():
                raise unsupported("a string", expr.place)
            case s.Tuple(items, place):
                cls = scope.tuple_class(len(items), place)
                return self.construct(cls, items, scope, hint, place) if items else core.NOTHING
            case s.If(condition, then, otherwise, place):
                test = self.check(condition, scope, BOOLEAN)
                hint = UNIT if otherwise is None else hint
                arms = [(then, scope), (otherwise or s.Tuple((), place), scope)]
                (yes, no), type_ = self._branches(arms, hint)
                return core.If(test, yes, no, type_)
            case s.Match(subject, cases, place) if subject is not None:
                return self._match(self.infer(subject, scope), cases, scope, hint, place)
            case s.Block(statements):
                leading, last = contracts.split_block(statements, expr)
                steps = self._steps(leading, scope)
                return _wrap(steps, self.infer(last, steps[-1].scope if steps else scope, hint))
            case s.Ascribe(value, declared):
                local = self.new_local("", scope.type(declared))
                return let(local, self.check(value, scope, local.type), local)
            case s.Ensuring(body):
                result = self.infer(body, scope, None if hint == UNIT else hint)
                local = self.new_local("", result.type)
                return let(local, result, let(None, self._claims(expr, scope, local), local))
            case s.Lambda() | s.Match():
                advice = "pass it directly to a library method such as `map`"
                raise unsupported("a function value", expr.place, advice)
            case s.Named():
                raise unsupported("assignment", expr.place)
        return self.application(expr, scope, hint)

    def _branches(
        self, arms: Sequence[tuple[s.Expr, Scope]], hint: Type | None
    ) -> tuple[list[Expr], Type]:
        branches: list[tuple[Expr, Place]] = []
        guide: Type | None = None if isinstance(hint, Unknown) else hint
        for body, scope in arms:
            branches.append((self.infer(body, scope, guide), body.place))
            if guide is None and not is_number(branches[-1][0].type):
                guide = widen(branches[-1][0].type)
        return reconcile(branches, hint)

    def _match(
        self, subject: Expr, cases: Sequence[s.Case], scope: Scope, hint: Type | None, place: Place
    ) -> Expr:
        if not cases:
            raise ill_typed("this `match` has no cases", place)
        tests, arms = [], []
        for case in cases:
            inner = Scope(scope)
            pattern = PatternChecker(inner, self.new_local).check(case.pattern, subject.type)
            tests.append((pattern, self.check(case.guard, inner, BOOLEAN) if case.guard else TRUE))
            arms.append((case.body, inner))
        bodies, type_ = self._branches(arms, hint)
        checked = tuple(core.Case(*test, body) for test, body in zip(tests, bodies))
        return core.Match(subject, checked, type_, place)


def _statement(value: Expr) -> Callable[[Expr], Expr]:
    return lambda rest: let(None, value, rest)
