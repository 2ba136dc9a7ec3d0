"""Tells the engines which goals are settled."""

import os
from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

# The clauses of a doubtful goal fail, though its source may not.
State = Literal["holds", "fails", "doubtful"]
_STATES = ("open", *get_args(State))


class GoalStatus(NamedTuple):
    """A shared file with a byte for each goal. A pipe would not do: a paused reader blocks it."""

    descriptor: int
    goals: tuple[str, ...]

    def publish(self, verdicts: Mapping[str, State]) -> None:
        states = (_STATES.index(verdicts.get(goal, "open")) for goal in self.goals)
        os.pwrite(self.descriptor, bytes(states), 0)

    def settled(self) -> set[str]:
        return self._goals("holds", "fails", "doubtful")

    def refuted(self) -> set[str]:
        return self._goals("fails", "doubtful")

    def decided(self) -> set[str]:
        return self._goals("holds", "fails")

    def _goals(self, *wanted: State) -> set[str]:
        states = os.pread(self.descriptor, len(self.goals), 0)
        return {goal for goal, state in zip(self.goals, states) if _STATES[state] in wanted}
