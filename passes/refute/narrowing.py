"""Refutation by narrowing: resolution on partial values, which grow only as clauses ask.

A call that only one clause fits runs at once, and the others wait for their arguments, so a
guess is refuted by its first consequence. Guesses are bounded by iterative deepening.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

from chcc.ir.evaluate import Instance, Value
from chcc.ir.sorts import Sort
from chcc.ir.terms import Term, Var, construct, lit, substitute
from chcc.passes.refute.derivations import without_repeats
from chcc.passes.refute.holes import Hole, Partial, Store, complete, first_hole, follow
from chcc.passes.refute.resolution import Check, Rule, Switch, index
from chcc.passes.refute.shrinking import map_numbers
from chcc.passes.sampling.bodies import Body
from chcc.passes.sampling.codegen import OutOfFuel
from chcc.passes.sampling.samples import Sampler
from chcc.passes.smt import Smt

_STEP = 4  # the effort of looking at one task
_QUERY = 600  # and of asking the SMT solver


class _Call:
    __slots__ = ("args", "blocked", "open", "path", "predicate", "rules", "solved")

    def __init__(self, predicate: str, args: list[Partial], path: tuple[int, ...]) -> None:
        self.predicate = predicate
        self.args = args
        self.path = path  # its place in the derivation tree
        self.open = True
        self.rules = 0  # those that still fit, once it has been looked at
        self.blocked = False  # whether they ask about an input that is not known
        self.solved: tuple[Rule, list[Partial], list[_Call]] | None = None


class _Constraint:
    __slots__ = ("args", "check", "open", "rule")

    def __init__(self, rule: Rule, check: Check, args: list[Partial]) -> None:
        self.rule = rule
        self.check = check
        self.args = args
        self.open = True


def _leftmost(call: _Call) -> Any:
    """Producers before consumers, as a functional program would run."""
    return call.path


def _shallowest(call: _Call) -> Any:
    return call.blocked, len(call.path), call.path


def _most_constrained(call: _Call) -> Any:
    return call.blocked, call.rules.bit_count(), len(call.path)


class Narrower:
    """Looks for a derivation that ends in `goal`, under several orders of guessing in turn."""

    def __init__(self, sampler: Sampler, goal: Body) -> None:
        program = _Program(sampler)
        rule = Rule(goal, sampler.runner.scheduler, is_goal=True)
        self._searches = [_Search(program, rule, order) for order in ORDERS]

    def search(self, effort: int) -> list[Instance] | None:
        """Go on for about `effort` units."""
        for search in self._searches:
            if found := search.resume(effort // len(self._searches)):
                return found
        return None


ORDERS = (_leftmost, _shallowest, _most_constrained)


class _Program(dict[str, tuple[list[Rule], list[Switch], list[Switch]]]):
    """The rules of each predicate, with the switches on its outputs and on its inputs."""

    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler

    def __missing__(self, predicate: str) -> tuple[list[Rule], list[Switch], list[Switch]]:
        runner, mode = self.sampler.runner, self.sampler.modes[predicate]
        bodies = sorted(runner.rules[predicate], key=lambda body: len(body.atoms))
        rules = [Rule(body, runner.scheduler) for body in bodies]
        switches = index(rules, len(self.sampler.module.predicate[predicate].sorts))
        outputs = [switch for switch in switches if switch.position not in mode]
        self[predicate] = rules, outputs, [s for s in switches if s.position in mode]
        return self[predicate]


class _Search(Store):
    def __init__(self, program: _Program, goal: Rule, order: Callable[[_Call], Any]) -> None:
        super().__init__()
        self._program = program
        self._goal = goal
        self._order = order
        self._effort = 0
        self._height = 0  # how tall a derivation may grow
        self._cut = False  # whether a bound has hidden part of the search space
        self._calls: list[_Call] = []
        self._constraints: Any = None  # a linked list
        self._smt: Smt | None = None
        self._steps = self._deepen()

    def resume(self, effort: int) -> list[Instance] | None:
        self._effort += effort
        try:
            return next(self._steps, None) if self._effort > 0 else None
        finally:
            self._smt = None

    def _deepen(self) -> Iterator[list[Instance] | None]:
        """Gives each derivation, and `None` whenever the effort is spent."""
        for guesses in count():
            self._cut = False
            self._height = 40 + 6 * guesses
            root = _Call("", [], ())
            if self._apply(root, self._goal):
                yield from self._explore(root, guesses)
            self.undo(0)
            self._calls = []
            if not self._cut:
                return

    def _explore(self, root: _Call, guesses: int) -> Iterator[list[Instance] | None]:
        choices: list[tuple[_Call, Iterator[Rule], list[_Call], int, int]] = []
        while True:
            while (consistent := self._propagate()) is None:
                yield None
            if consistent:
                waiting = [call for call in self._calls if call.open]
                self._effort -= len(waiting) // 3
                if waiting:
                    call = min(waiting, key=self._order)
                    rules = self._program[call.predicate][0]
                    fitting = [rule for n, rule in enumerate(rules) if call.rules >> n & 1]
                    choices.append((call, iter(fitting), waiting, len(self.trail), guesses))
                elif found := self._derivation(root):
                    yield found
            while True:
                if not choices:
                    return
                call, remaining, waiting, mark, guesses = choices[-1]
                self.undo(mark)
                rule = next(remaining, None)
                if rule is None:
                    choices.pop()
                    continue
                guesses -= bool(rule.atoms) and call.blocked
                self._cut |= guesses < 0
                self._calls = waiting.copy()
                if guesses >= 0 and self._apply(call, rule):
                    break

    def _propagate(self) -> bool | None:
        """Do all that needs no guess. `None` means that the effort is spent."""
        awake = self.awake
        while self._effort > 0:
            if not awake:
                return True
            task = awake.pop()
            if task.open:
                self._effort -= _STEP
                if not (self._reduce(task) if type(task) is _Call else self._constrain(task)):
                    return False
        return None

    def _reduce(self, call: _Call) -> bool:
        rules, outputs, inputs = self._program[call.predicate]
        holes: list[Hole] = []
        fitting = _fitting(outputs, call.args, call.rules or (1 << len(rules)) - 1, holes)
        known = len(holes)
        fitting = _fitting(inputs, call.args, fitting, holes)
        if not fitting & (fitting - 1):
            return bool(fitting) and self._apply(call, rules[fitting.bit_length() - 1])
        if not call.rules:
            self._calls.append(call)
        self.trail += (call, "rules", call.rules), (call, "blocked", call.blocked)
        call.rules, call.blocked = fitting, len(holes) > known
        for hole in holes:
            if not hole.waiting or hole.waiting[0] is not call:
                self.wait(hole, call)
        return True

    def _apply(self, call: _Call, rule: Rule) -> bool:
        if len(call.path) > self._height:
            self._cut = True
            return False
        self._effort -= _STEP + len(rule.sorts)
        sorts, unify = rule.sorts, self.unify
        slots: list[Partial] = [None] * len(sorts)
        for slot, term in (*zip(rule.body.head, call.args), *rule.constants.items()):
            if slots[slot] is None:
                slots[slot] = term
            elif not unify(slots[slot], term):
                return False
        for subject, constructor, fields in rule.patterns:
            term = follow(slots[subject])
            if type(term) is not tuple:
                built = constructor, *[Hole(sorts[field]) for field in fields]
                if term is None:
                    slots[subject] = built
                else:
                    self.fill(term, built)
                term = built
            elif term[0] != constructor:
                return False
            for field, part in zip(fields, term[1:]):
                if slots[field] is None:
                    slots[field] = part
                elif not unify(part, slots[field]):
                    return False
        slots = [Hole(sort) if term is None else term for term, sort in zip(slots, sorts)]
        children = [
            _Call(predicate, [slots[slot] for slot in args], (*call.path, number))
            for number, (predicate, args) in enumerate(rule.atoms)
        ]
        self.trail.append((call, "open", True))
        call.open, call.solved = False, (rule, slots, children)
        self.awake += reversed(children)
        for check in rule.checks:
            constraint = _Constraint(rule, check, [slots[slot] for slot in check.slots])
            if not self._constrain(constraint):
                return False
            if constraint.open:
                self.trail.append((self, "_constraints", self._constraints))
                self._constraints = constraint, self._constraints
        return True

    def _constrain(self, constraint: _Constraint) -> bool:
        """Check the constraint, or solve it for its last unknown, or let it wait."""
        values = [follow(arg) for arg in constraint.args]
        holes = []
        for position, value in enumerate(values):
            if type(value) is Hole:
                holes.append((position, value))
            elif type(value) is tuple:
                if hole := first_hole(value):
                    self.wait(hole, constraint)
                    return True
                values[position] = complete(value, id)
        check = constraint.check
        try:
            if len(holes) == 1 and (solve := check.solutions[holes[0][0]]):
                position, hole = holes.pop()
                values[position] = solve(*values)
                self.fill(hole, values[position])
            if not holes:
                self.trail.append((constraint, "open", True))
                constraint.open = False
                return bool(check.holds(*values))
        except OutOfFuel:
            return False
        for _, hole in holes[:2]:
            self.wait(hole, constraint)
        return True

    def _derivation(self, root: _Call) -> list[Instance] | None:
        """Once every call is solved: fill the holes so that the constraints left over hold."""
        sampler = self._program.sampler
        values = self._solve_constraints()
        if values is None:
            return None

        def fill(hole: Hole) -> Value:
            return (
                values[hole] if hole in values else [*sampler.values.small(hole.sort, 1), None][0]
            )

        instances = []
        pending = [root]
        for call in pending:
            assert call.solved
            rule, slots, children = call.solved
            named = rule.body.slots(rule.body.clause.variables)
            row = tuple(complete(slots[slot], fill) for slot in named)
            instances.append(Instance(rule.body.index, row))
            pending += children
        self._effort -= _QUERY + 20 * len(instances)
        return without_repeats(sampler.module, instances[::-1])

    def _solve_constraints(self) -> dict[Hole, Value] | None:
        module = self._program.sampler.module
        unknowns: dict[Hole, Var] = {}

        def symbolic(term: Partial, sort: Sort) -> Term:
            term = follow(term)
            if type(term) is Hole:
                return unknowns.setdefault(term, Var(str(len(unknowns)), sort))
            if type(term) is not tuple:
                return lit(term)
            sorts = [field.sort for field in module.datatype[sort].constructor(term[0]).fields]
            return construct(sort, term[0], map(symbolic, term[1:], sorts))

        formulas = []
        rest = self._constraints
        while rest:
            constraint, rest = rest
            if constraint.open:
                named = [constraint.rule.body.variables[slot] for slot in constraint.check.slots]
                terms = {v: symbolic(arg, v.sort) for v, arg in zip(named, constraint.args)}
                formulas.append(substitute(constraint.check.term, terms))
        if not formulas:
            return {}
        self._effort -= _QUERY + 30 * len(formulas)
        self._smt = self._smt or Smt(module.datatypes)
        with self._smt.scope(formulas):
            self._smt.declare(unknowns.values())
            if self._smt.check() != "sat":
                return None
            model = self._smt.values(list(unknowns.values()))
        row = map_numbers(module, [v.sort for v in model], tuple(model.values()), int)
        return dict(zip(unknowns, row))


def _fitting(switches: list[Switch], args: Sequence[Partial], rules: int, holes: list[Hole]) -> int:
    """Those of the rules that fit the arguments. `holes` gains those that would tell more."""
    for position, asking, cases in switches:
        if not rules & asking:
            continue
        term = args[position]
        while type(term) is Hole and term.value is not None:
            term = term.value
        if type(term) is Hole:
            holes.append(term)
        elif case := cases.get(term[0] if type(term) is tuple else term):
            rules &= case[0] | ~asking
            if case[1]:
                rules = _fitting(case[1], term, rules, holes)
        else:
            rules &= ~asking
    return rules
