"""Carries out the commands of one script."""

import math
import time
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Protocol

from chcc import __version__
from chcc.inputs import Source, load
from chcc.ir.diagnostics import Note, Span
from chcc.results import Report
from chcc.scripting.commands import ASSERTIONS, CHECKS, SCOPING, Command, in_place
from chcc.scripting.requests import Answer, Request, Unavailable, fulfil
from chcc.scripting.settings import Settings
from chcc.scripting.stack import AssertionStack

DEFAULT_SECONDS = 60.0
_LEAST_SECONDS = 0.001


class Host(Protocol):
    """What a session needs of the command line."""

    def prove(self, source: Source, seconds: float, settings: Settings) -> Report:
        """Print the verdict on an input, or raise whatever ends the session."""
        ...

    def reply(self, text: str) -> None: ...

    def warn(self, warning: Note) -> None: ...


@dataclass(frozen=True)
class Conduct:
    """How the command line wants a session to behave."""

    deadline: float = math.inf  # of the whole run, on the monotonic clock
    seconds: float = math.inf  # for each check
    model: bool = False  # print one after each `sat`
    derivation: str | None = None  # print one after each `unsat`, in this notation
    eldarica: bool = False  # print nothing before the verdict, and nothing twice
    on_pipe: bool = False  # whether someone may be waiting for each reply
    interactive: bool = False  # whether the caller expects no verdict that it did not ask for


class Session:
    def __init__(self, host: Host, settings: Settings, conduct: Conduct) -> None:
        self._host, self._conduct = host, conduct
        self._initial, self.settings = settings, deepcopy(settings)
        self._stack = AssertionStack()
        self._answer: Answer | None = None  # to the last check, while nothing has changed
        self._last: Report | None = None
        self._unread: list[Command] = []  # that no check has taken to the frontend

    def run(self, groups: Iterable[Sequence[Command]], file: str, whole: Source | None) -> None:
        """`whole` is the script, if the frontend can take it as it is for its one verdict."""
        for group in groups:
            command = group[0]
            if command.name in CHECKS:
                script = self._stack.ask(group)
                self.check(whole or _source(script, file))
                continue
            if command.name.startswith("get-"):
                self._get(command)
            elif command.name == "echo":
                self._echo(command)
            else:
                self._change(command)
            if command.name == "exit":
                break
        self._finish(file, whole)

    def check(self, source: Source) -> None:
        """Print the verdict on a whole input, and what the flags want after it."""
        conduct, settings = self._conduct, self.settings
        self._last = report = self._host.prove(source, self._seconds(settings.seconds), settings)
        self._answer, self._unread = Answer(source, report), []
        certified = settings.is_on("fp.print-certificate")
        if report.answer == "sat" and (conduct.model or certified or settings.is_on("dump-models")):
            self._fulfil(Request("model"))
        elif report.answer == "unsat" and (conduct.derivation or certified):
            self._fulfil(Request("derivation", conduct.derivation or "proof"))

    def _seconds(self, own: float) -> float:
        limit = min(own, self._conduct.seconds, self._conduct.deadline - time.monotonic())
        return DEFAULT_SECONDS if limit == math.inf else max(limit, _LEAST_SECONDS)

    def _finish(self, file: str, whole: Source | None) -> None:
        """A script with no check gets a verdict at its end. In any other, no fault goes unseen."""
        rest = _source(in_place(self._stack.commands), file)
        if self._last is None and not self.settings.is_on("print-success"):
            asserts = any(command.name in ASSERTIONS for command in self._stack.commands)
            if asserts or not self._conduct.interactive:
                self.check(whole or rest)
        in_force = set(self._stack.commands)
        if whole is None and (late := [each for each in self._unread if each in in_force]):
            load(rest)
            for command in [each for each in late if each.name in ASSERTIONS][:1]:
                self._host.warn(Note("this comes after the query, and is ignored", command.span))

    def _change(self, command: Command) -> None:
        succeeds = self.settings.is_on("print-success")
        self._stack.take(command)
        if not command.name:
            command.form()  # raises: waiting for the next check could keep a client waiting too
        if command.name == "set-option":
            self._set_option(command)
            succeeds = self.settings.is_on("print-success")
        elif command.name not in ("set-info", "exit"):
            self._answer = None
            self._unread += [command] * (command.name not in SCOPING)
        if command.name == "reset":
            self.settings = deepcopy(self._initial)
        if succeeds:
            self._host.reply("success")

    def _set_option(self, command: Command) -> None:
        match command.form():
            case [_, str(name), str(value)] if name.startswith(":"):
                if problem := self.settings.set(name[1:], value):
                    self._ignore(f"the option {name}", problem, command.span)
            case _:
                self._ignore("this option", "expected a keyword and its value", command.span)

    def _ignore(self, what: str, why: str, span: Span) -> None:
        self._host.warn(Note(f"{what} is ignored: {why}", span))

    def _echo(self, command: Command) -> None:
        match command.form():
            case _ if self._conduct.eldarica:
                self._ignore("`echo`", "eld prints nothing before its verdict", command.span)
            case [_, str(text)] if text.startswith('"'):
                self._host.reply(text[1:-1].replace('""', '"'))
            case _:
                self._ignore("`echo`", "expected one string", command.span)

    def _get(self, command: Command) -> None:
        conduct = self._conduct
        match command.form():
            case [name, *_] if self._is_early() and name not in ("get-info", "get-option"):
                self._ignore(f"`{name}`", "there has been no check", command.span)
            case ["get-model", *_]:
                if not (conduct.eldarica and conduct.model):
                    self._fulfil(Request("model"))
            case ["get-proof"]:
                if not (conduct.eldarica and conduct.derivation):
                    self._fulfil(Request("derivation", "proof"))
            case ["get-value", [_, *_]]:
                self._fulfil(Request("values", command.text))
            case ["get-info", str(key)] if (info := self._info(key)) is not None:
                self._host.reply(info)
            case ["get-option", str(key)] if key[1:] in self.settings.values:
                self._host.reply(self.settings.values[key[1:]])
            case _ if self._is_early():
                self._ignore(f"`{command.name}`", "it is not supported", command.span)
            case _:
                self._host.reply("unsupported")

    def _is_early(self) -> bool:
        """Whether a reply would come before a file's verdict, which callers take to be first."""
        return self._last is None and not self._conduct.on_pipe

    def _info(self, key: str) -> str | None:
        last = self._last
        if key == ":all-statistics":
            return f"(:time {last.seconds if last else 0:.2f})"
        reasons = (goal.reason for goal in last.goals if goal.status == "unknown") if last else ()
        reason = (last and last.reason) or next(iter(reasons), None) or ""
        known = {
            ":name": '"chcc"',
            ":version": f'"{__version__}"',
            ":authors": '"the chcc project"',
            ":error-behavior": "immediate-exit",
            ":assertion-stack-levels": str(self._stack.levels),
            ":status": last.answer if last else "unknown",
            ":reason-unknown": _REASONS.get(reason, quoted(reason)),
        }
        return f"({key} {known[key]})" if key in known else None

    def _fulfil(self, request: Request) -> None:
        try:
            if self._answer is None:
                raise Unavailable("there has been no check since the assertions last changed")
            self._host.reply(fulfil(request, self._answer, self._seconds(math.inf)))
        except Unavailable as error:
            self._host.reply(f"(error {quoted(str(error))})")


_REASONS = {"timed out": "timeout", "out of memory": "memout"}


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _source(script: str, file: str) -> Source:
    """Bytes of a pipe that were no UTF-8 get the decoding that a file's would."""
    return Source(file, script.encode(errors="surrogateescape"), "smt2")
