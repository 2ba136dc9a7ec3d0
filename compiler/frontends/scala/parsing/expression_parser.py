"""Reads expressions off the tree-sitter parse."""

import re
from abc import ABC, abstractmethod

from tree_sitter import Node

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.parsing.concrete import field, optional, parts, word
from chcc.frontends.scala.parsing.pattern_parser import PatternParser
from chcc.frontends.scala.places import Place, Source, unsupported
from chcc.ir.diagnostics import CompileError

_PRECEDENCE = ("|", "^", "&", "=!", "<>", ":", "+-", "*/%")


def _precedence(operator: str) -> int:
    first = operator[0]
    if first.isalpha() or first in "_$":
        return 0
    ranks = (rank for rank, group in enumerate(_PRECEDENCE, 1) if first in group)
    return next(ranks, len(_PRECEDENCE) + 1)


def _is_refutable(pattern: s.Pattern) -> bool:
    match pattern:
        case s.Binder(_, inner):
            return inner is not None and _is_refutable(inner)
        case s.Extractor(("()",), args):
            return any(map(_is_refutable, args or ()))
    return True


def _fitting(source: s.Expr, pattern: s.Pattern) -> s.Expr:
    """A generator skips the elements that its pattern does not fit."""
    if not _is_refutable(pattern):
        return source
    place = source.place
    fits = s.Case(pattern, None, s.Literal(True, place))
    others = s.Case(s.Binder("_", None, place), None, s.Literal(False, place))
    test = s.Match(None, (fits, others), place)
    return s.Apply(s.Member(source, "filter", place), (test,), place)


class ExpressionParser(PatternParser, ABC):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._placeholders: list[list[s.Parameter]] = []
        redefined = re.search(rb"\bdef\s+holds\b", source.data)
        self._contracts = ("ensuring",) if redefined else ("ensuring", "holds")

    @abstractmethod
    def statements(self, nodes: list[Node], members: bool = False) -> tuple[s.Statement, ...]: ...

    def expression(self, node: Node) -> s.Expr:
        """A whole expression: it binds the placeholders `_` that it properly contains."""
        bare = parts(node)[0] if node.type == "ascription_expression" else node
        if bare.type == "wildcard" and self._placeholders:
            return self._operand(node)
        self._placeholders.append([])
        body = self._operand(node)
        parameters = tuple(self._placeholders.pop())
        return s.Lambda(parameters, body, body.place) if parameters else body

    def _placeholder(self, node: Node, type_: s.TypeName | None) -> s.Expr:
        name = f"_${node.start_byte}"
        self._placeholders[-1].append(s.Parameter(name, type_, self.place(node)))
        return s.Name(name, self.place(node))

    def _operand(self, node: Node) -> s.Expr:
        place = self.place(node)
        match node.type:
            case "identifier" | "operator_identifier":
                return s.Name(word(node), place)
            case "wildcard":
                return self._placeholder(node, None)
            case "integer_literal" | "boolean_literal":
                return self.literal(node)
            case "string" | "interpolated_string_expression":
                return s.Literal(word(node).strip('"'), place)
            case "unit" | "tuple_expression":
                return s.Tuple(tuple(map(self.expression, parts(node))), place)
            case "parenthesized_expression":
                inner = self.expression(parts(node)[0])
                return s.Block((inner,), place) if isinstance(inner, s.Ensuring) else inner
            case "block" | "indented_block":
                return self._block(parts(node), place)
            case "field_expression" | "postfix_expression":
                subject, name = parts(node)
                return self._member(self._operand(subject), word(name), place)
            case "prefix_expression":
                operator = "unary_" + word(node.children[0])
                return s.Member(self._operand(parts(node)[-1]), operator, place)
            case "infix_expression":
                return self._infix(node)
            case "call_expression":
                function = self._operand(field(node, "function"))
                return self._apply(function, self._arguments(field(node, "arguments")), place)
            case "generic_function":
                types = tuple(map(self.type, parts(field(node, "type_arguments"))))
                return s.TypeApply(self._operand(field(node, "function")), types, place)
            case "instance_expression":
                return self._instance(node)
            case "if_expression":
                return self._if(node)
            case "for_expression" if any(child.type == "yield" for child in node.children):
                return self._comprehension(node)
            case "match_expression" if optional(node, "value"):
                subject_value = self._operand(field(node, "value"))
                return s.Match(subject_value, self._cases(field(node, "body")), place)
            case "case_block" | "indented_cases":
                return s.Match(None, self._cases(node), place)
            case "lambda_expression" if optional(node, "parameters"):
                return self._lambda(field(node, "parameters"), parts(node)[1:], place)
            case "ascription_expression":
                return self._ascription(node)
        raise self.refuse(node)

    def _block(self, nodes: list[Node], place: Place) -> s.Expr:
        statements = self.statements(nodes)
        match statements:
            case [only] if isinstance(only, s.Expr) and not isinstance(only, s.Ensuring):
                return only
        return s.Block(statements, place)

    def _member(self, subject: s.Expr, name: str, place: Place) -> s.Expr:
        if name == "holds" and name in self._contracts:
            return s.Ensuring(subject, None, place)
        return s.Member(subject, name, place)

    def _apply(self, function: s.Expr, args: tuple[s.Expr, ...], place: Place) -> s.Expr:
        match function:
            case s.Member(body, "ensuring") if len(args) in (1, 2):
                return s.Ensuring(body, args[0], place)
            case s.Member(s.Ensuring(body, None), "because") | s.Ensuring(body, None) if args:
                reasoned = s.Apply(s.Member(body, "because", place), args, place)
                return s.Ensuring(reasoned, None, place)
        return s.Apply(function, args, place)

    def _arguments(self, node: Node) -> tuple[s.Expr, ...]:
        if node.type == "colon_argument":
            *start, body = parts(node)
            place = self.place(node)
            return (self._lambda(start[0], [body], place) if start else self.expression(body),)
        if node.type != "arguments":
            return (self.expression(node),)
        return tuple(
            s.Named(word(parts(arg)[0]), self.expression(parts(arg)[1]), self.place(arg))
            if arg.type == "assignment_expression"
            else self.expression(arg)
            for arg in parts(node)
        )

    def _infix(self, node: Node) -> s.Expr:
        """Group a chain by Scala's rules. An operator that ends in `:` belongs to its right."""
        nodes, operators = self.flatten(node)
        operands = [(self._operand(nodes[0]), self.place(nodes[0]))]
        waiting: list[str] = []

        def reduce() -> None:
            (right, last), (left, first), operator = operands.pop(), operands.pop(), waiting.pop()
            if operator.endswith(":"):
                left, right = right, left
            place = first.until(last)
            operands.append((self._apply(s.Member(left, operator, place), (right,), place), place))

        for operator, operand in zip(map(word, operators), nodes[1:]):
            binding = _precedence(operator) + operator.endswith(":")
            while waiting and _precedence(waiting[-1]) >= binding:
                reduce()
            waiting.append(operator)
            after_colon = operand.type == "colon_argument"
            value = self._arguments(operand)[0] if after_colon else self._operand(operand)
            operands.append((value, self.place(operand)))
        while waiting:
            reduce()
        return operands[0][0]

    def _instance(self, node: Node) -> s.Expr:
        named, *rest = parts(node)
        if refused := [part for part in rest if part.type != "arguments"]:
            raise self.refuse(refused[0])
        cls, place = self.type(named), self.place(named)
        function: s.Expr = s.Name(cls.path[0], place)
        for name in (*cls.path[1:], "new"):
            function = s.Member(function, name, place)
        function = s.TypeApply(function, cls.args, place) if cls.args else function
        return s.Apply(function, self._arguments(rest[0]) if rest else (), self.place(node))

    def _if(self, node: Node) -> s.Expr:
        condition, then = (self.expression(field(node, f)) for f in ("condition", "consequence"))
        alternative = optional(node, "alternative")
        otherwise = self.expression(alternative) if alternative else None
        last: s.Statement = then if otherwise is None else otherwise
        indented = (alternative or field(node, "consequence")).type == "indented_block"
        if indented and isinstance(last, s.Block) and len(last.statements) == 1:
            last = last.statements[0]
        if isinstance(last, s.Ensuring):
            raise CompileError(
                "detached-contract",
                "this `ensuring` or `holds` covers only the last branch of the `if`: "
                "put braces around the whole `if`",
                last.place.span,
            )
        return s.If(condition, then, otherwise, self.place(node))

    def _comprehension(self, node: Node) -> s.Expr:
        """`for (x <- l if c) yield e` is `l.filter(x => c).map(x => e)`."""
        place = self.place(node)

        def call(subject: s.Expr, method: str, pattern: s.Pattern, body: s.Expr) -> s.Expr:
            function: s.Expr = s.Match(None, (s.Case(pattern, None, body),), pattern.place)
            if isinstance(pattern, s.Binder) and pattern.inner is None:
                function = s.Lambda((s.Parameter(pattern.name, None, pattern.place),), body, place)
            return s.Apply(s.Member(subject, method, place), (function,), place)

        generators: list[tuple[s.Pattern, s.Expr]] = []
        for enumerator in parts(field(node, "enumerators")):
            items = parts(enumerator)
            if items[0].type != "guard" or not generators:
                if [child.type for child in enumerator.children[1:2]] != ["<-"]:
                    raise self.refuse(node)
                pattern, source = self.pattern(items.pop(0)), self.expression(items.pop(0))
                generators.append((pattern, _fitting(source, pattern)))
            for guard in items:
                pattern, source = generators.pop()
                test = self.expression(field(guard, "condition"))
                generators.append((pattern, call(source, "filter", pattern, test)))
        result, method = self.expression(field(node, "body")), "map"
        for pattern, source in reversed(generators):
            result, method = call(source, method, pattern, result), "flatMap"
        return result

    def _cases(self, node: Node) -> tuple[s.Case, ...]:
        cases = []
        for clause in parts(node):
            if clause.type != "case_clause":
                raise self.refuse(clause)
            pattern, *rest = parts(clause)
            guarded = rest and rest[0].type == "guard"
            guard = self.expression(field(rest.pop(0), "condition")) if guarded else None
            body = self._block(rest, self.place(clause))
            cases.append(s.Case(self.pattern(pattern), guard, body))
        return tuple(cases)

    def _lambda(self, start: Node, body: list[Node], place: Place) -> s.Expr:
        parameters = []
        for binding in parts(start) if start.type == "bindings" else [start]:
            name, declared = optional(binding, "name"), optional(binding, "type")
            type_ = self.type(declared) if declared else None
            text = word(name) if name else word(binding).partition(":")[0].strip()
            parameters.append(s.Parameter(text, type_, self.place(binding)))
        return s.Lambda(tuple(parameters), self._block(body, place), place)

    def _ascription(self, node: Node) -> s.Expr:
        value, ascribed = parts(node)[:2]
        if ascribed.type == "annotation":
            if word(ascribed) not in ("@unchecked", "@switch"):
                raise self.refuse(ascribed)
            return self._operand(value)
        if value.type == "wildcard":
            return self._placeholder(value, self.type(ascribed))
        return s.Ascribe(self._operand(value), self.type(ascribed), self.place(node))

    def is_detached_contract(self, node: Node) -> bool:
        """Whether a statement is `ensuring ...` or `holds`, cut off by a line break."""
        function = field(node, "function") if node.type == "call_expression" else node
        return function.type == "identifier" and word(function) in self._contracts

    def attach(self, body: s.Expr, contract: Node) -> s.Expr:
        place = self.place(contract)
        if not self.is_detached_contract(contract):
            raise unsupported("this contract", place, "put braces around the function's body")
        if contract.type == "identifier":
            return self._member(body, word(contract), place)
        function = self._member(body, word(field(contract, "function")), place)
        return self._apply(function, self._arguments(field(contract, "arguments")), place)
