"""Logic variables, unification and backtracking."""

from typing import Any, TypeAlias

from chcc.ir.evaluate import Value
from chcc.ir.sorts import Sort

# A ground `Value`, a `LogicVariable`, or a list of a constructor's name and partial fields.
PartialValue: TypeAlias = Any

_LARGEST = 100_000  # parts in the occurs check: sharing lets a term grow exponentially


class LogicVariable:
    """A part of a value that is not known yet. Filling it wakes the tasks that wait for it."""

    __slots__ = ("sort", "value", "waiting")

    def __init__(self, sort: Sort) -> None:
        self.sort = sort
        self.value: PartialValue = None
        self.waiting: Any = None  # a linked list: (task, rest)


def follow(term: PartialValue) -> PartialValue:
    while type(term) is LogicVariable and term.value is not None:
        term = term.value
    return term


def _occurs(hole: LogicVariable, term: PartialValue) -> bool:
    pending = [term]
    for part in pending:
        while type(part) is LogicVariable and part.value is not None:
            part = part.value  # `follow`, inlined
        if part is hole or len(pending) > _LARGEST:
            return True
        if type(part) is list:
            pending += part[1:]
    return False


class Store:
    """The bindings of logic variables, with a trail of `(object, attribute, old value)` to undo."""

    def __init__(self) -> None:
        self.trail: list[tuple[Any, str, Any]] = []
        self.awake: list[Any] = []  # the tasks to look at again

    def undo(self, mark: int) -> None:
        trail = self.trail
        for change in reversed(trail[mark:]):
            setattr(*change)
        del trail[mark:]
        self.awake.clear()

    def wait(self, hole: LogicVariable, task: object) -> None:
        if not hole.waiting or hole.waiting[0] is not task:
            self.trail.append((hole, "waiting", hole.waiting))
            hole.waiting = task, hole.waiting

    def fill(self, hole: LogicVariable, term: PartialValue) -> None:
        self.trail.append((hole, "value", None))
        hole.value = term
        waiting = hole.waiting
        while waiting:
            task, waiting = waiting
            self.awake.append(task)

    def ground(self, term: PartialValue) -> Value | LogicVariable:
        """The term as a value, or else its first unfilled hole."""
        if type(term) is LogicVariable:
            if term.value is None:
                return term
            value = self.ground(term.value)
            if type(value) is not LogicVariable and value is not term.value:
                self.trail.append((term, "value", term.value))
                term.value = value
            return value
        if type(term) is not list:
            return term
        parts = []
        for field in term:
            parts.append(self.ground(field))
            if type(parts[-1]) is LogicVariable:
                return parts[-1]
        return tuple(parts)

    def unify(self, left: PartialValue, right: PartialValue) -> bool:
        left, right = follow(left), follow(right)
        if left is right:
            return True
        if type(right) is LogicVariable and (type(left) is not LogicVariable or left.waiting):
            left, right = right, left
        if type(left) is LogicVariable:
            if type(right) is list and _occurs(left, right):
                return False
            self.fill(left, right)
            return True
        if type(left) is not list and type(right) is not list:
            return bool(left == right)
        return left[0] == right[0] and all(map(self.unify, left[1:], right[1:]))
