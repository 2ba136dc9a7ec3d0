"""The small language to which all dialects are reduced, before types are known."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from chcc.frontends.prolog.syntax import Compound
from chcc.ir.diagnostics import Span
from chcc.notation.prolog.functors import ZERO, Functor

Kind: TypeAlias = Literal["variable", "number", "data", "operation", "call"]


@dataclass(eq=False, slots=True)
class Expr:
    """A term or a formula. It compares by identity, so that it can key a table of types.

    The operations are `true`, `false`, `and`, `or`, `not`, `ite`, `=`, `=:=`, `<`, `=<` and
    the arithmetic functions, of which `+` takes any number of operands, and `integer` only
    states a type. `unless(C)` is Prolog's negation of the test `C`, and `->(C, T, E)` is its
    conditional. A built-in goal keeps the form in which it was `written`, since `=` and `==`,
    or `<` and `#<`, differ on unbound variables and on a division by zero.
    """

    kind: Kind
    name: str
    args: "tuple[Expr, ...]"
    span: Span
    written: Compound | None = None

    @property
    def functor(self) -> Functor:
        return Functor(self.name, len(self.args))

    @property
    def form(self) -> Functor | None:
        """The built-in predicate that the source has here."""
        return self.written.functor if self.written else None

    @property
    def literal(self) -> Functor | None:
        """The constructor that `0`, `true` or `false` is, if it turns out to be data."""
        if (self.kind, self.name) == ("number", "0"):
            return Functor(ZERO, 0)
        return self.functor if self.kind == "operation" and self.name in ("true", "false") else None


class CoreClause(NamedTuple):
    head: Expr | None
    body: Expr
    span: Span
    goal: str | None = None

    @property
    def parts(self) -> tuple[Expr, ...]:
        return (self.head, self.body) if self.head else (self.body,)


def operation(name: str, span: Span, *args: Expr) -> Expr:
    return Expr("operation", name, args, span)


def find(kind: Kind, *roots: Expr) -> Iterator[Expr]:
    """The subexpressions of one kind, in the order in which they are written."""
    pending = list(roots[::-1])
    while pending:
        expr = pending.pop()
        if expr.kind == kind:
            yield expr
        pending += expr.args[::-1]


def is_anonymous(name: str) -> bool:
    """Each `_` of the source gets a name that no written variable can have."""
    return name.startswith("_ ")
