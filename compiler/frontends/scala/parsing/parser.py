"""Reads definitions off the tree-sitter parse."""

from tree_sitter import Node

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.parsing.concrete import (
    field,
    fields,
    optional,
    parse_tree,
    parts,
    stranded_body,
    word,
)
from chcc.frontends.scala.parsing.expression_parser import ExpressionParser
from chcc.frontends.scala.places import Source, unsupported

# Annotations that guide a prover or a compiler, and leave the program's meaning alone.
_HINTS = frozenset(
    {"induct", "traceInduct", "inline", "inlineOnce", "inlineInvariant", "partialEval", "wrapping"}
    | {"pure", "ghost", "tailrec", "library", "main", "nowarn", "targetName", "deprecated"}
)
_UNDERSTOOD = _HINTS | {"opaque", "invariant"}
_SKIPPED = frozenset({"@ignore", "@extern"})
_KEYWORDS = frozenset({"case", "class", "trait", "object", "enum", "var"})
_MARKER_TRAITS = frozenset({"AnyVal", "AnyRef", "Product", "Serializable"})
_TEMPLATES = frozenset(
    {"class_definition", "trait_definition", "object_definition", "enum_definition"}
    | {"package_object", "simple_enum_case", "full_enum_case"}
)


def parse(source: Source) -> tuple[s.Statement, ...]:
    return _Parser(source).statements(parts(parse_tree(source)), members=True)


def _member_val(marks: frozenset[str]) -> frozenset[str]:
    """A member is a method without parameters. Outsiders can force it, unless it is `guarded`."""
    hidden = any(mark.startswith(("private", "protected")) for mark in marks)
    return marks - {"lazy"} | ({"val", "guarded"} if hidden and "lazy" in marks else {"val"})


class _Parser(ExpressionParser):
    def statements(self, nodes: list[Node], members: bool = False) -> tuple[s.Statement, ...]:
        found: list[s.Statement] = []
        for node in nodes:
            if not self.is_detached_contract(node):
                found += self._statement(node, members)
            elif found and isinstance(last := found[-1], s.Def) and last.body is not None:
                found[-1] = last._replace(body=self.attach(last.body, node))
            elif found and not members and isinstance(last := found[-1], s.Expr):
                found[-1] = self.attach(last, node)
            else:
                raise unsupported("a contract that follows no function", self.place(node))
        return tuple(found)

    def _statement(self, node: Node, member: bool) -> list[s.Statement]:
        kind = node.type
        if kind == "package_clause":
            body = optional(node, "body")
            return list(self.statements(parts(body), members=True)) if body else []
        if kind == "import_declaration":
            return self._imports(node)
        if not kind.endswith(("_definition", "_definitions", "_declaration", "_object")):
            return [self.expression(node)]
        marks = self._marks(node)
        if "@ignore" in marks:
            return []
        if kind in ("function_definition", "function_declaration"):
            return [self._function(node, marks)]
        if "@extern" in marks:
            raise unsupported("`@extern`", self.place(node))
        if kind in _TEMPLATES:
            return [self._template(node, marks)]
        match kind:
            case "enum_case_definitions":
                return [
                    self._template(case, frozenset({"case", "variant"})) for case in parts(node)
                ]
            case "val_definition" | "val_declaration":
                return self._values(node, marks, member)
            case "type_definition" if optional(node, "type"):
                name, meaning = word(field(node, "name")), self.type(field(node, "type"))
                return [s.Alias(name, self._type_parameters(node), meaning, self.place(node))]
            case "extension_definition":
                return self._extensions(node)
        raise self.refuse(node)

    def _marks(self, node: Node) -> frozenset[str]:
        marks = []
        for child in node.children:
            if child.type == "annotation":
                marks.append("@" + word(field(child, "name")).rpartition(".")[2])
            elif child.type == "modifiers":
                marks += word(child).split()
            elif child.type in _KEYWORDS:
                marks.append(child.type)
        if _SKIPPED.isdisjoint(marks):
            for mark in marks:
                unknown = mark[0] == "@" and mark[1:] not in _UNDERSTOOD and not self.source.library
                if unknown or mark in ("implicit", "var"):
                    raise unsupported(f"`{mark}`", self.place(node))
        elif node.type.endswith("parameter"):
            raise unsupported("an `@extern` or `@ignore` parameter", self.place(node))
        return frozenset(marks)

    def _imports(self, node: Node) -> list[s.Statement]:
        found: list[s.Statement] = []
        path: list[str] = []

        def select(selector: Node) -> None:
            name = alias = word(selector).replace("*", "_")
            if renamed := optional(selector, "alias"):
                name, alias = word(field(selector, "name")), word(renamed)
            found.append(s.Import(tuple(path), name, alias, self.place(node)))

        for child in [*node.children[1:], None]:
            if child is None or child.type == ",":
                if path:
                    name = path.pop()
                    found.append(s.Import(tuple(path), name, name, self.place(node)))
                path.clear()
            elif child.type in ("identifier", "operator_identifier"):
                path.append(word(child))
            elif child.type.startswith(("namespace", "as_")):
                for selector in parts(child) if child.type.endswith("selectors") else [child]:
                    select(selector)
                path.clear()
        return found

    def _type_parameters(self, node: Node) -> tuple[s.TypeParameter, ...]:
        found: list[s.TypeParameter] = []
        pending = [part for c in parts(node) if c.type == "type_parameters" for part in parts(c)]
        while pending:
            child = pending.pop(0)
            if child.type.endswith("variant_type_parameter"):
                pending[:0] = parts(child)
            elif child.type in ("identifier", "wildcard"):
                found.append(s.TypeParameter(word(child)))
            elif child.type == "lower_bound":
                found[-1] = found[-1]._replace(lower_bound=self.type(field(child, "type")))
            else:
                raise self.refuse(child)
        return tuple(found)

    def _parameters(self, node: Node) -> tuple[s.Parameter, ...]:
        for child in node.children:
            if child.type in ("implicit", "using"):
                raise unsupported(f"`{child.type}`", self.place(child))
        found = []
        for child in parts(node):
            self._marks(child)
            if any(part.type == "inline_modifier" for part in child.children):
                raise unsupported("an `inline` parameter, which is by-name,", self.place(child))
            if not child.type.endswith("parameter") or not optional(child, "type"):
                raise self.refuse(child)
            default = optional(child, "default_value")
            name, type_ = word(field(child, "name")), self.type(field(child, "type"))
            value = self.expression(default) if default else None
            found.append(s.Parameter(name, type_, self.place(child), value))
        return tuple(found)

    def _function(self, node: Node, marks: frozenset[str]) -> s.Def:
        name = field(node, "name")
        if "lazy" in marks:
            raise unsupported("a `lazy def`", self.place(node))
        if "@extern" in marks:
            if any(contract in word(node) for contract in ("require", "ensuring", "holds")):
                raise unsupported("a contract on an `@extern` function", self.place(node))
            return s.Def(word(name), (), (), None, None, marks, self.place(name))
        lists = tuple(self._parameters(c) for c in parts(node) if c.type == "parameters")
        declared, written = optional(node, "return_type"), optional(node, "body")
        result = self.type(declared) if declared else None
        if written and (stranded := stranded_body(node)):
            body: s.Expr | None = self.attach(self.expression(stranded), written)
        else:
            body = self.expression(written) if written else None
        if not declared and not any(child.type == "=" for child in node.children):
            result = s.TypeName(("()",), (), self.place(name))
        generics = self._type_parameters(node)
        return s.Def(word(name), generics, lists, result, body, marks, self.place(name))

    def _extensions(self, node: Node) -> list[s.Statement]:
        lists = tuple(self._parameters(c) for c in parts(node) if c.type == "parameters")
        found: list[s.Statement] = []
        for method in self.statements(fields(node, "body"), members=True):
            if not isinstance(method, s.Def) or [len(each) for each in lists] != [1]:
                raise unsupported("this form of `extension`", self.place(node))
            found.append(
                method._replace(
                    type_parameters=self._type_parameters(node) + method.type_parameters,
                    parameters=lists + method.parameters,
                    marks=method.marks | {"extension"},
                )
            )
        return found

    def _values(self, node: Node, marks: frozenset[str], member: bool) -> list[s.Statement]:
        declared, written = optional(node, "type"), optional(node, "value")
        type_ = self.type(declared) if declared else None
        value = self.expression(written) if written else None
        targets = fields(node, "pattern") + fields(node, "name")
        found: list[s.Statement] = []
        for target in parts(targets[0]) if targets[0].type == "identifiers" else targets:
            place = self.place(target)
            named = target.type in ("identifier", "operator_identifier")
            if named and isinstance(value, s.Lambda) and all(p.type for p in value.parameters):
                lists, strict = (value.parameters,), marks - {"lazy"}
                found.append(s.Def(word(target), (), lists, None, value.body, strict, place))
            elif named and member:
                found.append(s.Def(word(target), (), (), type_, value, _member_val(marks), place))
            elif named and "lazy" in marks:
                found.append(s.Def(word(target), (), (), type_, value, marks | {"val"}, place))
            elif value is None or member or "lazy" in marks:
                raise unsupported("this form of `val`", place, "name a single value")
            else:
                pattern = s.Binder(word(target), None, place) if named else self.pattern(target)
                found.append(s.Val(pattern, type_, value, place))
        return found

    def _template(self, node: Node, marks: frozenset[str]) -> s.Template:
        name = optional(node, "name")
        if name is None:
            raise self.refuse(node)
        parents = []
        if extends := optional(node, "extend"):
            if any(parts(arguments) for arguments in fields(extends, "arguments")):
                raise unsupported("passing arguments to a superclass", self.place(extends))
            parents = [
                self.type(parent)
                for parent in parts(extends)
                if parent.type != "arguments" and word(parent) not in _MARKER_TRAITS
            ]
        if len(parents) > 1:
            raise unsupported("multiple inheritance", parents[1].place)
        lists = [self._parameters(child) for child in fields(node, "class_parameters")]
        if len(lists) > 1:
            raise unsupported("a class with several parameter lists", self.place(name))
        if node.type in ("simple_enum_case", "package_object"):
            marks |= {"object"}
        body = optional(node, "body")
        return s.Template(
            word(name),
            self._type_parameters(node),
            lists[0] if lists else (),
            parents[0] if parents else None,
            self.statements(parts(body), members=True) if body else (),
            marks,
            self.place(name),
        )
