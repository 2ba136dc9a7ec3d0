"""Clauses as instructions for narrowing, and an index that tells which of them can apply."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.sorts import Sort
from chcc.ir.terms import TRUE, Lit, Term, le, lit, or_, substitute, variables, within
from chcc.passes.refute.variables import LogicVariable, PartialValue
from chcc.passes.sampling.bodies import Pattern, SlotBody, SlotCall
from chcc.passes.sampling.codegen import function_of
from chcc.passes.sampling.equations import solution
from chcc.passes.sampling.runner import Runner
from chcc.passes.sampling.schedule import Invoke, Scheduler

_PATIENCE = 20  # runs of one predicate that may be abandoned, before it is only resolved
_DEEPEST = 4  # constructors that the index looks through


class CompiledConstraint(NamedTuple):
    """A constraint as a function of its slots' values, and solved for each where it can be."""

    term: Term
    slots: tuple[int, ...]
    holds: Callable[..., Any]
    solutions: tuple[Callable[..., Any] | None, ...]


class CompiledRule:
    """A clause whose patterns are ordered from the head inwards, and its calls by data flow."""

    def __init__(self, body: SlotBody, scheduler: Scheduler, is_goal: bool = False) -> None:
        self.body = body
        self.sorts: list[Sort] = [variable.sort for variable in body.variables]
        self.patterns = _inwards(body)
        self.constants: dict[int, int | bool] = {}
        terms = [within(v, v.sort) for v in body.variables if v.sort.kind == "int"]
        for term, slots, solutions in body.conditions:
            value = solutions.get(slots[0]) if len(slots) == 1 else None
            if _pins(term, value) and isinstance(value, Lit) and slots[0] not in self.constants:
                self.constants[slots[0]] = value.value
            else:
                terms.append(term)
        head = body.clause.head
        if head and not is_goal:
            actions = scheduler.schedule(body, scheduler.modes[head.predicate])
            # Without this check, a countdown on the integers would run on below its base case.
            floors = scheduler.rules.floors(head.predicate) if body.atoms else {}
            reached = [le(lit(low), body.variables[body.head[p]]) for p, low in floors.items()]
            terms.append(or_(*reached) if reached else TRUE)
        else:
            actions = scheduler.schedule_query(body, ())
        self.atoms: list[SlotCall] = [
            action.atom for action in actions if isinstance(action, Invoke)
        ]
        self.checks = [_check(body, term) for term in terms if term != TRUE]


def _pins(term: Term, value: Term | None) -> bool:
    """Whether the constraint holds at its solution, as `2 * X = 3` does not."""
    return value is not None and substitute(term, dict.fromkeys(variables(term), value)) == TRUE


def _inwards(body: SlotBody) -> list[Pattern]:
    on_subject: dict[int, list[Pattern]] = {}
    for pattern in body.patterns:
        on_subject.setdefault(pattern.subject, []).append(pattern)
    ordered: list[Pattern] = []
    reached = list(body.head)
    for slot in reached:
        for pattern in on_subject.pop(slot, ()):
            ordered.append(pattern)
            reached += pattern.fields
    return ordered + [pattern for patterns in on_subject.values() for pattern in patterns]


def _check(body: SlotBody, term: Term) -> CompiledConstraint:
    mentioned = list(variables(term))
    solved = [solution(term, variable) for variable in mentioned]
    solutions = tuple(None if value is None else function_of(mentioned, value) for value in solved)
    return CompiledConstraint(term, body.slots(mentioned), function_of(mentioned, term), solutions)


class Switch(NamedTuple):
    """What the rules ask of one place in a call's arguments. Sets of rules are bit masks."""

    position: int
    asking: int  # the rules that want a constructor or a constant there
    cases: "dict[Any, tuple[int, list[Switch]]]"  # by constructor or constant


class Procedure:
    """The rules of a predicate, facts first, with the switches on its outputs and its inputs."""

    def __init__(self, runner: Runner, predicate: str, below: Iterable[str]) -> None:
        module, scheduler = runner.rules.module, runner.scheduler
        arity = len(module.predicate[predicate].sorts)
        self.unknown = module.predicate[predicate].unknown
        self.mode = runner.modes[predicate]
        self.results = [position for position in range(arity) if position not in self.mode]
        bodies = sorted(runner.rules[predicate], key=lambda body: len(body.atoms))
        self.rules = [CompiledRule(body, scheduler) for body in bodies]
        rows = {1 << number: (rule, rule.body.head) for number, rule in enumerate(self.rules)}
        switches = _switches(rows, arity, depth=0)
        self.on_outputs = [switch for switch in switches if switch.position not in self.mode]
        self.on_inputs = [switch for switch in switches if switch.position in self.mode]
        # A run finds every answer only if nothing `below` the predicate has to guess.
        runs = all(scheduler.runnable(name, runner.modes[name]) for name in below)
        self.patience = _PATIENCE if runs else 0  # how many more runs may come to nothing


class Procedures(dict[str, Procedure]):
    """The procedure of each predicate, compiled on first use."""

    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self._callees = call_graph(runner.rules.module.clauses_of)

    def __missing__(self, predicate: str) -> Procedure:
        self[predicate] = Procedure(self.runner, predicate, reachable(self._callees, [predicate]))
        return self[predicate]


def _switches(
    rows: dict[int, tuple[CompiledRule, tuple[int, ...]]], arity: int, depth: int
) -> list[Switch]:
    """`rows` has, for the bit of each rule, the slots at the places to switch on."""
    switches = []
    first = 1 if depth else 0  # a constructor's name comes before its fields
    for position in range(arity if depth < _DEEPEST else 0):
        groups: dict[Any, dict[int, tuple[CompiledRule, tuple[int, ...]]]] = {}
        for bit, (rule, slots) in rows.items():
            slot = slots[position]
            if pattern := next((p for p in rule.patterns if p.subject == slot), None):
                groups.setdefault(pattern.constructor, {})[bit] = rule, pattern.fields
            elif slot in rule.constants:
                groups.setdefault(rule.constants[slot], {})[bit] = rule, ()
        cases = {}
        for key, group in groups.items():
            _, fields = next(iter(group.values()))
            cases[key] = sum(group), _switches(group, len(fields), depth + 1)
        if cases:
            switches.append(Switch(first + position, sum(map(sum, groups.values())), cases))
    return switches


def applicable(
    switches: list[Switch], args: Sequence[PartialValue], rules: int, holes: list[LogicVariable]
) -> int:
    """Those of the rules that fit the arguments. `holes` gains those that would tell more."""
    for position, asking, cases in switches:
        if not rules & asking:
            continue
        term = args[position]
        while type(term) is LogicVariable and term.value is not None:
            term = term.value
        if type(term) is LogicVariable:
            holes.append(term)
        elif case := cases.get(term if isinstance(term, int) else term[0]):
            rules &= case[0] | ~asking
            if case[1]:
                rules = applicable(case[1], term, rules, holes)
        else:
            rules &= ~asking
    return rules
