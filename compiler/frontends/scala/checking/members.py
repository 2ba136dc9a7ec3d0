"""Inheritance: which members a class has, and which of them override which."""

from collections.abc import Sequence
from itertools import chain
from typing import TypeAlias

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.namespaces import home
from chcc.frontends.scala.checking.scopes import Method, Scope
from chcc.frontends.scala.checking.typer import Typer
from chcc.frontends.scala.places import ill_typed, unsupported
from chcc.frontends.scala.types import FUNCTION, Class, Known, Type, ancestor, settle, substitute
from chcc.frontends.scala.unit import Field

Member: TypeAlias = Method | Field


def declared(typer: Typer, cls: Class, name: str, asker: Scope | None) -> list[Member]:
    """The members of a name in a class and its ancestors, the overridden ones too."""
    if cls.kind == "parameter":
        return [each for bound in cls.parents for each in declared(typer, bound.cls, name, asker)]
    body = typer.bodies.get(cls)
    symbols = [entry.symbol for entry in body.members("term", name, asker)] if body else []
    found: list[Member] = [each for each in symbols if isinstance(each, Method | Field)]
    if len(found) > 1 or cls.library:
        return [each for each in found if asker is None or in_dialect(each, asker)]
    return found


def in_dialect(member: Member, scope: Scope) -> bool:
    """Some members of the library mean one thing in Stainless, and another in Scala itself."""
    if isinstance(member, Field) or not member.definition.marks & {"@stainless", "@standard"}:
        return True
    return ("@stainless" in member.definition.marks) == follows_stainless(scope, member.receiver)


def follows_stainless(scope: Scope, cls: Class | None) -> bool:
    """Whether a class of the library is Stainless's in this file. Only that one has a `Cons`."""
    file = scope.file
    if cls is None or cls.root.name not in ("List", "Option", "Either", "Set", "Map"):
        return file.imports_stainless() or file.source.library
    package = "collection" if cls.root.name == "List" else "lang"
    return file.source.library or file.follows_stainless(package, cls.root.name)


def visible(typer: Typer, cls: Class, name: str, asker: Scope) -> list[Member]:
    """The members of a name that a class has, without those that are overridden."""
    found = declared(typer, cls, name, asker)
    if len(found) < 2:
        return found
    shapes = [shape(typer, each, cls) for each in found]
    return [
        each for position, each in enumerate(found) if shapes[position] not in shapes[:position]
    ]


def owner(member: Member) -> Class:
    cls = member.cls if isinstance(member, Field) else member.receiver
    assert cls
    return cls


def shape(typer: Typer, member: Member, cls: Class | None) -> list[Type]:
    """The types of the parameters, as `cls` sees them: what an override has in common with it."""
    if isinstance(member, Field):
        return []
    header = typer.header(member)
    binding = seen_from(cls, member.receiver) if cls and member.receiver else {}
    for position, own in enumerate(filter(None, header.written)):
        binding[own] = placeholder(position)
    parameters = header.function.parameters[bool(member.receiver) :]
    return [settle(substitute(local.type, binding)) for local in parameters]


def placeholder(position: int) -> Known:
    """A type that stands for a method's own type parameter, whatever its name."""
    return Known(FUNCTION, (Known(FUNCTION),) * position)


def seen_from(cls: Class, above: Class) -> dict[Class, Type]:
    """The type parameters of an ancestor, in terms of those of `cls`."""
    type_ = ancestor(cls.type, above)
    assert type_
    return above.binding(type_.args)


def overridden(typer: Typer, method: Method) -> list[Method]:
    """The methods of the ancestors that this one replaces, nearest first."""
    cls, definition = method.receiver, method.definition
    if cls is None or not cls.parents or "private" in definition.marks:
        return []
    inherited = declared(typer, cls, definition.name, None)
    others = [each for each in inherited if isinstance(each, Method) and each.receiver is not cls]
    return [each for each in others if shape(typer, each, cls) == shape(typer, method, cls)]


def implementations(typer: Typer, method: Method, cls: Class) -> list[Member]:
    """What implements a method in a subclass: the winner, then the others in linearization."""
    wanted = shape(typer, method, cls)
    body = typer.bodies[cls]
    private = {
        e.symbol
        for e in body.entries.get(("term", method.definition.name), ())
        if "private" in e.marks
    }
    found = [
        each
        for each in declared(typer, cls, method.definition.name, None)
        if each not in private and is_concrete(each) and shape(typer, each, cls) == wanted
    ]
    for each in found:
        if isinstance(each, Method):
            _check_parameters(each, method)
    winner = found[0] if found else None
    if isinstance(winner, Method) and "override" not in winner.definition.marks:
        for rival in (owner(each) for each in found if owner(each) not in owner(winner).lineage):
            message = f"`{cls.name}` inherits `{method.definition.name}` from `{rival.name}` too"
            raise ill_typed(message, winner.definition.place)
    return found


def is_concrete(member: Member) -> bool:
    return isinstance(member, Field) or member.definition.body is not None


def check_declaration(typer: Typer, method: Method) -> None:
    """Refuse a second definition, and an override that dispatch would miss."""
    definition, cls = method.definition, method.receiver
    namesakes = home(method.scope).entries.get(("term", definition.name), [])
    for other in (each.symbol for each in namesakes if not method.scope.file.source.library):
        if other is method:
            break
        same_file = isinstance(other, Method) and other.scope.file is method.scope.file
        rival = (
            other if isinstance(other, Field) or (isinstance(other, Method) and same_file) else None
        )
        if rival and shape(typer, rival, cls) == shape(typer, method, cls):
            raise ill_typed(f"`{definition.name}` is defined twice", definition.place)
    if cls and "override" in definition.marks and not overridden(typer, method):
        inherited = declared(typer, cls, definition.name, None)
        if any(owner(each) is not cls for each in inherited):
            cls.error = unsupported("an override with other parameter types", definition.place)
            raise cls.error


def _check_parameters(override: Method, original: Method) -> None:
    """chcc takes a call's defaults from the static type, and Scala takes them from the value."""
    pairs = zip(*(_parameters(each) for each in (override, original)))
    for own, other in pairs if override is not original else ():
        new, old = own.default, other.default
        if new and old and (new.place.text != old.place.text or not isinstance(new, s.Literal)):
            raise unsupported("an override with another default", own.place)


def _parameters(method: Method) -> Sequence[s.Parameter]:
    return list(chain(*(each.items for each in method.definition.parameters)))
