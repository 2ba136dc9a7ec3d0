"""Refutation by narrowing: a search over partial values, which grow only as clauses ask.

No one order of guessing suits every program, so several take turns. Each bounds the guesses that
can repeat without end, and either deepens that bound or restarts at random.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from math import inf
from random import Random
from typing import Any, NamedTuple

from chcc.ir.evaluate import Instance
from chcc.passes.refute.completion import Completion
from chcc.passes.refute.derivations import Recorder
from chcc.passes.refute.resolution import PendingCall, Resolution
from chcc.passes.refute.rules import CompiledRule, Procedures
from chcc.passes.refute.variables import LogicVariable, PartialValue
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.samples import Sampler

_PROBE = 60  # choices in the shortest random descent
_SHUFFLE = 0.3  # how many of them take their options out of order
_TALLEST = 5000  # derivation
_MOST_NUMBERS = 64  # tried for one hole
_WARM_UP = 4  # guesses, up to which the work of a pass says little about the next


class _Order(NamedTuple):
    priority: Callable[[PendingCall], Any]  # the least subgoal is guessed at next
    probes: bool = False  # whether to make short random descents, rather than to deepen


def _leftmost(goal: PendingCall) -> Any:
    """Producers before consumers, as a program runs."""
    return goal.path


def _fewest_rules(goal: PendingCall) -> Any:
    """The likeliest to fail, and so to cut the search short."""
    return bool(goal.blocker), goal.rules.bit_count(), len(goal.path)


_ORDERS = (_Order(_leftmost), _Order(_leftmost, probes=True), _Order(_fewest_rules))


class _Pass(NamedTuple):
    """The bounds of one depth-first search."""

    guesses: int  # on one branch, of those that can repeat without end
    numbers: int  # to try for one hole
    choices: float = inf  # in all

    @property
    def height(self) -> int:
        """Of a derivation: enough for a cubic algorithm on an input of so many guesses."""
        return min(40 + 6 * self.guesses + self.guesses**3 // 4, _TALLEST)


class _Option(NamedTuple):
    take: Callable[[], bool]
    grows: bool = False  # it makes an input larger
    repeats: bool = False  # it is one more answer to the same input, if an earlier option held


@dataclass
class _Choice:
    """A point to backtrack to."""

    options: Iterator[_Option]
    subgoals: list[PendingCall]
    mark: int  # the length of the trail
    guesses: int  # left
    held: bool = False  # whether one of its options has been consistent


class Narrower:
    """Looks for a derivation that ends in `goal`."""

    def __init__(
        self, sampler: Sampler, procedures: Procedures, recorder: Recorder, goal: SlotBody
    ) -> None:
        rule = CompiledRule(goal, sampler.runner.scheduler, is_goal=True)
        self._completion = Completion(sampler.values, recorder, sampler.module)
        self._searches = [
            _Search(sampler, Resolution(procedures), self._completion, order, rule)
            for order in _ORDERS
        ]

    def search(self, effort: int) -> list[Instance] | None:
        """Go on for about `effort` units."""
        try:
            for search in self._searches:
                if found := search.resume(effort // len(self._searches)):
                    return found
            return None
        finally:
            self._completion.release()


class _Search:
    """Pass after pass in one order, until one of them meets no bound."""

    def __init__(
        self,
        sampler: Sampler,
        state: Resolution,
        completion: Completion,
        order: _Order,
        goal: CompiledRule,
    ) -> None:
        self._sampler = sampler
        self._state = state
        self._completion = completion
        self._order = order
        self._rng = Random(0)
        self._choices = 0  # made so far
        self._numbers = 0  # how many to try for one hole
        self._steps = self._run(goal)

    def resume(self, effort: int) -> list[Instance] | None:
        self._state.effort += effort
        return next(self._steps, None) if self._state.effort > 0 else None

    def _run(self, goal: CompiledRule) -> Iterator[list[Instance] | None]:
        """Gives each derivation, and `None` whenever the effort is spent."""
        state = self._state
        for bounds in self._probes() if self._order.probes else self._levels():
            self._numbers = min(bounds.numbers, _MOST_NUMBERS)
            state.cut, state.subgoals, state.height = False, [], bounds.height
            root = PendingCall("", [], ())
            if state.resolve(root, goal):
                yield from self._explore(root, bounds)
            state.undo(0)
            if not state.cut:
                return

    def _levels(self) -> Iterator[_Pass]:
        """The bounds of each pass. They take longer strides while the work grows only slowly."""
        guesses, stride, previous = 0, 1, 0
        while True:
            before = self._choices
            yield _Pass(guesses, numbers=3 + guesses * (guesses + 1))
            work = self._choices - before
            is_slow = guesses > _WARM_UP and work < 1.5 * previous
            stride = 2 * stride if is_slow else max(stride // 2, 1)
            guesses, previous = min(guesses + stride, _TALLEST), work

    def _probes(self) -> Iterator[_Pass]:
        """Random bounds. A descent that is twice as long comes half as often."""
        for number in count(1):
            guesses = self._rng.randrange(2, 6 + 2 * number.bit_length())
            yield _Pass(guesses, numbers=3 + guesses, choices=_PROBE * (number & -number))

    def _explore(self, root: PendingCall, bounds: _Pass) -> Iterator[list[Instance] | None]:
        state, last = self._state, self._choices + bounds.choices
        choices: list[_Choice] = []
        guesses: int | None = bounds.guesses
        while guesses is not None:
            while (consistent := state.propagate()) is None:
                yield None
            if consistent:
                if choices:
                    choices[-1].held = True
                waiting = [goal for goal in state.subgoals if goal.open]
                state.effort -= len(waiting) // 3
                if waiting:
                    choices.append(self._choice(waiting, guesses))
                    if self._choices == last:
                        state.cut = True
                        return
                elif found := self._completion.derivation(state, root):
                    yield found
            guesses = self._take_next(choices)

    def _choice(self, waiting: list[PendingCall], guesses: int) -> _Choice:
        options = self._options(min(waiting, key=self._order.priority))
        if self._order.probes and self._rng.random() < _SHUFFLE:
            self._rng.shuffle(options)
        self._choices += 1
        return _Choice(iter(options), waiting, len(self._state.trail), guesses)

    def _take_next(self, choices: list[_Choice]) -> int | None:
        """Backtrack to the next option that applies, if any, and give the guesses left."""
        state = self._state
        while choices:
            choice = choices[-1]
            for take, grows, repeats in choice.options:
                guesses = choice.guesses - (grows or (repeats and choice.held))
                if guesses < 0:
                    state.cut = True
                    continue
                state.undo(choice.mark)
                state.subgoals = choice.subgoals.copy()
                state.effort -= 2
                if take():
                    return guesses
            choices.pop()
        return None

    def _options(self, goal: PendingCall) -> list[_Option]:
        """Its answers, if it was run; else an unknown function's inputs, or the rules that fit."""
        state = self._state
        if goal.answers:
            return [_Option(partial(state.answer, goal, row), repeats=True) for row in goal.answers]
        procedure = state.procedures[goal.predicate]
        inputs = state.inputs(goal)
        if procedure.unknown and procedure.patience and (hole := goal.blocker):
            return [
                _Option(partial(state.unify, hole, term), grows=type(term) is list)
                for term in self._labels(hole)
            ]
        return [
            _Option(
                partial(state.resolve, goal, rule),
                grows=bool(goal.blocker and rule.atoms),
                repeats=not isinstance(inputs, LogicVariable),
            )
            for number, rule in enumerate(procedure.rules)
            if goal.rules >> number & 1
        ]

    def _labels(self, hole: LogicVariable) -> list[PartialValue]:
        values = self._sampler.values
        if hole.sort.kind != "data" or values.is_natural(hole.sort):
            self._state.cut |= hole.sort.kind != "bool"
            return values.small(hole.sort, self._numbers)
        return [
            [c.name, *[LogicVariable(field.sort) for field in c.fields]] if c.fields else (c.name,)
            for c in self._sampler.module.datatype[hole.sort].constructors
        ]
