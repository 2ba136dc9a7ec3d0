"""The standard streams: input, colour, diagnostics and progress."""

import io
import os
import re
import sys
import time
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO, TypeAlias

from chcc.inputs import Source
from chcc.ir.diagnostics import CompileError, Note, Span

if TYPE_CHECKING:
    from rich.progress import Progress

Part: TypeAlias = str | tuple[str, str]  # text, or text and its style

STDIN = "<stdin>"
_QUIET_SECONDS = 1.0
_EXCERPT_WIDTH = 160
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Terminal:
    def __init__(self) -> None:
        self._stdin: Source | None = None
        self._started = time.monotonic()
        self._progress: Progress | None = None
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

    def out(self, *parts: Part) -> None:
        try:
            self._line(sys.stdout, parts)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise CompileError("output", f"cannot write the output: {error.strerror}") from None

    def err(self, *parts: Part) -> None:
        self._line(sys.stderr, parts)

    def error(self, error: CompileError) -> None:
        self._diagnostic("error", "bold red", error.message, error.span)
        for note in error.notes:
            self._diagnostic("note", "cyan", note.message, note.span)

    def warning(self, warning: Note) -> None:
        self._diagnostic("warning", "bold magenta", warning.message, warning.span)

    def internal_error(self, error: BaseException, file: str = "chcc") -> None:
        import traceback

        text = "".join(traceback.format_exception(error, limit=-40)) if error.__traceback__ else ""
        self.err(f"{text}{file}: ", ("internal error", "bold red"), f": {str(error).rstrip()}")

    def progress(self, text: str) -> None:
        """Show what a long run is doing, until the next line is printed."""
        elapsed = time.monotonic() - self._started
        if elapsed < _QUIET_SECONDS or not _is_terminal(sys.stderr):
            return
        if self._progress is None:
            self._progress = _start_progress()
        text = _CONTROL.sub("\ufffd", f"{elapsed:.0f} s  {text}")
        self._progress.update(self._progress.task_ids[0], description=text, refresh=True)

    def end_progress(self) -> None:
        if self._progress:
            self._progress.stop()
            self._progress = None

    def _line(self, stream: TextIO, parts: tuple[Part, ...]) -> None:
        self.end_progress()
        pairs = [(part, "") if isinstance(part, str) else part for part in parts]
        pairs = [(_CONTROL.sub("\ufffd", text), style) for text, style in pairs]
        if _is_terminal(stream) and not os.environ.get("NO_COLOR"):
            from rich.style import Style

            pairs = [(Style.parse(style).render(text), style) for text, style in pairs]
        print("".join(text for text, _ in pairs), file=stream, flush=True)

    def _diagnostic(self, kind: str, style: str, message: str, span: Span | None) -> None:
        self.err((f"{span or 'chcc'}: ", "bold"), (f"{kind}: ", style), message)
        if span and (line := self._source_line(span)):
            start = max(0, span.column - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
            indent = re.sub(r"[^\t]", " ", line[start : max(span.column - 1, 0)])
            self.err("  " + line[start : start + _EXCERPT_WIDTH])
            self.err("  " + indent, ("^", style))

    def _source_line(self, span: Span) -> str | None:
        source = self._stdin if span.file == STDIN else None
        if source is None and os.path.isfile(span.file):
            source = Source(span.file)
        with suppress(CompileError, IndexError):
            return source.text().split("\n")[span.line - 1] if source else None
        return None


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _start_progress() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn

    progress = Progress(
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        auto_refresh=False,  # its thread would keep this process from forking
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    progress.add_task("")
    progress.start()
    progress.console.show_cursor()  # no one would bring it back after a kill
    return progress
