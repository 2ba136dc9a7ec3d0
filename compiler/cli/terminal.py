"""The standard streams: input, colour, diagnostics and progress."""

import io
import os
import re
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO, TypeAlias

from chcc.cli.progress import ProgressLine
from chcc.inputs import Source
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.projects import as_project, expand

Part: TypeAlias = str | tuple[str, str]  # text, or text and its style

STDIN = "<stdin>"
_TICK_SECONDS = 0.25
_EXCERPT_WIDTH = 160
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Terminal:
    def __init__(self) -> None:
        self._stdin: Source | None = None
        self._quoted: Callable[[], Source | None] = lambda: self._stdin
        self.shows: Callable[[Note], bool] = lambda warning: True
        self._progress = ProgressLine()
        self._activity = ""
        self._lock = threading.Lock()
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")

    def source(self, name: str, language: str | None) -> Source:
        """The input that a command-line argument names."""
        if name != "-":
            return Source(name, None, language)
        if language is None:
            raise CompileError("usage", "name the language of standard input with --from")
        self._stdin = self._stdin or Source(STDIN, sys.stdin.buffer.read(), language)
        return self._stdin

    def quote_from(self, text_so_far: Callable[[], Source]) -> None:
        """For diagnostics about standard input, if the caller reads that itself."""
        self._quoted = text_so_far

    def sources(self, names: list[str], options: Namespace, folders: bool) -> list[Source]:
        """The inputs that arguments name, as one project that is read as the options say."""
        found = [self.source(name, options.language) for name in names]
        if folders:
            found = [source for argument in found for source in expand(argument)]
        return as_project(found, options.source_path, options.strict_arithmetic)

    def out(self, *parts: Part) -> None:
        try:
            self._line(sys.stdout, parts)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise CompileError("output", f"cannot write the output: {error.strerror}") from None

    def err(self, *parts: Part) -> None:
        self._line(sys.stderr, parts)

    def error(self, error: CompileError, file: str = "chcc") -> None:
        """`file` heads an error that has no place of its own."""
        self._diagnostic("error", "bold red", error.message, error.span, file)
        for note in error.notes:
            self._diagnostic("note", "cyan", note.message, note.span, file)

    def warning(self, warning: Note) -> None:
        if self.shows(warning):
            self._diagnostic("warning", "bold magenta", warning.message, warning.span)

    def internal_error(self, error: BaseException, file: str = "chcc") -> None:
        import traceback

        text = "".join(traceback.format_exception(error, limit=-40)) if error.__traceback__ else ""
        self.err(f"{text}{file}: ", ("internal error", "bold red"), f": {str(error).rstrip()}")

    def progress(self, text: str) -> None:
        """Show what a long run is doing, until the next line is printed."""
        self._activity = text
        if _is_terminal(sys.stderr):
            with self._lock:
                self._progress.show(_printable(text))

    def end_progress(self) -> None:
        with self._lock:
            self._progress.clear()

    @contextmanager
    def working(self, text: str) -> Iterator[None]:
        """Keep the progress line alive while this process computes. It cannot fork meanwhile."""
        self._activity = text
        done = threading.Event()

        def tick() -> None:
            while not done.wait(_TICK_SECONDS):
                self.progress(self._activity)

        ticker = threading.Thread(target=tick, daemon=True)
        if _is_terminal(sys.stderr):
            ticker.start()
        try:
            yield
        finally:
            done.set()
            if ticker.is_alive():
                ticker.join()
            self.end_progress()

    def _line(self, stream: TextIO, parts: tuple[Part, ...]) -> None:
        coloured = _is_terminal(stream) and not os.environ.get("NO_COLOR")
        with self._lock:
            self._progress.clear()
            print("".join(_render(part, coloured) for part in parts), file=stream, flush=True)

    def _diagnostic(
        self, kind: str, style: str, message: str, span: Span | None, file: str = "chcc"
    ) -> None:
        self.err((f"{span or file}: ", "bold"), (f"{kind}: ", style), message)
        if span and (line := self._source_line(span)):
            start = max(0, span.column - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
            indent = re.sub(r"[^\t]", " ", line[start : max(span.column - 1, 0)])
            self.err("  " + line[start : start + _EXCERPT_WIDTH])
            self.err("  " + indent, ("^", style))

    def _source_line(self, span: Span) -> str | None:
        source = self._quoted() if span.file == STDIN else None
        if source is None and os.path.isfile(span.file):
            source = Source(span.file)
        with suppress(CompileError, IndexError):
            return source.text().split("\n")[span.line - 1] if source else None
        return None


def _render(part: Part, coloured: bool) -> str:
    text, style = (part, None) if isinstance(part, str) else part
    if not (coloured and style):
        return _printable(text)
    from rich.style import Style

    return Style.parse(style).render(_printable(text))


def _printable(text: str) -> str:
    """The user's names must not reach the terminal as its own commands."""
    return _CONTROL.sub("\ufffd", text)


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"
