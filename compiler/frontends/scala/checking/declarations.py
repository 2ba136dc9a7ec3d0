"""Enters a file's objects, classes and functions into scopes, before any body is checked."""

from dataclasses import dataclass, field
from functools import reduce

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.scopes import Alias, Generic, Intrinsic, Method, Scope
from chcc.frontends.scala.places import ill_typed, unsupported
from chcc.frontends.scala.types import (
    BOOLEAN,
    NUMBERS,
    UNIT,
    Class,
    Kind,
    Known,
)
from chcc.ir.diagnostics import Note

_PACKAGES = ("stainless", "leon", "scala", "lang", "collection", "proof", "math", "StaticChecks")
# Their `List` and `Set` are not the ones of the prelude.
_OTHER_COLLECTIONS = frozenset({"mutable", "concurrent", "covcollection", "java"})
_CONTRACTS = ("require", "assert", "check", "decreases", "forall", "exists", "error")
_HINTS = ("trivial", "unfold")
_INTRINSICS = (*_CONTRACTS, *_HINTS, "BigInt", "List", "Set", "$claim", "$setOf", "$everyElement")


@dataclass
class ClassInfo:
    template: s.Template
    scope: Scope  # with its type parameters
    written: tuple[Class, ...] = ()  # those of the root's parameters that it is written with
    methods: dict[str, list[Method]] = field(default_factory=dict)
    invariants: list[Method] = field(default_factory=list)


class Declarations:
    def __init__(self, prelude: tuple[s.Statement, ...]) -> None:
        self.classes: dict[Class, ClassInfo] = {}
        self.methods: list[Method] = []
        self.warnings: list[Note] = []
        self._imports: list[tuple[s.Import, Scope]] = []
        self._linked: dict[Class, bool] = {}  # false while its ancestors are being linked
        self.library = Scope(None)
        for basic in (BOOLEAN, UNIT, *NUMBERS):
            self.library.types[basic.cls.name] = Generic((), basic)
        for name in _PACKAGES:
            self.library.define(name, self.library)
        for name in _INTRINSICS:
            self.library.define(name, Intrinsic(name))
        self.add(prelude, self.library)
        self.methods.clear()

    def add(self, statements: tuple[s.Statement, ...], scope: Scope) -> None:
        known = len(self.classes)
        self._enter(statements, scope)
        while self._imports:
            self.import_into(*self._imports.pop(0))
        added = list(self.classes)[known:]
        for step in (self._link, self._fill):
            for cls in added:
                step(cls)

    def import_into(self, statement: s.Import, scope: Scope) -> None:
        path, name, alias, place = statement.path, statement.name, statement.alias, statement.place
        if not _OTHER_COLLECTIONS.isdisjoint((*path, name)):
            raise unsupported(f"`{place.text}`", place)
        # The file's own package has no scope, so a path may start anywhere.
        origins = (scope.object(path[start:]) for start in range(len(path)))
        origin = next(filter(None, origins), None)
        if origin is None and (*path, name)[0] not in _PACKAGES:
            raise ill_typed(f"`{'.'.join(path) or name}` is not an object of this file", place)
        if origin and (origin is not self.library or name != alias):
            scope.imports.append((origin, name, alias))

    def _enter(self, statements: tuple[s.Statement, ...], scope: Scope) -> None:
        for statement in statements:
            match statement:
                case s.Def():
                    prefix = "." if "extension" in statement.marks else ""
                    scope.define(prefix + statement.name, self._method(statement, scope))
                case s.Alias():
                    scope.types[statement.name] = Alias(statement, scope)
                case s.Import():
                    self._imports.append((statement, scope))
                case s.Template(name, _, _, None, body, marks) if _is_namespace(marks):
                    self._enter(body, self._companion(name, scope))
                case s.Template():
                    self._class(statement, scope)
                case _:
                    what = f"the statement `{statement.place.text[:30]}` outside a function"
                    raise unsupported(what, statement.place)

    def _method(self, definition: s.Def, scope: Scope, receiver: Class | None = None) -> Method:
        if definition.name == "require":
            raise unsupported("redefining `require`", definition.place)
        method = Method(definition, scope, receiver)
        if "@extern" not in definition.marks:
            self.methods.append(method)
        return method

    def _companion(self, name: str, scope: Scope) -> Scope:
        for symbol in scope.terms.get(name, ()):
            if isinstance(symbol, Scope):
                return symbol
        scope.define(name, companion := Scope(scope, name))
        return companion

    def _class(self, template: s.Template, scope: Scope) -> Class:
        name, marks, place = template.name, template.marks, template.place
        kind: Kind = "object" if "object" in marks else "case" if "case" in marks else "abstract"
        if kind == "abstract":
            if marks.isdisjoint(("abstract", "trait", "enum")):
                raise unsupported(f"the plain class `{name}`", place, "make it a case class")
            if template.fields:
                raise unsupported(f"a parameter of the abstract class `{name}`", place)
        if name in scope.types:
            raise ill_typed(f"`{name}` is defined twice", place)
        cls = Class(name, kind, place.source.library)
        info = self.classes[cls] = ClassInfo(template, Scope(scope, name))
        scope.types[name] = Generic((), Known(cls))  # until `_link` knows its parameters
        if kind != "abstract":
            scope.define(name, cls)
        conditions = []
        for member in template.body:
            match member:
                case s.Def(name="equals" | "unapply"):
                    raise unsupported(f"redefining `{member.name}`", member.place)
                case s.Def() if "extension" not in member.marks:
                    method = self._method(member, info.scope, cls)
                    info.methods.setdefault(member.name, []).append(method)
                    if "@invariant" in member.marks:
                        info.invariants.append(method)
                case s.Template() if "variant" in member.marks:
                    companion = self._companion(name, scope)
                    info.scope.imports[:] = [(companion, "_", "_")]
                    variant = self._class(member, companion)
                    variant.parent, variant.qualifier = cls, f"{name}."
                case s.Import() | s.Alias():
                    self._enter((member,), info.scope)
                case s.Apply(s.Name("require" | "assert"), (condition, *_)):
                    conditions.append(condition)
                case _:
                    raise unsupported(f"`{member.place.text[:30]}` in a class", member.place)
        if conditions:
            body = reduce(lambda a, b: s.Apply(s.Member(a, "&&", place), (b,), place), conditions)
            invariant = s.Def(f"{name}.invariant", (), (), None, body, frozenset(), body.place)
            info.invariants.append(self._method(invariant, info.scope, cls))
        return cls

    def _link(self, cls: Class) -> None:
        """Find the parent, and name the root's type parameters as this class does."""
        info = self.classes[cls]
        template, scope = info.template, info.scope
        if cls in self._linked:
            if self._linked[cls]:
                return
            raise ill_typed(f"`{cls.name}` extends itself", template.place)
        self._linked[cls] = False
        if template.parent and not cls.parent:
            named = scope.generic(template.parent.path, template.parent.place).type
            assert isinstance(named, Known)
            if named.cls.kind != "abstract" or named.cls.library != cls.library:
                raise unsupported(f"extending `{template.parent.place.text}`", template.place)
            cls.parent = named.cls
        if cls.parent is None:
            cls.parameters = info.written = scope.bind_types(template.type_parameters)
        else:
            self._link(cls.parent)
            cls.parent.children.append(cls)
            cls.parameters = scope.type_parameters = cls.parent.parameters
            inherited = self._inherited_parameters(template, self.classes[cls.parent])
            info.written = tuple(inherited.values())
            scope.types.update((name, Generic((), Known(p))) for name, p in inherited.items())
        if scope.parent:
            own = Known(cls, tuple(Known(parameter) for parameter in cls.parameters))
            scope.parent.types[cls.name] = Generic(info.written, own)
        self._linked[cls] = True

    def _inherited_parameters(self, template: s.Template, parent: ClassInfo) -> dict[str, Class]:
        own = [parameter.name for parameter in template.type_parameters]
        if not own and "variant" in template.marks:
            own = [parameter.name for parameter in parent.template.type_parameters]
        passed = [".".join(arg.path) for arg in template.parent.args] if template.parent else own
        if len(passed) == len(parent.written):
            named = [name for name in passed if name != "Nothing"]
            if sorted(named) == sorted(own) or (not named and not template.type_parameters):
                return {name: parent.written[passed.index(name)] for name in own if named}
        what = f"`{template.name}`, which does not pass its type parameters on to its parent,"
        raise unsupported(what, template.place)

    def _fill(self, cls: Class) -> None:
        info = self.classes[cls]
        for each in info.template.fields:
            if each.type is None or each.name in cls.fields:
                raise ill_typed(f"the field `{each.name}` is defined twice", each.place)
            cls.fields[each.name] = info.scope.type(each.type)
        if not cls.cases:
            what = f"the class `{cls.name}`, which has no case class in this file,"
            raise unsupported(what, info.template.place)
        if cls.kind == "abstract" and info.template.marks.isdisjoint(("sealed", "enum")):
            message = f"`{cls.name}` is not sealed: only the subclasses in this file are considered"
            self.warnings.append(Note(message, info.template.place.span))


def _is_namespace(marks: frozenset[str]) -> bool:
    return "object" in marks and "case" not in marks
