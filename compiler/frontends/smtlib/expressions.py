"""Typed expressions: graphs in which `let` and `define-fun` have become sharing.

They may be far deeper than Python's stack, so whatever walks them is a loop, or a generator
that yields its recursive calls to `run`.
"""

from collections.abc import Generator, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from chcc.frontends.smtlib.reader import Form
from chcc.ir.sorts import Sort
from chcc.ir.terms import QUANTIFIERS, lit

MAX_TERMS = 250_000

# An operator is one of `chcc.ir.terms`, `=>`, or one of these.
VARIABLE = "variable"
LITERAL = "literal"
PREDICATE = "predicate:"
FUNCTION = "function:"  # defined by `define-fun-rec`

Result = TypeVar("Result")


def run(call: Generator[Any, Any, Result]) -> Result:
    """Run a generator that yields a generator for each recursive call and is sent its result."""
    stack: list[Generator[Any, Any, Any]] = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as returned:
            stack.pop()
            result = returned.value
    return result  # type: ignore[no-any-return]


class Expr:
    """A node. It is equal only to itself, so a variable needs no unique name."""

    __slots__ = ("args", "form", "logical", "op", "recursive", "sort", "value")

    def __init__(
        self, op: str, args: "tuple[Expr, ...]", sort: Sort, form: Form, value: Any = None
    ) -> None:
        self.op = op
        self.args = args
        self.sort = sort
        self.form = form  # where it was first written, or the list around that place
        self.value = value  # a variable's name, or a literal's value
        self.logical: bool = op.startswith(PREDICATE) or op in QUANTIFIERS  # here or below
        self.recursive: bool = op.startswith(FUNCTION)  # likewise
        for arg in args:
            self.logical |= arg.logical
            self.recursive |= arg.recursive


def literal(value: int | bool, form: Form) -> Expr:
    return Expr(LITERAL, (), lit(value).sort, form, value)


def postorder(roots: Iterable[Expr]) -> dict[Expr, None]:
    """Each node once, after its arguments."""
    done: dict[Expr, None] = {}
    stack: list[tuple[Expr | None, Iterator[Expr]]] = [(None, iter(roots))]
    while stack:
        parent, children = stack[-1]
        for child in children:
            if child not in done:
                if child.args:
                    stack.append((child, iter(child.args)))
                    break
                done[child] = None
        else:
            stack.pop()
            if parent is not None:
                done[parent] = None
    return done


def free_variables(root: Expr) -> dict[Expr, tuple[Expr, ...]]:
    """The free variables of each node."""
    free: dict[Expr, tuple[Expr, ...]] = {}
    for node in postorder([root]):
        bound = node.args[:-1] if node.op in QUANTIFIERS else ()
        below = {variable: None for arg in node.args for variable in free[arg]}
        free[node] = (node,) if node.op == VARIABLE else tuple(v for v in below if v not in bound)
    return free


class Graph:
    """Builds the nodes of one command, each distinct application only once."""

    def __init__(self) -> None:
        self._nodes: dict[tuple[str, tuple[Expr, ...]], Expr] = {}

    def node(self, op: str, args: tuple[Expr, ...], sort: Sort, form: Form) -> Expr:
        if not args:  # two mentions of `nil` must not look like one shared value
            return Expr(op, args, sort, form)
        found = self._nodes.get((op, args))
        if found is None or found.sort != sort:
            if len(self._nodes) >= MAX_TERMS:
                raise form.error("limit", f"one command expands to more than {MAX_TERMS:,} terms")
            found = self._nodes[op, args] = Expr(op, args, sort, form)
        return found

    def instantiate(self, body: Expr, arguments: Mapping[Expr, Expr]) -> Expr:
        """A copy of `body` with its parameters replaced, and its own variables renewed."""
        copies = dict(arguments)
        for node in postorder([body]):
            if node.args:
                args = tuple([copies.get(arg, arg) for arg in node.args])
                copies[node] = self.node(node.op, args, node.sort, node.form)
            elif node.op == VARIABLE and node not in copies:
                copies[node] = Expr(VARIABLE, (), node.sort, node.form, node.value)
        return copies.get(body, body)
