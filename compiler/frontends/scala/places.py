"""Stretches of source text, and the errors that point at them."""

import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from chcc.ir.diagnostics import CompileError, Span

# Spaces and minus signs, as they are pasted from a PDF.
_TYPESET = dict(zip("\u00a0\u2009\u202f\u2013\u2212", "   --"))
_QUOTED = r'(?s:""".*?""")|"(?:\\.|[^"\\\n])*+"' + "|'.'"
_TYPESET_OR_QUOTED = re.compile("|".join((_QUOTED, *_TYPESET)))


class Source:
    """A file's text as UTF-8, which is what tree-sitter's offsets count."""

    def __init__(self, text: str, file: str, library: bool = False) -> None:
        if any(character in text for character in _TYPESET):
            text = _TYPESET_OR_QUOTED.sub(lambda found: _TYPESET.get(found[0], found[0]), text)
        self.data = text.encode(errors="replace")
        self.file = file
        self.library = library

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(newline.end() for newline in re.finditer(b"\n", self.data))]


class Place(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def span(self) -> Span:
        line = bisect_right(self.source.line_starts, self.start)
        before = self.source.data[self.source.line_starts[line - 1] : self.start]
        return Span(self.source.file, line, len(before.decode(errors="replace")) + 1)

    @property
    def text(self) -> str:
        """The text on one line, without its line comments."""
        lines = self.source.data[self.start : self.end].decode(errors="replace").splitlines()
        return " ".join(word for line in lines for word in line.partition("//")[0].split())

    def covers(self, span: Span) -> bool:
        return self.span <= span <= Place(self.source, self.end, self.end).span

    def until(self, other: "Place") -> "Place":
        return Place(self.source, self.start, other.end)


def unsupported(what: str, place: Place, advice: str = "") -> CompileError:
    """The error for code that may be right. Only its function is skipped."""
    message = f"{what} is not supported" + (f": {advice}" if advice else "")
    return CompileError("unsupported", message, place.span)


def not_understood(message: str, place: Place) -> CompileError:
    """The same, where the fault may lie with the code or with chcc's reading of it."""
    return CompileError("unsupported", message, place.span)


def ill_typed(message: str, place: Place) -> CompileError:
    """The error for code that is surely wrong. Its file is refused."""
    return CompileError("type-error", message, place.span)
