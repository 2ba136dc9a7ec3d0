"""The namespaces of packages, classes and objects."""

import os
from collections.abc import Callable

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.scopes import Entry, Imported, Method, Namespace, Scope, Space
from chcc.frontends.scala.checking.symbols import MemberOf, Unavailable
from chcc.frontends.scala.core import Local
from chcc.frontends.scala.project import File
from chcc.frontends.scala.types import Class
from chcc.frontends.scala.unit import Field

# What every class inherits. chcc implements the first few.
UNIVERSAL = frozenset(
    {"==", "!=", "equals", "isInstanceOf", "asInstanceOf", "toString", "hashCode", "##", "eq", "ne"}
    | {"getClass", "clone", "finalize", "notify", "notifyAll", "synchronized", "wait"}
)
OF_CASE_CLASSES = frozenset(
    {"copy", "canEqual", "productArity", "productElement", "productIterator", "productPrefix"}
    | {"productElementName", "productElementNames", "ordinal"}
)


class Package(Namespace):
    """Its members come from many files. `load` enters those that may define a name."""

    def __init__(self, name: str, home: "Package | None", load: Callable[[str], None]) -> None:
        super().__init__(name, home)
        self.load = load
        self.packages: dict[str, Package] = {}
        self.initializers: dict[File, list[Method]] = {}

    def package(self, name: str) -> "Package":
        if name not in self.packages:
            self.packages[name] = Package(name, self, self.load)
        return self.packages[name]

    def find(self, space: Space, name: str, asker: Scope) -> list[Entry]:
        """A file's own definitions win, and then those of the nearest file."""
        own = [each for each in super().find(space, name, asker) if each.file is asker.file]
        if own and not asker.file.source.library:
            return own
        self.load(name)
        entries = super().find(space, name, asker)
        if not entries and space == "term" and name in self.packages:
            return [Entry(self.packages[name])]
        if len(entries) <= 1 or entries[0].file is None:
            return entries
        distances = {each.file: _distance(each.file, asker.file) for each in entries if each.file}
        nearest = [file for file, far in distances.items() if far == min(distances.values())]
        if len(nearest) > 1 and not nearest[0].source.library:
            files = " and ".join(file.source.file for file in nearest[:2])
            return [Entry(Unavailable(f"both {files} define it"), file=nearest[0])]
        return [each for each in entries if each.file in nearest]

    def implicit_names(self, asker: Scope) -> list[str]:
        self.load("implicit")
        return super().implicit_names(asker)

    def trusts(self, other: Namespace, subclasses: bool) -> bool:
        inside = other.namespaces[0] if isinstance(other, View) else other
        return inside is self or (
            isinstance(other, Package) and self.trusts(other.home or Namespace(), False)
        )

    def yields(self, entry: Entry, asker: Scope) -> bool:
        return entry.file is not asker.file


def _distance(first: File, second: File) -> tuple[int, int]:
    """How far apart two files' folders are."""
    ours, theirs = (
        os.path.abspath(each.source.file).split(os.sep)[:-1] for each in (first, second)
    )
    shared = len(os.path.commonprefix([ours, theirs]))
    return -shared, len(ours) - shared


class Body(Namespace):
    """The members of a class or an object. An object that is no value has no `cls`."""

    def __init__(
        self,
        template: s.Template,
        outside: Scope,
        cls: Class | None,
        link: Callable[[Class], "Body"],
    ) -> None:
        super().__init__(template.name, home(outside))
        self.template = template
        self.cls = cls
        self.header = Scope(outside, name=template.name)  # with its type parameters
        self.scope = Scope(self.header, self)
        self.written: tuple[Class, ...] = ()  # those of its parameters that the source spells
        self.methods: list[Method] = []
        self.invariants: list[Method] = []
        self.initializers: list[Method] = []
        self.exports: list[Imported] = []
        self._link = link

    @property
    def is_object(self) -> bool:
        return "object" in self.template.marks

    @property
    def lineage(self) -> "list[Body]":
        if self.cls is None:
            return [self]
        self._link(self.cls)
        return [self._link(each) for each in self.cls.lineage]

    @property
    def companion(self) -> "Body | None":
        entries = self.home.entries.get(("term", self.name), []) if self.home else []
        bodies = (each.symbol for each in entries if isinstance(each.symbol, Body))
        return next((each for each in bodies if each.scope.file is self.scope.file), None)

    def members(self, space: Space, name: str, asker: Scope | None) -> list[Entry]:
        """Its own members of this name, then the inherited ones. `None` may use any."""
        return [
            entry
            for body in self.lineage
            for entry in body.entries.get((space, name), ())
            if (body is self or "private" not in entry.marks)
            and (asker is None or body.admits(entry, asker))
        ]

    def find(self, space: Space, name: str, asker: Scope) -> list[Entry]:
        found = [self._seen(each, name) for each in self.members(space, name, asker)]
        inherited = UNIVERSAL | OF_CASE_CLASSES if "case" in self.template.marks else UNIVERSAL
        if name not in inherited and (exported := self._exported(space, name, bool(found))):
            return exported
        if found or space == "type" or name not in inherited:
            return found
        return [
            Entry(MemberOf(self.cls, name) if self.cls else Unavailable("no object has it here"))
        ]

    def _exported(self, space: Space, name: str, is_defined: bool) -> list[Entry]:
        """What its `export`s make of a name. An export of a value's members is not followed."""
        found: list[list[Entry]] = []
        for body in self.lineage:
            for export in body.exports:
                if entries := export.provide(space, name, body.scope)[0]:
                    found.append(entries)
                elif export.statement.wildcard and not export.origin and not is_defined:
                    return [Entry(export.unseen)]
        if len(found) + is_defined > 1:
            return [Entry(Unavailable("an `export` gives the name a second meaning"))]
        return found[0] if found else []

    def _seen(self, entry: Entry, name: str) -> Entry:
        symbol = entry.symbol
        bound = isinstance(symbol, Field) or (isinstance(symbol, Method) and symbol.receiver)
        return entry._replace(symbol=MemberOf(self.cls, name)) if bound and self.cls else entry

    def implicit_names(self, asker: Scope) -> list[str]:
        names = [name for body in self.lineage for name in Namespace.implicit_names(body, asker)]
        for export in (each for body in self.lineage for each in body.exports):
            names += export.origin.implicit_names(asker) if export.origin else ()
            names += (new for _, new in export.statement.aliases)
        return names

    def trusts(self, other: Namespace, subclasses: bool) -> bool:
        if not isinstance(other, Body):
            return False
        if other is self or (other.name, other.home) == (self.name, self.home):
            return True
        return subclasses and self in other.lineage

    def inherits(self, space: Space, name: str) -> bool:
        return (space, name) not in self.entries and name not in UNIVERSAL | OF_CASE_CLASSES


class Instance(Namespace):
    """The members of a value, as `import value._` sees them."""

    def __init__(self, value: Local, body: Body) -> None:
        super().__init__()
        self._value = value
        self._body = body

    def find(self, space: Space, name: str, asker: Scope) -> list[Entry]:
        return [
            entry._replace(symbol=entry.symbol._replace(value=self._value))
            for entry in self._body.find(space, name, asker)
            if isinstance(entry.symbol, MemberOf)
        ]

    def implicit_names(self, asker: Scope) -> list[str]:
        return self._body.implicit_names(asker)


class View(Namespace):
    """Several namespaces as one. The first that has a name answers, if `shows` allows the name."""

    def __init__(self, namespaces: list[Namespace], shows: Callable[[str, Scope], bool]) -> None:
        super().__init__()
        self.namespaces = namespaces
        self._shows = shows

    def find(self, space: Space, name: str, asker: Scope) -> list[Entry]:
        namespaces = self.namespaces if self._shows(name, asker) else []
        answers = (namespace.find(space, name, asker) for namespace in namespaces)
        return next(filter(None, answers), [])

    def implicit_names(self, asker: Scope) -> list[str]:
        return [name for namespace in self.namespaces for name in namespace.implicit_names(asker)]

    def yields(self, entry: Entry, asker: Scope) -> bool:
        packages = (each for each in self.namespaces if isinstance(each, Package))
        return all(package.yields(entry, asker) for package in packages)


def home(scope: Scope) -> Namespace:
    """The namespace that a definition in this scope joins."""
    return scope.level.namespaces[0] if isinstance(scope.level, View) else scope.level
