"""Reads definitions off the tree-sitter parse."""

from tree_sitter import Node

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.parsing import sugar
from chcc.frontends.scala.parsing.concrete import (
    field,
    fields,
    optional,
    parse_tree,
    parts,
    stranded_body,
    word,
)
from chcc.frontends.scala.parsing.header_parser import HeaderParser
from chcc.frontends.scala.places import Place, Source, unsupported
from chcc.ir.diagnostics import CompileError

_MARKER_TRAITS = frozenset({"AnyVal", "AnyRef", "Product", "Serializable", "App"})
_TEMPLATES = frozenset(
    {"class_definition", "trait_definition", "object_definition", "enum_definition"}
    | {"package_object", "simple_enum_case", "full_enum_case"}
)
_NAMES = ("identifier", "operator_identifier")


def parse(source: Source) -> s.File:
    parser = _Parser(source)
    statements = parser.statements(parts(parse_tree(source)), members=True)
    return s.File(statements, frozenset(parser.extended_locally))


def _member_val(marks: frozenset[str]) -> frozenset[str]:
    """A member is a method without parameters. Outsiders can force it, unless it is `guarded`."""
    if "lazy" not in marks:
        return marks | {"val", "strict"}
    hidden = any(mark.startswith(("private", "protected")) for mark in marks)
    return marks - {"lazy"} | ({"val", "guarded"} if hidden else {"val"})


class _Parser(HeaderParser):
    def statements(self, nodes: list[Node], members: bool = False) -> tuple[s.Statement, ...]:
        found: list[s.Statement] = []
        for position, node in enumerate(nodes):
            if node.type == "package_clause":
                body, path = optional(node, "body"), word(field(node, "name")).split(".")
                inner = self.statements(parts(body) if body else nodes[position + 1 :], True)
                found.append(s.Package(tuple(path), inner, self.place(node)))
                if body is None:
                    break
            elif not self.is_detached_contract(node):
                found += self._statement(node, members)
            elif found and isinstance(last := found[-1], s.Def) and last.body is not None:
                extent = last.extent.until(self.place(node))
                found[-1] = last._replace(body=self.attach(last.body, node), extent=extent)
            elif found and not members and isinstance(last := found[-1], s.Expr):
                found[-1] = self.attach(last, node)
            else:
                span = self.place(node).span
                raise CompileError("detached-contract", "this contract follows no function", span)
        return tuple(found)

    def _statement(self, node: Node, member: bool) -> list[s.Statement]:
        kind = node.type
        if kind == "import_declaration":
            return list(self.imports(node))
        if kind == "export_declaration" and node.parent and node.parent.type == "template_body":
            return [s.Export(each, each.place) for each in self.imports(node)]
        if not kind.endswith(("_definition", "_definitions", "_declaration", "_object")):
            return [self.expression(node)]
        marks = self.marks(node)
        if kind in _TEMPLATES:
            return [self._template(node, marks, member)]
        match kind:
            case "function_definition" | "function_declaration":
                return [self._function(node, marks)]
            case "enum_case_definitions":
                variant = frozenset({"case", "variant"})
                return [self._template(case, variant, member) for case in parts(node)]
            case "val_definition" | "val_declaration" | "var_definition" | "var_declaration":
                return self._values(node, marks, member)
            case "type_definition":
                return [self._alias(node)]
            case "extension_definition":
                return self._extensions(node)
            case "given_definition":
                return [self._given(node, marks | {"given"}, member)]
        error = self.refuse(node)  # it may define any name
        raise CompileError("unreadable", error.message, error.span)

    def _unreadable(
        self, name: str, marks: frozenset[str], place: Place, node: Node, error: CompileError
    ) -> s.Def:
        body = self.refused(error, node)
        return s.Def(name, (), (), None, body, marks, place, body.place, error)

    def _alias(self, node: Node) -> s.Alias:
        name, place = word(field(node, "name")), self.place(node)
        try:
            if not optional(node, "type") or word(node).startswith("opaque"):
                raise unsupported("an abstract or opaque type member", place)
            return s.Alias(name, self.type_parameters(node), self.type(field(node, "type")), place)
        except CompileError as error:
            return s.Alias(name, (), self.refused(error, node), place)

    def _function(self, node: Node, marks: frozenset[str]) -> s.Def:
        name, place = word(field(node, "name")), self.place(field(node, "name"))
        declared, written = optional(node, "return_type"), optional(node, "body")
        try:
            self.check_marks(marks, node)
            if "lazy" in marks:
                raise unsupported("a `lazy def`", self.place(node))
            generics, lists = self.type_parameters(node), self.parameter_lists(node)
            result = self.type(declared) if declared else None
        except CompileError as error:
            return self._unreadable(name, marks, place, node, error)
        if written and (stranded := stranded_body(node)):
            body: s.Expr | None = self.attach(self.expression(stranded), written)
        else:
            body = self.expression(written) if written else None
        if not declared and not any(child.type == "=" for child in node.children):
            result = s.TypeName(("()",), (), place)
        return s.Def(name, generics, lists, result, body, marks, place, self.place(node))

    def _extensions(self, node: Node) -> list[s.Statement]:
        members = self.statements(fields(node, "body"), members=True)
        methods = [each for each in members if isinstance(each, s.Def)]
        try:
            generics, lists = self.type_parameters(node), self.parameter_lists(node)
            if len(methods) != len(members) or not lists or len(lists[0].items) != 1:
                raise unsupported("this form of `extension`", self.place(node))
        except CompileError as error:
            return [m._replace(error=error, marks=m.marks | {"extension"}) for m in methods]
        found: list[s.Statement] = []
        for method in methods:
            own = method.parameters
            swapped = method.name.endswith(":") and own  # `x +: y` has `y` as its receiver
            found.append(
                method._replace(
                    type_parameters=generics + method.type_parameters,
                    parameters=(own[0], *lists, *own[1:]) if swapped else lists + own,
                    marks=method.marks | {"extension"},
                    siblings=frozenset(each.name for each in methods),
                )
            )
        return found

    def _given(self, node: Node, marks: frozenset[str], member: bool) -> s.Statement:
        """A `given` is a `lazy val`, or a function if it has parameters."""
        named, body = optional(node, "name"), optional(node, "body")
        types = fields(node, "return_type") + fields(node, "extra")
        place, extent = self.place(named or types[0]), self.place(node)
        name = word(named) if named else "given_" + "_".join(filter(None, _words(types[0])))
        try:
            generics, lists = self.type_parameters(node), self.parameter_lists(node)
            parents = self.parents(types + fields(node, "arguments"))
        except CompileError as error:
            return self._unreadable(name, marks, place, node, error)
        value = self.expression(body) if body and body.type != "with_template_body" else None
        if body and not value:
            if member and not generics and not lists:
                members = self.statements(parts(body), members=True)
                return s.Template(name, (), (), tuple(parents), members, marks | {"object"}, place)
            value = self.anonymous(parents, body, extent)
        marks |= {"val"} if not generics and not lists else set()
        return s.Def(name, generics, lists, parents[0].type, value, marks, place, extent)

    def _values(self, node: Node, marks: frozenset[str], member: bool) -> list[s.Statement]:
        targets = fields(node, "pattern") + fields(node, "name")
        targets = parts(targets[0]) if targets[0].type == "identifiers" else targets
        found: list[s.Statement] = []
        for target in targets:
            try:
                found += self._value(node, target, marks, member)
            except CompileError as error:
                names = (
                    [word(target)] if target.type in _NAMES else list(filter(None, _words(target)))
                )
                stand_ins = [
                    self._unreadable(n, marks, self.place(target), node, error) for n in names
                ]
                found += stand_ins if member else [self.refused(error, node)]
        return found

    def _value(
        self, node: Node, target: Node, marks: frozenset[str], member: bool
    ) -> list[s.Statement]:
        place, extent, named = self.place(target), self.place(node), target.type in _NAMES
        self.check_marks(marks, node)
        if member and "var" in marks:
            raise unsupported("a `var` outside a function", extent)
        declared, written = optional(node, "type"), optional(node, "value")
        type_ = self.type(declared) if declared else None
        value = self.expression(written) if written else None

        def define(name: str, body: s.Expr | None, result: s.TypeName | None, at: Place) -> s.Def:
            own = _member_val(marks) if member else marks | {"val"}
            return s.Def(name, (), (), result, body, own, at, extent)

        plain = named and not type_ and marks.isdisjoint(("var", "override", "implicit"))
        if plain and isinstance(value, s.Lambda) and all(p.type for p in value.parameters):
            own = marks - {"lazy"} | ({"lambda"} if "lazy" in marks else {"lambda", "strict"})
            lists = (s.Parameters(value.parameters),)
            return [s.Def(word(target), (), lists, None, value.body, own, place, extent)]
        if named and (member or "lazy" in marks):
            return [define(word(target), value, type_, place)]
        if value is None or "lazy" in marks:
            raise unsupported("this form of `val`", place, "name a single value")
        pattern = s.Binder(word(target), None, place) if named else self.pattern(target)
        if not member:
            return [s.Val(pattern, type_, value, place, marks)]
        whole = s.Val(pattern, type_, value, place)
        return [
            define(name, s.Block((whole, s.Name(name, at)), at), None, at)
            for name, at in [(each.name, each.place) for each in sugar.binders(pattern)]
        ]

    def _template(self, node: Node, marks: frozenset[str], member: bool) -> s.Template:
        name, body = field(node, "name"), optional(node, "body")
        if node.type in ("simple_enum_case", "package_object"):
            marks |= {"object", node.type.removesuffix("_object")}
        template = self._body(word(name), body, marks, self.place(name))
        extends = optional(node, "extend")
        try:
            parents = self.parents(parts(extends) if extends else [])
            template = template._replace(parents=self._real(parents, local=not member))
            self.check_marks(marks, node)
            lists = self.parameter_lists(node)
            return template._replace(type_parameters=self.type_parameters(node), parameters=lists)
        except CompileError as error:
            return template._replace(error=self.refused(error, extends or name).error)

    def _real(self, parents: list[s.Parent], local: bool) -> tuple[s.Parent, ...]:
        if local:
            self.extended_locally.update(parent.type.path[-1] for parent in parents)
        return tuple(parent for parent in parents if parent.type.path[-1] not in _MARKER_TRAITS)

    def _body(self, name: str, body: Node | None, marks: frozenset[str], at: Place) -> s.Template:
        nodes = parts(body) if body else []
        self_type = parts(nodes.pop(0)) if nodes and nodes[0].type == "self_type" else []
        members = self.statements(nodes, members=True)
        error = unsupported("a self type", self.place(self_type[1])) if self_type[1:] else None
        alias = word(self_type[0]) if self_type else "this"
        return s.Template(name, (), (), (), members, marks, at, alias, error)

    def anonymous(self, parents: list[s.Parent], body: Node | None, place: Place) -> s.Expr:
        """`new A { ... }` is a local class, and its one instance."""
        first = parents[0].type if parents else s.TypeName(("AnyRef",), (), place)
        name = f"{first.path[-1]}${first.place.span.line}"
        template = self._body(name, body, frozenset({"class", "anonymous"}), first.place)
        template = template._replace(parents=self._real(parents, local=True))
        created = s.Apply(s.New(s.TypeName((name,), (), place), place), (), place)
        return s.Block((template, created), place)


def _words(node: Node) -> list[str]:
    return "".join(each if each.isalnum() else " " for each in word(node)).split()
