"""Statements and definitions, written with braces as in Scala 2 or by indentation as in Scala 3."""

from textwrap import indent


class Layout:
    def __init__(self, dice):
        self._dice = dice
        self._modern = dice.pick(0, 0, 0.5, 1)  # how often to use Scala 3's form

    def _is_modern(self):
        return self._dice.chance(self._modern)

    def either(self, old, new):
        return new if self._is_modern() else old

    def template(self, header, *members):
        """An object, class, trait, enum or package. Empty members are left out."""
        if not any(members):
            return header
        if self._is_modern():
            return f"{header}:\n{_lines(members)}"
        return f"{header} {braces(*members)}"

    def given(self, header, *members):
        body = f"\n{_lines(members)}" if self._is_modern() else f" {braces(*members)}"
        return f"given {header} with{body}"

    def define(self, header, *statements):
        if len(statements) == 1 and not any(mark in statements[0] for mark in "\n;"):
            return f"{header} = {statements[0]}"
        if self._is_modern():
            return f"{header} =\n{_lines(statements)}"
        return f"{header} = {braces(*statements)}"

    def match(self, subject, cases):
        if self._is_modern():
            return f"{subject} match\n{_lines(cases)}"
        return f"{subject} match {braces(*cases)}"

    def branch(self, test, then, otherwise=()):
        if self._is_modern():
            rest = f"\nelse\n{_lines(otherwise)}" if otherwise else ""
            return f"if {test} then\n{_lines(then)}{rest}"
        is_short = len(then) == 1 and then[0].partition(" ")[0] not in ("", "val", "var", "if")
        if is_short and "\n" not in then[0] and not otherwise and self._dice.chance(0.5):
            return f"if ({test})\n{then[0]}"  # not indented
        return f"if ({test}) {braces(*then)}" + (f" else {braces(*otherwise)}" if otherwise else "")

    def loop(self, test, body):
        if self._is_modern():
            return f"while {test} do\n{_lines(body)}"
        return f"while ({test}) {braces(*body)}"

    def wildcard(self):
        return self.either("_", "*")


def braces(*statements):
    return f"{{\n{_lines(statements)}\n}}"


def _lines(statements):
    return indent("\n".join(filter(None, statements)), "  ")
