"""Prolog terms as they are written. Nodes compare by identity, so they can key tables."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from chcc.ir.diagnostics import Span
from chcc.notation.prolog.builtins import CONTROL_FLOW
from chcc.notation.prolog.functors import LIST, NIL, Functor


@dataclass(eq=False, slots=True)
class Variable:
    """One occurrence of a variable. Each `_` is a variable of its own."""

    name: str
    span: Span


@dataclass(eq=False, slots=True)
class Number:
    value: int
    span: Span


@dataclass(eq=False, slots=True)
class Compound:
    """`name(args)`, or an atom if there are none.

    `[a,b|T]` is the one node `[|](a,b,T)`, so that no walk recurses on a list's length.
    """

    name: str
    args: "tuple[Variable | Number | Compound, ...]"
    span: Span

    @property
    def functor(self) -> Functor:
        return Functor(self.name, len(self.args))


class Lookalike(Compound):
    """`f()` or `'[]'`. chcc reads them as `f` and `[]`, which SWI-Prolog tells from them."""

    __slots__ = ()


Node: TypeAlias = Variable | Number | Compound


class Sentence(NamedTuple):
    """A clause or a directive, with the comments that end its last and first lines."""

    term: Node
    span: Span
    comments: tuple[str, ...] = ()


def operands(node: Node, *operators: str) -> list[Node]:
    """The operands of a chain of these infix operators, however it is bracketed."""
    found: list[Node] = []
    pending = [node]
    while pending:
        node = pending.pop()
        if isinstance(node, Compound) and node.name in operators and len(node.args) == 2:
            pending += node.args[::-1]
        else:
            found.append(node)
    return found


def goals(body: Node, defined: Container[Functor]) -> Iterator[Node]:
    """The goals that control constructs join. A file may have `defined` a `not/1` of its own."""
    pending = [body]
    while pending:
        match node := pending.pop():
            case Compound(functor=functor) if functor in CONTROL_FLOW and functor not in defined:
                pending += node.args[::-1]
            case _:
                yield node


def as_conditional(node: Node) -> tuple[Node, Node, Node] | None:
    """The parts of `Test -> Then ; Else`. A bar may stand for the `;`, and `Else` may be absent."""
    match node:
        case Compound(";" | "|", [Compound("->", [test, then]), otherwise]):
            return test, then, otherwise
        case Compound("->", [test, then]):
            return test, then, Compound("fail", (), node.span)
    return None


def subterms(*roots: Node) -> Iterator[Node]:
    """All nodes, in the order in which they are written."""
    pending = list(roots[::-1])
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Compound):
            pending += node.args[::-1]


def elements(node: Node) -> tuple[Node, ...] | None:
    """The elements of a list that is written out in full."""
    if isinstance(node, Compound) and node.functor == (NIL, 0):
        return ()
    if isinstance(node, Compound) and node.name == LIST and elements(node.args[-1]) == ():
        return node.args[:-1]
    return None
