"""Refutation by narrowing: a search over partial values, which grow only as clauses ask.

No one order of guessing suits every program, so several take turns. Each bounds the guesses that
can repeat without end, and either deepens that bound or restarts at random.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from random import Random
from typing import Any, NamedTuple

from chcc.ir.evaluate import Instance
from chcc.passes.refute.completion import Completion
from chcc.passes.refute.derivations import Recorder
from chcc.passes.refute.holes import Hole, Partial
from chcc.passes.refute.resolution import Procedures, Resolution, Subgoal
from chcc.passes.refute.rules import Rule
from chcc.passes.sampling.bodies import Body
from chcc.passes.sampling.samples import Sampler

_PROBE = 60  # choices in the shortest random descent
_SHUFFLE = 0.3  # how many of them take their options out of order
_TALLEST = 5000
_FEW_RULES = 3  # among these it is cheaper to guess than to label a whole input


class Order(NamedTuple):
    priority: Callable[[Subgoal], Any]  # the least subgoal is guessed at next
    labels: bool = False  # whether to guess its inputs, rather than its clause
    probes: bool = False  # whether to make short random descents, rather than to deepen


def _leftmost(goal: Subgoal) -> Any:
    """Producers before consumers, as a program runs."""
    return goal.path


def _fewest_rules(goal: Subgoal) -> Any:
    return bool(goal.blocker), goal.rules.bit_count(), len(goal.path)


def _answered_first(goal: Subgoal) -> Any:
    return goal.answers is None, goal.path


ORDERS = (
    Order(_leftmost),
    Order(_leftmost, probes=True),
    Order(_fewest_rules),
    Order(_answered_first, labels=True),
    Order(_answered_first, labels=True, probes=True),
)


class _Option(NamedTuple):
    take: Callable[[], bool]
    grows: bool  # it makes an input larger
    repeats: bool  # it is one more answer to the same input, if an earlier option held


@dataclass
class _Choice:
    options: Iterator[_Option]
    subgoals: list[Subgoal]
    mark: int
    guesses: int
    held: bool = False


class Narrower:
    """Looks for a derivation that ends in `goal`."""

    def __init__(
        self, sampler: Sampler, procedures: Procedures, recorder: Recorder, goal: Body
    ) -> None:
        rule = Rule(goal, sampler.runner.scheduler, is_goal=True)
        self._completion = Completion(sampler.values, recorder, sampler.module)
        self._searches = [
            _Search(sampler, Resolution(procedures), self._completion, order, rule)
            for order in ORDERS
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
    def __init__(
        self, sampler: Sampler, state: Resolution, completion: Completion, order: Order, goal: Rule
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

    def _run(self, goal: Rule) -> Iterator[list[Instance] | None]:
        """Gives each derivation, and `None` whenever the effort is spent."""
        state = self._state
        for guesses, limit, numbers in self._probes() if self._order.probes else self._levels():
            self._numbers = numbers
            state.cut, state.subgoals = False, []
            state.height = min(40 + 6 * guesses + guesses**3 // 4, _TALLEST)
            root = Subgoal("", [], ())
            if state.resolve(root, goal):
                yield from self._explore(root, guesses, limit)
            state.undo(0)
            if not state.cut:
                return

    def _levels(self) -> Iterator[tuple[int, int, int]]:
        """The bounds of each pass. They take longer strides while the work grows only slowly."""
        guesses, stride, previous = 0, 1, 0
        while True:
            before = self._choices
            yield guesses, -1, 3 + guesses * (guesses + 1)
            work = self._choices - before
            stride = 2 * stride if guesses > 4 and 2 * work < 3 * previous else max(stride // 2, 1)
            guesses, previous = min(guesses + stride, _TALLEST), work

    def _probes(self) -> Iterator[tuple[int, int, int]]:
        """Random bounds. A descent that is twice as long comes half as often."""
        for number in count(1):
            guesses = self._rng.randrange(2, 6 + 2 * number.bit_length())
            yield guesses, _PROBE * (number & -number), 3 + guesses

    def _explore(self, root: Subgoal, guesses: int, limit: int) -> Iterator[list[Instance] | None]:
        """Search depth first, through at most `limit` choices if that is positive."""
        state = self._state
        choices: list[_Choice] = []
        while guesses >= 0:
            while (consistent := state.propagate()) is None:
                yield None
            if consistent:
                if choices:
                    choices[-1].held = True
                waiting = [goal for goal in state.subgoals if goal.open]
                state.effort -= len(waiting) // 3
                if waiting:
                    options = self._options(min(waiting, key=self._order.priority))
                    if self._order.probes and self._rng.random() < _SHUFFLE:
                        self._rng.shuffle(options)
                    self._choices += 1
                    limit -= 1
                    if not limit:
                        state.cut = True
                        return
                    choices.append(_Choice(iter(options), waiting, len(state.trail), guesses))
                elif found := self._completion.derivation(state, root):
                    yield found
            guesses = self._take_next(choices)

    def _take_next(self, choices: list[_Choice]) -> int:
        """Backtrack to the next option that applies. Gives the guesses left, or -1 at the end."""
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
        return -1

    def _options(self, goal: Subgoal) -> list[_Option]:
        state = self._state
        if goal.answers:
            return [_Option(partial(state.answer, goal, row), False, True) for row in goal.answers]
        procedure = state.procedures[goal.predicate]
        inputs = state.inputs(goal)
        hole = goal.blocker or (inputs if goal.rules.bit_count() > _FEW_RULES else None)
        if self._order.labels and isinstance(hole, Hole) and procedure.patience:
            return [
                _Option(partial(state.unify, hole, term), type(term) is list, False)
                for term in self._labels(hole)
            ]
        return [
            _Option(
                partial(state.resolve, goal, rule),
                bool(goal.blocker and rule.atoms),
                not isinstance(inputs, Hole),
            )
            for number, rule in enumerate(procedure.rules)
            if goal.rules >> number & 1
        ]

    def _labels(self, hole: Hole) -> list[Partial]:
        values = self._sampler.values
        if hole.sort.kind != "data" or values.is_natural(hole.sort):
            self._state.cut |= hole.sort.kind != "bool"
            return values.small(hole.sort, min(self._numbers, 64))
        return [
            [c.name, *[Hole(field.sort) for field in c.fields]] if c.fields else (c.name,)
            for c in self._sampler.module.datatype[hole.sort].constructors
        ]
