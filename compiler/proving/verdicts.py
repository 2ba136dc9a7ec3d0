"""Turns the engines' findings into verdicts."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from chcc.frontends.program import Program
from chcc.ir.callgraph import reachable
from chcc.ir.evaluate import Refutation
from chcc.ir.module import Module
from chcc.passes.findings import Countermodel, Proof, Stuck
from chcc.passes.kernel.kernel import Kernel
from chcc.results import GoalResult, InternalError
from chcc.trusted.replay import assumptions, replay

# How long a false goal stays open for a better counterexample: a smaller one, or a real one.
SHRINK_SECONDS = 0.5
CONFIRM_SECONDS = 2.0


class VerdictTable:
    """The verdict on each goal so far, with its evidence.

    A proof was checked by the kernel that made it. A refutation is replayed here.
    """

    def __init__(self, program: Program, wanted: Sequence[str], explain: bool = False) -> None:
        self._program = program
        self.wanted = tuple(wanted)
        self._explain = explain
        goals = program.module.goals
        self._needs = {goal.name: goal.needs for goal in goals}
        self._needed_by: dict[str, list[str]] = {goal.name: [] for goal in goals}
        for goal in goals:
            for need in goal.needs:
                self._needed_by[need].append(goal.name)
        self._results = {goal.name: GoalResult(goal.name, "unknown", goal.span) for goal in goals}
        self._proofs: dict[str, Proof] = {}
        self._refutations: dict[str, Countermodel] = {}
        self._closing: dict[str, float] = {}  # the goals that cannot be proved, and when they close
        claims = [clause.goal for clause in program.module.clauses if clause.goal is not None]
        at_stake = reachable(self._needed_by, claims)
        self.prove(Proof(tuple(name for name in self._needs if name not in at_stake), ()), None)

    def results(self, reason: str | None) -> tuple[GoalResult, ...]:
        """The wanted goals' results. `reason` is why those still open are unknown."""
        results = (self._results[name] for name in self.wanted)
        return tuple(
            replace(r, reason=reason) if r.status == "unknown" and not r.reason else r
            for r in results
        )

    def evidence(self) -> Iterator[Proof | Refutation | Countermodel]:
        """The findings that the wanted goals' verdicts rest on."""
        proofs: dict[int, list[str]] = {}
        for name in self.wanted:
            if name in self._proofs:
                proofs.setdefault(id(self._proofs[name]), []).append(name)
            elif name in self._refutations:
                model = self._refutations[name]
                yield model if model.steps else model.refutation
        for names in proofs.values():
            yield replace(self._proofs[names[0]], goals=tuple(names))

    def closed(self) -> dict[str, bool]:
        """The goals that need no more work, and whether each holds."""
        now = time.monotonic()
        failed = {name: False for name, when in self._closing.items() if when <= now}
        return dict.fromkeys(self._proofs, True) | failed

    def finished(self) -> bool:
        closed = self.closed()
        return all(name in closed for name in self.wanted)

    def refuted(self) -> bool:
        return any(name in self._refutations for name in self.wanted)

    def wants_counterexample(self) -> bool:
        return max(self._closing.values(), default=-math.inf) > time.monotonic()

    def prove(self, proof: Proof, strategy: str | None) -> None:
        fresh = [self._results[name] for name in proof.goals if name not in self._proofs]
        assumed = _assumptions(self._program.module, proof) if fresh else {}
        for result in fresh:
            self._proofs[result.name] = proof
            self._results[result.name] = GoalResult(
                result.name,
                "proved",
                result.span,
                strategy=strategy,
                assumptions=assumed.get(result.name, ()),
            )
            self._check_agreement(result.name)
        if self._explain and fresh:
            shown = (self._program.presenter.lemma(c, proof.vocabulary) for c in proof.lemmas)
            lemmas = tuple(dict.fromkeys(shown))
            for result in fresh:
                self._results[result.name] = replace(self._results[result.name], lemmas=lemmas)

    def refute(self, found: Refutation | Countermodel, strategy: str, smallest: bool) -> None:
        """Raise `ReplayError` for a bogus refutation. With `smallest`, wait for no better one."""
        model = found if isinstance(found, Countermodel) else Countermodel(found, ())
        module, refutation = self._program.module, model.refutation
        replay(module, refutation, steps=model.steps)
        name, now = refutation.goal, time.monotonic()
        for goal in reachable(self._needed_by, [name]):
            if goal not in self._closing:
                self._closing[goal] = now + (CONFIRM_SECONDS if goal == name else SHRINK_SECONDS)
                reason = f"it needs {name}, which does not hold"
                if goal == name:
                    reason = "its clauses have a counterexample that the source does not confirm"
                self._results[goal] = replace(self._results[goal], reason=reason)
            self._check_agreement(goal)
        known = self._refutations.get(name)
        if known is None or _size(refutation) < _size(known.refutation):
            counterexample = self._program.presenter.counterexample(refutation)
            if counterexample is None:
                return
            self._refutations[name] = model
            span = self._results[name].span
            self._results[name] = GoalResult(
                name,
                "refuted",
                span,
                counterexample,
                strategy=strategy,
                assumptions=assumptions(module, refutation),
            )
        self._closing[name] = min(self._closing[name], now + (0 if smallest else SHRINK_SECONDS))

    def note(self, stuck: Stuck) -> None:
        result = self._results[stuck.goal]
        if self._explain and result.status == "unknown":
            hint = stuck.hint
            if stuck.clause:
                hint += "\n" + self._program.presenter.lemma(stuck.clause, stuck.vocabulary)
            hints = tuple(dict.fromkeys([*result.hints, hint]))
            self._results[stuck.goal] = replace(result, hints=hints)

    def _check_agreement(self, goal: str) -> None:
        if goal in self._proofs and goal in self._closing:
            prover = self._results[goal].strategy
            raise InternalError(f"goal {goal} was both proved (by {prover}) and refuted")


def _assumptions(module: Module, proof: Proof) -> dict[str, tuple[str, ...]]:
    """The axioms that each goal's proof uses, as `check` will find them."""
    if all(axiom.definitional for axiom in module.axioms):
        return {}
    kernel = Kernel(module)
    for step in proof.steps:
        kernel.apply(step)
    return {goal: kernel.assumptions(goal) for goal in proof.goals}


def _size(refutation: Refutation) -> tuple[int, int]:
    """How much there is to read in the goal's values: their constructors, then their numbers."""
    nodes = magnitude = 0
    pending = list(refutation.instances[-1].values)
    while pending:
        value = pending.pop()
        if isinstance(value, tuple):
            nodes += 1
            pending += value[1:]
        else:
            magnitude += abs(value or 0)  # a value of an opaque sort is `None`
    return nodes, magnitude
