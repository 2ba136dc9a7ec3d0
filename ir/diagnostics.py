"""Places in the user's source, and the errors that point at them."""

from typing import NamedTuple


class Span(NamedTuple):
    """A place in a source file. Lines and columns count from 1, in characters."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class Note(NamedTuple):
    """A remark on an error, or a warning of its own."""

    message: str
    span: Span | None = None


class CompileError(Exception):
    """Bad input or usage. It is data: only the command line renders it."""

    def __init__(
        self, code: str, message: str, span: Span | None = None, notes: tuple[Note, ...] = ()
    ) -> None:
        super().__init__(code, message, span, notes)
        self.code = code
        self.message = message
        self.span = span
        self.notes = notes

    def __str__(self) -> str:
        return f"{self.span}: {self.message}" if self.span else self.message
