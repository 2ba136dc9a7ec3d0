"""Shares growing effort among the goals and the ways of searching."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count
from typing import NamedTuple

from chcc.ir.evaluate import Instance, Refutation, ReplayError, replay
from chcc.ir.module import Module
from chcc.passes.findings import Attempt, Finding
from chcc.passes.refute.derivations import Recorder
from chcc.passes.refute.narrowing import Narrower
from chcc.passes.refute.resolution import Procedures
from chcc.passes.refute.testing import Tester
from chcc.passes.refute.unrolling import Unroller
from chcc.passes.sampling.bodies import Body
from chcc.passes.sampling.samples import Sampler
from chcc.passes.smt import SmtError

# A unit of effort is about one call of a compiled predicate.
_FIRST_EFFORT = 1500
_MAX_EFFORT = 3_000_000
_MAX_TESTING = 100_000  # what testing has not found by now, it seldom finds
_NARROWING_FROM = 3000
_UNROLLING_FROM = 20_000  # so that easy refutations never wait for Z3 to load


def refute(attempt: Attempt) -> Iterator[Finding]:
    """Refutations of the unsettled goals. A goal that stays unsettled is offered others."""
    targets = _targets(attempt.module, attempt.wanted or [goal.name for goal in attempt.module.goals])
    for number in count():
        effort = min(_FIRST_EFFORT << min(number, 20), _MAX_EFFORT)
        answered = set()
        for target in targets:
            if target.goal not in answered and target.goal not in attempt.settled():
                refutation = target.search(effort)
                if refutation:
                    answered.add(target.goal)
                    yield refutation
        settled = attempt.settled()
        targets = [t for t in targets if t.goal not in settled and not t.finished]
        if not targets:
            return


def quick_refute(module: Module, goals: Iterable[str]) -> list[Refutation]:
    """One refutation for each of the goals that a few milliseconds of testing show false."""
    found: dict[str, Refutation] = {}
    for target in _targets(module, goals):
        if target.goal not in found and (refutation := target.search(_FIRST_EFFORT)):
            found[target.goal] = refutation
    return list(found.values())


class _Tools(NamedTuple):
    """What the goals share."""

    sampler: Sampler
    procedures: Procedures
    recorder: Recorder


class _Target:
    """A clause whose body, once satisfied, refutes `goal` by way of the instances in `ending`."""

    def __init__(self, tools: _Tools, goal: str, index: int, ending: tuple[Instance, ...]) -> None:
        self.goal = goal
        self.finished = False
        self._tools = tools
        self._sampler = tools.sampler
        self._index = index
        self._ending = ending
        self._offered: set[Refutation] = set()

    def search(self, effort: int) -> Refutation | None:
        engines = (0, self._test), (_NARROWING_FROM, self._narrow), (_UNROLLING_FROM, self._unroll)
        for threshold, engine in engines:
            try:
                found = engine(effort) if effort >= threshold else None
                if found and (refutation := self._offer(found)):
                    return refutation
            except (RecursionError, SmtError):
                continue  # too deep a value, or too odd a theory, for this engine
        return None

    @cached_property
    def _tester(self) -> Tester:
        return Tester(self._sampler, self._tools.recorder, self._index)

    @cached_property
    def _body(self) -> Body:
        return Body(self._sampler.module.clauses[self._index], self._index)

    @cached_property
    def _narrower(self) -> Narrower:
        return Narrower(*self._tools, self._body)

    @cached_property
    def _unroller(self) -> Unroller:
        return Unroller(self._sampler.runner.rules, self._body)

    def _test(self, effort: int) -> list[Instance] | None:
        return self._tester.search(min(effort, _MAX_TESTING))

    def _narrow(self, effort: int) -> list[Instance] | None:
        return self._narrower.search(4 * effort)

    def _unroll(self, effort: int) -> list[Instance] | None:
        found = self._unroller.search(effort // 2)
        self.finished = self._unroller.finished and not self._offered
        return found

    def _offer(self, found: list[Instance]) -> Refutation | None:
        """The shrunk refutation or else the one found, whichever is new and replays."""
        module = self._sampler.module
        if any(None in instance.values for instance in found):
            return None  # the solver's value of an opaque sort
        for instances in self._tester.shrunk(found[-1].values), found:
            refutation = Refutation(self.goal, (*(instances or ()), *self._ending))
            if instances and refutation not in self._offered:
                try:
                    replay(module, refutation)
                except ReplayError:
                    continue
                self._offered.add(refutation)
                return refutation
        return None


def _targets(module: Module, goals: Iterable[str]) -> list[_Target]:
    """The goals' clauses. One that only calls a proposition gives way to that one's clauses."""
    sampler = Sampler(module)
    tools = _Tools(sampler, Procedures(sampler.runner), Recorder(module, sampler.modes))
    wanted = set(goals)
    pending: list[tuple[str, int, tuple[Instance, ...]]] = [
        (clause.goal, index, ())
        for index, clause in enumerate(module.clauses)
        if not clause.head and clause.goal is not None and clause.goal in wanted
    ]
    targets = []
    opened = set()
    for goal, index, ending in pending:
        clause = module.clauses[index]
        if len(clause.calls) != 1 or clause.variables or clause.constraints:
            targets.append(_Target(tools, goal, index, ending))
        elif (goal, proposition := clause.calls[0].predicate) not in opened:
            opened.add((goal, proposition))
            bodies = sampler.runner.rules[proposition]
            pending += [(goal, body.index, (Instance(index, ()), *ending)) for body in bodies]
    return targets
