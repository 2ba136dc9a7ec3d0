"""S-expressions.

An atom is a plain string in its one canonical spelling: `|x|` is read as `x`, while `|a b|`,
`|1|` and `|let|` keep their bars. Only lists know their place; an atom's is found on demand.
"""

import re
import unicodedata
from bisect import bisect_right
from functools import cached_property
from typing import Any

from chcc.ir.diagnostics import CompileError, Span

MAX_NESTING = 100_000
MAX_ITEMS = 250_000  # of one list; as many distinct terms would be refused, but much later

_TOKEN = re.compile(r'[()]|[^\s()|";]+|\|[^|]*\||;[^\n]*|"[^"]*(?:""[^"]*)*"|[|"]')
_SIMPLE = re.compile(r"(?!-?\d)[A-Za-z0-9~!@$%^&*_+=<>.?/-]+")
_NEGATIVE = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
_UNUSUAL = re.compile(r"[^\w~!@$%^&*+=<>.?/:#',-]")
_RESERVED = frozenset({"!", "_", "as", "exists", "forall", "lambda", "let", "match", "par"})


class Source:
    """A text, which turns offsets into lines and columns."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(newline.end() for newline in re.finditer("\n", self.text))]

    def span(self, offset: int) -> Span:
        line = bisect_right(self._line_starts, offset)
        return Span(self.file, line, offset - self._line_starts[line - 1] + 1)


class Form(list[Any]):
    """A parenthesised list of atoms and forms."""

    __slots__ = ("offset", "source")
    offset: int
    source: Source

    def span(self, index: int | None = None) -> Span:
        """The place of the form, or of its item at `index`."""
        if index is not None:
            depth = 0
            for token in _TOKEN.finditer(self.source.text, self.offset + 1):
                first = token[0][0]
                if depth == 0 and first != ";":
                    if index == 0 or first == ")":
                        return self.source.span(token.start())
                    index -= 1
                depth += (first == "(") - (first == ")")
        return self.source.span(self.offset)

    def error(self, code: str, message: str, index: int | None = None) -> CompileError:
        return CompileError(code, message, self.span(index))

    def expect(self, condition: object, shape: str) -> None:
        if not condition:
            raise self.error("syntax", f"expected {shape}")

    def form(self, index: int, what: str) -> "Form":
        """The item at `index`, which must be a list."""
        item = self[index] if index < len(self) else None
        if not isinstance(item, Form):
            raise self.error("syntax", f"expected {what} in parentheses", index)
        return item

    def forms(self, what: str) -> "list[Form]":
        return [self.form(index, what) for index in range(len(self))]

    def symbol(self, index: int, what: str = "a name") -> str:
        """The item at `index`, which must be a symbol."""
        item = self[index] if index < len(self) else None
        if not isinstance(item, str) or item[0] in '0123456789:#"' or item in _RESERVED:
            raise self.error("syntax", f"expected {what}", index)
        return item

    def numeral(self, index: int) -> int:
        """The item at `index`, which must be a small numeral: an index, a width or a count."""
        item = self[index] if index < len(self) else None
        if not (isinstance(item, str) and item.isascii() and item.isdigit() and len(item) < 7):
            raise self.error("syntax", "expected a numeral below 1,000,000", index)
        return int(item)


def name_of(symbol: str) -> str:
    """The name that a symbol spells."""
    return (symbol[1:-1] or "_") if symbol[0] == "|" else symbol


def spell(name: str) -> str:
    """A name as a symbol, between bars only if it needs them."""
    return name if _SIMPLE.fullmatch(name) and name not in _RESERVED else f"|{name}|"


def read(text: str, file: str) -> Form:
    """All the expressions of a text, as one list."""
    source = Source(text, file)
    top = current = Form()
    top.offset, top.source = -1, source
    outer: list[Form] = []
    atoms: dict[str, str] = {}
    for found in _TOKEN.finditer(text):
        if len(current) > MAX_ITEMS and outer:
            raise current.error("limit", f"this list has more than {MAX_ITEMS:,} items")
        token = found[0]
        if token == "(":
            form = Form()
            form.offset, form.source = found.start(), source
            current.append(form)
            outer.append(current)
            current = form
            if len(outer) > MAX_NESTING:
                raise form.error("limit", f"parentheses nest more than {MAX_NESTING:,} deep")
        elif token == ")":
            if not outer:
                raise CompileError("syntax", "this `)` closes nothing", source.span(found.start()))
            current = outer.pop()
        elif token in atoms:
            current.append(atoms[token])
        elif token[0] != ";":
            atoms[token] = _atom(token, source, found.start())
            current.append(atoms[token])
            name = name_of(token)
            if _NEGATIVE.fullmatch(name) and name in atoms and f"|{name}|" in atoms:
                message = (
                    f"`{name}` and `|{name}|` are one symbol in the standard, "
                    "but Z3 and cvc5 read the first as a number: rename the symbol"
                )
                raise CompileError("ambiguous", message, source.span(found.start()))
    if outer:
        raise top[-1].error("syntax", "this `(` is never closed")
    return top


def _atom(token: str, source: Source, offset: int) -> str:
    if token in ("|", '"'):
        raise CompileError("syntax", f"this `{token}` is never closed", source.span(offset))
    if token[0] == '"':
        return token
    if token[0] == "|":
        return spell(token[1:-1])
    for unusual in _UNUSUAL.finditer(token):
        character = unusual[0]
        if not unicodedata.combining(character):
            name = unicodedata.name(character, "a control character").lower()
            message = f"unexpected character U+{ord(character):04X} ({name})"
            if "quotation" in name:
                message += '; write strings between "straight quotes" and names between |bars|'
            raise CompileError("syntax", message, source.span(offset + unusual.start()))
    is_symbol = token not in _RESERVED and not (
        token[0] in "0123456789:#" or _NEGATIVE.fullmatch(token)
    )
    return spell(token) if is_symbol else token
