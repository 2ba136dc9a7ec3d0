"""Runs clauses on symbolic values. All clauses of a call are run, and their results merged."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from chcc.ir.evaluate import Instance, Value
from chcc.ir.module import Mode
from chcc.ir.terms import TRUE, Lit, Term, Var, le, lit, or_, within
from chcc.passes.refute.circuit import OFF, ON, SatModel, Wire
from chcc.passes.refute.inputs import Bounds, Inputs
from chcc.passes.refute.unions import Union, Unions, weight
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.schedule import (
    Action,
    Assign,
    Build,
    Check,
    Choose,
    Destructure,
    Invoke,
    Scheduler,
)

_CALL = 8  # steps, where an action of a clause takes one
_GUESS = 32  # what a recursion that may happen costs, where one that is sure to costs 1

_Row: TypeAlias = tuple[Union, ...]
_Call: TypeAlias = tuple[str, Mode, _Row]


class ClauseRun:
    """One clause, run on symbolic inputs."""

    __slots__ = ("body", "conditions", "holds", "premises", "slots")

    def __init__(self, body: SlotBody) -> None:
        self.body = body
        self.slots: dict[int, Union] = {}
        self.conditions: list[Wire] = []
        self.premises: list[_Answer] = []
        self.holds = OFF

    def derivation(self, model: SatModel) -> list[Instance]:
        """The instances that a model of `holds` stands for, each after its premises."""
        instances: dict[ClauseRun, Instance] = {}
        known: dict[Union, Value] = {}

        def add(run: ClauseRun) -> None:
            if run not in instances:
                for premise in run.premises:
                    add(next(r for taken, r in premise.runs if model(taken) and model(r.holds)))
                named = run.body.slots(run.body.clause.variables)
                values = tuple([run.slots[slot].read(model, known) for slot in named])
                instances[run] = Instance(run.body.index, values)

        add(self)
        return list(instances.values())


class _Answer(NamedTuple):
    holds: Wire  # the condition on which there is one
    values: _Row
    runs: list[tuple[Wire, ClauseRun]]  # each with the condition on which the values are its own


_NO_ANSWER = _Answer(OFF, (), [])


class _Frame(NamedTuple):
    """The innermost call of a predicate that is under way."""

    weight: int  # of its inputs
    allowance: int  # left for the recursions that consume no data
    doubts: int  # the undecided conditions on the way to it


class Execution:
    """Answers are kept, from one query to the next too, so no path condition enters a call."""

    def __init__(self, scheduler: Scheduler, unions: Unions, inputs: Inputs) -> None:
        self._scheduler = scheduler
        self._unions = unions
        self._circuit = unions.circuit
        self._inputs = inputs
        self._bounds = Bounds(0, 0, 0)
        self._plans: dict[tuple[str, Mode], list[tuple[SlotBody, list[Action]]]] = {}
        self._answers: dict[_Call, _Answer] = {}
        self._partial: dict[_Call, _Answer] = {}  # those that wider bounds would extend
        self._cuts = 0  # how often the bounds have mattered
        self._frames: dict[str, _Frame | None] = {}

    def query(self, body: SlotBody, bounds: Bounds) -> ClauseRun:
        """Run a body on the most general values of its free variables."""
        if bounds != self._bounds:
            self._bounds = bounds
            self._partial.clear()
        self._frames.clear()
        run = ClauseRun(body)
        self._perform(run, self._scheduler.schedule_query(body, ()), None, 0)
        return run

    def _call(self, call: _Call, doubts: int) -> _Answer:
        if answer := self._answers.get(call):
            return answer
        if answer := self._partial.get(call):
            self._cuts += 1
            return answer
        self._circuit.spend(_CALL)
        predicate, _, inputs = call
        outer, load = self._frames.get(predicate), weight(inputs)
        allowance = outer.allowance if outer else _GUESS * self._bounds.depth
        if outer and load >= outer.weight:
            allowance -= _GUESS if doubts > outer.doubts else 1
            if allowance < 0:
                self._cuts += 1
                return _NO_ANSWER
        cuts = self._cuts
        self._frames[predicate] = _Frame(load, allowance, doubts)
        self._partial[call] = _NO_ANSWER  # for a call of itself
        try:
            answer = self._merge(self._runs(call, doubts))
        finally:
            del self._partial[call]
        self._frames[predicate] = outer
        (self._answers if cuts == self._cuts else self._partial)[call] = answer
        return answer

    def _runs(self, call: _Call, doubts: int) -> dict[_Row, list[ClauseRun]]:
        """Those of the clauses that may hold, by their outputs."""
        predicate, mode, inputs = call
        if (predicate, mode) not in self._plans:
            bodies = sorted(self._scheduler.rules[predicate], key=lambda body: len(body.atoms))
            self._plans[predicate, mode] = [(body, self._plan(body, mode)) for body in bodies]
        runs: dict[_Row, list[ClauseRun]] = {}
        is_answered = False
        for body, actions in self._plans[predicate, mode]:
            run = ClauseRun(body)
            self._bind(run, [body.head[position] for position in mode], inputs)
            self._perform(run, actions, call, doubts + is_answered)
            if run.holds != OFF:
                outputs = [run.slots[slot] for p, slot in enumerate(body.head) if p not in mode]
                runs.setdefault(tuple(outputs), []).append(run)
                is_answered |= run.holds == ON
                if is_answered and not outputs:
                    break
        return runs

    def _plan(self, body: SlotBody, mode: Mode) -> list[Action]:
        """Its actions. A countdown is checked first, or it would run on below its base case."""
        assert body.clause.head
        floors = self._scheduler.rules.floors(body.clause.head.predicate) if body.atoms else {}
        reached = [le(lit(low), body.variables[body.head[p]]) for p, low in floors.items()]
        checks = [Check(or_(*reached))] if floors and floors.keys() <= set(mode) else []
        return [*checks, *self._scheduler.schedule(body, mode)]

    def _merge(self, runs: dict[_Row, list[ClauseRun]]) -> _Answer:
        """Where two clauses of a relation give an answer, a new input chooses between them."""
        circuit = self._circuit
        wires = [circuit.any_of([run.holds for run in alike]) for alike in runs.values()]
        taken, rest = [], ON
        for number, wire in enumerate(wires[:-1], 1):
            rivals = [other for other in wires[number:] if circuit.seen_together(wire, other)]
            if rivals:
                yields = circuit.all_of((circuit.input(), circuit.any_of(rivals)))
                wire = circuit.all_of((wire, -yields))
            taken.append(circuit.all_of((rest, wire)))
            rest = circuit.all_of((rest, -wire))
        taken.append(rest)
        return _Answer(
            circuit.any_of(wires),
            tuple([self._unions.merge([*zip(taken, column)]) for column in zip(*runs)]),
            [(wire, run) for wire, alike in zip(taken, runs.values()) for run in alike],
        )

    def _perform(
        self, run: ClauseRun, actions: list[Action], call: _Call | None, doubts: int
    ) -> None:
        """Fill the slots, and find the condition on which the body holds."""
        unions, slots, conditions = self._unions, run.slots, run.conditions
        for action in actions:
            if OFF in conditions:
                return
            self._circuit.budget -= 1
            if type(action) is Destructure:
                subject, constructor, fields = action.pattern
                if not (case := slots[subject].cases.get(constructor)):
                    return
                conditions.append(case[0])
                if case[0] != ON:
                    slots[subject] = unions.of({constructor: case})
                self._bind(run, fields, case[1])
            elif type(action) is Invoke:
                (predicate, args), mode = action
                inputs = tuple([slots[args[position]] for position in mode])
                is_doubtful = conditions.count(ON) < len(conditions)
                answer = self._call((predicate, mode, inputs), doubts + is_doubtful)
                run.premises.append(answer)
                conditions.append(answer.holds)
                if answer.values:
                    values = tuple([unions.given(value, conditions) for value in answer.values])
                    self._bind(run, [slot for p, slot in enumerate(args) if p not in mode], values)
            elif type(action) is Build:
                subject, constructor, fields = action.pattern
                slots[subject] = unions.of({constructor: (ON, tuple([slots[f] for f in fields]))})
            elif type(action) is Check:
                conditions.append(self._value(action.term, run).truth)
            elif type(action) is Assign:
                variable = run.body.variables[action.slot]
                slots[action.slot] = self._value(action.term, run)
                if (bounded := within(variable, variable.sort)) != TRUE:
                    conditions.append(self._value(bounded, run).truth)
                # A countdown ends because each step leaves its counter fewer cases.
                slots[action.slot] = unions.given(slots[action.slot], conditions)
            elif type(action) is Choose:
                self._cuts += 1
                bounds = self._bounds.inside if call else self._bounds
                sort = run.body.variables[action.slot].sort
                if not (value := self._inputs.value((call, action.slot), sort, bounds)):
                    return
                slots[action.slot] = value
        run.holds = self._circuit.all_of(conditions)

    def _bind(self, run: ClauseRun, targets: Sequence[int], values: _Row) -> None:
        for slot, value in zip(targets, values):
            if (known := run.slots.setdefault(slot, value)) is not value:
                run.conditions.append(self._unions.equal(known, value))

    def _value(self, term: Term, run: ClauseRun) -> Union:
        if isinstance(term, Var):
            return run.slots[run.body.slot[term]]
        unions, circuit = self._unions, self._circuit
        if isinstance(term, Lit):
            return unions.constant(term.value)
        circuit.budget -= 1
        args = tuple([self._value(arg, run) for arg in term.args])
        match term.op:
            case "=":
                return unions.boolean(unions.equal(*args))
            case "not":
                return unions.boolean(-args[0].truth)
            case "and":
                return unions.boolean(circuit.all_of([arg.truth for arg in args]))
            case "or":
                return unions.boolean(circuit.any_of([arg.truth for arg in args]))
            case "ite":
                if (test := args[0].truth) in (ON, OFF):
                    return args[1 if test == ON else 2]
                return unions.merge([(test, args[1]), (-test, args[2])])
        return reduce(lambda left, right: unions.apply(term, (left, right)), args)
