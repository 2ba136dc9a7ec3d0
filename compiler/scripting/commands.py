"""Cuts a script into commands as its text arrives. What they mean is the frontend's business."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from chcc.ir.diagnostics import Span

if TYPE_CHECKING:
    from chcc.frontends.smtlib.reader import Form

CHECKS = ("check-sat", "check-sat-assuming", "check-sat-using", "query")
ASSERTIONS = ("assert", "rule", "prove")
SCOPING = ("push", "pop", "reset", "reset-assertions")

_BLANK = re.compile(r"(?:[\s\ufeff\x1a]+|;[^\n]*\n)*+")
_NAME = re.compile(r"\((?:\s+|;[^\n]*\n)*+\|?([^\s()|\";]*)")
# Up to the next parenthesis that is in no quoted symbol, string or comment.
_STRETCH = re.compile(r'(?:[^()|";]+|\|[^|]*\||"[^"]*"|;[^\n]*\n)*+')


class Command(NamedTuple):
    """Text that is no command, such as a stray word or an unclosed list, has an empty `name`."""

    name: str
    text: str
    span: Span

    def form(self) -> "Form":
        """The command as an S-expression, or a `CompileError` with its place in the script."""
        from chcc.frontends.smtlib.reader import read

        return read(in_place([self]), self.span.file).form(0, "a command")


def split(chunks: Iterable[str], file: str) -> Iterator[Command]:
    """Each command as soon as its last parenthesis has come."""
    text, at, depth = "", 0, 0
    line = column = 1

    def advance(passed: str) -> None:
        nonlocal line, column
        line += passed.count("\n")
        column = len(passed) - passed.rfind("\n") if "\n" in passed else column + len(passed)

    for chunk in chunks:
        text, start = text + chunk, 0
        while True:
            if not depth:
                at = _end(_BLANK, text, start)
                advance(text[start:at])
                start = at
            at = _end(_STRETCH, text, at)
            if at == len(text) or text[at] not in "()":
                break
            depth += 1 if text[at] == "(" else -1
            at += 1
            if depth <= 0:
                whole, name = text[start:at], _NAME.match(text, start, at)
                yield Command(name[1] if name else "", whole, Span(file, line, column))
                advance(whole)
                start, depth = at, 0
        text, at = text[start:], at - start
    if text and not text.startswith(";"):
        yield Command("", text, Span(file, line, column))


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    found = pattern.match(text, start)
    return found.end() if found else start


def in_place(commands: Iterable[Command]) -> str:
    """A script of just these commands, in which each keeps its line and its column."""
    parts: list[str] = []
    line = column = 1
    for _, text, span in commands:
        column = 1 if span.line > line else column
        parts += ["\n" * (span.line - line), " " * (span.column - column), text]
        line = span.line + text.count("\n")
        column = len(text) - text.rfind("\n") if "\n" in text else span.column + len(text)
    return "".join(parts)


def with_queries_joined(commands: Iterable[Command]) -> Iterator[list[Command]]:
    """Each command alone, but Z3's queries of the same clauses as one list: they get one verdict.

    The list also has the declarations and checks among them. What prints follows it.
    """
    joined: list[Command] = []
    postponed: list[list[Command]] = []
    for command in commands:
        if joined and command.name in (*ASSERTIONS, *SCOPING, "check-sat-assuming", "exit"):
            yield from (joined, *postponed)
            joined, postponed = [], []
        if not joined and command.name != "query":
            yield [command]
        elif command.name.startswith(("get-", "set-", "echo")):
            postponed.append([command])
        else:
            joined.append(command)
    yield from (joined, *postponed) if joined else ()
