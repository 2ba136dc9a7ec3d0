"""Module qualifiers. chcc knows one file, so it follows those that cannot change a call."""

from collections.abc import Container

from chcc.frontends.prolog.syntax import Compound, Node, goals
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.notation.prolog.functors import Functor

USER = "user"  # the module of a file that declares none


class Modules:
    def __init__(self) -> None:
        self.own = USER
        self.exports: set[Functor] = set()
        self.imports: dict[Functor, Span] = {}  # those that a list names one by one
        self.libraries = {"system", "lists"}

    def unqualified(self, node: Node) -> Node:
        """A clause or a head, which must be for the file's own module."""
        while isinstance(node, Compound) and node.functor == (":", 2):
            module, inner = node.args
            if not isinstance(module, Compound) or module.functor != (self.own, 0):
                message = f"this is for another module than the file's own, which is `{self.own}`"
                raise CompileError("unsupported", message, module.span)
            node = inner
        return node

    def check_call(self, module: Compound, body: Node, defined: Container[Functor]) -> None:
        """Refuse `module:body` unless it means what `body` means."""
        if module.name == self.own:
            return
        if module.name != USER and module.name not in self.libraries:
            message = f"`{module.name}` is neither this file's module nor a library that it loads"
            raise CompileError("unsupported", message, module.span)
        for goal in goals(body, defined):
            if not isinstance(goal, Compound) or goal.functor not in defined:
                continue
            # Which one SWI-Prolog calls depends on what it has loaded by then.
            if module.name != USER or goal.functor not in self.exports:
                message = f"`{module.name}:{goal.functor}` need not be this file's `{goal.functor}`"
                note = Note("drop the qualifier, or rename your own predicate")
                raise CompileError("unsupported", message, goal.span, (note,))

    def check_imports(self, defined: Container[Functor]) -> None:
        for functor, span in self.imports.items():
            if functor in defined:
                message = f"`{functor}` is imported by name, and is defined here too"
                raise CompileError("bad-directive", message, span)
