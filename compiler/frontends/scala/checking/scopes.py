"""Scopes, and Scala's rules for which definition or import a name refers to."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.symbols import (
    ByName,
    Constructor,
    Generic,
    Intrinsic,
    Later,
    MemberOf,
    Unavailable,
    Variable,
)
from chcc.frontends.scala.core import Function, Local
from chcc.frontends.scala.places import Place, ill_typed
from chcc.frontends.scala.project import File
from chcc.frontends.scala.types import Class
from chcc.frontends.scala.unit import Field

Space: TypeAlias = Literal["term", "type"]
_NO_MARKS: frozenset[str] = frozenset()


class Method:
    """A `def` as declared. It is checked when first needed, so an unused library costs nothing."""

    def __init__(self, definition: s.Def, scope: "Scope", receiver: Class | None = None) -> None:
        self.definition = definition
        self.scope = scope
        self.receiver = receiver


class Alias:
    """A type alias, which may mention types that are declared after it."""

    def __init__(self, definition: s.Alias, scope: "Scope") -> None:
        self.definition = definition
        self.scope = scope
        self.expanding = False


class Entry(NamedTuple):
    symbol: "Symbol"
    marks: frozenset[str] = _NO_MARKS
    file: File | None = None


class Namespace:
    """The definitions of a block or a parameter list. Packages and classes extend it."""

    def __init__(self, name: str = "", home: "Namespace | None" = None) -> None:
        self.name = name
        self.home = home  # where it is defined
        self.entries: dict[tuple[Space, str], list[Entry]] = {}

    def define(self, name: str, symbol: "Symbol", marks: frozenset[str] = _NO_MARKS) -> None:
        self.entries["term", name] = [Entry(symbol, marks)]

    def find(self, space: Space, name: str, asker: "Scope") -> list[Entry]:
        """The members of this name that code in the scope `asker` may use."""
        return [each for each in self.entries.get((space, name), ()) if self.admits(each, asker)]

    def implicit_names(self, asker: "Scope") -> list[str]:
        found = (key for key, entries in self.entries.items() if any(map(is_implicit, entries)))
        return [name for space, name in found if space == "term"]

    def admits(self, entry: Entry, asker: "Scope") -> bool:
        for mark in entry.marks:
            access, _, qualifier = mark.removesuffix("]").partition("[")
            if access in ("private", "protected"):
                levels = [each.level for each in asker.outwards()]
                trusted = any(self.trusts(each, access == "protected") for each in levels)
                return trusted or any(each.is_inside(qualifier) for each in levels if qualifier)
        return True

    def is_inside(self, name: str) -> bool:
        return self.name == name or bool(self.home and self.home.is_inside(name))

    def trusts(self, other: "Namespace", subclasses: bool) -> bool:
        """Whether code in `other` may use private members, or with `subclasses` protected ones."""
        return other is self

    def yields(self, entry: Entry, asker: "Scope") -> bool:
        """Whether any import of the same name wins over this definition."""
        return False

    def inherits(self, space: Space, name: str) -> bool:
        return False


def is_implicit(entry: Entry) -> bool:
    return not entry.marks.isdisjoint(("implicit", "given"))


class Precedence(IntEnum):
    NONE = 0
    WILDCARD = 1
    NAMED = 2


class Imported:
    """An import. Its path is followed on first use, and leads to `None` if chcc cannot see it."""

    def __init__(self, statement: s.Import, follow: Callable[[], Namespace | None]) -> None:
        self.statement = statement
        self._follow = follow
        self._providing = False  # exports may lead back to themselves

    @cached_property
    def origin(self) -> Namespace | None:
        self.origin = Namespace()  # while the path is followed
        return self._follow()

    @property
    def unseen(self) -> Unavailable:
        return Unavailable(
            f"it may come from `{self.statement.place.text}`, which chcc cannot read"
        )

    def provide(self, space: Space, name: str, asker: "Scope") -> tuple[list[Entry], Precedence]:
        if self._providing:
            return [], Precedence.NONE
        self._providing = True
        try:
            return self._provide(space, name, asker)
        finally:
            self._providing = False

    def _provide(self, space: Space, name: str, asker: "Scope") -> tuple[list[Entry], Precedence]:
        statement = self.statement
        for original in (old for old, new in statement.aliases if new == name):
            if self.origin and (found := self.origin.find(space, original, asker)):
                return found, Precedence.NAMED
            other: Space = "type" if space == "term" else "term"
            if not self.origin or not self.origin.find(other, original, asker):
                return [Entry(self.unseen)], Precedence.NAMED
        mentioned = any(old == name for old, _ in statement.aliases)
        if mentioned or not (statement.wildcard or statement.givens) or not self.origin:
            return [], Precedence.NONE
        found = [
            each
            for each in self.origin.find(space, name, asker)
            if ("given" not in each.marks and statement.wildcard)
            or (is_implicit(each) and statement.givens)
        ]
        return found, Precedence.WILDCARD if found else Precedence.NONE


class Scope:
    """A point in the program: a namespace of definitions, or an import, and all that is around it.

    An import holds from its own line on, so it opens a scope that shares the `level` before it.
    """

    def __init__(
        self,
        parent: "Scope | None",
        namespace: Namespace | None = None,
        name: str | None = None,
        imported: Imported | None = None,
        file: File | None = None,
    ) -> None:
        self.parent = parent
        self.imported = imported
        self.level: Namespace = parent.level if imported and parent else namespace or Namespace()
        self.name: str = name if name is not None else parent.name if parent else ""
        self.file: File = file or (parent.file if parent else File("", ""))
        self.type_parameters: tuple[Class, ...] = parent.type_parameters if parent else ()
        self.function: Function | None = parent.function if parent else None
        self.selves: dict[Class, Local] = parent.selves if parent else {}  # `this`, innermost last

    def outwards(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def lookup(
        self, name: str, place: Place, space: Space = "term", extractor: bool = False
    ) -> "list[Symbol]":
        """What a name means. An inner binding shadows only those of no higher precedence.

        An `extractor` is no method with parameters, or `h :: t` would find a list's own `::`.
        """
        eligible = _extractors if extractor else list[Entry]
        found: list[Entry] = []
        precedence, level, unseen = Precedence.NONE, self.level, None
        for scope in self.outwards():
            if imported := scope.imported:
                entries, own = imported.provide(space, name, self)
                if entries and not (entries := eligible(entries)):
                    continue
                if not found and imported.statement.wildcard and not imported.origin:
                    unseen = unseen or imported
                if not found or (scope.level is level and own > precedence):
                    found, precedence, level = entries, own, scope.level
                elif own > precedence or (own == precedence and scope.level is level):
                    _agree(found, entries, name, place)
            elif entries := eligible(scope.level.find(space, name, self)):
                if not scope.level.yields(entries[0], self):
                    if found and scope.level is not level:
                        _agree(found, entries, name, place)
                    scope.check_inherited(space, name, entries, place)
                    return symbols_of(entries)
                found = found or entries
                break
        if unseen and not (found and "fundamental" in found[0].marks):
            return [unseen.unseen]
        return symbols_of(found)

    def check_inherited(self, space: Space, name: str, entries: list[Entry], place: Place) -> None:
        """Scala 3 will not choose between an inherited member and a definition further out."""
        if self.parent and self.level.inherits(space, name):
            for outer in self.parent.outwards():
                rivals = outer.level.entries.get((space, name), [])
                if rivals and not rivals[0].file and not isinstance(entries[0].symbol, Unavailable):
                    raise ill_typed(f"`{name}` is both inherited and defined further out", place)


def symbols_of(entries: list[Entry]) -> "list[Symbol]":
    return list(dict.fromkeys(each.symbol for each in entries))


def _extractors(entries: list[Entry]) -> list[Entry]:
    return [each for each in entries if "parameterized" not in each.marks]


def _agree(found: list[Entry], rivals: list[Entry], name: str, place: Place) -> None:
    """Two bindings compete. The program is right only if they are one, so far as chcc can tell."""
    ours, theirs = symbols_of(found), symbols_of(rivals)
    if any(isinstance(each, Unavailable) for each in ours + theirs):
        found[:] = [Entry(each) for each in ours + theirs if isinstance(each, Unavailable)]
    elif ours != theirs:
        raise ill_typed(f"`{name}` is ambiguous here: two definitions or imports provide it", place)


Symbol: TypeAlias = (
    Local
    | Variable
    | ByName
    | Later
    | Method
    | Field
    | Constructor
    | Namespace
    | MemberOf
    | Intrinsic
    | Generic
    | Alias
    | Unavailable
)
