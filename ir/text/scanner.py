"""Tokens of the text form, read on demand."""

import json
import re
from bisect import bisect_right
from collections.abc import Callable
from typing import TypeVar

from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.sorts import Sort, array_sort, data_sort, int_sort, stored_sort
from chcc.ir.text import syntax

Item = TypeVar("Item")

_TOKEN = re.compile(
    rf'(?:\s|%[^\n]*)*+({syntax.NAME.pattern}|[0-9]+|"(?:[^"\\\n]|\\.)*+"|:-|[<>!]=|.|\Z)',
    re.DOTALL,
)
_MAX_DIGITS = 4000  # Python refuses to convert much longer numerals


class Scanner:
    """`token` is the next token, and empty at the end of the text."""

    def __init__(self, text: str, file: str) -> None:
        self._text = text
        self._file = file
        self._lines = [0, *(newline.end() for newline in re.finditer("\n", text))]
        self._seek(0)

    def _seek(self, position: int) -> None:
        found = _TOKEN.match(self._text, position)
        assert found
        self.token: str = found[1]
        self._start, self._end = found.span(1)

    @property
    def span(self) -> Span:
        line = bisect_right(self._lines, self._start)
        return Span(self._file, line, self._start - self._lines[line - 1] + 1)

    def expected(self, what: str) -> CompileError:
        found = f"`{self.token[:40]}`" if self.token else "the end of the file"
        if len(self.token) == 1 and not self.token.isascii():
            found += f" (U+{ord(self.token):04X})"
        return CompileError("syntax", f"expected {what}, found {found}", self.span)

    def take(self) -> str:
        token = self.token
        self._seek(self._end)
        return token

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.expected(f"`{token}`")

    def separated(self, item: Callable[[], Item], separator: str = ",") -> tuple[Item, ...]:
        items = [item()]
        while self.accept(separator):
            items.append(item())
        return tuple(items)

    def arguments(self, item: Callable[[], Item]) -> tuple[Item, ...]:
        """A list in parentheses, which may be left out when it is empty."""
        if not self.accept("(") or self.accept(")"):
            return ()
        items = self.separated(item)
        self.expect(")")
        return items

    def at_number(self) -> bool:
        return self.token.isascii() and self.token.isdigit()

    def at_string(self) -> bool:
        return len(self.token) > 1 and self.token[0] == '"'

    def number(self) -> int:
        sign = -1 if self.accept("-") else 1
        if not self.at_number():
            raise self.expected("a number")
        if len(self.token) > _MAX_DIGITS:
            raise self.expected(f"a number of at most {_MAX_DIGITS} digits")
        return sign * int(self.take())

    def string(self) -> str:
        try:
            value: str = json.loads(self.token if self.at_string() else "")
        except ValueError:
            raise self.expected("a string in JSON's syntax") from None
        self.take()
        return value

    def name(self) -> str:
        if self.at_string():
            return self.string()
        if not syntax.NAME.match(self.token) or self.token in syntax.KEYWORDS:
            raise self.expected("a name")
        return self.take()

    def sort(self) -> Sort:
        if self.accept("smt"):
            return stored_sort(self.string())
        if self._text.startswith(syntax.ARRAY, self._start):
            self._seek(self._start + len(syntax.ARRAY))
            index = self.sort()
            self.expect(",")
            element = self.sort()
            self.expect(">")
            return array_sort(index, element)
        if self.at_string():
            return data_sort(self.string())
        if bounds := syntax.RANGE.match(self._text, self._start, self._start + _MAX_DIGITS):
            self._seek(bounds.end())
            return int_sort(*(int(bound) if bound else None for bound in bounds.groups()))
        end = syntax.datatype_name_end(self._text, self._start)
        name = self._text[self._start : end]
        if not name:
            raise self.expected("a sort")
        self._seek(end)
        return syntax.BASIC_SORTS.get(name) or data_sort(name)
