"""How data would flow through a clause in a given mode: the evidence for mode inference."""

from collections.abc import Iterable, Mapping
from enum import IntEnum

from chcc.ir.module import Mode
from chcc.passes.sampling.bodies import Condition, Pattern, SlotBody, SlotCall


class Guard(IntEnum):
    """How a clause can fail on inputs that fit its head."""

    NONE = 0
    BOUND = 1  # an inequality on one part of an input
    EQUATION = 2  # a repeated variable
    COMPARISON = 3  # any other test


class Flow:
    """Follows the data from the inputs until nothing more is learnt.

    A call may run in any of its modes in `callees`; `calls` lists those that were used.
    """

    def __init__(self, body: SlotBody, mode: Mode, callees: Mapping[str, Iterable[Mode]]) -> None:
        self._body = body
        self._mode = mode
        self._callees = callees
        self._inputs = [body.head[position] for position in mode]
        self._known = set(self._inputs)
        self._matched = set(self._inputs)  # with their parts: a pattern on these is no guard
        self.guard = Guard.EQUATION if len(self._known) < len(mode) else Guard.NONE
        self.calls: list[tuple[str, Mode]] = []
        patterns, conditions, atoms = body.patterns, body.conditions, body.atoms
        while True:
            pending = len(patterns), len(conditions), len(atoms)
            patterns = [pattern for pattern in patterns if not self._match(pattern)][::-1]
            if len(patterns) < pending[0]:
                continue
            conditions = [condition for condition in conditions if not self._constrain(condition)]
            if len(conditions) < pending[1]:
                continue
            atoms = [atom for atom in atoms if not self._call(atom)]
            if len(atoms) == pending[2]:
                break
        if conditions:
            self.guard = Guard.COMPARISON
        self.runnable = not atoms and self._known.issuperset(body.head)

    def _match(self, pattern: Pattern) -> bool:
        subject, _, fields = pattern
        if subject not in self._known:
            if not self._known.issuperset(fields):
                return False
            self._known.add(subject)
            return True
        if subject not in self._matched:
            self.guard = Guard.COMPARISON
        else:
            self._matched.update(fields)
            if not self._known.isdisjoint(fields):
                self.guard = max(self.guard, Guard.EQUATION)
        self._known.update(fields)
        return True

    def _constrain(self, condition: Condition) -> bool:
        _, slots, solutions = condition
        unknown = [slot for slot in slots if slot not in self._known]
        if not unknown:
            if len(slots) != 1 or slots[0] not in self._matched:
                self.guard = Guard.COMPARISON
            elif not solutions:
                self.guard = max(self.guard, Guard.BOUND)
            return True
        if len(unknown) > 1 or unknown[0] not in solutions:
            return False
        self._known.update(unknown)
        for slot in slots:
            if (offset := self._body.offsets.get(slot)) and offset.base == unknown[0]:
                if slot in self._matched:
                    self._matched.update(unknown)
                elif self._body.variables[slot].sort.low is not None:
                    self.guard = Guard.COMPARISON  # a natural may have no predecessor
        return True

    def _call(self, atom: SlotCall) -> bool:
        name, args = atom
        head = self._body.clause.head
        recursive = head is not None and head.predicate == name
        for mode in [self._mode] if recursive else self._callees[name]:
            passed = [args[position] for position in mode]
            if self._known.issuperset(passed) and not (recursive and passed == self._inputs):
                if len(mode) == len(args) or sum(s in self._known for s in args) > len(mode):
                    self.guard = Guard.COMPARISON
                self.calls.append((name, mode))
                self._known.update(args)
                return True
        return False
