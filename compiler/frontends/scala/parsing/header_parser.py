"""Reads what comes before a definition's body: modifiers, type parameters and parameters."""

import re
from abc import ABC
from collections.abc import Iterator
from functools import cached_property

from tree_sitter import Node

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.parsing.concrete import field, optional, parts, word
from chcc.frontends.scala.parsing.expression_parser import ExpressionParser
from chcc.frontends.scala.places import unsupported

# Annotations that guide a prover or a compiler, and leave the program's meaning alone.
_HINTS = frozenset(
    {"induct", "traceInduct", "inline", "inlineOnce", "inlineInvariant", "partialEval", "erasable"}
    | {"pure", "ghost", "tailrec", "main", "nowarn", "targetName", "deprecated", "unchecked"}
    | {"keep", "mkTest", "infix", "transient", "unused", "implicitNotFound", "cCode", "isabelle"}
)
_UNDERSTOOD = _HINTS | {"opaque", "invariant", "law", "extern", "library", "dropVCs", "wrapping"}
_KEYWORDS = frozenset({"case", "class", "trait", "object", "enum", "val", "var"})
_VARIANCES = {"covariant_type_parameter": 1, "contravariant_type_parameter": -1}


class HeaderParser(ExpressionParser, ABC):
    @cached_property
    def _renamed(self) -> dict[str, str]:
        """The annotations that an import gives another name."""
        selectors = b" ".join(re.findall(rb"annotation\.(\{.*?\}|.*)", self.source.data)).decode()
        return {new: old for old, new in re.findall(r"(\w+)\s*(?:=>|\bas\b)\s*(\w+)", selectors)}

    def marks(self, node: Node) -> frozenset[str]:
        marks = []
        for child in node.children:
            if child.type == "annotation":
                names = re.findall(r"\w+", word(field(child, "name")).partition("@")[0])
                name = next((each for each in names if each in _HINTS), names[-1])
                marks.append("@" + self._renamed.get(name, name))
            elif child.type in ("modifiers", "inline_modifier"):
                marks += re.findall(r"\w+(?:\[\w+\])?", re.sub(r"\s*([][])", r"\1", word(child)))
            elif child.type in _KEYWORDS and (child.type != "val" or "parameter" in node.type):
                marks.append(child.type)
        return frozenset(mark.removesuffix("[this]") for mark in marks)

    def check_marks(self, marks: frozenset[str], node: Node) -> None:
        for mark in sorted(marks):
            unknown = mark[0] == "@" and mark[1:] not in _UNDERSTOOD and not self.source.library
            if unknown or mark == "transparent":
                raise unsupported(f"`{mark}`", self.place(node))

    def imports(self, node: Node) -> Iterator[s.Import]:
        path: list[str] = []
        selectors: list[Node] = []
        for child in [*node.children[1:], None]:
            if child is None or child.type == ",":
                yield self._import(path, selectors, node)
                path, selectors = [], []
            elif child.type in ("identifier", "operator_identifier"):
                path.append(word(child))
            elif child.type.startswith(("namespace", "as_")):
                selectors = list(child.children) if child.type.endswith("selectors") else [child]

    def _import(self, path: list[str], selectors: list[Node], node: Node) -> s.Import:
        aliases = [] if selectors else [(path[-1], path.pop())]
        words = [word(selector) for selector in selectors]
        for selector, text in zip(selectors, words):
            if renamed := optional(selector, "alias"):
                aliases.append((word(field(selector, "name")), word(renamed)))
            elif selector.type in ("identifier", "operator_identifier") and text != "*":
                aliases.append((text, text))
        wildcard = "_" in words or "*" in words
        return s.Import(tuple(path), tuple(aliases), wildcard, "given" in words, self.place(node))

    def _type_parameter_parts(self, node: Node) -> Iterator[tuple[int, Node]]:
        for group in (child for child in parts(node) if child.type == "type_parameters"):
            for part in parts(group):
                variance = _VARIANCES.get(part.type, 0)
                yield from ((variance, each) for each in (parts(part) if variance else [part]))

    def type_parameters(self, node: Node) -> tuple[s.TypeParameter, ...]:
        found: list[s.TypeParameter] = []
        for variance, part in self._type_parameter_parts(node):
            if part.type in ("identifier", "wildcard"):
                found.append(s.TypeParameter(word(part), variance))
            elif part.type == "lower_bound":
                found[-1] = found[-1]._replace(lower_bound=self.type(field(part, "type")))
            elif part.type == "upper_bound":
                found[-1] = found[-1]._replace(upper_bound=self.type(field(part, "type")))
            elif part.type not in ("context_bound", "annotation"):
                raise self.refuse(part)
        return tuple(found)

    def parameter_lists(self, node: Node) -> tuple[s.Parameters, ...]:
        """Each context bound `T: C` adds an implicit parameter of type `C[T]`.

        A `ClassTag` only tells the JVM which array to allocate.
        """
        groups = [
            child for child in parts(node) if child.type in ("parameters", "class_parameters")
        ]
        lists = [self._parameters(group) for group in groups]
        evidence = []
        for _, part in self._type_parameter_parts(node):
            place = self.place(part)
            if part.type == "identifier":
                bounded = s.TypeName((word(part),), (), place)
            elif part.type == "context_bound" and not word(part).endswith("ClassTag"):
                type_ = self.type(field(part, "type"))._replace(args=(bounded,))
                evidence.append(s.Parameter(f"evidence${part.start_byte}", type_, place))
        if evidence and lists and lists[-1].mode:
            lists[-1] = lists[-1]._replace(items=(*evidence, *lists[-1].items))
        elif evidence:
            lists.append(s.Parameters(tuple(evidence), "implicit"))
        return tuple(lists)

    def _parameters(self, node: Node) -> s.Parameters:
        mode = next((c.type for c in node.children if c.type in ("implicit", "using")), "")
        return s.Parameters(tuple(self._parameter(child, mode) for child in parts(node)), mode)

    def _parameter(self, node: Node, mode: str) -> s.Parameter:
        place, marks = self.place(node), self.marks(node)
        if mode and not node.type.endswith("parameter"):
            return s.Parameter(f"given${node.start_byte}", self.type(node), place)
        if not node.type.endswith("parameter") or not optional(node, "type"):
            raise self.refuse(node)
        name, declared = word(field(node, "name")), field(node, "type")
        if "@extern" in marks:
            return s.Parameter(name, None, place, None, marks)
        self.check_marks(marks, node)
        if declared.type == "lazy_parameter_type" or "inline" in marks:
            marks |= {"by-name"}
            declared = (
                optional(declared, "type") or declared if "lazy" in declared.type else declared
            )
        default = optional(node, "default_value")
        value = self.expression(default) if default else None
        return s.Parameter(name, self.type(declared), place, value, marks)
