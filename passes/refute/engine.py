"""The `refute` engine: it shares growing effort among the goals and the ways of searching."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import count
from operator import itemgetter
from typing import NamedTuple

from chcc.ir.evaluate import Instance, Refutation, ReplayError, replay
from chcc.ir.module import Module
from chcc.ir.unknowns import concerning
from chcc.passes.countermodels import justified, tabulated
from chcc.passes.findings import Attempt, Finding
from chcc.passes.kernel.smt import SmtError
from chcc.passes.refute.bounded import BoundedSearch
from chcc.passes.refute.derivations import Recorder
from chcc.passes.refute.narrowing import Narrower
from chcc.passes.refute.rules import Procedures
from chcc.passes.refute.shrinking import input_size
from chcc.passes.refute.testing import GoalTester
from chcc.passes.refute.unrolling import Unroller
from chcc.passes.sampling.axioms import fitting_sampler
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.samples import Sampler

# A unit of effort is about one call of a compiled predicate.
_FIRST_EFFORT = 1500
_MOST_EFFORT = 3_000_000  # in one round, so that other goals get their turn
_MOST_TESTING = 25_000  # what testing has not found by now, it seldom finds
_NARROWING_FROM = 2 * _FIRST_EFFORT  # the first round only tests
_SOLVING_FROM = 20_000  # so that easy refutations never wait for Z3 to load
_PROVING = 10_000  # steps for the axioms, beside the round's effort
_NARROWING_SHARE, _UNROLLING_SHARE, _BOUNDED_SHARE = 4, 0.25, 3  # their own units, for one of these


def refute(attempt: Attempt) -> Iterator[Finding]:
    """Refutations of the unsettled goals. A goal that stays unsettled is offered others."""
    module = attempt.module
    # A derivation that needs no unknown function is the most telling, and its search never restarts.
    definite = replace(
        module, predicates=tuple(replace(p, unknown=False) for p in module.predicates), axioms=()
    )
    goals = _targets(definite, attempt.wanted or [goal.name for goal in module.goals])
    offered: dict[str, list[Refutation]] = {goal: [] for goal in goals}
    effort = _FIRST_EFFORT
    for round_ in count():
        for observer in attempt.observers:
            observer.note(
                f"looking for a counterexample to {', '.join(goals)}, with effort {effort}"
            )
        drawn = _targets(module, goals, seed=round_) if module.unknowns else {}
        for goal, targets in (*goals.items(), *drawn.items()):
            if goal not in attempt.settled() and (found := _search(targets, effort, offered[goal])):
                offered[goal].append(found)
                if finding := justified(module, found, _PROVING + effort):
                    yield finding
                elif not found.tables:  # with more effort the axioms may yet be proved
                    offered[goal].pop()
        settled = attempt.settled()
        goals = {
            goal: [target for target in targets if not target.finished]
            for goal, targets in goals.items()
            if goal not in settled and not all(t.finished for t in (*targets, *drawn.get(goal, ())))
        }
        if not goals:
            return
        effort = min(2 * effort, _MOST_EFFORT)


def quick_refute(module: Module, goals: Iterable[str]) -> list[Refutation]:
    """One refutation for each of the goals that a few milliseconds of testing show false."""
    found = (_search(targets, _FIRST_EFFORT, []) for targets in _targets(module, goals).values())
    return [each for each in found if each and not concerning(module, each.tables)]


def _search(targets: "list[_Target]", effort: int, offered: list[Refutation]) -> Refutation | None:
    """A new refutation of one goal. Once it has one, its other clauses are tried for a lighter."""
    found: list[tuple[tuple[int, int], Refutation]] = []
    for target in targets:
        if refutation := target.search(_FIRST_EFFORT if found else effort, offered):
            found.append((target.input_size(refutation), refutation))
    return min(found, key=itemgetter(0))[1] if found else None


class _Tools(NamedTuple):
    """What the goals share."""

    sampler: Sampler
    procedures: Procedures
    recorder: Recorder


class _Target:
    """A clause whose body, once satisfied, refutes `goal` by way of the instances in `ending`."""

    def __init__(self, tools: _Tools, goal: str, index: int, ending: tuple[Instance, ...]) -> None:
        self.finished = False  # whether more effort would be of no use
        self._goal = goal
        self._tools = tools
        self._sampler = tools.sampler
        self._index = index
        self._ending = ending
        self._refuted = False

    def search(self, effort: int, offered: list[Refutation]) -> Refutation | None:
        """A refutation that was not `offered` before, from the cheapest method that has one."""
        methods = (
            (0, self._test),
            (_NARROWING_FROM, self._narrow),
            (_SOLVING_FROM, self._unroll),
            (_SOLVING_FROM, self._execute),
        )
        for threshold, method in methods:
            # Too deep a value, or too odd a theory, costs only the method that met it.
            with suppress(RecursionError, SmtError):
                found = method(effort) if effort >= threshold else None
                for refutation in self._replayed(found) if found else ():
                    self._refuted = True
                    if refutation not in offered:
                        return refutation
        return None

    def input_size(self, refutation: Refutation) -> tuple[int, int]:
        return input_size(self._tester.inputs(refutation.instances[-1 - len(self._ending)].values))

    @cached_property
    def _tester(self) -> GoalTester:
        return GoalTester(self._sampler, self._tools.recorder, self._index)

    @cached_property
    def _body(self) -> SlotBody:
        return SlotBody(self._sampler.module.clauses[self._index], self._index)

    @cached_property
    def _narrower(self) -> Narrower:
        return Narrower(*self._tools, self._body)

    @cached_property
    def _unroller(self) -> Unroller:
        return Unroller(self._sampler.runner.rules, self._body)

    @cached_property
    def _bounded(self) -> BoundedSearch:
        return BoundedSearch(self._sampler, self._body)

    def _test(self, effort: int) -> list[Instance] | None:
        return self._tester.search(min(effort, _MOST_TESTING))

    def _narrow(self, effort: int) -> list[Instance] | None:
        return self._narrower.search(_NARROWING_SHARE * effort)

    def _unroll(self, effort: int) -> list[Instance] | None:
        found = self._unroller.search(int(_UNROLLING_SHARE * effort))
        # The unroller meets each shape of derivation once; testing may yet find other values.
        self.finished = self._unroller.finished and (not self._refuted or effort == _MOST_EFFORT)
        return found

    def _execute(self, effort: int) -> list[Instance] | None:
        return self._bounded.search(_BOUNDED_SHARE * effort)

    def _replayed(self, found: list[Instance]) -> list[Refutation]:
        """Those that replay of the shrunk refutation and the one found, in that order."""
        refutations: list[Refutation] = []

        def keep(instances: list[Instance]) -> None:
            module = self._sampler.module
            derivation = Refutation(self._goal, (*instances, *self._ending))
            for refutation in tabulated(module, derivation)[:1]:
                replay(module, refutation)
                refutations.insert(0, refutation)

        with suppress(ReplayError, RecursionError):
            keep(found)
            if shrunk := self._tester.shrunk(found[-1].values):
                keep(shrunk)
        return refutations


def _targets(module: Module, goals: Iterable[str], seed: int = 0) -> dict[str, list[_Target]]:
    """The goals' clauses. One that only calls a proposition gives way to that one's clauses."""
    sampler = fitting_sampler(module, seed)
    tools = _Tools(sampler, Procedures(sampler.runner), Recorder(sampler.runner))
    targets: dict[str, list[_Target]] = {goal: [] for goal in goals}
    pending: list[tuple[str, int, tuple[Instance, ...]]] = [
        (clause.goal, index, ())
        for index, clause in enumerate(module.clauses)
        if not clause.head and clause.goal in targets
    ]
    opened = set()
    for goal, index, ending in pending:
        clause = module.clauses[index]
        is_plain = len(clause.calls) == 1 and not clause.variables and not clause.constraints
        if not is_plain or module.predicate[clause.calls[0].predicate].unknown:
            targets[goal].append(_Target(tools, goal, index, ending))
        elif (goal, proposition := clause.calls[0].predicate) not in opened:
            opened.add((goal, proposition))
            bodies = sampler.runner.rules[proposition]
            pending += [(goal, body.index, (Instance(index, ()), *ending)) for body in bodies]
    return targets
