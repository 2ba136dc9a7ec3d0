"""`chcc verify` and `chcc solve`."""

import os
import signal
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from chcc.cli import reports
from chcc.cli.entry import BAD_INPUT, INTERNAL_ERROR, SIGNALLED
from chcc.cli.output import protect_input, write_output
from chcc.cli.terminal import Terminal
from chcc.inputs import Source, expand
from chcc.ir.diagnostics import CompileError, Note
from chcc.options import Options
from chcc.proving.api import verify_all
from chcc.proving.batch import Monitor, run_batch
from chcc.proving.processes import DEBUG_VARIABLE
from chcc.results import Report

# The exit code of a run is that of the first of these outcomes that any file had.
_EXIT_CODES = {"failed": INTERNAL_ERROR, "rejected": BAD_INPUT, "refuted": 1, "unknown": 3}


def verify(options: Namespace, terminal: Terminal) -> int:
    named = [terminal.source(name, options.language) for name in options.files]
    sources = [source for argument in named for source in expand(argument)]
    several = len(named) > 1 or sources != named

    def show(report: Report) -> None:
        if options.json:
            terminal.out(reports.as_json(report))
        elif not report.error:
            reports.print_report(report, terminal, several, options.explain)

    outcomes, signals = _run(sources, options, terminal, show, several, verdict_only=False)
    if several and not options.json:
        terminal.out((reports.tally(outcomes, "file"), "bold"))
    return _exit_code(outcomes, signals)


def solve(options: Namespace, terminal: Terminal) -> int:
    def show(report: Report) -> None:
        if not report.error:
            terminal.out(report.answer)

    sources = [terminal.source(options.files[0], options.language)]
    outcomes, signals = _run(sources, options, terminal, show, several=False, verdict_only=True)
    del outcomes["refuted"], outcomes["unknown"]
    return _exit_code(outcomes, signals)


def _run(
    sources: Sequence[Source],
    options: Namespace,
    terminal: Terminal,
    show: Callable[[Report], None],
    several: bool,
    verdict_only: bool,
) -> tuple[Counter[str], list[int]]:
    """Prove the files, and return their outcomes and the signals that stopped the run."""
    settings = Options(
        timeout=options.timeout,
        jobs=options.jobs,
        memory_limit=options.memory_limit,
        solver=options.solver,
        goals=tuple(options.goal),
        explain=options.explain,
        certificate=options.certificate is not None,
        verdict_only=verdict_only,
    )
    certificates = _certificate_paths(options.certificate, sources, several)
    outcomes = Counter[str]()

    def progress(under_way: Sequence[Report]) -> None:
        done = f"{outcomes.total()}/{len(sources)} files done; " * several
        terminal.progress(done + ", ".join(map(reports.progress, under_way)))

    with _catching_signals() as signals:
        monitor = Monitor(progress, lambda: bool(signals))
        if options.cluster:
            results = verify_all(sources, settings, options.cluster, monitor)
        else:
            results = run_batch(sources, settings, monitor, options.started)
        for report in results:
            outcomes[reports.outcome(report)] += 1
            reports.print_diagnostics(report, terminal)
            show(report)
            if options.stats or os.environ.get(DEBUG_VARIABLE):
                reports.print_attempts(report, terminal)
            if report.certificate:
                write_output(certificates[report.file], report.certificate, make_folder=several)
            elif certificates and not report.error:
                terminal.warning(Note(f"{report.file} has no certificate: {report.reason}"))
    terminal.end_progress()
    return outcomes, signals


def _certificate_paths(out: str | None, sources: Sequence[Source], several: bool) -> dict[str, str]:
    """For several files, OUT is a directory that mirrors theirs."""
    if out is None:
        return {}
    if not several:
        protect_input(out, sources[0].name)
        if out != "-" and not Path(out).absolute().parent.is_dir():
            raise CompileError("output", f"cannot write {out}: its directory does not exist")
        return {sources[0].name: out}
    root = os.path.commonpath([os.path.dirname(os.path.abspath(s.name)) for s in sources])
    return {s.name: os.path.join(out, f"{os.path.relpath(s.name, root)}.json") for s in sources}


@contextmanager
def _catching_signals() -> Iterator[list[int]]:
    """Note the first Ctrl-C or SIGTERM, so that settled goals are reported. A second one kills."""
    caught: list[int] = []

    def catch(number: int, _: object) -> None:
        caught.append(number)
        signal.signal(number, signal.SIG_DFL)

    previous = {number: signal.signal(number, catch) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield caught
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _exit_code(outcomes: Counter[str], signals: list[int]) -> int:
    if signals:
        return SIGNALLED + signals[0]
    return next((code for outcome, code in _EXIT_CODES.items() if outcomes[outcome]), 0)
