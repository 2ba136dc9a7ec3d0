"""Stretches of source text, and the errors that point at them."""

from typing import NamedTuple

from chcc.ir.diagnostics import CompileError, Span

# Spaces and minus signs, as they are pasted from a PDF.
_TYPESET = str.maketrans("\u00a0\u2009\u202f\u2013\u2212", "   --")


class Source:
    """A file's text as UTF-8, which is what tree-sitter's offsets count."""

    def __init__(self, text: str, file: str, library: bool = False) -> None:
        self.data = text.translate(_TYPESET).encode(errors="replace")
        self.file = file
        self.library = library


class Place(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def span(self) -> Span:
        data = self.source.data
        line_start = data.rfind(b"\n", 0, self.start) + 1
        column = len(data[line_start : self.start].decode(errors="replace")) + 1
        return Span(self.source.file, data.count(b"\n", 0, self.start) + 1, column)

    @property
    def text(self) -> str:
        """The text on one line, without its line comments."""
        lines = self.source.data[self.start : self.end].decode(errors="replace").splitlines()
        return " ".join(word for line in lines for word in line.partition("//")[0].split())

    def until(self, other: "Place") -> "Place":
        return Place(self.source, self.start, other.end)


def unsupported(what: str, place: Place, advice: str = "") -> CompileError:
    message = f"{what} is not supported" + (f": {advice}" if advice else "")
    return CompileError("unsupported", message, place.span)


def ill_typed(message: str, place: Place) -> CompileError:
    return CompileError("type-error", message, place.span)
