"""The library functions that the checker itself implements."""

from collections.abc import Sequence

from chcc.frontends.conventions import MAX_DIGITS
from chcc.frontends.scala import core, traversal
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import calls, contracts, members
from chcc.frontends.scala.checking.numbers import convert, is_number
from chcc.frontends.scala.checking.scopes import Method, Scope
from chcc.frontends.scala.checking.type_names import type_of
from chcc.frontends.scala.checking.typer import Arguments, Signature, Slot, Slots, Typer, Use
from chcc.frontends.scala.core import (
    FALSE,
    NOTHING,
    TRUE,
    Check,
    Const,
    Expr,
    Prim,
    Site,
    let,
    negate,
)
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.subtyping import is_subtype
from chcc.frontends.scala.types import (
    BIGINT,
    BOOLEAN,
    FUNCTION,
    INT,
    LENGTH,
    UNIT,
    Class,
    Known,
    Type,
    Unknown,
    is_table,
    resolve,
)

_CHAINS = {"List": ("Cons", "Nil"), "Set": ("$Add", "$Empty")}
WITHOUT_ARGUMENTS = frozenset({"trivial", "???", "$throw", "$unspecified"})


def intrinsic(typer: Typer, name: str, use: Use) -> Expr:
    """`use` has the intrinsic's own argument list, and no other."""
    scope, place = use.scope, use.place
    args = [arg for group in use.lists for arg in group.items if isinstance(arg, s.Expr)]
    match name, args:
        case "assert" | "check" | "$claim", [condition, *_]:
            kind = core.POSTCONDITION if name == "$claim" else core.ASSERTION
            check = Check(Site(kind, condition.place), typer.check(condition, scope, BOOLEAN))
            # In older versions of Stainless, `check` is a Boolean.
            return let(None, check, TRUE) if name == "check" and use.hint == BOOLEAN else check
        case "require", _:
            raise unsupported("`require` inside an expression", place, "use `assert`")
        case "decreases", _:
            return NOTHING
        case "unfold" | "inline", [written]:
            value = typer.infer(written, scope, use.hint if name == "inline" else None)
            if isinstance(value, core.Call):
                value.function.marks -= {"@opaque"}
            return value if name == "inline" else let(None, Prim("unfold", (value,), UNIT), NOTHING)
        case "trivial", []:
            return TRUE
        case "???", []:
            return Prim("unknown", (), use.hint or Unknown(), place)
        case "$unspecified", []:
            return Prim("unspecified", (), use.hint or Unknown(), place)
        case ("error", [_]) | ("$throw", []):
            type_ = type_of(use.types[0], scope) if use.types else Unknown()
            kind = "unreachable error" if name == "error" else "unreachable throw"
            return let(None, Check(Site(kind, place), FALSE), core.fail(type_))
        case "print" | "println", _:
            return core.sequence([typer.infer(each, scope) for each in args], NOTHING)
        case "old" | "wrapping", [written]:
            value = typer.infer(written, scope, use.hint)
            return Prim(name, (value,), value.type, place)
        case "$length", [written]:
            return convert(typer.check(written, scope, INT), LENGTH, place)
        case "BigInt", [s.Literal(str(digits))] if digits.removeprefix("-").isdecimal():
            if len(digits) <= MAX_DIGITS:
                return Const(int(digits), BIGINT)
        case "BigInt", [s.Literal() as number]:
            return typer.check(number, scope, BIGINT)
        case "BigInt", [number] if is_number((value := typer.infer(number, scope)).type):
            return convert(value, BIGINT, place)
        case "List" | "Set" | "Map" | "Bag" | "Array", _ if use.lists:
            return _collection(typer, name, len(args), use)
        case "forall" | "exists" | "choose", [written]:
            return _quantifier(typer, name, _predicate(typer, written, use), use)
        case "$table" | "$everyKey", [executable, written]:
            function, exact = typer.infer(written, scope), typer.infer(executable, scope)
            assert isinstance(function, core.Closure)
            if name == "$table":
                return core.Table(function.locals[0], function.body, exact, exact.type)
            return core.Forall(function.locals, function.body, exact)
        case "PartialFunction", [written]:
            return _partial_function(typer, written, use)
    raise unsupported(f"this use of `{name}`", place)


def _predicate(typer: Typer, written: s.Expr, use: Use) -> core.Closure:
    """The argument of a quantifier, as a lambda."""
    given = [type_of(each, use.scope) for each in use.types]
    if isinstance(written, s.Lambda):
        types = given or [Unknown() for _ in written.parameters]
        value = typer.function(written, use.scope, Known(FUNCTION, (*types, BOOLEAN)))
    else:
        value = typer.infer(
            written, use.scope, Known(FUNCTION, (*given, BOOLEAN)) if given else None
        )
    type_ = resolve(value.type)
    if not isinstance(type_, Known) or type_.cls is not FUNCTION:
        raise unsupported("a quantifier over no function", use.place)
    if isinstance(value, core.Closure):
        return value
    bound = tuple(typer.local("x", each) for each in type_.args[:-1])
    return core.Closure(bound, Prim("apply", (value, *bound), BOOLEAN, use.place), type_, use.place)


def _quantifier(typer: Typer, name: str, test: core.Closure, use: Use) -> Expr:
    if name == "forall":
        return _forall(typer, test.locals, test.body, use)
    if name == "exists":
        return negate(_forall(typer, test.locals, _negated(test.body), use))
    chosen = typer.unit.pack(test.locals)
    return Prim("choose", (core.Lambda(test.locals, test.body, UNIT),), chosen.type, use.place)


def _forall(typer: Typer, bound: tuple[core.Local, ...], body: Expr, use: Use) -> Expr:
    """`forall(x => c.contains(x) ==> p)` is also `c.forall(x => p)`, which can be run."""
    match body:
        case core.If(core.Call(function, (collection, element)) as test, holds, Const(True)):
            owner = resolve(collection.type)
            ranges = function.library and function.name == "contains" and bound == (element,)
        case _:
            return core.Forall(bound, body)
    if not ranges or element in core.descendants(collection) or not isinstance(owner, Known):
        return core.Forall(bound, body)
    found = members.declared(typer, owner.cls, "forall", None)
    if owner.cls.root.name not in ("List", "Option", "Set") or not is_subtype(
        owner.args[0], element.type
    ):
        return core.Forall(bound, body)
    assert isinstance(found[0], Method)
    args = (
        collection,
        core.Closure(bound, holds, Known(FUNCTION, (element.type, BOOLEAN)), use.place),
    )
    exact = test._replace(function=typer.header(found[0]).function, args=args)
    applies = any(isinstance(node, Prim) and node.op == "apply" for node in core.descendants(holds))
    folds = not (traversal.callees(holds) or applies or is_table(owner))
    return core.Forall(bound, body, exact, folds=folds)


def _negated(condition: Expr) -> Expr:
    """Turn `a && b` into `a ==> !b`."""
    match condition:
        case core.If(first, second, Const(False)):
            return core.implies(first, negate(second))
    return negate(condition)


def _collection(typer: Typer, name: str, size: int, use: Use) -> Expr:
    """`List(a, b)`, `Map(k -> v)` and their like."""
    cls = typer.unit.library_class(name)
    element: Type = cls.parameters[0].type
    if name in ("Map", "Bag"):
        value = cls.parameters[1].type if name == "Map" else BIGINT
        element = Known(typer.unit.library_class("Tuple2"), (element, value))

    def build(items: tuple[Expr, ...], _: dict[Class, Type], type_: Type) -> Expr:
        if name in _CHAINS:
            link, end = map(typer.unit.library_class, _CHAINS[name])
            return core.Chain(link, (*items, core.New(end, (), type_)), type_)
        return _built(typer, name, items, type_, use)

    slots = Slots(tuple(Slot(str(position), element) for position in range(size)))
    signature = Signature(name, cls.parameters, cls.parameters, (slots,), lambda: cls.type, build)
    return calls.call(typer, signature, use._replace(lists=(Arguments(use.lists[0].items),)))[0]


def _built(typer: Typer, name: str, items: Sequence[Expr], type_: Type, use: Use) -> Expr:
    """An empty collection, to which the library's `$with` adds each item."""
    outermost = Scope(typer.declarations.outermost, file=use.scope.file)
    if name == "Array" and items:
        value, items = typer.call(items[0], "$alone", [], use), items[1:]
    else:
        value = typer.check(s.Member(s.Name(name, use.place), "empty", use.place), outermost, type_)
    for item in items:
        value = typer.call(value, "$with", [item], use)
    return typer.adapt(value, type_, use.scope, use.place)


def _partial_function(typer: Typer, written: s.Expr, use: Use) -> Expr:
    """A lambda with a `require`, or some cases, as a domain and a function on it."""
    place = use.place
    hint = use.hint and resolve(use.hint)
    given = [type_of(each, use.scope) for each in use.types]
    cls = typer.unit.library_class("~>")
    given = given or list(hint.args if isinstance(hint, Known) and hint.cls is cls else ())
    sides = given or [Unknown(), Unknown()]
    if len(sides) != 2 or (parts := contracts.domain_and_function(written)) is None:
        raise unsupported("this `PartialFunction`", place)
    domain = typer.function(parts[0], use.scope, Known(FUNCTION, (sides[0], BOOLEAN)))
    function = typer.function(parts[1], use.scope, Known(FUNCTION, tuple(sides)))
    assert isinstance(domain, core.Closure) and isinstance(function, core.Closure)
    defined = let(domain.locals[0], function.locals[0], domain.body)
    guarded = core.If(defined, function.body, core.fail(sides[1]), sides[1])
    return core.New(cls, (domain, function._replace(body=guarded)), Known(cls, tuple(sides)), place)
