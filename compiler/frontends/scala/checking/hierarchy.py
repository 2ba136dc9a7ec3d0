"""Gives each class its type parameters, its parents and the types of its fields."""

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.namespaces import Body, View
from chcc.frontends.scala.checking.scopes import Entry, Method, Scope
from chcc.frontends.scala.checking.type_names import bind_types, type_of
from chcc.frontends.scala.places import ill_typed, unsupported
from chcc.frontends.scala.types import FOREIGN, NOTHING, Class, Known, Type, Unknown, settle
from chcc.ir.diagnostics import CompileError


class Hierarchy:
    """A class that cannot be read gets an `error`, and only code that needs it is skipped."""

    def __init__(self) -> None:
        self.bodies: dict[Class, Body] = {}
        self.enums: dict[Class, Class] = {}  # of each case
        self.arguments: list[Method] = []  # that classes pass to their parents
        self._started: set[Class] = set()
        self._incomplete: list[Class] = []

    def add(self, cls: Class, body: Body) -> None:
        self.bodies[cls] = body
        self._incomplete.append(cls)
        marks = body.template.marks
        cls.error = body.template.error
        cls.marks |= {"sealed"} if marks & {"sealed", "enum"} else set()
        cls.marks |= {"table"} if "@table" in marks else set()
        cls.marks |= {"local"} if body.scope.function else set()
        cls.marks |= {"variant"} & marks
        if (cls.kind == "plain" and not cls.library) or "@byReference" in marks:
            cls.marks.add("by-reference")

    def complete(self) -> None:
        """Finish the classes that have been entered. A lookup may enter more, by loading a file."""
        while self._incomplete:
            cls = self._incomplete.pop(0)
            body = self.link(cls)
            try:
                self._fill(cls, body)
                self._pass_arguments(cls, body)
            except CompileError as error:
                self._fail(cls, error)

    def link(self, cls: Class) -> Body:
        body = self.bodies[cls]
        if cls not in self._started:
            self._started.add(cls)
            try:
                self._parameters(cls, body)
            except CompileError as error:
                self._fail(cls, error)
            for parent in self._parents(cls, body):
                try:
                    self._extend(cls, body, parent)
                except CompileError as error:
                    self._fail(cls, error)
        return body

    def _fail(self, cls: Class, error: CompileError) -> None:
        if error.code != "unsupported":
            raise error
        cls.error = cls.error or error

    def _parameters(self, cls: Class, body: Body) -> None:
        parameters = body.template.type_parameters
        if (enum := self.enums.get(cls)) and cls.kind == "case" and not parameters:
            parameters = self.bodies[enum].template.type_parameters
        if any(each.lower_bound for each in parameters):
            raise unsupported("a lower bound on a class", body.template.place)
        body.written = tuple(filter(None, bind_types(parameters, body.header)))
        cls.parameters = body.header.type_parameters

    def _parents(self, cls: Class, body: Body) -> list[s.TypeName]:
        template, enum = body.template, self.enums.get(cls)
        if enum is None or template.parents:
            return [parent.type for parent in template.parents]
        own = [each.name for each in body.written]
        names = own or ["Nothing"] * len(self.link(enum).written)
        args = tuple(s.TypeName((name,), (), template.place) for name in names)
        return [s.TypeName((enum.name,), args, template.place)]

    def _extend(self, cls: Class, body: Body, name: s.TypeName) -> None:
        parent = type_of(name, body.header)
        assert isinstance(parent, Known)
        if cls in parent.cls.lineage:
            raise ill_typed(
                f"`{parent.cls.name}` extends itself", self.bodies[parent.cls].template.place
            )
        if parent.cls.kind != "abstract" or parent.cls.library != cls.library:
            error = unsupported(f"extending `{name.place.text}`", body.template.place)
            if parent.cls in self.bodies and not parent.cls.library:
                parent.cls.error = error
            raise error
        args: list[Type] = []
        for arg in parent.args:
            if arg == NOTHING or isinstance(arg, Unknown):  # it is an instance at every type
                arg = Class("_", "parameter").type
                arg.cls.marks, arg.cls.variance = {"phantom"}, 1
                cls.parameters += (arg.cls,)
            args.append(settle(arg))
        body.header.type_parameters = cls.parameters
        cls.parents.append(Known(parent.cls, tuple(args)))
        parent.cls.children.append(cls)
        parent.cls.children.sort(key=self._position)

    def _position(self, cls: Class) -> tuple[str, int]:
        place = self.bodies[cls].template.place
        return place.source.file, place.start

    def _fill(self, cls: Class, body: Body) -> None:
        groups = body.template.parameters if cls.kind != "abstract" else ()
        cls.marks |= {"by-reference"} if len(groups) > 1 else set()
        for each in (item for group in groups for item in group.items):
            if each.name in cls.fields:
                raise ill_typed(f"the field `{each.name}` is defined twice", each.place)
            cls.fields[each.name] = FOREIGN
            if "var" in each.marks or ("@extern" in each.marks and "@pure" not in each.marks):
                self._fail(cls, unsupported("a mutable field", each.place))
            elif "by-name" in each.marks:
                self._fail(cls, unsupported("a by-name field", each.place))
            elif each.type:
                try:
                    cls.fields[each.name] = settle(type_of(each.type, body.header))
                except CompileError as error:
                    self._fail(cls, error)

    def _pass_arguments(self, cls: Class, body: Body) -> None:
        """`extends A(e)` implements the parameter of `A`, which is an abstract `val`, by `e`."""
        scope = Scope(body.header, View([body], lambda name, _: name in cls.fields))
        for written, parent in zip(body.template.parents, cls.parents):
            groups = self.bodies[parent.cls].template.parameters
            wanted = [item for group in groups for item in group.items]
            hidden = any("val" not in each.marks or "private" in each.marks for each in wanted)
            if len(written.args) != len(wanted) or len(groups) > 1 or hidden:
                raise unsupported(f"these arguments for `{parent.cls.name}`", written.type.place)
            for parameter, arg in zip(wanted, written.args):
                name, place = parameter.name, arg.place
                if ("term", name) not in body.entries:
                    marks = frozenset({"val", "override"})
                    member = Method(s.Def(name, (), (), None, arg, marks, place, place), scope, cls)
                    body.entries["term", name] = [Entry(member, marks)]
                    body.methods.append(member)
                    self.arguments.append(member)
                elif not isinstance(arg, s.Name) or arg.name != name:
                    raise unsupported(f"a second value for `{name}`", place)
                else:
                    body.entries["term", name] = [
                        each._replace(marks=each.marks - {"private"})
                        for each in body.entries["term", name]
                    ]
