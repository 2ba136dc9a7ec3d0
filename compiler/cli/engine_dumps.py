"""The debugging flags of `verify` and `solve`: they show the traces that the engines left."""

from argparse import Namespace
from collections.abc import Mapping, Sequence

from chcc.cli.debugging import Debugger
from chcc.cli.output import protect_input
from chcc.cli.terminal import Terminal
from chcc.inputs import Source
from chcc.ir.diagnostics import CompileError
from chcc.passes.pipelines import PASSES
from chcc.proving.tracing import play_trace, trace_file
from chcc.results import Report


class EngineDumps:
    """Shows each file's engines once it is done. `places` are the files' paths in an output."""

    def __init__(
        self,
        options: Namespace,
        terminal: Terminal,
        sources: Sequence[Source],
        places: Mapping[str, str] | None,
    ) -> None:
        self._options, self._terminal, self._places = options, terminal, places
        self._sources = {source.name: source for source in sources}
        if options.cluster:
            raise CompileError("usage", "the debugging flags do not work with --cluster")
        for source in sources:
            protect_input(options.dump_html, source.name)
        Debugger(options, PASSES, terminal, None)  # refuses an unknown pass at once

    def show(self, report: Report, trace_dir: str) -> None:
        options, titles = self._options, tuple[str, ...]()
        folder, page = options.dump_dir, options.dump_html
        if self._places:
            place, titles = self._places[report.file], (report.file,)
            folder, page = folder and f"{folder}/{place}", page and f"{page}/{place}.html"
        debugger = Debugger(options, PASSES, self._terminal, folder, titles)
        if not report.error:
            debugger.show_phases(self._sources[report.file])
        for attempt in report.attempts:
            engine = debugger.inner(attempt.strategy, attempt.strategy)
            path = trace_file(trace_dir, report.file, attempt.strategy)
            play_trace(path, engine, attempt.seconds)
            path.unlink(missing_ok=True)
            engine.note(f"{attempt.outcome} after {attempt.seconds:.2f} s")
        debugger.finish(self._sources[report.file], page, options.stats)
