"""Logic variables, unification and backtracking."""

from collections.abc import Callable
from typing import Any, TypeAlias

from chcc.ir.evaluate import Value
from chcc.ir.sorts import Sort

# A value that may hold `Hole`s.
Partial: TypeAlias = Any


class Hole:
    """A part of a value that is not known yet. Filling it wakes the tasks that wait for it."""

    __slots__ = ("sort", "value", "waiting")

    def __init__(self, sort: Sort) -> None:
        self.sort = sort
        self.value: Partial = None
        self.waiting: Any = None  # a linked list: (task, rest)


def follow(term: Partial) -> Partial:
    while type(term) is Hole and term.value is not None:
        term = term.value
    return term


def first_hole(term: Partial, wanted: Hole | None = None) -> Hole | None:
    """An unfilled hole in the term; with `wanted`, only that one."""
    pending = [term]
    for term in pending:
        while type(term) is Hole:
            if term.value is None:
                if wanted is None or term is wanted:
                    return term
                break
            term = term.value
        if type(term) is tuple:
            pending += term[1:]
            if len(pending) > 100_000:
                raise RecursionError("a term with shared parts grew exponentially")
    return None


def complete(term: Partial, fill: Callable[[Hole], Value]) -> Value:
    term = follow(term)
    if type(term) is tuple:
        return term[0], *[complete(field, fill) for field in term[1:]]
    return fill(term) if type(term) is Hole else term


class Store:
    """Every change goes on the trail as `(object, attribute, old value)`, so it can be undone."""

    def __init__(self) -> None:
        self.trail: list[tuple[Any, str, Any]] = []
        self.awake: list[Any] = []

    def undo(self, mark: int) -> None:
        trail = self.trail
        for change in reversed(trail[mark:]):
            setattr(*change)
        del trail[mark:]
        self.awake.clear()

    def wait(self, hole: Hole, task: object) -> None:
        self.trail.append((hole, "waiting", hole.waiting))
        hole.waiting = task, hole.waiting

    def fill(self, hole: Hole, term: Partial) -> None:
        self.trail.append((hole, "value", None))
        hole.value = term
        waiting = hole.waiting
        while waiting:
            task, waiting = waiting
            self.awake.append(task)

    def unify(self, left: Partial, right: Partial) -> bool:
        left, right = follow(left), follow(right)
        if left is right:
            return True
        if type(right) is Hole and (type(left) is not Hole or left.waiting):
            left, right = right, left
        if type(left) is Hole:
            if type(right) is tuple and len(right) > 1 and first_hole(right, left):
                return False
            self.fill(left, right)
            return True
        if type(left) is not tuple:
            return bool(left == right)
        return left[0] == right[0] and all(map(self.unify, left[1:], right[1:]))
