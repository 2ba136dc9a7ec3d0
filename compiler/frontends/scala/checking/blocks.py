"""Type-checks the statements of a block, whose definitions are in scope in all of it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import contracts, numbers
from chcc.frontends.scala.checking.namespaces import Body
from chcc.frontends.scala.checking.patterns import PatternChecker
from chcc.frontends.scala.checking.scopes import Entry, Method, Scope
from chcc.frontends.scala.checking.symbols import Intrinsic, Later, Variable
from chcc.frontends.scala.checking.type_names import type_of
from chcc.frontends.scala.checking.typer import Typer
from chcc.frontends.scala.core import TRUE, Expr, Function, let
from chcc.frontends.scala.parsing.sugar import binders
from chcc.frontends.scala.places import ill_typed, unsupported
from chcc.frontends.scala.subtyping import snapshot
from chcc.frontends.scala.types import BOOLEAN, UNIT, Type, components


class Step(NamedTuple):
    """A checked statement: how it wraps what follows it."""

    wrap: Callable[[Expr], Expr]
    requirement: Expr | None = None
    measure: Expr | None = None
    declaration: Expr | None = None


def wrap(steps: Sequence[Step], body: Expr, requirements: bool = False) -> Expr:
    for step in reversed(steps):
        required = requirements and step.requirement is not None
        body = step.wrap(core.both(step.requirement or TRUE, body) if required else body)
    return body


def check_block(
    typer: Typer, statements: Sequence[s.Statement], outside: Scope, may_require: bool = False
) -> tuple[list[Step], Scope]:
    """One step for each statement, and the scope after them."""
    if all(isinstance(each, s.Expr) for each in statements):
        return [_statement(typer, each, outside, may_require) for each in statements], outside
    scope = Scope(outside)
    scopes: list[Scope] = []
    defined: dict[int, Method | Body | None] = {}
    for position, statement in enumerate(statements):
        scopes.append(scope)
        match statement:
            case s.Import():
                scope = typer.declarations.importing(statement, scope)
            case s.Val(pattern):
                _announce(binders(pattern), scope)
            case s.Def() | s.Template() | s.Alias():
                if isinstance(statement, s.Def) and "extension" not in statement.marks:
                    _check_new(statement, scope)
                defined[position] = typer.declarations.define(statement, scope)
    typer.declarations.hierarchy.complete()
    steps = [
        _declaration(typer, defined[position])
        if position in defined
        else _statement(typer, statement, scopes[position], may_require)
        for position, statement in enumerate(statements)
    ]
    return _hoisted(steps, statements), scope


def _announce(variables: Sequence[s.Binder], scope: Scope) -> None:
    for each in variables:
        _check_new(each, scope)
    for each in variables:
        scope.level.define(each.name, Later(each.name))


def _check_new(definition: s.Def | s.Binder, scope: Scope) -> None:
    if ("term", definition.name) in scope.level.entries:
        raise ill_typed(f"`{definition.name}` is defined twice in this block", definition.place)


def _declaration(typer: Typer, defined: Method | Body | None) -> Step:
    def checked(method: Method) -> Function:
        return typer.complete(typer.header(method).function)

    if defined is None:
        return Step(lambda rest: rest)
    if isinstance(defined, Method):
        node: Expr = core.Declare(checked(defined))
    else:
        entries = (entry for each in defined.entries.values() for entry in each)
        nests = any(isinstance(entry.symbol, Body) for entry in entries)
        has_state = defined.is_object and defined.initializers
        if nests or has_state or "enum" in defined.template.marks:
            raise unsupported(f"this local `{defined.name}`", defined.template.place)
        if defined.cls and defined.cls.error:
            raise defined.cls.error
        methods = tuple(map(checked, defined.methods))
        declares = core.sequence([core.Declare(each) for each in methods], core.NOTHING)
        node = core.DeclareClass(defined.cls, methods) if defined.cls else declares
    return Step(lambda rest: let(None, node, rest), declaration=node)


def _hoisted(steps: list[Step], statements: Sequence[s.Statement]) -> list[Step]:
    """Move each definition before its first use, so that it assumes nothing that comes between.

    The steps keep their positions, so a moved one is joined to the step that needs it.
    """
    where: dict[object, int] = {}
    for position, step in enumerate(steps):
        for node in core.descendants(step.declaration) if step.declaration else ():
            where.update(dict.fromkeys((*traversal.declared(node), *_classes(node)), position))
    for position in range(len(steps)) if where else ():
        end = position
        while end < len(steps) and steps[end].declaration:
            end += 1
        later = sorted(
            {where[x] for x in _used(steps[position]) if where.get(x, -1) >= max(end, position + 1)}
        )
        for moved in later:
            if any(isinstance(each, s.Val) for each in statements[position:moved]):
                message = "this refers to a later definition, across a `val`"
                raise ill_typed(message, statements[position].place)
            steps[position] = _after(steps[moved], steps[position])
            steps[moved] = Step(lambda rest: rest)
    return steps


def _after(declaration: Step, step: Step) -> Step:
    return step._replace(wrap=lambda rest: declaration.wrap(step.wrap(rest)))


def _classes(node: Expr) -> list[object]:
    return [node.cls] if isinstance(node, core.DeclareClass | core.New) else []


def _used(step: Step) -> list[object]:
    """The local functions and classes that a step needs, itself or through them."""
    nodes = list(core.descendants(step.wrap(step.requirement or step.measure or core.NOTHING)))
    found: dict[object, None] = {}
    for node in nodes:
        found.update(dict.fromkeys(_classes(node)))
        for function in (
            (node.function,) if isinstance(node, core.Call) else traversal.declared(node)
        ):
            if function not in found and "nested" in function.marks:
                found[function] = None
                nodes += function.nodes
    return list(found)


def _statement(typer: Typer, statement: s.Statement, scope: Scope, may_require: bool) -> Step:
    if may_require and (condition := contracts.requirement(statement)):
        return Step(lambda rest: rest, requirement=typer.check(condition, scope, BOOLEAN))
    written = contracts.measures(statement)
    if written and scope.lookup("decreases", statement.place) == [Intrinsic("decreases")]:
        measure = typer.unit.pack([typer.infer(each, scope) for each in written])
        return Step(lambda rest: rest, measure=measure)
    match statement:
        case s.Val():
            return _value(typer, statement, scope)
        case s.Import():
            return Step(lambda rest: rest)
    assert isinstance(statement, s.Expr)
    value = typer.infer(statement, scope, UNIT)
    return Step(lambda rest: let(None, value, rest))


def _numbers_in(type_: Type) -> list[Type | None]:
    return [part if numbers.is_number(part) else None for part in components(type_)]


def _value(typer: Typer, definition: s.Val, scope: Scope) -> Step:
    written, declared, source, place, marks = definition
    if "@extern" in marks:
        raise unsupported("an `@extern` value", place)
    if declared:
        value = typer.check(source, scope, type_ := type_of(declared, scope))
        if not isinstance(written, s.Binder) and any(map(numbers.is_number, components(type_))):
            own = typer.infer(source, scope).type  # Scala only tests the parts for these types
            if _numbers_in(own) != _numbers_in(type_):
                raise unsupported("a pattern whose type converts numbers", place)
    else:
        value = typer.infer(source, scope)
        type_ = snapshot(numbers.named_type(value))
        value = typer.adapt(value, type_, scope, place) if numbers.is_number(type_) else value
    checker = PatternChecker(typer, scope, marks)
    pattern = checker.check(written, type_)
    for name in checker.bound if "var" in marks else ():
        ((local, *_),) = scope.level.entries["term", name]
        assert isinstance(local, core.Local)
        scope.level.entries["term", name] = [Entry(Variable(local))]
    if pattern == core.Pattern(pattern.local) and checker.case(pattern, TRUE, TRUE).guard is TRUE:
        return Step(lambda rest: let(pattern.local, value, rest))
    parts = traversal.subpatterns(pattern)
    safe = all(p == core.Pattern(p.local) or (p.cls and p.cls.is_tuple) for p in parts)

    def matched(rest: Expr) -> Expr:
        case = checker.case(pattern, TRUE, rest)
        return core.Match(value, (case,), rest.type, None if safe and case.guard is TRUE else place)

    return Step(matched)
