"""A derivation under construction, and all the reasoning on it that needs no guess.

A call that only one clause fits is resolved at once, and one whose inputs are ground is run.
The others wait for their arguments, so a guess is refuted by its first bad consequence.
"""

from typing import Any

from chcc.passes.refute.rules import (
    CompiledConstraint,
    CompiledRule,
    Procedure,
    Procedures,
    applicable,
)
from chcc.passes.refute.variables import LogicVariable, PartialValue, Store, follow
from chcc.passes.sampling.codegen import OutOfFuel
from chcc.passes.sampling.runner import MAX_ANSWERS, Row

_STEP = 4  # the effort of looking at one task
_LEVELS = 32  # of a subgoal's path, that take one unit of effort to copy


class PendingCall:
    """A call to derive."""

    __slots__ = ("answers", "args", "blocker", "open", "path", "predicate", "rules", "solved")

    def __init__(self, predicate: str, args: list[PartialValue], path: tuple[int, ...]) -> None:
        self.predicate = predicate
        self.args = args
        self.path = path  # its place in the derivation tree
        self.open = True
        self.rules = 0  # those that still fit, once it has had to wait
        self.blocker: LogicVariable | None = None  # a part of an input that they ask about
        self.answers: list[Row] | None = None  # if it was run, and has several
        # How it was resolved, unless it was run.
        self.solved: tuple[CompiledRule, list[PartialValue], list[PendingCall]] | None = None


class Constraint:
    """A check of a rule, on the terms of one use of it."""

    __slots__ = ("args", "check", "open", "rule")

    def __init__(
        self, rule: CompiledRule, check: CompiledConstraint, args: list[PartialValue]
    ) -> None:
        self.rule = rule
        self.check = check
        self.args = args
        self.open = True


class Resolution(Store):
    """Deterministic resolution: it derives pending calls and checks constraints until stuck."""

    def __init__(self, procedures: Procedures) -> None:
        super().__init__()
        self.procedures = procedures
        self.effort = 0  # what is left
        self.height = 0  # how tall the derivation may grow
        self.cut = False  # whether a bound has hidden part of the search space
        self.subgoals: list[PendingCall] = []  # those that had to wait; some may be closed since
        self.constraints: Any = None  # likewise, as a linked list

    def propagate(self) -> bool | None:
        """Whether the consequences so far are consistent; `None` if the effort is spent first."""
        awake = self.awake
        while self.effort > 0:
            if not awake:
                return True
            task = awake.pop()
            if task.open:
                self.effort -= _STEP
                if not (self._reduce(task) if type(task) is PendingCall else self._constrain(task)):
                    return False
        return None

    def resolve(self, goal: PendingCall, rule: CompiledRule) -> bool:
        """Replace a subgoal by the body of a rule. Returns whether the rule applies."""
        if len(goal.path) > self.height:
            self.cut = True
            return False
        self.effort -= _STEP + len(rule.sorts) + len(goal.path) // _LEVELS
        slots = self._match(goal, rule)
        if slots is None:
            return False
        children = [
            PendingCall(predicate, [slots[slot] for slot in args], (*goal.path, number))
            for number, (predicate, args) in enumerate(rule.atoms)
        ]
        self.trail.append((goal, "open", True))
        goal.open, goal.solved = False, (rule, slots, children)
        self.awake += reversed(children)
        for check in rule.checks:
            constraint = Constraint(rule, check, [slots[slot] for slot in check.slots])
            self.effort -= _STEP
            if not self._constrain(constraint):
                return False
            if constraint.open:
                self.trail.append((self, "constraints", self.constraints))
                self.constraints = constraint, self.constraints
        return True

    def answer(self, goal: PendingCall, outputs: Row) -> bool:
        """Close a subgoal with one of the answers of its run."""
        self.trail.append((goal, "open", True))
        goal.open, goal.solved = False, None
        results = [goal.args[position] for position in self.procedures[goal.predicate].results]
        return all(map(self.unify, results, outputs))

    def inputs(self, goal: PendingCall) -> Row | LogicVariable:
        """The subgoal's inputs if they are ground, or else their first hole."""
        inputs: Row | LogicVariable
        inputs = self.ground([goal.args[p] for p in self.procedures[goal.predicate].mode])
        return inputs

    def _reduce(self, goal: PendingCall) -> bool:
        """Run a subgoal, resolve it, or let it wait. Returns whether it may yet hold."""
        procedure = self.procedures[goal.predicate]
        holes: list[LogicVariable] = []
        rules = goal.rules or (1 << len(procedure.rules)) - 1
        rules = applicable(procedure.on_outputs, goal.args, rules, holes)
        known = len(holes)
        rules = applicable(procedure.on_inputs, goal.args, rules, holes)
        if not rules and not procedure.unknown:
            return False
        blocker, answers = holes[known] if len(holes) > known else None, None
        if not blocker and procedure.patience:
            inputs = self.inputs(goal)
            if isinstance(inputs, LogicVariable):
                holes.append(inputs)
                blocker = inputs if procedure.unknown else None
            elif (answers := self._run(goal, procedure, inputs)) is not None and len(answers) < 2:
                return bool(answers) and self.answer(goal, answers[0])
        if answers is None and rules.bit_count() == 1:
            return self.resolve(goal, procedure.rules[rules.bit_length() - 1])
        if not goal.rules and not goal.blocker:  # it waits for the first time
            self.subgoals.append(goal)
        self.trail += (
            (goal, "rules", goal.rules),
            (goal, "blocker", goal.blocker),
            (goal, "answers", goal.answers),
        )
        goal.rules, goal.blocker, goal.answers = rules, blocker, answers
        for hole in holes:
            self.wait(hole, goal)
        return True

    def _run(self, goal: PendingCall, procedure: Procedure, inputs: Row) -> list[Row] | None:
        """The answers that agree with the outputs known so far; `None` if some may be missing."""
        runner = self.procedures.runner
        before = runner.steps
        answers = runner.answers(goal.predicate, inputs)
        self.effort -= runner.steps - before
        procedure.patience -= runner.exhausted
        if runner.exhausted or len(answers) == MAX_ANSWERS:
            return None
        for number, position in enumerate(procedure.results if len(answers) > 1 else ()):
            if type(value := self.ground(goal.args[position])) is not LogicVariable:
                answers = [row for row in answers if row[number] == value]
        return answers

    def _match(self, goal: PendingCall, rule: CompiledRule) -> list[PartialValue] | None:
        """Unify the rule's head and patterns, and give a term for each of its slots."""
        sorts, unify = rule.sorts, self.unify
        slots: list[PartialValue] = [None] * len(sorts)
        for slot, term in (*zip(rule.body.head, goal.args), *rule.constants.items()):
            if slots[slot] is None:
                slots[slot] = term
            elif not unify(slots[slot], term):
                return None
        for subject, constructor, fields in rule.patterns:
            term = follow(slots[subject])
            if term is None or type(term) is LogicVariable:
                holes = [LogicVariable(sorts[field]) for field in fields]
                built = [constructor, *holes] if holes else (constructor,)
                if term is None:
                    slots[subject] = built
                else:
                    self.fill(term, built)
                term = built
            elif term[0] != constructor:
                return None
            for field, part in zip(fields, term[1:]):
                if slots[field] is None:
                    slots[field] = part
                elif not unify(part, slots[field]):
                    return None
        return [LogicVariable(sort) if term is None else term for term, sort in zip(slots, sorts)]

    def _constrain(self, constraint: Constraint) -> bool:
        """Check the constraint, or solve it for its last unknown, or let it wait."""
        check = constraint.check
        values = [self.ground(arg) for arg in constraint.args]
        unknown = [
            position for position, value in enumerate(values) if type(value) is LogicVariable
        ]
        try:
            if len(unknown) == 1 and (solve := check.solutions[unknown[0]]):
                position = unknown.pop()
                values[position] = solve(*values)
                if not self.unify(constraint.args[position], values[position]):
                    return False
            if not unknown:
                self.trail.append((constraint, "open", True))
                constraint.open = False
                return bool(check.holds(*values))
        except OutOfFuel:
            return False
        for position in unknown[:2]:  # nothing can be done while two are unknown
            self.wait(values[position], constraint)
        return True
