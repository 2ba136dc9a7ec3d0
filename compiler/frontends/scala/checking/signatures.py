"""The signatures of methods, fields and constructors."""

from collections.abc import Callable

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import members
from chcc.frontends.scala.checking.coercions import coerce
from chcc.frontends.scala.checking.scopes import Method, Scope
from chcc.frontends.scala.checking.typer import Signature, Slot, Slots, Typer, Use
from chcc.frontends.scala.core import Expr, Local
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.subtyping import snapshot
from chcc.frontends.scala.types import COUNT, Class, Guess, Known, Type, resolve
from chcc.frontends.scala.unit import Field


def of_member(typer: Typer, member: members.Member, use: Use) -> Signature:
    if isinstance(member, Method):
        return of_method(typer, member, use)
    cls = member.cls

    def build(args: tuple[Expr, ...], _: dict[Class, Type], type_: Type) -> Expr:
        return core.Select(args[0], cls, list(cls.fields).index(member.name), type_)

    this = Slots((Slot("this", cls.type),), "this")
    return Signature(
        member.name, cls.parameters, (), (this,), lambda: cls.fields[member.name], build, cls
    )


def of_method(typer: Typer, method: Method, use: Use) -> Signature:
    header, receiver = typer.header(method), method.receiver
    function = header.function
    counts = "@count" in function.marks and not members.follows_stainless(use.scope, receiver)

    def build(args: tuple[Expr, ...], binding: dict[Class, Type], type_: Type) -> Expr:
        types = tuple(binding.get(each, each.type) for each in function.type_parameters)
        return core.Call(function, args, type_, use.place, types)

    lists = [Slots((Slot("this", receiver.type),), "this")] if receiver else []
    for written, locals_ in zip(method.definition.parameters, header.lists[len(lists) :]):
        slots = (_slot(typer, method, each, local) for each, local in zip(written.items, locals_))
        lists.append(Slots(tuple(slots), written.mode))
    inferred = (
        *(_own_parameters(typer, receiver) if receiver else ()),
        *filter(None, header.written),
    )
    result: Callable[[], Type] = (lambda: COUNT) if counts else lambda: typer.result(method)
    generics = header.written
    if function.library and "extension" in function.marks and use.types:
        generics = generics[-len(use.types) :]  # the receiver gives the others
    return Signature(function.name, inferred, generics, tuple(lists), result, build, receiver)


def _own_parameters(typer: Typer, cls: Class) -> tuple[Class, ...]:
    """A local class also has the type parameters of the function around it, which are fixed."""
    outside = typer.bodies[cls].header.parent
    return cls.parameters[len(outside.type_parameters) if outside else 0 :]


def _slot(typer: Typer, method: Method, parameter: s.Parameter, local: Local) -> Slot:
    header, by_name = typer.header(method), "by-name" in parameter.marks
    assert isinstance(local.type, Known)
    type_ = local.type.args[0] if by_name else local.type
    position = header.function.parameters.index(local) - bool(method.receiver)
    for source in [method] if parameter.default else members.overridden(typer, method):
        written = [each for group in source.definition.parameters for each in group.items][position]
        if written.default:
            inner = typer.header(source)
            default = _default(typer, written.default, inner.scope, inner.function.parameters)
            return Slot(parameter.name, type_, default, by_name)
    return Slot(parameter.name, type_, None, by_name)


def _default(
    typer: Typer, written: s.Expr, scope: Scope, parameters: tuple[Local, ...]
) -> Callable[[Type], Expr]:
    def check(type_: Type) -> Expr:
        value = typer.check(written, scope, type_)
        if any(part in parameters for part in traversal.free_locals(value)):
            raise unsupported("a default argument that uses a parameter", written.place)
        return value

    return check


def of_constructor(
    typer: Typer, cls: Class, place: Place, original: Local | None = None
) -> Signature:
    """The signature of `cls(...)`, or of `original.copy(...)`."""
    body = typer.declarations.hierarchy.link(cls)
    typer.declarations.hierarchy.complete()
    if cls.error:
        raise unsupported(f"the class `{cls.name}`", place, cls.error.message)

    def slot(parameter: s.Parameter) -> Slot:
        name, type_ = parameter.name, cls.fields[parameter.name]
        if original and isinstance(source := resolve(original.type), Known):
            kept = Field(cls, name).of(original, source)
            return Slot(name, type_, lambda wanted: coerce(kept, wanted, place))
        default = parameter.default
        return Slot(name, type_, _default(typer, default, body.header, ()) if default else None)

    def build(args: tuple[Expr, ...], _: dict[Class, Type], type_: Type) -> Expr:
        own = snapshot(type_)
        widens = "variant" in cls.marks and isinstance(own, Known)  # to its enum, if it is inferred
        return core.New(
            cls, args, Guess(*own) if widens and isinstance(own, Known) else type_, place
        )

    lists = [Slots(tuple(map(slot, each.items)), each.mode) for each in body.template.parameters]
    if cls.kind != "object" and (not lists or lists[0].mode):
        lists.insert(0, Slots(()))
    inferred = _own_parameters(typer, cls)
    return Signature(cls.name, inferred, body.written, tuple(lists), lambda: cls.type, build)
