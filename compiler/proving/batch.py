"""Runs inputs side by side, each in a process that is ended when it oversteps a limit."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from chcc.inputs import Input, name_of
from chcc.options import Options
from chcc.proving.job import prove
from chcc.proving.processes import Child, Exit, Nursery
from chcc.proving.scheduler import preload
from chcc.results import InternalError, Report

POLL_SECONDS = 0.05
# A job stops by itself at its deadline. These two, which end one that is stuck, add up to well
# under a second.
_SLACK_SECONDS = 0.35
_GRACE_SECONDS = 0.25


@dataclass(frozen=True)
class Monitor:
    """Lets a caller follow a run and stop it. Both are called several times a second."""

    progress: Callable[[Sequence[Report]], None] = lambda under_way: None
    interrupted: Callable[[], bool] = lambda: False


@dataclass
class _Job:
    report: Report
    started: float
    done: bool = False

    def finish(self, reason: str | None = None) -> None:
        goals = tuple(
            replace(goal, reason=goal.reason or reason) if goal.status == "unknown" else goal
            for goal in self.report.goals
        )
        seconds = time.monotonic() - self.started
        self.report = replace(self.report, goals=goals, reason=reason, seconds=seconds)
        self.done = True


def run_batch(
    sources: Sequence[Input], options: Options, monitor: Monitor, started: float | None = None
) -> Iterator[Report]:
    """The inputs' reports, in order. After an interruption, only of those that were begun.

    `started`, on the monotonic clock, is when the time of the first inputs began to run.
    """
    if options.cache is not None:
        from chcc.caching.store import Store

        Store(options.cache).prepare()
    width = max(1, min(options.cores, len(sources)))
    options = replace(options, jobs=options.cores // width)
    waiting, unreported = deque(sources), deque[_Job]()
    running: dict[Child, _Job] = {}
    if len(sources) > width:
        preload()
    with Nursery(_GRACE_SECONDS) as nursery:
        while (waiting or running) and not monitor.interrupted():
            while waiting and len(running) < width:
                source, begun = waiting.popleft(), started or time.monotonic()
                child = nursery.start(partial(prove, source, options, begun + options.timeout))
                running[child] = _Job(Report(name_of(source)), begun)
                unreported.append(running[child])
            started = None
            for child, message in nursery.listen(POLL_SECONDS):
                _hear(running[child], message)
            for child, job in running.items():
                if not job.done and (limit := _overstepped(child, job, options)):
                    nursery.end([child])
                    job.finish(limit)
            running = {child: job for child, job in running.items() if not job.done}
            while unreported and unreported[0].done:
                yield unreported.popleft().report
            monitor.progress([job.report for job in running.values()])
    for job in running.values():
        job.finish("interrupted")
    yield from (job.report for job in unreported)


def _hear(job: _Job, message: object) -> None:
    if isinstance(message, Report):
        job.report = message
    elif isinstance(message, Exit):
        if message.fault:
            job.report = Report(job.report.file, error=InternalError(message.fault))
        job.finish()


def _overstepped(child: Child, job: _Job, options: Options) -> str | None:
    if time.monotonic() > job.started + options.timeout + _SLACK_SECONDS:
        return "timed out"
    limit = options.memory_limit  # the scheduler watches over the job's own children
    return "out of memory" if limit and child.megabytes(descendants=False) > limit else None
