"""The tree-sitter parse: running it, walking it, and explaining its errors."""

import re
import unicodedata
from itertools import chain

import tree_sitter_scala
from tree_sitter import Language, Node, Parser

from chcc.frontends.scala.places import Place, Source
from chcc.ir.diagnostics import CompileError

_IGNORED = frozenset({"comment", "block_comment", "end_marker", "shebang"})
_OPENERS = {b"}": b"{", b")": b"(", b"]": b"["}
_TOKEN = re.compile(
    rb'//[^\n]*|/\*.*?(?:\*/|\Z)|""".*?(?:"""|\Z)|"(?:\\.|[^"\\\n])*+"?|\'\\?.\''
    rb"|(?P<bracket>[][(){}])|\b(?:def|object|class|trait|enum)\s+(?P<name>[^\s:(\[{]+)",
    re.DOTALL,
)
_OPENING = re.compile(  # the last byte of a token that may open an indented block, and its gap
    rb"(?:[=>)]|(?<=\bels)e|(?<=\bthe)n|(?<=\bd)o|(?<=\byiel)d)[ \t]*(?://.*|/\*.*\*/[ \t]*)?\n"
    rb"(?:\s+|//.*|/\*(?s:.*?)\*/)*+"
)
_CHECK = re.compile(r"(require|assert|check|decreases)\s*\(")
_REGIONS = ("block", "indented_block", "case_clause", "template_body")
_BRACKETS = ("block", "arguments", "parenthesized_expression")
_DEEPEST = 5_000  # brackets
_LONGEST = 500_000  # bytes from one definition to the next


def parse_tree(source: Source) -> Node:
    _check_limits(source)
    parser = Parser(Language(tree_sitter_scala.language()))
    root = parser.parse(source.data).root_node
    if ends := _statements_before_blocks(root, source.data):
        for end in reversed(ends):
            source.data = source.data[:end] + b";" + source.data[end:]
        root = parser.parse(source.data).root_node
    data = source.data
    while gap := _gap_before_false_block(root, data):
        data = data[: gap.start] + b" " * len(gap) + data[gap.stop :]
        root = parser.parse(data).root_node
    if root.has_error and (fault := _first_fault(root)):
        raise _unbalanced(source) or _unexpected(source, fault)
    return root


def _check_limits(source: Source) -> None:
    """Refuse absurd input before tree-sitter sees it: that takes some 200 bytes for each byte."""
    if len(source.data) <= _DEEPEST:
        return
    depth = start = skipped = 0
    for token in chain(_TOKEN.finditer(source.data), [None]):
        position = token.start() if token else len(source.data)
        if position - start - skipped > _LONGEST:
            what = f"a definition of over {_LONGEST:,} bytes"
            raise CompileError("limit", f"{what} is too long", Place(source, start, start).span)
        if token and token["name"]:
            start, skipped = position, 0
        elif token and token["bracket"]:
            depth += -1 if token[0] in _OPENERS else 1
        elif token and token[0].startswith(b"/"):
            skipped += len(token[0])
        if depth > _DEEPEST:
            span = Place(source, position, position).span
            raise CompileError("too-deep", "the program is nested too deeply", span)


def _statements_before_blocks(root: Node, data: bytes) -> list[int]:
    """Where a statement ends, if the block on the next line was read as its argument.

    In Scala 3 such a block is an argument only if it is indented. A lambda or a contract is taken
    for one all the same, as in Scala 2.
    """
    ends = []
    for found in re.finditer(rb"(?m)^[ \t]*\{", data):
        brace = root.descendant_for_byte_range(found.end() - 1, found.end())
        block = brace and brace.parent
        call = block.parent if block and block.type == "block" else None
        if not block or not call or call.type != "call_expression":
            continue
        function = field(call, "function")
        line = data[data.rfind(b"\n", 0, call.start_byte) + 1 : call.end_byte]
        is_indented = len(found[0]) - 1 > len(line) - len(line.lstrip())
        is_lambda = [each.type for each in parts(block)] == ["lambda_expression"]
        is_contract = word(function).endswith(("ensuring", "invariant", "because"))
        if _CHECK.match(word(function)) or not (is_indented or is_lambda or is_contract):
            ends.append(function.end_byte)
    return sorted(ends)


def _gap_before_false_block(root: Node, data: bytes) -> range | None:
    """The line break before an "indented" block that is not indented, and so is one statement.

    Inside braces the grammar opens one all the same, and it swallows the statements that follow.
    """
    for found in _OPENING.finditer(data):
        node = root.descendant_for_byte_range(found.end(), found.end() + 1)
        while node and node.start_byte >= found.start() and node.type != "indented_block":
            node = node.parent
        if node and node.start_byte >= found.start() and _is_false_block(node, data):
            return range(found.start() + 1, parts(node)[0].start_byte)
    return None


def _is_false_block(block: Node, data: bytes) -> bool:
    owner = region = block.parent
    while region and region.type not in _REGIONS:
        region = region.parent
    if not region or not owner or len(parts(block)) < 2:
        return False
    if owner.type == "lambda_expression" and owner.parent and owner.parent.type in _BRACKETS:
        return False
    statements = parts(region)[region.type == "case_clause" :]
    widths = (_indentation(each, data) for each in statements if each.start_byte < block.end_byte)
    width = next((each for each in widths if each is not None), None)
    own = _indentation(parts(block)[0], data)
    return width is not None and own is not None and own <= width


def _indentation(node: Node, data: bytes) -> int | None:
    """The width of what is before a node, if it starts its line."""
    before = data[data.rfind(b"\n", 0, node.start_byte) + 1 : node.start_byte]
    return None if before.strip() else len(before)


def parts(node: Node) -> list[Node]:
    """The named children, without comments."""
    return [child for child in node.named_children if child.type not in _IGNORED]


def fields(node: Node, name: str) -> list[Node]:
    found = node.children_by_field_name(name)
    return [child for child in found if child.is_named and child.type not in _IGNORED]


def field(node: Node, name: str) -> Node:
    return fields(node, name)[0]


def optional(node: Node, name: str) -> Node | None:
    return next(iter(fields(node, name)), None)


def word(node: Node) -> str:
    return (node.text or b"").decode(errors="replace").strip("`")


def stranded_body(definition: Node) -> Node | None:
    """The grammar has no `def f = x match {..} ensuring ..`: it skips the match as an error."""
    body = optional(definition, "body") if definition.type == "function_definition" else None
    errors = [child for child in definition.children if child.is_error]
    if body is None or len(errors) != 1 or not re.match(r"(ensuring|holds)\b", word(body)):
        return None
    skipped = [c for c in errors[0].children if c.type != "." and c.type not in _IGNORED]
    if len(skipped) == 1 and skipped[0].type in ("match_expression", "indented_block"):
        return skipped[0]
    return None


def _first_fault(root: Node) -> Node | None:
    pending = [root]
    while pending:
        node = pending.pop()
        if node.is_error or node.is_missing:
            return node
        stranded = stranded_body(node)
        children = [stranded if stranded and c.is_error else c for c in node.children]
        faulty = [child for child in children if child.has_error]
        if not faulty and not stranded and node.has_error:
            return node  # a hidden token is missing
        pending += reversed(faulty)
    return None


def _unexpected(source: Source, fault: Node) -> CompileError:
    place = Place(source, fault.start_byte, fault.end_byte)
    text = source.data[place.start : place.end].decode(errors="replace")
    if odd := re.search("[\u2018\u2019\u201c\u201d\u2014\u200b]", text):
        start = place.start + len(text[: odd.start()].encode())
        place = Place(source, start, start)
        message = f"unexpected character `{odd[0]}` ({unicodedata.name(odd[0]).lower()})"
    elif fault.is_missing:
        message = f"expected {fault.type}" if fault.is_named else f"expected `{fault.type}`"
    else:
        message = f"cannot parse `{text.strip().partition(chr(10))[0][:40].strip()}`"
    return CompileError("syntax-error", f"syntax error: {message}", place.span)


def _unbalanced(source: Source) -> CompileError | None:
    """Blame an unclosed bracket, by indentation: the parser only notices at the file's end."""
    data = source.data

    def indentation(token: re.Match[bytes]) -> int:
        line = data[data.rfind(b"\n", 0, token.start()) + 1 : token.end()]
        return len(line) - len(line.lstrip())

    def error(token: re.Match[bytes], message: str) -> CompileError:
        span = Place(source, token.start(), token.end()).span
        return CompileError("syntax-error", f"syntax error: {message}", span)

    def unclosed(bracket: re.Match[bytes], owner: re.Match[bytes] | None) -> CompileError:
        if owner and bracket[0] == b"{":
            return error(owner, f"`{owner['name'].decode()}` lacks a closing `}}`")
        return error(bracket, f"this `{bracket[0].decode()}` is never closed")

    opened: list[tuple[re.Match[bytes], re.Match[bytes] | None]] = []
    definition = suspect = None
    for token in _TOKEN.finditer(data):
        if token["name"]:
            definition = token
            if opened and (owner := opened[-1][1]) and indentation(token) <= indentation(owner):
                suspect = suspect or opened[-1]
        elif token["bracket"] and token[0] not in _OPENERS:
            opened.append((token, definition))
            definition = None if token[0] == b"{" else definition
        elif token["bracket"]:
            if not opened or (token[0] != b"}" and opened[-1][0][0] != _OPENERS[token[0]]):
                return error(token, f"this `{token[0].decode()}` closes nothing")
            if opened[-1][0][0] != _OPENERS[token[0]]:
                return unclosed(*opened[-1])
            opened.pop()
    return unclosed(*(suspect or opened[-1])) if opened else None
