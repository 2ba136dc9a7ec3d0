"""Enters the definitions of files and blocks into scopes, before any body is checked."""

from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import product
from typing import get_args

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.hierarchy import Hierarchy
from chcc.frontends.scala.checking.namespaces import Body, Instance, Package, View, home
from chcc.frontends.scala.checking.predefined import outermost_scope
from chcc.frontends.scala.checking.scopes import (
    Alias,
    Entry,
    Imported,
    Method,
    Namespace,
    Scope,
    Space,
    Symbol,
)
from chcc.frontends.scala.checking.symbols import Constructor, Intrinsic, Unavailable
from chcc.frontends.scala.checking.type_names import lookup_path
from chcc.frontends.scala.core import Local
from chcc.frontends.scala.parsing.sugar import call
from chcc.frontends.scala.places import Place, ill_typed, unsupported
from chcc.frontends.scala.project import File, can_be_compiled_together, library
from chcc.frontends.scala.types import Class, Kind, class_of
from chcc.frontends.scala.unit import Field
from chcc.ir.diagnostics import CompileError

_WITHOUT_EFFECT = frozenset({"annotation", "language"})  # imports from these change no meaning


class Declarations:
    """All that is declared by a file, and by the other files that it turns out to need."""

    def __init__(self, main: File, others: Sequence[File]) -> None:
        self.files = [main, *others]
        self.methods: dict[File, list[Method]] = {}  # those outside functions
        self.hierarchy = Hierarchy()
        self._entered: set[File] = set()
        self._sought: set[str] = set()
        self._root, self._empty = Package("", None, self._load), Package("", None, self._load)
        self.outermost = outermost_scope(self._root)
        if isinstance(main.syntax, CompileError):
            raise main.syntax
        self.enter_file(main)
        self.hierarchy.complete()

    def library_class(self, name: str) -> Class:
        place = Place(library()[0].source, 0, 0)
        (body,) = self.outermost.lookup(name, place, "type")
        assert isinstance(body, Body) and body.cls
        self.hierarchy.complete()
        return body.cls

    def extended_locally(self, cls: Class) -> bool:
        syntaxes = (file.syntax for file in self._entered if not file.source.library)
        return any(
            isinstance(each, s.File) and cls.name in each.extended_locally for each in syntaxes
        )

    def library_extensions(self, name: str, scope: Scope) -> list[Symbol]:
        """What the library adds to basic types and collections. No import hides these."""
        added = self._root.package("stainless").package("extensions")
        found = added.find("term", name, scope)
        if not scope.file.source.library and any(file.may_give_ordering for file in self.files):
            found = [each for each in found if "@natural" not in each.marks]
        return [each.symbol for each in found]

    @cached_property
    def may_extend(self) -> bool:
        """Whether the user may have given other types members, or conversions."""
        return any(file.extends for file in self.files)

    def is_marked(self, method: Method, *annotations: str) -> bool:
        """Whether a method, or a class or object around it, has one of the annotations."""
        bodies = (each.level for each in method.scope.outwards() if isinstance(each.level, Body))
        marks = [method.definition.marks, *(body.template.marks for body in bodies)]
        return any(not each.isdisjoint(annotations) for each in marks)

    def may_be_elsewhere(self, name: str, scope: Scope) -> bool:
        """Whether an undefined name may be in a file that was not given, or in a library."""
        origins = (each.imported.origin for each in scope.outwards() if each.imported)
        partial = any(
            isinstance(x, Package | View) or (isinstance(x, Body) and x.scope.file.source.library)
            for x in origins
        )
        return (
            partial
            or bool(scope.file.packages)
            or any(name in file.names for file in self.files[1:])
        )

    def load_subclasses(self, cls: Class) -> None:
        for file in self.files:
            if cls.name in file.parents:
                self.enter_file(file)
        self.hierarchy.complete()

    def _load(self, name: str) -> None:
        if name not in self._sought:
            self._sought.add(name)
            for file in (*library(), *self.files[1:]):
                own_package = name in file.packages and not file.source.library
                if name in file.names or own_package or (name == "implicit" and file.has_implicits):
                    self.enter_file(file)

    def enter_file(self, file: File) -> None:
        if file in self._entered:
            return
        self._entered.add(file)
        self.methods[file] = []
        scope = Scope(self.outermost, Namespace(), file=file)
        if isinstance(file.syntax, s.File):
            packaged = [each for each in file.syntax.statements if isinstance(each, s.Package)]
            alone = packaged and packaged == list(file.syntax.statements)
            try:
                self.enter(file.syntax.statements, scope if alone else self._unpackaged(scope))
                return
            except CompileError:
                if file is self.files[0] or file.source.library:
                    raise
        elif file.source.library:
            raise file.syntax
        # What it defines still hides other things of those names.
        broken = Entry(Unavailable(f"{file.source.file} has an error"), file=file)
        package = reduce(
            Package.package, file.packages, self._root if file.packages else self._empty
        )
        for key in product(get_args(Space), file.outermost):
            package.entries[key] = [x for x in package.entries.get(key, ()) if x.file is not file]
            package.entries[key].append(broken)

    def _unpackaged(self, outside: Scope) -> Scope:
        """The scope of the empty package. Unrelated files in one folder do not hide the library."""

        def shows(name: str, asker: Scope) -> bool:
            if name in asker.file.names or not any(name in each.names for each in library()):
                return True
            return can_be_compiled_together(self.files)

        return Scope(outside, View([self._empty], shows))

    def enter(self, statements: Sequence[s.Statement], scope: Scope) -> None:
        """Enter the statements of a package, an object or a class."""
        body = scope.level if isinstance(scope.level, Body) else None
        conditions = []
        for statement in statements:
            match statement:
                case s.Import():
                    scope = self.importing(statement, scope)
                case s.Export(members) if body:
                    body.exports.append(self._imported(members, scope))
                case s.Package(path, inner):
                    outer = scope.level if isinstance(scope.level, Package) else self._root
                    self.enter(inner, Scope(scope, reduce(Package.package, path, outer)))
                case s.Template(name, body=inner) if "package" in statement.marks:
                    outer = scope.level if isinstance(scope.level, Package) else self._root
                    self.enter(inner, Scope(scope, outer.package(name), name))
                case s.Template() if "variant" in statement.marks and body:
                    self._variant(statement, body)
                case s.Template() if body and not body.is_object:
                    reason = "a class or object inside a class is not supported"
                    self._hide(statement, scope, reason)
                case s.Def() | s.Template() | s.Alias():
                    self.define(statement, scope)
                case s.Apply(function, (condition, *_)) if (
                    body and body.cls and _requires(function)
                ):
                    conditions.append(condition)
                    check = _synthetic(f"{body.name}.invariant", condition)
                    body.initializers.append(Method(check, scope, body.cls))
                case s.Val() | s.Export():
                    raise ill_typed("this cannot be a member of a package", statement.place)
                case _ if body and not body.is_object and body.cls:
                    what = f"`{statement.place.text[:30]}` in a class"
                    body.cls.error = unsupported(what, statement.place)
                case _:
                    initializer = _synthetic("initializer", statement, "val", "strict", "private")
                    self._method(initializer, scope)
        if conditions and body:
            place = body.template.place
            whole = reduce(lambda left, right: call(left, "&&", right, place), conditions)
            extent = conditions[0].place.until(conditions[-1].place)
            invariant = _synthetic(f"{body.name}.invariant", whole)._replace(extent=extent)
            body.invariants.append(self._method(invariant, scope))

    def importing(self, statement: s.Import, scope: Scope) -> Scope:
        if not statement.path or not _WITHOUT_EFFECT.isdisjoint(statement.path[:2]):
            return scope
        return Scope(scope, imported=self._imported(statement, scope))

    def _imported(self, statement: s.Import, scope: Scope) -> Imported:
        def follow() -> Namespace | None:
            for symbol in lookup_path(statement.path, scope, statement.place):
                if isinstance(symbol, Namespace):
                    return symbol
                if isinstance(symbol, Local) and (cls := class_of(symbol.type)):
                    body = self.hierarchy.bodies.get(cls)
                    return Instance(symbol, body) if body else None
            return None

        return Imported(statement, follow)

    def define(
        self, definition: s.Def | s.Template | s.Alias, scope: Scope
    ) -> Method | Body | None:
        if isinstance(definition, s.Alias):
            self._add("type", definition, Alias(definition, scope), scope)
        elif "@ignore" in definition.marks:
            self._hide(definition, scope, "it is marked `@ignore`")
        elif isinstance(definition, s.Template):
            return self._template(definition, scope)
        elif "@intrinsic" in definition.marks and scope.file.source.library:
            name = scope.name if definition.name == "apply" else definition.name
            self._add("term", definition, Intrinsic(name), scope)
        else:
            self._add("term", definition, method := self._method(definition, scope), scope)
            return method
        return None

    def _hide(self, definition: s.Def | s.Template, scope: Scope, reason: str) -> None:
        self._add("term", definition, Unavailable(reason), scope)
        if isinstance(definition, s.Template):
            if "object" not in definition.marks:
                self._add("type", definition, Unavailable(reason), scope)
            if definition.parents and "@ignore" not in definition.marks:
                error = unsupported(f"`{definition.name}`", definition.place, reason)
                hidden = definition._replace(body=(), error=error)
                self._template(hidden, Scope(scope))  # its parents have a case that cannot be read

    def _add(
        self, space: Space, definition: s.Def | s.Template | s.Alias, symbol: Symbol, scope: Scope
    ) -> None:
        namespace = home(scope)
        file = scope.file if isinstance(namespace, Package) else None
        marks = frozenset() if isinstance(definition, s.Alias) else definition.marks
        entries = namespace.entries.setdefault((space, definition.name), [])
        for other in (each.symbol for each in entries if each.file is file):
            if space == "type" or not _may_share_name(symbol, other):
                raise ill_typed(f"`{definition.name}` is defined twice", definition.place)
        if isinstance(definition, s.Def) and definition.parameters:
            marks |= {"parameterized"}
        entries.append(Entry(symbol, marks, file))

    def _method(self, definition: s.Def, scope: Scope) -> Method:
        if definition.name == "require" and not scope.file.source.library:
            raise ill_typed("redefining `require` is not supported", definition.place)
        namespace = home(scope)
        body = namespace if isinstance(namespace, Body) else None
        method = Method(definition, scope, body.cls if body else None)
        if scope.function is None:
            self.methods[scope.file].append(method)
        if "strict" in definition.marks and isinstance(namespace, Package):
            namespace.initializers.setdefault(scope.file, []).append(method)
        if body:
            body.methods.append(method)
            body.initializers += [method] * ("strict" in definition.marks)
            body.invariants += [method] * ("@invariant" in definition.marks)
            if body.cls and definition.error and "var" in definition.marks:
                body.cls.error = None if body.is_object else definition.error
            arity = [len(each.items) for each in definition.parameters]
            if body.cls and definition.name == "equals" and arity in ([], [1]):
                body.cls.marks.add("by-reference")
        return method

    def _template(self, template: s.Template, scope: Scope) -> Body:
        marks = template.marks
        for symbol, *_ in home(scope).entries.get(("term", template.name), ()):
            implied = isinstance(symbol, Body) and "implied" in symbol.template.marks
            if implied and "object" in marks and not template.parents and isinstance(symbol, Body):
                symbol.template = template  # the written companion of an enum
                self.enter(template.body, Scope(Scope(scope, name=template.name), symbol))
                return symbol
        is_value = "object" not in marks or "case" in marks or template.parents or template.error
        cls = Class(template.name, _kind(marks), scope.file.source.library) if is_value else None
        body = Body(template, scope, cls, self.hierarchy.link)
        if "object" in marks:
            self._add("term", template, body, scope)
        else:
            self._add("type", template, body, scope)
        if cls:
            self.hierarchy.add(cls, body)
            if cls.kind in ("case", "plain"):
                self._add("term", template, Constructor(cls), scope)
            self._parameters(body, cls)
        else:
            body.header.level.define("this", body)
        inner = body.scope
        if "enum" in marks:
            names = [each.name for each in template.body if isinstance(each, s.Template)]
            cases = s.Import((), tuple(zip(names, names)), False, False, template.place)
            companion = self._companion(body)
            inner = Scope(inner, imported=Imported(cases, lambda: companion))
        self.enter(template.body, inner)
        parameters = [each for group in template.parameters for each in group.items]
        all_default = parameters and all(each.default for each in parameters)
        if body.invariants and all_default and not scope.function:
            place = template.place  # as in Stainless, the defaults must meet the invariant
            created = s.Apply(s.New(s.TypeName((template.name,), (), place), place), (), place)
            defaults = _synthetic(f"{template.name}.defaults", created)
            self.methods[scope.file].append(Method(defaults, scope))
        return body

    def _parameters(self, body: Body, cls: Class) -> None:
        """A concrete class's parameters are its fields. An abstract one's are abstract `val`s."""
        for position, group in enumerate(body.template.parameters):
            for each in group.items:
                public = "val" in each.marks or (cls.kind == "case" and not position)
                marks = each.marks | ({"implicit"} if group.mode else set())
                if cls.kind == "abstract":
                    marks |= {"val", "parameter"}
                    member = s.Def(
                        each.name, (), (), each.type, None, marks, each.place, each.place
                    )
                    self.define(member, body.scope)
                else:
                    entry = Entry(Field(cls, each.name), marks if public else marks | {"private"})
                    body.entries.setdefault(("term", each.name), []).append(entry)

    def _companion(self, body: Body) -> Body:
        outside = body.header.parent
        assert outside
        marks = frozenset({"object", "implied"})
        implied = s.Template(body.name, (), (), (), (), marks, body.template.place)
        return body.companion or self._template(implied, outside)

    def _variant(self, template: s.Template, enum: Body) -> None:
        assert enum.cls
        variant = self._template(template, self._companion(enum).scope)
        assert variant.cls
        variant.cls.qualifier = f"{enum.name}."
        self.hierarchy.enums[variant.cls] = enum.cls


def _kind(marks: frozenset[str]) -> Kind:
    if "object" in marks:
        return "object"
    if not marks.isdisjoint(("abstract", "trait", "enum")):
        return "abstract"
    return "case" if "case" in marks else "plain"


def _requires(function: s.Expr) -> bool:
    return isinstance(function, s.Name | s.Member) and function.name in ("require", "assert")


def _synthetic(name: str, body: s.Expr, *marks: str) -> s.Def:
    return s.Def(name, (), (), None, body, frozenset(marks), body.place, body.place)


def _may_share_name(first: Symbol, second: Symbol) -> bool:
    """Functions overload, and a class has a companion. Clashing overloads are found later."""
    objects = [each for each in (first, second) if isinstance(each, Body)]
    is_case = any("variant" in each.template.marks for each in objects)  # and so no companion
    has_class = isinstance(first, Constructor) or isinstance(second, Constructor)
    return len(objects) < 2 and not (is_case and has_class)
