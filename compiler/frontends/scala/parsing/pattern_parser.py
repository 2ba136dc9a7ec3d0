"""Reads types, literals and patterns off the tree-sitter parse."""

from tree_sitter import Node

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.parsing import literals
from chcc.frontends.scala.parsing.concrete import field, fields, optional, parts, word
from chcc.frontends.scala.places import Place, Source, unsupported
from chcc.ir.diagnostics import CompileError

_CONSTRUCTS = {
    "for_expression": "this form of `for`",
    "try_expression": "`try`",
    "null_literal": "`null`",
    "export_declaration": "`export` outside a class or an object",
    "repeated_parameter_type": "a repeated parameter",
}
LITERALS = frozenset({"integer_literal", "boolean_literal", "character_literal", "string"})


class PatternParser:
    def __init__(self, source: Source) -> None:
        self.source = source

    def place(self, node: Node) -> Place:
        return Place(self.source, node.start_byte, node.end_byte)

    def refuse(self, node: Node) -> CompileError:
        described = node.type.replace("_", " ").removesuffix(" expression")
        what = _CONSTRUCTS.get(node.type, f"the {described} `{self.place(node).text[:30]}`")
        return unsupported(what, self.place(node))

    def type(self, node: Node) -> s.TypeName:
        place = self.place(node)
        match node.type:
            case "type_identifier" | "stable_type_identifier" | "singleton_type":
                return s.TypeName(self._path(node), (), place)
            case "generic_type":
                args = tuple(map(self.type, parts(field(node, "type_arguments"))))
                return s.TypeName(self.type(field(node, "type")).path, args, place)
            case "tuple_type":
                args = tuple(map(self.type, parts(node)))
                return args[0] if len(args) == 1 else s.TypeName(("()",), args, place)
            case "infix_type":
                sides = [self.type(field(node, side)) for side in ("left", "right")]
                return s.TypeName((word(field(node, "operator")),), tuple(sides), place)
            case "function_type" if not optional(node, "type_parameters") and _is_plain(node):
                nodes = [*parts(field(node, "parameter_types")), field(node, "return_type")]
                return s.TypeName(("=>",), tuple(map(self.type, nodes)), place)
            case "annotated_type" if word(node).endswith("@unchecked"):
                return self.type(parts(node)[0])
            case "wildcard":
                return s.TypeName(("_",), (), place)
        raise self.refuse(node)

    def _path(self, node: Node) -> tuple[str, ...]:
        return tuple(part.strip().strip("`") for part in word(node).split("."))

    def pattern(self, node: Node) -> s.Pattern:
        place = self.place(node)
        match node.type:
            case "wildcard":
                return s.Binder("_", None, place)
            case "identifier" if place.text[0].islower() or place.text[0] == "_":
                return s.Binder(word(node), None, place)
            case "identifier" | "stable_identifier":
                return s.Extractor(self._path(node), None, place)
            case kind if kind in LITERALS:
                return self.literal(node)
            case "case_class_pattern":
                args = tuple(map(self.pattern, fields(node, "pattern")))
                return s.Extractor(self._path(field(node, "type")), args, place)
            case "tuple_pattern" | "unit":
                args = tuple(map(self.pattern, parts(node)))
                return args[0] if len(args) == 1 else s.Extractor(("()",), args, place)
            case "infix_pattern":
                return self._infix_pattern(node)
            case "capture_pattern":
                inner = self.pattern(field(node, "pattern"))
                return s.Binder(word(field(node, "name")), inner, place)
            case "typed_pattern":
                inner = self.pattern(field(node, "pattern"))
                return s.Typed(inner, self.type(field(node, "type")), place)
            case "repeat_pattern":
                return s.Extractor(("*",), (self.pattern(field(node, "pattern")),), place)
            case "alternative_pattern":
                return s.Alternatives(tuple(map(self.pattern, parts(node))), place)
        raise self.refuse(node)

    def _infix_pattern(self, node: Node) -> s.Pattern:
        operands, operators = self.flatten(node)
        names, patterns = [word(each) for each in operators], list(map(self.pattern, operands))
        # The grammar reads `x @ h :: t` as `(x @ h) :: t`, but it binds the whole list.
        first = patterns[0] if operands[0].type == "capture_pattern" else None
        if isinstance(first, s.Binder) and first.inner:
            patterns[0] = first.inner
        if len(set(names)) > 1:
            raise unsupported("a pattern with mixed operators", self.place(node), "add parentheses")
        while len(patterns) > 1:
            at = len(patterns) - 2 if names[0].endswith(":") else 0
            left, right = patterns[at : at + 2]
            place = left.place.until(right.place)
            patterns[at : at + 2] = [s.Extractor((names[0],), (left, right), place)]
        return first._replace(inner=patterns[0]) if first else patterns[0]

    def flatten(self, node: Node) -> tuple[list[Node], list[Node]]:
        """The operands and operators of an infix chain, however the grammar grouped them."""
        items, pending = [], [node]
        while pending:
            item = pending.pop()
            if item.type == node.type:
                pending += (field(item, side) for side in ("right", "operator", "left"))
            else:
                items.append(item)
        return items[::2], items[1::2]

    def literal(self, node: Node) -> s.Literal:
        text, place = (node.text or b"").decode(errors="replace"), self.place(node)
        match node.type:
            case "boolean_literal":
                return s.Literal(text == "true", place)
            case "integer_literal":
                return literals.integer(text, place)
            case "character_literal":
                return literals.character(text, place)
        return literals.string(text, place)


def _is_plain(function_type: Node) -> bool:
    return any(child.type == "=>" for child in function_type.children)
