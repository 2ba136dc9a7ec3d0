"""Runs clauses on symbolic values. All clauses of a call are run, and their results merged."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from chcc.ir.module import Mode
from chcc.ir.sorts import Sort
from chcc.ir.terms import FALSE, TRUE, Lit, Term, Var, and_, apply, or_, within
from chcc.passes.refute.circuit import Circuit, Symbolic, Union, weight
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.schedule import Action, Assign, Build, Check, Choose, Destructure, Invoke

SymbolicRow = tuple[Symbolic, ...]


class SymbolicAnswer(NamedTuple):
    holds: Term  # the condition on which there is one
    values: SymbolicRow


_NO_ANSWER = SymbolicAnswer(FALSE, ())


class _Frame(NamedTuple):
    """The innermost call of a predicate that is under way."""

    weight: int  # of its inputs
    guesses: int  # the recursions left that neither consume data nor are sure to happen
    doubts: int  # the undecided conditions on the way to it


class Execution:
    """Answers are kept, so no path condition enters a call. A relation gives its first answer."""

    def __init__(self, sampler: Sampler, circuit: Circuit, guesses: int) -> None:
        self._sampler = sampler
        self._circuit = circuit
        self._guesses = guesses
        self._plans: dict[tuple[str, Mode], list[tuple[SlotBody, list[Action]]]] = {}
        self._answers: dict[tuple[str, Mode, SymbolicRow], SymbolicAnswer] = {}
        self._frames: dict[str, _Frame] = {}

    def query(self, body: SlotBody, choose: Callable[[Sort], Symbolic | None]) -> Term:
        """When a body holds. `choose` gives the values of its free variables, in their order."""
        actions = self._sampler.runner.scheduler.schedule_query(body, ())
        return self._run(body, actions, {}, [], 0, choose)

    def _call(self, predicate: str, mode: Mode, inputs: SymbolicRow, doubts: int) -> SymbolicAnswer:
        key = predicate, mode, inputs
        if key in self._answers:
            return self._answers[key]
        outer, frame = self._frames.get(predicate), _Frame(weight(inputs), self._guesses, doubts)
        if outer:
            is_guess = frame.weight >= outer.weight and doubts > outer.doubts
            if is_guess and not outer.guesses:
                return _NO_ANSWER
            frame = frame._replace(guesses=outer.guesses - is_guess)
        self._answers[key] = _NO_ANSWER  # for a call of itself
        self._frames[predicate] = frame
        answer = self._answers[key] = self._merge(self._cases(predicate, mode, inputs, doubts))
        if outer:
            self._frames[predicate] = outer
        else:
            del self._frames[predicate]
        return answer

    def _cases(
        self, predicate: str, mode: Mode, inputs: SymbolicRow, doubts: int
    ) -> list[SymbolicAnswer]:
        if (predicate, mode) not in self._plans:
            runner = self._sampler.runner
            bodies = sorted(runner.rules[predicate], key=lambda body: len(body.atoms))
            self._plans[predicate, mode] = [(b, runner.scheduler.schedule(b, mode)) for b in bodies]
        cases = []
        for body, actions in self._plans[predicate, mode]:
            slots, conditions = dict[int, Symbolic](), list[Term]()
            self._bind(slots, [body.head[position] for position in mode], inputs, conditions)
            holds = self._run(body, actions, slots, conditions, doubts, self._smallest)
            if holds != FALSE:
                outputs = [slots[slot] for p, slot in enumerate(body.head) if p not in mode]
                cases.append(SymbolicAnswer(holds, tuple(outputs)))
            if holds == TRUE:
                break
        return cases

    def _merge(self, cases: list[SymbolicAnswer]) -> SymbolicAnswer:
        if not cases:
            return _NO_ANSWER
        circuit, values = self._circuit, cases[-1].values
        for holds, own in reversed(cases[:-1]):
            values = tuple([circuit.choose(holds, *pair) for pair in zip(own, values)])
        return SymbolicAnswer(circuit.name(or_(*(case.holds for case in cases))), values)

    def _run(
        self,
        body: SlotBody,
        actions: list[Action],
        slots: dict[int, Symbolic],
        conditions: list[Term],
        doubts: int,
        choose: Callable[[Sort], Symbolic | None],
    ) -> Term:
        """Fill the slots, and return the condition on which the body holds."""
        circuit = self._circuit
        for action in actions:
            circuit.spend(1)
            match action:
                case Destructure((subject, constructor, fields)):
                    value = slots[subject]
                    if not isinstance(value, Union) or constructor not in value.cases:
                        return FALSE
                    conditions.append(value.cases[constructor][0])
                    self._bind(slots, fields, value.cases[constructor][1], conditions)
                case Build((subject, constructor, fields)):
                    parts = tuple([slots[field] for field in fields])
                    slots[subject] = circuit.union({constructor: (TRUE, parts)})
                case Invoke((predicate, args), mode):
                    inputs = tuple([slots[args[position]] for position in mode])
                    is_doubtful = conditions.count(TRUE) < len(conditions)
                    holds, values = self._call(predicate, mode, inputs, doubts + is_doubtful)
                    conditions.append(holds)
                    outputs = [slot for p, slot in enumerate(args) if p not in mode]
                    self._bind(slots, outputs, values, conditions)
                case Check(term):
                    conditions.append(self._scalar(term, body, slots))
                case Assign(slot, term):
                    slots[slot] = value = self._value(term, body, slots)
                    if not isinstance(value, Union):
                        conditions.append(within(value, body.variables[slot].sort))
                case Choose(slot):
                    if (chosen := choose(body.variables[slot].sort)) is None:
                        return FALSE
                    slots[slot] = chosen
            if FALSE in conditions:
                return FALSE
        return circuit.name(and_(*conditions))

    def _bind(
        self,
        slots: dict[int, Symbolic],
        targets: Sequence[int],
        values: SymbolicRow,
        conditions: list[Term],
    ) -> None:
        for slot, value in zip(targets, values):
            if slots.setdefault(slot, value) is not value:
                conditions.append(self._circuit.equal(slots[slot], value))

    def _value(self, term: Term, body: SlotBody, slots: dict[int, Symbolic]) -> Symbolic:
        if isinstance(term, Var):
            return slots[body.slot[term]]
        if isinstance(term, Lit):
            return term
        circuit = self._circuit
        if term.op == "=":
            return circuit.equal(*(self._value(arg, body, slots) for arg in term.args))
        if term.op == "ite":
            branches = (self._value(arg, body, slots) for arg in term.args[1:])
            return circuit.choose(self._scalar(term.args[0], body, slots), *branches)
        args = tuple([self._scalar(arg, body, slots) for arg in term.args])
        return circuit.name(apply(term.op, args, term.sort))

    def _scalar(self, term: Term, body: SlotBody, slots: dict[int, Symbolic]) -> Term:
        value = self._value(term, body, slots)
        assert not isinstance(value, Union)
        return value

    def _smallest(self, sort: Sort) -> Symbolic | None:
        return next(map(self._circuit.constant, self._sampler.values.small(sort, 1)), None)
