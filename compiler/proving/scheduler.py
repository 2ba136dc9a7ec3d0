"""Races the portfolio's engines on one program.

Each engine is a child process. At most `jobs` of them run at once; the rest are paused, or not
yet started. Those that have had the least time for their weight run next. The engines that search
for proofs wait until the source's own have been followed, and get what those showed as lemmas.
"""

import importlib
import pkgutil
import tempfile
import time
import traceback
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from chcc.ir.evaluate import Refutation
from chcc.ir.module import Module
from chcc.options import Options
from chcc.passes.findings import (
    Attempt,
    Countermodel,
    Deduction,
    HornSolver,
    Proof,
    Stuck,
    StuckCase,
)
from chcc.passes.kernel.smt_sessions import load_z3
from chcc.passes.portfolio import DEDUCTION, ELDARICA, RECALL, Engine
from chcc.proving.processes import Child, Exit, Nursery, Task
from chcc.proving.runners import HEAD_START_SECONDS, Runner, runners_for
from chcc.proving.status import GoalStatus
from chcc.proving.verdicts import VerdictTable
from chcc.results import AttemptResult, InternalError, Outcome
from chcc.trusted.conclusions import with_lemmas

if TYPE_CHECKING:
    from chcc.proving.recall import Recall

SLICE_SECONDS = 0.05
LEAD_SHARE = 0.5  # of the time, for which the searching engines wait
PROGRESS_SHARE = 0.15  # for which they wait on, each time that a deduction has proved all it tried
FIRST_TESTS_SECONDS = 0.3  # after which the refuter gives way to a deduction that is going well
GIVING_WAY = 5  # how much dearer its time is then
SUSPICION_SECONDS = 1.5  # for which it goes first once the deduction has failed on a check
TERMINATION_SECONDS = 5.0  # for which a report that has all its verdicts waits for termination

_FOREVER = 1e6  # seconds: solvers cannot take an infinite time-out


def preload() -> None:
    """Load what nearly every prover needs, so that forks need not each do so."""
    importlib.import_module("chcc.passes.pipelines")
    load_z3()


class PortfolioScheduler:
    """Shares the cores among the engines until `deadline`, which is on the monotonic clock."""

    def __init__(
        self,
        file: str,
        module: Module,
        verdicts: VerdictTable,
        solver: HornSolver,
        options: Options,
        deadline: float,
        recall: "Recall | None" = None,
    ) -> None:
        self._recall = recall
        self._file, self._module = file, module
        self._verdicts = verdicts
        self._solver = solver
        self._options = options
        self._deadline = deadline
        self._code = verdicts.conclusions.code
        self._runners = runners_for(module, options, bool(self._code.procedures), bool(recall))
        now, has_checks = time.monotonic(), verdicts.conclusions.has_checks
        self._lead_ends = now + LEAD_SHARE * (deadline - now) * has_checks
        self._recall_ends = now + LEAD_SHARE * (deadline - now)
        self._restored = False  # whether the deduction has taken its steps from the cache
        self._started = now
        self._suspicious = False
        self._leading = has_checks and DEDUCTION in options.entrants
        self._settled_at: float | None = None

    def run(self) -> Iterator[None]:
        """Race to the end, yielding whenever there is news."""
        with tempfile.TemporaryFile() as file, Nursery() as nursery:
            status = GoalStatus(
                file.fileno(), tuple(g.name for g in self._verdicts.conclusions.goals)
            )
            while (left := self._deadline - time.monotonic()) > 0 and not self._over():
                status.publish(self._verdicts.closed())
                self._schedule(nursery, status)
                started = time.monotonic()
                messages = nursery.listen(min(left, SLICE_SECONDS))
                self._charge(time.monotonic() - started)
                for child, message in messages:
                    self._hear(next(r for r in self._runners if r.child is child), message)
                if messages or self._options.trace_dir:  # a trace is shown only with its engine
                    yield
                if messages and self._recall:
                    self._recall.keep(self._verdicts)
                self._limit_memory(nursery)
            if self._recall:  # at once: ending large engines may take the job past its time
                self._recall.finish(self._verdicts, self.reason())

    def attempts(self) -> tuple[AttemptResult, ...]:
        """One for each engine. If it ran in several processes, their times add up."""
        results: dict[str, list[AttemptResult]] = {}
        for runner in (each for each in self._runners if each.child):
            result = runner.result or _result(runner, "stopped")
            results.setdefault(result.strategy, []).append(result)
        return tuple(map(_merged, results.values()))

    def reason(self) -> str:
        """Why the goals that are still open after the race are so."""
        if self._live():
            return "timed out" if time.monotonic() >= self._deadline else "not attempted to the end"
        outcomes = {attempt.outcome for attempt in self.attempts()}
        if "out of memory" in outcomes:
            return "out of memory"
        return "every strategy gave up" + (" or crashed" if "crashed" in outcomes else "")

    def _live(self) -> list[Runner]:
        return [runner for runner in self._runners if runner.result is None]

    def _charge(self, seconds: float) -> None:
        """The time of the deduction's first pass is not held against it once the race is open."""
        deduction = self._verdicts.deduction
        for runner in (each for each in self._live() if each.running):
            runner.seconds += seconds
            tested = runner.refutes and runner.seconds > FIRST_TESTS_SECONDS
            if self._leading and tested and not deduction.stuck:
                runner.handicap += (GIVING_WAY - 1) * seconds / runner.share
        if self._leading and deduction.stuck and not deduction.passes and not self._suspicious:
            self._suspicious = True
            level = max(each.standing for each in self._runners if each.deduces)
            for runner in (each for each in self._runners if each.refutes):
                runner.handicap = level - (runner.seconds + SUSPICION_SECONDS) / runner.share
        if self._leading and (deduction.passes or time.monotonic() >= self._lead_ends):
            self._leading = False
            for position, runner in enumerate(self._runners):
                if runner.child:
                    runner.handicap = position * HEAD_START_SECONDS - runner.seconds / runner.share

    def _over(self) -> bool:
        return (self._options.verdict_only and self._verdicts.refuted()) or not self._useful()

    def _useful(self) -> list[Runner]:
        """The engines that have something to do now."""
        verdicts, now = self._verdicts, time.monotonic()
        deducing = [runner for runner in self._live() if runner.deduces]
        searching = [runner for runner in self._live() if not runner.deduces]
        recalling = [runner for runner in searching if runner.engine == RECALL]
        verdicts.recalling = bool(recalling) and now < self._recall_ends
        if verdicts.recalling:  # proofs of clauses may have the deduction's goals as lemmas
            return deducing if deducing and not self._restored else recalling
        left, ending = verdicts.open(), verdicts.conclusions.termination
        if any(goal not in ending for goal in left):
            open_ = set(left)
            searching = [r for r in searching if not (r.part and open_.isdisjoint(r.part))]
            if deducing and not verdicts.deduction.passes and now < self._lead_ends:
                searching = [runner for runner in searching if runner.refutes]
            return deducing + searching
        if left or (verdicts.doubtful() and verdicts.conclusions.has_checks):
            return deducing
        self._settled_at = self._settled_at or now
        patient = now < self._settled_at + TERMINATION_SECONDS
        return deducing if patient and not verdicts.knows_termination() else []

    def _schedule(self, nursery: Nursery, status: GoalStatus) -> None:
        urgent = self._verdicts.wants_counterexample()
        useful, elapsed = self._useful(), time.monotonic() - self._started
        due = [r for r in useful if r.child or r.engine.delay <= elapsed or (urgent and r.refutes)]
        queue = sorted(
            due or useful,
            key=lambda r: (not (urgent and r.refutes), r.standing),
        )
        cores = self._options.cores
        for runner in (r for r in self._live() if not any(r is each for each in queue[:cores])):
            if runner.child and runner.running:
                runner.child.pause(ELDARICA.name in (self._options.solver, runner.engine.name))
            runner.running = False
        for runner in queue[:cores]:
            if runner.child is None:
                runner.child = self._start(runner, nursery, status)
            elif not runner.running:
                runner.child.resume()
            runner.running = True

    def _start(self, runner: Runner, nursery: Nursery, status: GoalStatus) -> Child:
        # An easy verdict need not wait for the passes.
        if not (runner.refutes or runner.deduces or runner.engine == RECALL):
            preload()
        verdicts, selected = self._verdicts, self._options.goals
        wanted = verdicts.wanted if selected else ()
        if not runner.deduces:
            runner.given = () if runner.refutes else verdicts.conclusions.lemmas
            narrowed = selected or verdicts.deduction.steps and verdicts.conclusions.has_checks
            recalled = self._recall and verdicts.closed()
            left = (
                goal for goal in verdicts.open() if goal not in verdicts.conclusions.termination
            )
            wanted = tuple(left) if narrowed or recalled else ()
        if runner.part:
            wanted = tuple(filter(set(wanted or runner.part).__contains__, runner.part))
        attempt = Attempt(
            with_lemmas(self._module, runner.given),
            self._solver,
            seconds=min(self._deadline - time.monotonic(), _FOREVER),
            settled=status.settled,
            refuted=status.refuted,
            wanted=wanted,
            code=self._code,
            decided=status.decided,
            explain=self._options.explain,
            memory=self._recall,
            part=runner.part,
        )
        task: Task = partial(_enter, runner.engine, attempt, self._file, self._options.trace_dir)
        if self._recall and runner.engine == RECALL:
            closed = verdicts.closed()
            goals = [g.name for g in self._module.goals if closed.get(g.name) != "holds"]
            task = partial(self._recall.findings, goals, runner.given)
        elif self._recall and not runner.deduces:
            task = partial(self._recall.keeping, task, runner.given)
        return nursery.start(task, shared=[status.descriptor])

    def _hear(self, runner: Runner, message: object) -> None:
        try:
            match message:
                case Exit(fault):
                    runner.fault = fault or runner.fault
                    runner.result = _result(runner, "crashed" if fault else "finished")
                case Proof() if runner.engine == RECALL:
                    self._verdicts.prove(message, RECALL.name)
                case Countermodel() if runner.engine == RECALL:
                    self._verdicts.refute(message, RECALL.name, smallest=True)
                case Proof():
                    runner.reward(len(message.goals))
                    self._verdicts.prove(replace(message, given=runner.given), runner.engine.name)
                case Deduction():
                    self._restored = True
                    if self._leading and not message.stuck:
                        grace = PROGRESS_SHARE * (self._deadline - self._started)
                        self._lead_ends = max(self._lead_ends, time.monotonic() + grace)
                    self._verdicts.deduce(message)
                case StuckCase():
                    self._verdicts.note_case(message)
                case Refutation() | Countermodel():
                    smallest = runner.refutes or not any(r.refutes for r in self._live())
                    self._verdicts.refute(
                        self._renumbered(message, runner.given), runner.engine.name, smallest
                    )
                case Stuck():
                    self._verdicts.note(message)
                case _:
                    runner.fault = f"yielded a {type(message).__name__}, which is no finding"
        except InternalError:
            raise
        except Exception:  # noqa: BLE001 (a finding that cannot be used costs only itself)
            runner.fault = traceback.format_exc(limit=-40)

    def _renumbered(
        self, found: Refutation | Countermodel, given: tuple[str, ...]
    ) -> Refutation | Countermodel:
        """Number its clauses as the input does, which has those of the given goals too."""
        if isinstance(found, Countermodel) or not given:
            return found
        known = set(given)
        numbers = [n for n, clause in enumerate(self._module.clauses) if clause.goal not in known]
        instances = (each._replace(clause=numbers[each.clause]) for each in found.instances)
        return found._replace(instances=tuple(instances))

    def _limit_memory(self, nursery: Nursery) -> None:
        if self._options.memory_limit is None:
            return
        usage = [(r.child.megabytes(descendants=True), r.child, r) for r in self._live() if r.child]
        if sum(megabytes for megabytes, _, _ in usage) > self._options.memory_limit:
            _, child, runner = max(usage, key=lambda entry: entry[0])
            nursery.end([child])
            runner.result = _result(runner, "out of memory")


def _result(runner: Runner, outcome: Outcome) -> AttemptResult:
    return AttemptResult(runner.engine.name, runner.seconds, outcome, runner.fault)


def _merged(results: list[AttemptResult]) -> AttemptResult:
    worst = max(results, key=lambda each: (bool(each.fault), each.outcome != "finished"))
    return replace(worst, seconds=sum(each.seconds for each in results))


def _enter(engine: Engine, attempt: Attempt, file: str, trace_dir: str | None) -> Iterator[object]:
    """An engine's task, in its own process."""
    if trace_dir is not None:
        from chcc.proving.tracing import TraceRecorder, trace_file

        recorder = TraceRecorder(trace_file(trace_dir, file, engine.name))
        recorder.start(attempt.module)
        attempt = replace(attempt, observers=(recorder,))
    for finding in pkgutil.resolve_name(engine.strategy)(attempt):
        for observer in attempt.observers:
            observer.note(_in_words(finding))
        yield finding


def _in_words(finding: object) -> str:
    from chcc.ir.text import print_clause

    match finding:
        case Proof(goals):
            return f"proved {', '.join(goals)}"
        case Refutation(goal):
            return f"refuted {goal}"
        case Deduction(steps):
            return f"followed procedures in {len(steps)} steps"
        case StuckCase(goal):
            return f"stuck on {goal}"
        case Stuck(goal, hint, clause):
            return f"stuck on {goal}: {hint}" + (f"\n{print_clause(clause)}" if clause else "")
    return "yielded something that is no finding"
