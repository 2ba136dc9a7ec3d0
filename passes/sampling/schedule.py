"""Orders a clause's body by data flow, so that it runs as a program."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from chcc.ir.module import Mode
from chcc.ir.terms import App, Term, variables
from chcc.passes.sampling.bodies import Pattern, Rules, SlotBody, SlotCall
from chcc.passes.sampling.equations import turning_points


class Check(NamedTuple):
    term: Term


class Assign(NamedTuple):
    slot: int
    term: Term


class Destructure(NamedTuple):
    pattern: Pattern


class Build(NamedTuple):
    pattern: Pattern


class Invoke(NamedTuple):
    atom: SlotCall
    mode: Mode


class Choose(NamedTuple):
    """Nothing determines this slot. The constraints on it suggest the `candidates`."""

    slot: int
    candidates: tuple[Term, ...]


Action: TypeAlias = Check | Assign | Destructure | Build | Invoke | Choose


class Scheduler:
    """Orders bodies. A call runs in its predicate's mode, or in one that needs no guessing."""

    def __init__(self, rules: Rules, modes: Mapping[str, Mode]) -> None:
        self.rules = rules
        self.modes = modes
        self._runnable: dict[tuple[str, Mode], bool] = {}

    def schedule(self, body: SlotBody, mode: Mode) -> list[Action]:
        """The actions that give every slot a value, from the head's arguments in `mode`."""
        return _Plan(self, body, [body.head[p] for p in mode], body.atoms, mode).complete()

    def schedule_query(self, body: SlotBody, given: Sequence[int]) -> list[Action]:
        """The same for a body on its own. If any slots are `given`, its calls are left out."""
        return _Plan(self, body, given, [] if given else body.atoms, None).complete()

    def runnable(self, predicate: str, mode: Mode) -> bool:
        """Whether the inputs determine finitely many answers, as far as syntax shows."""
        key = predicate, mode
        if self.rules.module.predicate[predicate].unknown:
            return mode == self.modes[predicate]
        if key not in self._runnable:
            self._runnable[key] = False
            self._runnable[key] = all(self._runs(body, mode) for body in self.rules[predicate])
        return self._runnable[key]

    def _runs(self, body: SlotBody, mode: Mode) -> bool:
        assert body.clause.head
        inputs = {body.head[position] for position in mode}
        for action in self.schedule(body, mode):
            if isinstance(action, Choose):
                return False
            if isinstance(action, Invoke) and action.atom.predicate == body.clause.head.predicate:
                passed = [action.atom.args[position] for position in action.mode]
                if inputs.issuperset(passed):
                    return False
        return True


class _Plan:
    def __init__(
        self,
        scheduler: Scheduler,
        body: SlotBody,
        given: Sequence[int],
        atoms: list[SlotCall],
        mode: Mode | None,
    ) -> None:
        self._scheduler = scheduler
        self._body = body
        self._mode = mode or ()
        self._itself = body.clause.head.predicate if body.clause.head and mode is not None else None
        self._known = set(given)
        self._patterns = body.patterns
        self._conditions = body.conditions
        self._atoms = atoms.copy()
        self._actions: list[Action] = []

    def complete(self) -> list[Action]:
        while True:
            while self._match() or self._constrain():
                pass
            if ready := [atom for atom in self._atoms if not self._missing(atom)]:
                atom = min(ready, key=self._urgency)
                self._invoke(atom, self._mode_of(atom))
            elif len(self._known) < len(self._body.variables):
                self._guess()
            else:
                return self._actions

    def _match(self) -> bool:
        waiting = []
        for pattern in self._patterns:
            if pattern.subject in self._known:
                self._actions.append(Destructure(pattern))
                self._known.update(pattern.fields)
            elif self._known.issuperset(pattern.fields):
                self._actions.append(Build(pattern))
                self._known.add(pattern.subject)
            else:
                waiting.append(pattern)
        progressed = len(waiting) < len(self._patterns)
        self._patterns = waiting[::-1]  # a chain resolves in one sweep or in the next
        return progressed

    def _constrain(self) -> bool:
        waiting = []
        for condition in self._conditions:
            unknown = self._unknown(condition.slots)
            if not unknown:
                self._actions.append(Check(condition.term))
            elif len(unknown) == 1 and unknown[0] in condition.solutions:
                value = condition.solutions[unknown[0]]
                self._actions.append(Assign(unknown[0], value))
                self._known.add(unknown[0])
                if isinstance(value, App) and value.op == "div":
                    self._actions.append(Check(condition.term))
            else:
                waiting.append(condition)
        progressed = len(waiting) < len(self._conditions)
        self._conditions = waiting
        return progressed

    def _unknown(self, slots: Iterable[int]) -> list[int]:
        return [slot for slot in slots if slot not in self._known]

    def _mode_of(self, atom: SlotCall) -> Mode:
        usual = self._scheduler.modes[atom.predicate]
        if atom.predicate == self._itself and not self._unknown(atom.args[p] for p in self._mode):
            return self._mode
        return usual

    def _missing(self, atom: SlotCall) -> list[int]:
        return self._unknown(atom.args[position] for position in self._mode_of(atom))

    def _urgency(self, atom: SlotCall) -> tuple[bool, bool]:
        """Guards go first: the recursion behind a false one need not end."""
        outputs = len(atom.args) - len(self._mode_of(atom))
        is_guard = len(self._unknown(atom.args)) < max(outputs, 1)
        return atom.predicate == self._itself, not is_guard

    def _invoke(self, atom: SlotCall, mode: Mode) -> None:
        self._atoms.remove(atom)
        self._actions.append(Invoke(atom, mode))
        self._known.update(atom.args)

    def _guess(self) -> None:
        awaited = self._awaited()
        for atom in self._atoms:
            mode = tuple(p for p, slot in enumerate(atom.args) if slot in self._known)
            given = not self._itself and awaited.intersection(self._missing(atom))
            if mode and not given and self._scheduler.runnable(atom.predicate, mode):
                self._invoke(atom, mode)
                return
        needs = [self._leaves(self._missing(atom)) for atom in self._atoms]
        needs.sort(key=lambda slots: (not awaited.isdisjoint(slots), len(slots)))
        needs.append(self._leaves(self._unknown(range(len(self._body.variables)))))
        slots = [slot for need in needs for slot in need]
        slot = next((slot for slot in slots if slot not in awaited), slots[0])
        self._actions.append(Choose(slot, self._candidates(slot)))
        self._known.add(slot)

    def _awaited(self) -> set[int]:
        """The slots that the outputs of the remaining calls will determine."""
        awaited = {
            slot
            for atom in self._atoms
            for position, slot in enumerate(atom.args)
            if position not in self._mode_of(atom) and slot not in self._known
        }
        count = 0
        while count < len(awaited):
            count = len(awaited)
            for pattern in self._patterns:
                if pattern.subject in awaited:
                    awaited.update(self._unknown(pattern.fields))
            for condition in self._conditions:
                rest = [slot for slot in self._unknown(condition.slots) if slot not in awaited]
                if len(rest) == 1 and rest[0] in condition.solutions:
                    awaited.add(rest[0])
        return awaited

    def _leaves(self, slots: list[int]) -> list[int]:
        """The slots, with each one that a pattern builds replaced by its unknown fields."""
        fields = {pattern.subject: pattern.fields for pattern in self._patterns}
        seen = dict.fromkeys(slots)
        pending = slots.copy()
        while pending:
            fresh = [s for s in self._unknown(fields.get(pending.pop(), ())) if s not in seen]
            seen.update(dict.fromkeys(fresh))
            pending += fresh
        return [slot for slot in seen if slot not in fields] or slots

    def _candidates(self, slot: int) -> tuple[Term, ...]:
        body = self._body
        points = [
            point
            for condition in self._conditions
            if slot in condition.slots
            for point in turning_points(condition.term, body.variables[slot])
            if self._known.issuperset(body.slots(variables(point)))
        ]
        return tuple(dict.fromkeys(points))
