"""Reads expressions off the tree-sitter parse."""

import re
from abc import ABC, abstractmethod
from functools import reduce

from tree_sitter import Node

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.parsing import literals, sugar
from chcc.frontends.scala.parsing.concrete import field, fields, optional, parts, word
from chcc.frontends.scala.parsing.pattern_parser import LITERALS, PatternParser
from chcc.frontends.scala.places import Place, Source, unsupported
from chcc.ir.diagnostics import CompileError

_PRECEDENCE = ("|", "^", "&", "=!", "<>", ":", "+-", "*/%")
_NOTATION = re.compile(rb"\bdef\s+(holds|ensuring|until|to)\b")
_EXTENDED = re.compile(r"\b(?:new|extends|with)\s+(?:\w+\.)*(\w+)")
_LOOSE = ("assignment_expression", "return_expression", "match_expression")
_LOOP_HINTS = ("inline", "opaque")


def is_assignment_operator(name: str) -> bool:
    symbolic = not (name[0].isalpha() or name[0] in "_$=")
    return symbolic and name.endswith("=") and name not in ("<=", ">=", "!=")


def _precedence(operator: str) -> int:
    first = operator[0]
    if is_assignment_operator(operator):
        return -1
    if first.isalpha() or first in "_$":
        return 0
    ranks = (rank for rank, group in enumerate(_PRECEDENCE, 1) if first in group)
    return next(ranks, len(_PRECEDENCE) + 1)


class ExpressionParser(PatternParser, ABC):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._placeholders: list[list[s.Parameter]] = []
        self._redefined = {name.decode() for name in _NOTATION.findall(source.data)}
        self._contracts = {"ensuring", "holds"} - self._redefined
        self.extended_locally: set[str] = set()

    @abstractmethod
    def statements(self, nodes: list[Node], members: bool = False) -> tuple[s.Statement, ...]: ...

    @abstractmethod
    def anonymous(self, parents: list[s.Parent], body: Node | None, place: Place) -> s.Expr: ...

    def refused(self, error: CompileError, node: Node) -> s.Refused:
        """Put off an error until the code is needed, unless the whole file is at fault."""
        if error.code != "unsupported":
            raise error
        self.extended_locally.update(_EXTENDED.findall(word(node)))
        return s.Refused(error, self.place(node))

    def expression(self, node: Node) -> s.Expr:
        """A whole expression: it binds the placeholders `_` that it properly contains."""
        bare = parts(node)[0] if node.type == "ascription_expression" else node
        if bare.type == "wildcard" and self._placeholders:
            return self._operand(node)
        self._placeholders.append([])
        try:
            body = self._operand(node)
        except CompileError as error:
            body = self.refused(error, node)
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
            case kind if kind in LITERALS:
                return self.literal(node)
            case "interpolated_string_expression" if word(field(node, "interpolator")) == "s":
                return self._interpolation(parts(node)[1])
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
                sign, operand = word(node.children[0]), parts(node)[-1]
                if sign == "-" and re.match(r"\d\w*\s*\.", word(operand)):
                    raise unsupported("a sign apart from its number", place, "add parentheses")
                return s.Member(self._operand(operand), f"unary_{sign}", place)
            case "infix_expression":
                return self._infix(node)
            case "call_expression":
                return self._call(self._operand(field(node, "function")), parts(node)[-1], place)
            case "method_value":
                return self._operand(parts(node)[0])
            case "generic_function":
                types = tuple(map(self.type, parts(field(node, "type_arguments"))))
                return s.TypeApply(self._operand(field(node, "function")), types, place)
            case "instance_expression":
                return self._instance(node)
            case "if_expression":
                return self._if(node)
            case "for_expression":
                return self._for(node)
            case "while_expression" | "do_while_expression":
                return self._while(node)
            case "assignment_expression":
                target, value = parts(node)
                return s.Assign(self._operand(target), self.expression(value), place)
            case "return_expression":
                returned = [self.expression(each) for each in parts(node)]
                return s.Return(returned[0] if returned else s.Tuple((), place), place)
            case "throw_expression":
                return s.Name("$throw", place)
            case "match_expression" if optional(node, "value"):
                return self._match(field(node, "value"), self._cases(field(node, "body")), place)
            case "case_block" | "indented_cases":
                return s.Match(None, self._cases(node), place)
            case "lambda_expression" if optional(node, "parameters"):
                start, body = fields(node, "parameters"), parts(node)
                return self._lambda(start, [each for each in body if each not in start], place)
            case "ascription_expression":
                return self._ascription(node)
        raise self.refuse(node)

    def _block(self, nodes: list[Node], place: Place) -> s.Expr:
        statements = self.statements(nodes)
        match statements:
            case [only] if isinstance(only, s.Expr) and not isinstance(only, s.Ensuring):
                return only
        return s.Block(statements, place)

    def _match(self, written: Node, cases: tuple[s.Case, ...], place: Place) -> s.Expr:
        """The grammar reads `x = e match {...}` as `(x = e) match {...}`, and `return` alike."""
        subject = self._operand(written)
        if written.type in _LOOSE and isinstance(subject, s.Assign | s.Return):
            if isinstance(subject.value, s.If | s.Lambda | s.Assign | s.Return):
                raise unsupported("this `match`", place, "add parentheses")
            matched = s.Match(subject.value, cases, subject.value.place.until(place))
            return subject._replace(value=matched, place=place)
        return s.Match(subject, cases, place)

    def _member(self, subject: s.Expr, name: str, place: Place) -> s.Expr:
        if name == "holds" and name in self._contracts:
            return s.Ensuring(subject, None, place)
        if isinstance(subject, s.While) and name in _LOOP_HINTS:
            return subject._replace(opaque=subject.opaque or name == "opaque")
        return s.Member(subject, name, place)

    def _call(self, function: s.Expr, arguments: Node, place: Place) -> s.Expr:
        if any(child.type == "using" for child in arguments.children):
            return s.Apply(function, self.arguments(arguments), place, using=True)
        return self._apply(function, self.arguments(arguments), place)

    def _apply(self, function: s.Expr, args: tuple[s.Expr, ...], place: Place) -> s.Expr:
        match function:
            case s.Member(body, "ensuring") if (
                len(args) in (1, 2) and "ensuring" in self._contracts
            ):
                return s.Ensuring(body, args[0], place)
            case s.Member(s.While() as loop, "invariant" | "noReturnInvariant" as kind) if args:
                invariant = s.Invariant(args[0], kind == "invariant")
                return loop._replace(invariants=(*loop.invariants, invariant))
            case s.Member(s.Ensuring(body, None), "because") | s.Ensuring(body, None) if args:
                reasoned = s.Apply(s.Member(body, "because", place), args, place)
                return s.Ensuring(reasoned, None, place)
        return s.Apply(function, args, place)

    def arguments(self, node: Node) -> tuple[s.Expr, ...]:
        if node.type == "colon_argument":
            *start, body = parts(node)
            place = self.place(node)
            return (self._lambda(start, [body], place) if start else self.expression(body),)
        if node.type != "arguments":
            return (self.expression(node),)
        return tuple(map(self._argument, parts(node)))

    def _argument(self, node: Node) -> s.Expr:
        match self.expression(node):
            case s.Assign(s.Name(name), value, place) if node.type in _LOOSE:
                return s.Named(name, value, place)
            case value:
                return value

    def _infix(self, node: Node) -> s.Expr:
        """Group a chain by Scala's rules. An operator that ends in `:` belongs to its right."""
        nodes, operators = self.flatten(node)
        operands = [(self._operand(nodes[0]), self.place(nodes[0]))]
        waiting: list[str] = []

        def apply_last() -> None:
            (right, last), (left, first), operator = operands.pop(), operands.pop(), waiting.pop()
            place = first.until(last)
            args: tuple[s.Expr, ...] = (right,)
            if operator.endswith(":"):
                left, args = right, (left,)
            elif isinstance(right, s.Tuple) and right.items and right.place == last:
                args = right.items
            operands.append((self._apply(s.Member(left, operator, place), args, place), place))

        for operator, operand in zip(map(word, operators), nodes[1:]):
            binding = _precedence(operator) + operator.endswith(":")
            while waiting and _precedence(waiting[-1]) >= binding:
                apply_last()
            waiting.append(operator)
            after_colon = operand.type == "colon_argument"
            value = self.arguments(operand)[0] if after_colon else self._operand(operand)
            operands.append((value, self.place(operand)))
        while waiting:
            apply_last()
        return operands[0][0]

    def _interpolation(self, node: Node) -> s.Expr:
        """`s"a$x"` is `"a" + x`."""
        place, data = self.place(node), self.source.data
        quotes = 3 if word(node).startswith('"""') else 1

        def text(start: int, end: int) -> s.Literal:
            written = re.sub(r'\$([$"])', r"\1", data[start:end].decode(errors="replace"))
            return s.Literal(literals.unescape(written, place), place)

        pieces: list[s.Expr] = []
        start = node.start_byte + quotes
        for hole in (part for part in parts(node) if part.type == "interpolation"):
            pieces += (text(start, hole.start_byte), self.expression(parts(hole)[0]))
            start = hole.end_byte
        pieces.append(text(start, node.end_byte - quotes))
        return reduce(lambda left, right: sugar.call(left, "+", right, place), pieces)

    def parents(self, nodes: list[Node]) -> list[s.Parent]:
        """The types of `A(x) with B`, however the grammar grouped them."""
        found: list[s.Parent] = []
        for node in nodes:
            if node.type in ("compound_type", "applied_constructor_type"):
                found += self.parents(parts(node))
            elif node.type != "arguments":
                found.append(s.Parent(self.type(node)))
            elif found[-1].args:
                raise unsupported("a second argument list for a parent", self.place(node))
            else:
                found[-1] = found[-1]._replace(args=self.arguments(node))
        return found

    def _instance(self, node: Node) -> s.Expr:
        header = [part for part in parts(node) if part.type != "template_body"]
        body = next((part for part in parts(node) if part.type == "template_body"), None)
        place, lists = self.place(node), [part for part in header if part.type == "arguments"]
        if body or header[0].type == "compound_type":
            return self.anonymous(self.parents(header), body, place)
        (parent,) = self.parents(header[:1])
        created: s.Expr = s.New(parent.type, place)
        for arguments in lists:
            created = self._call(created, arguments, place)
        return created if lists else s.Apply(created, parent.args, place)

    def _while(self, node: Node) -> s.Expr:
        condition, body = (self.expression(field(node, part)) for part in ("condition", "body"))
        place = self.place(node)
        if node.type == "while_expression":
            return s.While(condition, body, place)
        return s.While(s.Block((body, condition), place), s.Tuple((), place), place)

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

    def _for(self, node: Node) -> s.Expr:
        generators: list[sugar.Generator] = []
        for enumerator in parts(field(node, "enumerators")):
            items = parts(enumerator)
            if items[0].type != "guard":
                pattern, value = self.pattern(items.pop(0)), self.expression(items.pop(0))
                if any(child.type == "<-" for child in enumerator.children):
                    generators.append(sugar.Generator(pattern, value, [], []))
                elif generators:
                    generators[-1].definitions.append(s.Val(pattern, None, value, pattern.place))
            if not generators or (items and generators[-1].definitions):
                raise self.refuse(node)
            generators[-1].guards.extend(self.expression(field(g, "condition")) for g in items)
        body, place = self.expression(field(node, "body")), self.place(node)
        if any(child.type == "yield" for child in node.children):
            return sugar.comprehension(generators, body, place)
        return sugar.loop(generators, body, place, self._redefined.isdisjoint(("until", "to")))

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

    def _lambda(self, start: list[Node], body: list[Node], place: Place) -> s.Expr:
        if word(start[0].parent or start[0]).startswith("implicit "):
            raise unsupported("an `implicit` parameter of a lambda", place)
        parameters = []
        for binding in parts(start[0]) if start[0].type == "bindings" else start[:1]:
            name = optional(binding, "name")
            declared = start[1] if start[1:] else optional(binding, "type")
            type_ = self.type(declared) if declared else None
            text = word(name) if name else word(binding).partition(":")[0].strip()
            parameters.append(s.Parameter(text, type_, self.place(binding)))
        return s.Lambda(tuple(parameters), self._block(body, place), place)

    def _ascription(self, node: Node) -> s.Expr:
        value, *rest = parts(node)
        for annotation in (each for each in rest if each.type == "annotation"):
            if word(annotation) not in ("@unchecked", "@switch"):
                raise self.refuse(annotation)
        types = [self.type(each) for each in rest if each.type != "annotation"]
        if not types:
            return self._operand(value)
        while types[1:]:  # the grammar leaves the arrows of `e: A => B` to us
            given, result = types[-2:]
            types[-2:] = [s.TypeName(("=>",), (given, result), given.place.until(result.place))]
        if value.type == "wildcard":
            return self._placeholder(value, types[0])
        return s.Ascribe(self._operand(value), types[0], self.place(node))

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
        return self._apply(function, self.arguments(field(contract, "arguments")), place)
