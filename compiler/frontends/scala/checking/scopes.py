"""Symbols, and the scopes that names are looked up in."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.core import Local
from chcc.frontends.scala.places import Place, ill_typed, unsupported
from chcc.frontends.scala.types import FUNCTION, UNIT, Class, Known, Type, substitute


class Method:
    """A `def` as declared. It is checked when first needed, so an unused library costs nothing."""

    def __init__(self, definition: s.Def, scope: "Scope", receiver: Class | None = None) -> None:
        self.definition = definition
        self.scope = scope
        self.receiver = receiver


class MemberOf(NamedTuple):
    """A member of the enclosing class, named without `this`."""

    this: Local


class Intrinsic(NamedTuple):
    """A library function that the checker itself implements."""

    name: str


class Later(NamedTuple):
    """A function that the block defines further on, which already hides its namesakes."""

    name: str


class Generic(NamedTuple):
    """A class or an alias: the type that it means, over the parameters that it is written with."""

    parameters: tuple[Class, ...]
    type: Type


class Alias:
    """A type alias, which may mention types that are declared after it."""

    def __init__(self, definition: s.Alias, scope: "Scope") -> None:
        self.definition = definition
        self.scope = scope
        self.expanding = False

    def expand(self) -> Generic:
        alias = self.definition
        if self.expanding:
            raise ill_typed(f"the type `{alias.name}` is defined by itself", alias.place)
        self.expanding = True
        scope = Scope(self.scope)
        generic = Generic(scope.bind_types(alias.type_parameters), scope.type(alias.type))
        self.expanding = False
        return generic


class Scope:
    """A level of nesting. An object is its scope."""

    def __init__(self, parent: "Scope | None", name: str | None = None) -> None:
        self.parent = parent
        self.name: str = name if name is not None else parent.name if parent else ""
        self.terms: dict[str, list[Symbol]] = {}
        self.types: dict[str, Generic | Alias] = {}
        self.imports: list[tuple[Scope, str, str]] = []  # from where, which name, and as what
        self._variables: list[Local] = []
        self.type_parameters: tuple[Class, ...] = parent.type_parameters if parent else ()

    def define(self, name: str, symbol: "Symbol") -> None:
        self.terms.setdefault(name, []).append(symbol)
        if isinstance(symbol, Local):
            self._variables.append(symbol)

    def outwards(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    @property
    def library(self) -> "Scope":
        return list(self.outwards())[-1]

    def candidates(self, name: str) -> Iterator[tuple["Scope", str]]:
        """Where a name may be defined, and under which name there, nearest first."""
        for scope in self.outwards():
            yield scope, name
            for origin, original, alias in reversed(scope.imports):
                if alias == name and original != "_":
                    yield origin, original
            hidden = [origin for origin, *renaming in scope.imports if renaming == [name, "_"]]
            for origin, original, _ in reversed(scope.imports):
                if original == "_" and origin not in hidden:
                    yield origin, name

    def lookup(self, name: str) -> "list[Symbol]":
        found = (scope.terms[key] for scope, key in self.candidates(name) if key in scope.terms)
        return next(found, [])

    def lookup_path(self, path: tuple[str, ...]) -> "list[Symbol]":
        if len(path) == 1:
            return self.lookup(path[0])
        owner = self.object(path[:-1])
        return owner.terms.get(path[-1], []) if owner else []

    def object(self, path: tuple[str, ...]) -> "Scope | None":
        return next((found for found in self.lookup_path(path) if isinstance(found, Scope)), None)

    def locals(self) -> list[Local]:
        """The variables in scope, shadowed ones too, outermost first."""
        return [local for scope in reversed(list(self.outwards())) for local in scope._variables]

    def bind_types(self, parameters: tuple[s.TypeParameter, ...]) -> tuple[Class, ...]:
        """Declare type parameters. `U >: T` is taken at `T`, as a `T` may stand for any type."""
        bound = []
        for parameter in parameters:
            name, lower_bound = parameter.name, parameter.lower_bound
            if lower_bound is None:
                bound.append(Class(name, "parameter"))
            meaning = self.type(lower_bound) if lower_bound else Known(bound[-1])
            self.types[name] = Generic((), meaning)
        self.type_parameters += tuple(bound)
        return tuple(bound)

    def generic(self, path: tuple[str, ...], place: Place) -> Generic:
        owner = self.object(path[:-1]) if len(path) > 1 else None
        places = self.candidates(path[0]) if len(path) == 1 else [(owner, path[-1])]
        for scope, key in places:
            if scope and (found := scope.types.get(key)):
                return found.expand() if isinstance(found, Alias) else found
        raise ill_typed(f"the type `{'.'.join(path)}` is not defined, or not supported", place)

    def tuple_class(self, size: int, place: Place) -> Class:
        if size == 0:
            return UNIT.cls
        for found in self.library.terms.get(f"Tuple{size}", ()):
            if isinstance(found, Class):
                return found
        raise unsupported(f"a tuple of {size} values", place)

    def type(self, name: s.TypeName) -> Type:
        args = tuple([self.type(arg) for arg in name.args])
        if name.path == ("()",):
            return Known(self.tuple_class(len(args), name.place), args)
        if name.path == ("=>",) and name.place.source.library:
            return Known(FUNCTION, args)
        parameters, meaning = self.generic(name.path, name.place)
        if len(parameters) != len(args):
            message = f"`{name.path[-1]}` takes {len(parameters)} type arguments, not {len(args)}"
            raise ill_typed(message, name.place)
        return substitute(meaning, dict(zip(parameters, args)))


Symbol: TypeAlias = Local | Method | Class | Scope | MemberOf | Intrinsic | Later
