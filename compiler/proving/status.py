"""Tells the engines which goals are settled."""

import os
from collections.abc import Mapping
from typing import NamedTuple

_OPEN, _HOLDS, _FAILS = range(3)


class GoalStatus(NamedTuple):
    """A shared file with a byte for each goal. A pipe would not do: a paused reader blocks it."""

    descriptor: int
    goals: tuple[str, ...]

    def publish(self, verdicts: Mapping[str, bool]) -> None:
        states = {goal: _HOLDS if holds else _FAILS for goal, holds in verdicts.items()}
        os.pwrite(self.descriptor, bytes(states.get(goal, _OPEN) for goal in self.goals), 0)

    def settled(self) -> set[str]:
        return {goal for goal, state in self._states().items() if state != _OPEN}

    def refuted(self) -> set[str]:
        return {goal for goal, state in self._states().items() if state == _FAILS}

    def _states(self) -> dict[str, int]:
        return dict(zip(self.goals, os.pread(self.descriptor, len(self.goals), 0)))
