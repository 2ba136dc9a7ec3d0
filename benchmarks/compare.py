"""Runs chcc and its peers on a folder with an expected.tsv, under the same time and cores.

Run it again with the same --out to resume. It exits with 1 if chcc contradicts a label or one
of its certificates is refused.
"""

import os
import queue
import shutil
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from benchmarks.measure import unit
from benchmarks.plot import cactus
from benchmarks.report import Results, is_wrong, summary
from benchmarks.suite import Journal, Run, Setting, Task, read_tasks, sample
from benchmarks.tools import HORN_TOOLS, TOOLS, launcher, reads, run_task
from chcc.ir.diagnostics import CompileError


def _parser() -> ArgumentParser:
    parser = ArgumentParser("python -m benchmarks.compare", description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="its expected.tsv has the columns `path` and `expected`")
    add("--out", type=Path, help="for the runs, report and plot (default: build/benchmarks/FOLDER)")
    add("--tools", nargs="+", choices=TOOLS, default=HORN_TOOLS, help="(default: all but cvc5)")
    add("--timeout", type=float, default=10.0, metavar="S", help="for each run (default: 10)")
    add("--parallel", type=int, default=1, metavar="N", help="runs at a time (default: 1)")
    add("--cores", type=int, metavar="N", help="for each run (default: an equal share of all)")
    add("--sample", type=int, metavar="N", help="only N tasks, drawn at random")
    add("--seed", type=int, default=0, help="of the sample (default: 0)")
    add("--only", metavar="TEXT", default="", help="only the tasks whose path has TEXT")
    add("--redo", nargs="+", choices=TOOLS, default=(), help="run these tools again")
    text = "have chcc write certificates, and check them afterwards with these SMT solvers"
    add("--certificates", nargs="+", choices=("z3", "cvc5"), default=(), help=text)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    amounts = options.timeout, options.parallel, options.cores, options.sample
    if any(amount is not None and amount <= 0 for amount in amounts):
        parser.error("--timeout, --parallel, --cores and --sample must be positive")
    pinnable = sys.platform == "linux" and shutil.which("taskset")
    available = sorted(os.sched_getaffinity(0)) if pinnable else range(os.cpu_count() or 1)
    cores = options.cores or max(1, len(available) // options.parallel)
    if cores * options.parallel > len(available):
        parser.error(f"that takes {cores * options.parallel} cores, and there are {len(available)}")
    folder = options.folder.resolve()
    out = options.out or Path("build", "benchmarks", folder.name)
    setting = Setting(str(folder), options.timeout, cores, tuple(options.certificates))
    try:
        if missing := [tool for tool in options.tools if launcher(tool) is None]:
            parser.error(f"{missing[0]} is not installed: see `chcc setup`, or choose --tools")
        tasks = [task for task in read_tasks(folder) if options.only in task.path]
        journal = Journal(out / "runs.jsonl", setting)
    except (OSError, ValueError, CompileError) as error:
        parser.error(str(error))
    tasks = sample(tasks, options.sample, options.seed)
    jobs = [
        (tool, task)
        for task in tasks
        for tool in options.tools
        if reads(tool, task) and (tool in options.redo or (tool, task.path) not in journal.runs)
    ]
    shares = [available[n * cores : (n + 1) * cores] for n in range(options.parallel)]
    try:
        _run_all(jobs, setting, [share if pinnable else () for share in shares], journal)
    except KeyboardInterrupt:
        print("interrupted: the same command resumes", file=sys.stderr)
        return 130

    results = {tool: runs for tool in options.tools if (runs := journal.of(tool, tasks))}
    _report(results, len(tasks), setting, out)
    ours = results.get("chcc", ())
    return int(any(is_wrong(task, run) or not all(run.checks.values()) for task, run in ours))


def _report(results: Mapping[str, Results], tasks: int, setting: Setting, out: Path) -> None:
    allowance = f"{setting.timeout:g} s and {setting.cores} core{'s' * (setting.cores > 1)}"
    title = f"{Path(setting.folder).name}: {tasks} tasks, {allowance} each"
    report = f"{title}\n\n{summary(results, setting.timeout)}"
    (out / "report.md").write_text(report)
    print(report)
    if results:
        cactus(results, setting.timeout, title, out / "cactus.png")


def _run_all(
    jobs: list[tuple[str, Task]], setting: Setting, shares: list[Sequence[int]], journal: Journal
) -> None:
    if not jobs:
        return
    seconds = round(unit(), 4)
    print(f"U = {seconds} s; {len(jobs)} runs to do", file=sys.stderr)
    idle: queue.SimpleQueue[Sequence[int]] = queue.SimpleQueue()
    for share in shares:
        idle.put(share)
    stop = threading.Event()

    def work(tool: str, task: Task) -> tuple[Task, Run]:
        share = idle.get()
        try:
            return task, run_task(tool, task, setting, share, seconds, stop)
        finally:
            idle.put(share)

    pool = ThreadPoolExecutor(len(shares))
    try:
        for count, future in enumerate(as_completed([pool.submit(work, *j) for j in jobs]), 1):
            task, run = future.result()
            journal.add(run)
            line = f"[{count}/{len(jobs)}] {run.tool:8} {run.answer:7} {run.seconds:6.2f} s"
            print(line, task.path, "WRONG" * is_wrong(task, run), file=sys.stderr, flush=True)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


if __name__ == "__main__":
    sys.exit(main())
