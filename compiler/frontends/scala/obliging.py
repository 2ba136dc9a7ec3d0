"""Whether a function that could not be read may have an obligation.

It has no types, so it is judged by its syntax tree and by its names. Anything in doubt counts.
"""

from collections.abc import Iterator
from functools import cached_property

from tree_sitter import Node

from chcc.frontends.scala.checking.driver import Checking
from chcc.frontends.scala.checking.scopes import Method
from chcc.frontends.scala.parsing.concrete import field, parts, word
from chcc.frontends.scala.project import library

# The constructs that cannot fail by themselves. Types and literals are told by their endings.
_PLAIN = frozenset(
    {"function_definition", "val_definition", "var_definition", "import_declaration", "annotation"}
    | {"modifiers", "access_modifier", "parameters", "parameter", "bindings", "binding"}
    | {"block", "indented_block", "arguments", "type_arguments", "type_parameters", "unit"}
    | {"identifier", "operator_identifier", "type_identifier", "stable_type_identifier", "wildcard"}
    | {"stable_identifier", "namespace_wildcard", "parameter_types", "generic_function"}
    | {"string", "interpolated_string", "interpolation", "escape_sequence", "enumerators", "guard"}
    | {"enumerator"}
    | {f"{kind}_expression" for kind in ("call", "field", "infix", "prefix", "if", "for", "tuple")}
    | {f"{kind}_expression" for kind in ("parenthesized", "lambda", "assignment", "instance")}
    | {"interpolated_string_expression", "return_expression"}
)
_NAMES = ("identifier", "operator_identifier", "type_identifier")
_OBLIGING = frozenset(
    {"ensuring", "holds", "assert", "check", "invariant", "error", "choose", "asInstanceOf", "law"}
    | {"Nat", "/", "%", "/=", "%=", "==|", "==:|"}
)
_ARITHMETIC = frozenset({"+", "-", "*", "+=", "-=", "*=", "<<", ">>", ">>>", "<<=", ">>=", ">>>="})
_ARITHMETIC |= {"toByte", "toShort", "toChar", "toInt", "toLong"}
_HARMLESS = frozenset(
    {"print", "println", "printf", "toString", "Array", "mkString", "foreach"}
    | {"io", "State", "newState", "System", "out"}
)


class Obliging:
    """Judges the skipped functions of one compilation."""

    def __init__(self, checking: Checking) -> None:
        self._checking = checking
        self._files = [*checking.declarations.files, *library()]

    def may_oblige(self, method: Method) -> bool:
        checking, definition = self._checking, method.definition
        if checking.declarations.is_marked(method, "@extern", "@library"):
            return False
        if method.receiver and checking.checker.bodies[method.receiver].template.parents:
            return True  # it may inherit a contract
        extent = definition.extent
        root = method.scope.file.tree.descendant_for_byte_range(extent.start, extent.end)
        assert root
        return any(self._is_doubtful(node, definition.name) for node in _descendants(root))

    def _is_doubtful(self, node: Node, own_name: str) -> bool:
        if node.type not in _PLAIN and not node.type.endswith(("_type", "_literal")):
            return True
        if node.type in _NAMES:
            return word(node) in self._risky and word(node) != own_name
        match node.type:
            case "call_expression":
                return not self._is_total(field(node, "function"))
            case "field_expression":
                name = word(field(node, "field"))
                return name not in _HARMLESS and name not in self._takes_arguments
            case "prefix_expression":
                return word(node.children[0]) in self._risky
        return False

    def _is_total(self, function: Node) -> bool:
        """Whether what is applied is a method, and not a value such as a list or a map."""
        if function.type in ("generic_function", "field_expression"):
            return self._is_total(parts(function)[function.type == "field_expression"])
        return word(function) in _HARMLESS or self._takes_arguments.get(word(function), False)

    @cached_property
    def _takes_arguments(self) -> dict[str, bool]:
        """For each defined name, whether all its definitions have parameters."""
        found: dict[str, bool] = {}
        for name, has_parameters in (pair for file in self._files for pair in file.signatures):
            found[name] = found.get(name, True) and has_parameters
        return found

    @cached_property
    def _risky(self) -> set[str]:
        """The names whose use may be an obligation. The library's partial operators are `Nat`'s."""
        checking = self._checking
        found = set(_OBLIGING | _ARITHMETIC if checking.unit.strict_arithmetic else _OBLIGING)
        has_naturals = any("Nat" in file.text for file in checking.declarations.files)
        for file in self._files:
            has_operators = has_naturals or not file.source.library
            found.update(name for name in file.partial if name[0].isalpha() or has_operators)
        for cls, body in checking.checker.bodies.items():
            if any(each.invariants for each in body.lineage):
                found.update((cls.name, "copy", *cls.fields))
        return found


def _descendants(root: Node) -> Iterator[Node]:
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += parts(node)
