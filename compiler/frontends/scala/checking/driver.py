"""Checks a file's functions, and all that they need, into a compilation unit."""

from collections.abc import Mapping, Sequence
from functools import cache

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.checking import members
from chcc.frontends.scala.checking.checker import Checker
from chcc.frontends.scala.checking.declarations import Declarations
from chcc.frontends.scala.checking.namespaces import Body, Package, home
from chcc.frontends.scala.checking.scopes import Method
from chcc.frontends.scala.core import Function
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.project import File
from chcc.frontends.scala.types import Class, Known, components, contained_classes, is_library
from chcc.frontends.scala.unit import Field, Members, Unit
from chcc.ir.diagnostics import CompileError

_HELPERS = ("contains", "$equals")  # what obligations and `==` call in a library class


class Checking:
    """The checked `unit` of a file. `refused` has the functions that a later phase gave up on."""

    def __init__(
        self, main: File, others: Sequence[File], refused: Mapping[Place, CompileError]
    ) -> None:
        self.declarations = Declarations(main, others)
        self.unit = Unit(main.source, self.declarations.library_class)
        self.checker = Checker(self.declarations, self.unit, refused)
        self.skipped = self.checker.skipped
        self._functions: dict[Function, None] = {}
        self._called: set[Function] = set()
        self._classes: dict[Function, list[Class]] = {}  # that its types mention
        self._pending: list[Function] = []
        own = [*self.declarations.methods[main], *self.declarations.hierarchy.arguments]
        roots = self._need(
            [each for each in own if each.scope.file is main and not each.scope.function]
        )
        self._close()
        self._skip_users_of_unread_classes()
        self._skip_callers()
        imported = [each for each in self._functions if self._is_imported(each, main)]
        self.unit.roots = [each for each in (*roots, *imported) if "skipped" not in each.marks]

    def _is_imported(self, function: Function, main: File) -> bool:
        method = self.checker.methods[function]
        declared = method in self.declarations.methods[method.scope.file]
        used = function in self._called or members.is_concrete(method)
        return declared and used and method.scope.file is not main and not function.library

    def _need(self, methods: Sequence[Method]) -> list[Function]:
        found = []
        for method in methods:
            try:
                found.append(self.checker.header(method).function)
            except CompileError as error:
                self.skipped[method] = error
        self._visit(found)
        return found

    def _visit(self, functions: Sequence[Function]) -> None:
        new = [each for each in dict.fromkeys(functions) if each not in self._functions]
        self._functions.update(dict.fromkeys(new))
        self._pending += new

    def _close(self) -> None:
        """Follow calls, classes and overrides until nothing new turns up."""
        classes = -1
        while self._pending or classes != len(self.checker.bodies):
            while self._pending:
                self._follow(self.checker.complete(self._pending.pop(0)))
            classes = len(self.checker.bodies)
            for function in list(self._functions):
                self._implement(function)

    def _follow(self, function: Function) -> None:
        self._visit(mentioned := traversal.mentioned(function))
        self._called.update(mentioned, [function] * ("@law" in function.marks))
        types = {local.type for local in function.parameters} | {function.result}
        types.update(node.type for node in function.code)
        classes = {
            part.cls: None for each in types for part in components(each) if isinstance(part, Known)
        }
        self._classes[function] = sorted(classes, key=lambda each: each.name)
        for cls in self._classes[function]:
            self._meet(cls)
        method = self.checker.methods[function]
        namespace = home(method.scope)
        if isinstance(namespace, Package) and not function.library:
            initializers = namespace.initializers.get(method.scope.file, [])
            self.unit.statics[function] = tuple(self._need(initializers))
        elif isinstance(namespace, Body) and not namespace.cls and not function.library:
            self.unit.statics[function] = tuple(self._need(namespace.initializers))

    def _meet(self, cls: Class) -> None:
        body = self.checker.bodies.get(cls)
        if body is None or cls in self.unit.members:
            return
        found = self.unit.members[cls] = Members(None if cls.library else body.template.place)
        self.declarations.hierarchy.complete()
        if cls.kind == "abstract" and "sealed" not in cls.marks:
            self.declarations.load_subclasses(cls)
        is_visible_parent = cls.kind == "abstract" and "local" not in cls.marks
        if is_visible_parent and self.declarations.extended_locally(cls):
            cls.marks.add("open")
        laws = [each for each in body.methods if "@law" in each.definition.marks]
        found.invariants, found.laws = self._need(body.invariants), self._need(laws)
        found.initializers = self._need(body.initializers)
        for function in (*found.invariants, *found.laws):
            self.checker.complete(function)
        errors = (self.skipped[each] for each in (*body.invariants, *laws) if each in self.skipped)
        cls.error = cls.error or next(errors, None)
        if cls.kind == "abstract" and not cls.library:
            inherited_here = any(map(self._is_own, (cls, *cls.cases)))
            self._need(
                [each for each in body.methods if inherited_here or not members.is_concrete(each)]
            )
        for method in body.methods if cls.library else ():
            if method.definition.name in _HELPERS:
                (found.helpers[method.definition.name],) = self._need([method])
        for other in (*cls.lineage, *contained_classes(cls.type)):
            self._meet(other)

    def _is_own(self, cls: Class) -> bool:
        return self.checker.bodies[cls].scope.file.source is self.unit.source

    def _implement(self, function: Function) -> None:
        method = self.checker.methods[function]
        cls = method.receiver
        hidden = not function.marks.isdisjoint(("private", "final", "skipped"))
        if cls is None or cls.kind != "abstract" or cls.library or hidden:
            return
        namesakes = self.checker.bodies[cls].members("term", function.name, None)
        if method not in (each.symbol for each in namesakes):
            return
        try:
            cases = [each for each in cls.cases if function in self._called or self._is_own(each)]
            self.unit.implementations[function] = {each: self._in(each, method) for each in cases}
        except CompileError as error:
            self.unit.implementations.pop(function, None)
            self.checker.skip(method, error)

    def _in(self, cls: Class, method: Method) -> list[Function | Field]:
        self._meet(cls)
        found = members.implementations(self.checker, method, cls)
        if not found and "skipped" not in self.checker.header(method).function.marks:
            name = method.definition.name
            what = f"the abstract method `{name}`, which `{cls.name}` does not define,"
            raise unsupported(what, method.definition.place)
        functions = [
            each if isinstance(each, Field) else self.checker.header(each).function
            for each in found
        ]
        self._visit([each for each in functions if isinstance(each, Function)])
        return functions

    def _skip_users_of_unread_classes(self) -> None:
        @cache
        def culprit(cls: Class) -> Class | None:
            return next((each for each in contained_classes(cls.root.type) if each.error), None)

        for function in self._functions:
            if function.library or not function.marks.isdisjoint(("nested", "skipped")):
                continue
            inner = traversal.with_nested(function)
            classes = (cls for each in inner for cls in self._classes.get(each, ()))
            if (cls := next(filter(None, map(culprit, classes)), None)) and cls.error:
                error = unsupported(f"the class `{cls.name}`", function.place, cls.error.message)
                self.checker.skip(self.checker.methods[function], error)

    def _skip_callers(self) -> None:
        """A call cannot be checked if the callee's `require` is unread, or it may change arrays."""
        changed = True
        while changed:
            changed = False
            for function in list(self._functions):
                if "nested" in function.marks or "skipped" in function.marks:
                    continue
                nodes = (node for each in traversal.with_nested(function) for node in each.code)
                calls = (node for node in nodes if isinstance(node, core.Call))
                if call := next(filter(self._is_uncallable, calls), None):
                    what = f"a call of `{call.function.name}`, which chcc cannot see into,"
                    self.checker.skip(self.checker.methods[function], unsupported(what, call.place))
                    changed = True

    def _is_uncallable(self, call: core.Call) -> bool:
        marks = call.function.marks
        unseen = "skipped" in marks or ("@extern" in marks and "@pure" not in marks)
        arrays = (cls for each in call.function.parameters for cls in contained_classes(each.type))
        may_change = unseen and any(is_library(cls.type, "Array") for cls in arrays)
        return may_change or call.function in self.checker.uncallable
