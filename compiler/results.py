"""What proving returns. It is plain data, written in the input's own terms."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from chcc.frontends.program import Counterexample, Skipped
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.ir.records import record
from chcc.passes.findings import Evidence

Status: TypeAlias = Literal["proved", "refuted", "unknown"]
Answer: TypeAlias = Literal["sat", "unsat", "unknown"]
Outcome: TypeAlias = Literal["finished", "stopped", "out of memory", "crashed"]

_ANSWERS: dict[Status, Answer] = {"proved": "sat", "refuted": "unsat", "unknown": "unknown"}
_NEGATED_ANSWERS: dict[Status, Answer] = {**_ANSWERS, "proved": "unsat", "refuted": "sat"}


class InternalError(Exception):
    """A fault of chcc's own. There is no verdict."""


@record
class GoalResult:
    name: str
    status: Status
    span: Span | None = None
    counterexample: Counterexample | None = None  # of a refuted goal
    reason: str | None = None  # why a goal is unknown
    lemmas: tuple[str, ...] = ()  # with `explain`: what the proof used
    hints: tuple[str, ...] = ()  # with `explain`: where the attempts got stuck
    strategy: str | None = None  # the engine that settled it
    assumptions: tuple[str, ...] = ()  # the axioms and unproved contracts that it rests on
    maybe_diverging: tuple[str, ...] = ()  # of a proved goal: functions under it that may not end
    needs: tuple[str, ...] = ()  # of an unknown goal: the goals from which it was shown to follow


@record
class AttemptResult:
    """How one engine fared. A `fault` cost only this attempt."""

    strategy: str
    seconds: float
    outcome: Outcome
    fault: str | None = None


@dataclass(frozen=True)
class Report:
    """The verdicts on one input. Contracts mean partial correctness: see `terminating`."""

    file: str
    goals: tuple[GoalResult, ...] = ()
    warnings: tuple[Note, ...] = ()
    terminating: tuple[str, ...] = ()  # the source's functions that were shown to terminate
    maybe_diverging: tuple[str, ...] = ()  # its other functions
    attempts: tuple[AttemptResult, ...] = ()
    certificate: str | None = None  # JSON, if it was asked for
    seconds: float = 0.0
    loaded: bool = False  # whether the input was read before a limit or an error struck
    reason: str | None = None  # the limit or the interruption that cut the run short
    error: CompileError | InternalError | None = None
    negated: bool = False  # whether the input asserts the negation of its goals
    evidence: Evidence | None = field(default=None, repr=False)  # if it was asked for
    skipped: tuple[Skipped, ...] = ()  # the functions that could not be read

    @property
    def status(self) -> Status:
        if self.error or not self.loaded:
            return "unknown"
        statuses = {goal.status for goal in self.goals}
        if "refuted" in statuses:
            return "refuted"
        unchecked = any(each.obligations for each in self.skipped)
        return "unknown" if "unknown" in statuses or unchecked else "proved"

    @property
    def answer(self) -> Answer:
        """The status as a solver says it: `sat` if every goal holds, unless they are `negated`."""
        return (_NEGATED_ANSWERS if self.negated else _ANSWERS)[self.status]

    def goal(self, name: str) -> GoalResult:
        return {goal.name: goal for goal in self.goals}[name]
