"""`chcc verify`, and the running of a batch, which `chcc solve` shares."""

import os
import signal
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from chcc.cli import reports
from chcc.cli.entry import BAD_INPUT, INTERNAL_ERROR, SIGNALLED
from chcc.cli.output import protect_input, write_output
from chcc.cli.terminal import Terminal
from chcc.inputs import Source
from chcc.ir.diagnostics import CompileError, Note
from chcc.options import Options
from chcc.proving.batch import Monitor, run_batch
from chcc.proving.processes import DEBUG_VARIABLE
from chcc.results import Report

ERROR_CODES = {"failed": INTERNAL_ERROR, "rejected": BAD_INPUT}
_DEBUGGING_FLAGS = (
    *("print_before", "print_after", "print_after_all", "print_changed"),
    *("dump_dir", "dump_html", "time_passes"),
)


class _Batch(NamedTuple):
    reports: list[Report]
    signals: list[int]  # that stopped it

    def exit_code(self, codes: Mapping[str, int]) -> int:
        """The code of the first of these outcomes that any file had."""
        if self.signals:
            return SIGNALLED + self.signals[0]
        seen = set(map(reports.outcome, self.reports))
        return next((code for outcome, code in codes.items() if outcome in seen), 0)


def verify(options: Namespace, terminal: Terminal) -> int:
    if options.cluster and (options.cache or options.watch):
        raise CompileError("usage", "--cache and --watch do not work with --cluster")
    if options.watch:
        from chcc.cli.watching import watch

        return watch(options, terminal, lambda current: _verify(current, terminal))
    return _verify(options, terminal)


def _verify(options: Namespace, terminal: Terminal) -> int:
    sources = terminal.sources(options.files, options, folders=True)
    several = len(sources) > 1 or os.path.isdir(options.files[0])

    def show(report: Report) -> None:
        if options.json:
            from chcc.cli.json_report import as_json

            terminal.out(as_json(report))
        elif options.quiet and not report.error:
            reports.print_failures(report, terminal)
        elif not report.error:
            reports.print_report(report, terminal, several, options.explain)

    batch = run_proofs(sources, options, terminal, show, several)
    if several and not (options.json or options.quiet or options.superseded()):
        reports.print_summary(batch.reports, terminal)
    return batch.exit_code(ERROR_CODES | {"refuted": 1, "unknown": 3})


def run_proofs(
    sources: Sequence[Source],
    options: Namespace,
    terminal: Terminal,
    show: Callable[[Report], None],
    several: bool,
) -> _Batch:
    certificates = _certificate_paths(options.certificate, sources, several)
    finished: list[Report] = []

    def progress(under_way: Sequence[Report]) -> None:
        done = f"{len(finished)}/{len(sources)} files done; " * several
        terminal.progress(done + ", ".join(map(reports.progress, under_way)))

    with _catching_signals() as signals, ExitStack() as cleanup:
        dumps = trace_dir = None
        if any(getattr(options, flag) for flag in _DEBUGGING_FLAGS):
            from chcc.cli.engine_dumps import EngineDumps

            dumps = EngineDumps(options, terminal, sources, _places(sources) if several else None)
            trace_dir = cleanup.enter_context(TemporaryDirectory(prefix="chcc-"))
        monitor = Monitor(progress, lambda: bool(signals) or options.superseded())
        for report in _prove(sources, options, monitor, trace_dir):
            if options.superseded():
                continue
            if dumps and trace_dir:
                dumps.show(report, trace_dir)
            finished.append(replace(report, certificate=None))
            reports.print_diagnostics(report, terminal, several)
            show(report)
            if options.stats or os.environ.get(DEBUG_VARIABLE):
                reports.print_attempts(report, terminal)
            if report.certificate:
                write_output(certificates[report.file], report.certificate, make_folder=several)
            elif certificates and not report.error:
                terminal.warning(Note(f"{report.file} has no certificate: {report.reason}"))
    terminal.end_progress()
    return _Batch(finished, signals)


def _prove(
    sources: Sequence[Source], options: Namespace, monitor: Monitor, trace_dir: str | None
) -> Iterator[Report]:
    settings = Options(
        timeout=options.timeout,
        jobs=options.jobs,
        memory_limit=options.memory_limit,
        solver=options.solver,
        goals=tuple(options.goal),
        explain=options.explain,
        certificate=options.certificate is not None,
        verdict_only=options.verdict_only,
        trace_dir=trace_dir,
        total=options.total,
        cache=options.cache,
        evidence=options.evidence,
        tuning=options.tuning,
    )
    if options.cluster:
        from chcc.proving.cluster import run_on_cluster

        return run_on_cluster(sources, settings, monitor, options.cluster)
    return run_batch(sources, settings, monitor, options.started)


def _certificate_paths(out: str | None, sources: Sequence[Source], several: bool) -> dict[str, str]:
    """If OUT is a directory, as it is for several files, it mirrors theirs."""
    if out is None:
        return {}
    if not several and not os.path.isdir(out):
        protect_input(out, sources[0].name)
        if out != "-" and not Path(out).absolute().parent.is_dir():
            raise CompileError("output", f"cannot write {out}: its directory does not exist")
        return {sources[0].name: out}
    return {name: os.path.join(out, f"{place}.json") for name, place in _places(sources).items()}


def _places(sources: Sequence[Source]) -> dict[str, str]:
    """The path of each file from the folder that holds them all."""
    root = os.path.commonpath([os.path.dirname(os.path.abspath(s.name)) for s in sources])
    return {source.name: os.path.relpath(source.name, root) for source in sources}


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
