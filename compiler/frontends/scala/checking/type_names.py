"""The meaning of written types and paths."""

from collections.abc import Sequence

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.namespaces import Body
from chcc.frontends.scala.checking.scopes import (
    Alias,
    Entry,
    Namespace,
    Scope,
    Space,
    Symbol,
    symbols_of,
)
from chcc.frontends.scala.checking.symbols import Constructor, Generic, Unavailable
from chcc.frontends.scala.places import Place, ill_typed, not_understood, unsupported
from chcc.frontends.scala.types import (
    FUNCTION,
    UNIT,
    Class,
    Known,
    Type,
    Unknown,
    components,
    substitute,
)
from chcc.ir.diagnostics import CompileError


def lookup_path(
    path: Sequence[str], scope: Scope, place: Place, space: Space = "term", extractor: bool = False
) -> list[Symbol]:
    if len(path) == 1:
        return scope.lookup(path[0], place, space, extractor)
    found = lookup_path(path[:-1], scope, place)
    for owner in found:
        if isinstance(owner, Namespace):
            return symbols_of(owner.find(space, path[-1], scope))
    return [each for each in found if isinstance(each, Unavailable)]


def unavailable(name: str, symbol: Unavailable, place: Place) -> CompileError:
    return unsupported(f"`{name}`", place, symbol.message)


def generic(path: tuple[str, ...], scope: Scope, place: Place) -> Generic:
    singleton = path[-1] == "type"
    name = ".".join(path)
    for symbol in lookup_path(path[:-1], scope, place) if singleton else ():
        if isinstance(symbol, Body) and symbol.cls:
            return _of_class(symbol)
        if isinstance(symbol, Constructor) and symbol.cls.library and not symbol.cls.fields:
            return Generic((), Known(symbol.cls, tuple(Unknown() for _ in symbol.cls.parameters)))
    for symbol in () if singleton else lookup_path(path, scope, place, "type"):
        match symbol:
            case Generic():
                return symbol
            case Body():
                return _of_class(symbol)
            case Alias():
                return _expand(symbol)
            case Unavailable():
                raise unavailable(name, symbol, place)
    raise not_understood(f"the type `{name}` is not defined, or not supported", place)


def _of_class(body: Body) -> Generic:
    cls = body.lineage[0].cls
    assert cls
    # `case object Nil extends List[Nothing]` has a parameter that no one writes: it fits any list.
    hidden = {p: Unknown() for p in cls.parameters if "phantom" in p.marks}
    return Generic(body.written, substitute(cls.type, hidden))


def _expand(alias: Alias) -> Generic:
    definition = alias.definition
    if isinstance(definition.type, s.Refused):
        raise definition.type.error
    if alias.expanding:
        raise ill_typed(f"the type `{definition.name}` is defined by itself", definition.place)
    alias.expanding = True
    try:
        scope = Scope(alias.scope)
        written = bind_types(definition.type_parameters, scope)
        return Generic(tuple(filter(None, written)), type_of(definition.type, scope))
    finally:
        alias.expanding = False


def bind_types(parameters: Sequence[s.TypeParameter], scope: Scope) -> tuple[Class | None, ...]:
    """Declare type parameters. `U >: T` gets `None`: it is taken at `T`, which a call may widen."""
    bound: list[Class | None] = []
    for name, variance, lower_bound, _ in parameters:
        bound.append(cls := None if lower_bound else Class(name, "parameter"))
        if cls:
            cls.variance = variance
            scope.level.entries["type", name] = [Entry(Generic((), Known(cls)))]
    for cls, (name, _, lower_bound, upper_bound) in zip(bound, parameters):
        if lower_bound:
            scope.level.entries["type", name] = [Entry(Generic((), type_of(lower_bound, scope)))]
        if cls and upper_bound and upper_bound.path not in (("Any",), ("AnyRef",)):
            limit = type_of(upper_bound, scope)
            if (
                not isinstance(limit, Known)
                or limit.cls.kind == "basic"
                or cls.type in components(limit)
            ):
                raise unsupported(f"the bound `{upper_bound.place.text}`", upper_bound.place)
            cls.parents = [limit]
    scope.type_parameters += tuple(filter(None, bound))
    return tuple(bound)


def tuple_class(size: int, scope: Scope, place: Place) -> Class:
    if size == 0:
        return UNIT.cls
    predefined = list(scope.outwards())[-1]
    for symbol in predefined.lookup(f"Tuple{size}", place, "type"):
        if isinstance(symbol, Body) and (cls := symbol.lineage[0].cls):
            return cls
    raise unsupported(f"a tuple of {size} values", place)


def type_of(name: s.TypeName, scope: Scope) -> Type:
    args = tuple([type_of(arg, scope) for arg in name.args])
    if name.path == ("()",):
        return Known(tuple_class(len(args), scope, name.place), args)
    if name.path == ("=>",) and args:
        return Known(FUNCTION, args)
    parameters, meaning = generic(name.path, scope, name.place)
    if len(parameters) != len(args):
        message = f"`{name.path[-1]}` takes {len(parameters)} type arguments, not {len(args)}"
        raise not_understood(message, name.place)
    return substitute(meaning, dict(zip(parameters, args)))
