"""Keeps which searches failed, so that an edit elsewhere does not cost their time again.

Such an entry can only leave a goal unknown. It counts while the goal, and all that could help to
prove it, stay the same, and no more time is offered.
"""

from collections.abc import Iterable
from functools import cached_property

from chcc.caching.digests import Digests, Part
from chcc.caching.store import Store, digest
from chcc.options import Options
from chcc.trusted.conclusions import Conclusions
from chcc.version import __version__


class Failures:
    def __init__(
        self, store: Store, digests: Digests, conclusions: Conclusions, options: Options
    ) -> None:
        self._store, self._digests, self._conclusions = store, digests, conclusions
        self._seconds = min(options.timeout, 1e9)
        engines = [engine.name for engine in options.entrants]
        self._setting = digest(__version__, options.solver, options.total, options.tuning, engines)
        self._scope = options.goals, options.memory_limit, options.cores

    def abandoned(self, goals: Iterable[str]) -> dict[str, float]:
        """Those of the goals that are not worth another search, with the last one's seconds."""
        found = ((goal, self._store.read(self._key(goal))) for goal in goals)
        return {g: s for g, s in found if isinstance(s, int | float) and s >= self._seconds}

    def abandon(self, goals: Iterable[str]) -> None:
        for goal in goals:
            self._store.write(self._key(goal), self._seconds)

    def rounds(self, procedure: str) -> int:
        """How many rounds of the deduction have failed to show that a procedure ends."""
        found = self._store.read(self._ending_key(procedure))
        return found if isinstance(found, int) else 0

    def note_rounds(self, procedures: Iterable[str], rounds: int) -> None:
        for procedure in procedures:
            if rounds > self.rounds(procedure):
                self._store.write(self._ending_key(procedure), rounds)

    def _ending_key(self, procedure: str) -> str:
        return f"no end {self._setting} {self._digests.deep[Part('procedure', procedure)]}"

    def _key(self, goal: str) -> str:
        conclusions, deep = self._conclusions, self._digests.deep
        places = conclusions.outline.places.get(goal, []) if conclusions.has_checks else []
        if function := conclusions.termination.get(goal):
            places = [(each.procedure, -1) for each in conclusions.functions[function]]
        checks = sorted((deep.get(Part("procedure", name), ""), at) for name, at in places)
        part = Part("goal", goal)
        under = set(self._digests.under("predicate", [part])) if part in deep else set()
        related = {each for name in under for each in self._callers.get(name, ())}
        # A written proof names its lemmas. Elsewhere, any goal about the same predicates may be one.
        lemmas = (
            each for each in related if not conclusions.has_checks or under >= self._called(each)
        )
        helping = sorted(deep[each] for each in lemmas)
        return f"failure {digest(self._setting, self._scope, deep.get(part), checks, helping)}"

    def _called(self, goal: Part) -> set[str]:
        return {each.name for each in self._digests.graph[goal] if each.kind == "predicate"}

    @cached_property
    def _callers(self) -> dict[str, list[Part]]:
        """The goals that call each predicate."""
        found: dict[str, list[Part]] = {}
        for goal in (part for part in self._digests.graph if part.kind == "goal"):
            for name in self._called(goal):
                found.setdefault(name, []).append(goal)
        return found
