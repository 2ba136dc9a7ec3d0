"""The commands in force. A check is those and itself, as a script for the frontend."""

from collections.abc import Iterator, Sequence

from chcc.ir.diagnostics import CompileError
from chcc.scripting.commands import (
    ASSERTIONS,
    CHECKS,
    SCOPING,
    Command,
    in_place,
    split,
    with_queries_joined,
)

_PASSING = ("get-", "set-option", "set-info", "echo", "exit")  # they say nothing of the problem


class AssertionStack:
    def __init__(self) -> None:
        self.commands: list[Command] = []
        self._marks: list[int] = []
        self._global = False  # whether declarations outlive their level

    @property
    def levels(self) -> int:
        return len(self._marks)

    def take(self, command: Command) -> None:
        """Follow any command but a check."""
        if command.name in SCOPING:
            self._scope(command)
        elif command.name == "set-option" and ":global-decl" in command.text:
            self._global = command.form()[-1] == "true"
        elif not command.name.startswith(_PASSING):
            self.commands.append(command)

    def ask(self, check: Sequence[Command]) -> str:
        """The script for a check, which may be several queries with declarations among them."""
        script = in_place([*self.commands, *check])
        self.commands += (command for command in check if command.name not in CHECKS)
        return script

    def _scope(self, command: Command) -> None:
        form = command.form()
        if command.name in ("push", "pop"):
            count = form.numeral(1) if len(form) > 1 else 1
            if command.name == "push":
                self._marks += [len(self.commands)] * count
            elif count > self.levels:
                raise form.error("syntax", "this `pop` has no `push` to match it")
            elif count:
                self._drop(self._marks[-count], but_declarations=self._global)
                del self._marks[-count:]
        else:  # like Z3, `reset-assertions` keeps the declarations
            self._drop(0, but_declarations=command.name == "reset-assertions")
            self._marks.clear()

    def _drop(self, start: int, but_declarations: bool) -> None:
        """Text that is no command stays, so that the next check reports it."""
        self.commands[start:] = [
            command
            for command in self.commands[start:]
            if not command.name or (but_declarations and command.name not in ASSERTIONS)
        ]


def checks(text: str, file: str) -> Iterator[str]:
    """The script for each check of a file."""
    stack = AssertionStack()
    for group in with_queries_joined(split([text], file)):
        if group[0].name == "exit":
            return
        if group[0].name in CHECKS:
            yield stack.ask(group)
        else:
            stack.take(group[0])


def nth_check(text: str, file: str, number: int) -> str:
    scripts = list(checks(text, file))
    if number > len(scripts):
        raise CompileError("usage", f"{file} has no check {number}: it has {len(scripts)}")
    return scripts[number - 1]
