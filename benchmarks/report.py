"""Scores, and their tables."""

import statistics
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from benchmarks.suite import ANSWERS, Run, Task

Results: TypeAlias = Sequence[tuple[Task, Run]]

OVERRUN_SECONDS = 1.0


class Score(NamedTuple):
    tasks: int
    sat: int
    unsat: int
    refused: int  # rightly
    wrong: int
    failed: int  # crashes, and refusals of good input
    par2: float  # mean seconds, where no answer costs twice the time-out
    median_units: float | None  # over the answered tasks
    megabytes: float
    overruns: int


def is_wrong(task: Task, run: Run) -> bool:
    return run.answer in ANSWERS and not task.allows(run.answer)


def answered(results: Results, timeout: float) -> list[Run]:
    """The runs that ended in time with an answer that no label contradicts."""
    return [
        run
        for task, run in results
        if run.seconds <= timeout and run.answer != "unknown" and task.allows(run.answer)
    ]


def score(results: Results, timeout: float) -> Score:
    good = answered(results, timeout)
    answers = [run.answer for run in good]
    penalty = 2 * timeout * (len(results) - len(good))
    return Score(
        tasks=len(results),
        sat=answers.count("sat"),
        unsat=answers.count("unsat"),
        refused=answers.count("error"),
        wrong=sum(is_wrong(*result) for result in results),
        failed=sum(_failed(*result) for result in results),
        par2=(sum(run.seconds for run in good) + penalty) / len(results),
        median_units=statistics.median(run.seconds / run.unit for run in good) if good else None,
        megabytes=max(run.megabytes for _, run in results),
        overruns=sum(run.seconds > timeout + OVERRUN_SECONDS for _, run in results),
    )


def _failed(task: Task, run: Run) -> bool:
    return run.answer in ("crash", "error") and not task.allows(run.answer)


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Markdown, aligned so that it reads in a terminal too."""
    cells = [list(heading), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def summary(results: Mapping[str, Results], timeout: float) -> str:
    families = sorted({task.family for runs in results.values() for task, _ in runs})
    rows = []
    for family in [*(families if len(families) > 1 else ()), None]:
        for tool, runs in results.items():
            if part := [(task, run) for task, run in runs if family in (task.family, None)]:
                s = score(part, timeout)
                median = "-" if s.median_units is None else f"{s.median_units:.1f}"
                counts = s.tasks, s.sat + s.unsat + s.refused, s.sat, s.unsat, s.wrong, s.failed
                costs = f"{s.par2:.2f}", median, f"{s.megabytes:.0f}", s.overruns
                rows.append([family or "all", tool, *counts, *costs])
    heading = ["family", "tool", "tasks", "answered", "sat", "unsat", "wrong", "failed"]
    heading += ["PAR-2 (s)", "median (U)", "peak (MB)", "overruns"]
    remarks = *_missed(results, timeout), *_certified(results.get("chcc", ())), *_faults(results)
    return "\n".join([table(heading, rows), "", *remarks, ""])


def _missed(results: Mapping[str, Results], timeout: float) -> Iterator[str]:
    solved = {tool: {run.path for run in answered(runs, timeout)} for tool, runs in results.items()}
    for tool, paths in solved.items():
        if tool != "chcc" and "chcc" in solved and paths:
            missed = sorted(paths - solved["chcc"])
            share = f"{len(paths) - len(missed)} of the {len(paths)}"
            yield f"- chcc answers {share} that {tool} answers."
            yield from (f"  - missed: {path}" for path in missed)


def _certified(results: Results) -> Iterator[str]:
    checks = [item for _, run in results for item in run.checks.items()]
    for smt in dict(checks):
        total = sum(name == smt for name, _ in checks)
        yield f"- {checks.count((smt, True))} of {total} certificates are accepted with {smt}."


def _faults(results: Mapping[str, Results]) -> Iterator[str]:
    verdicts: dict[str, set[str]] = {}
    for tool, runs in results.items():
        for task, run in runs:
            verdicts.setdefault(task.path, set()).add(run.answer)
            if is_wrong(task, run):
                yield f"- WRONG: {tool} says {run.answer} on {task.path}, labelled {task.expected}."
            if tool == "chcc" and _failed(task, run):
                yield f"- FAILED: chcc ends with {run.answer} on {task.path}."
            for smt in (smt for smt, accepted in run.checks.items() if not accepted):
                yield f"- REFUSED: the certificate for {task.path}, with {smt}."
    for path in (path for path, answers in verdicts.items() if answers >= set(ANSWERS)):
        yield f"- CONFLICT: the tools disagree on {path}."
