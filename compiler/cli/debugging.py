"""The debugging flags: dumps, times and counters."""

import re
from argparse import Namespace
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chcc.cli.output import write_output
from chcc.cli.terminal import Terminal
from chcc.inputs import Source
from chcc.ir.module import Module
from chcc.passes.kernel.kernel import Entry
from chcc.passes.manager import Observer, PassRun, check_names
from chcc.passes.workspace import Pass


@dataclass
class _Totals:
    """Of all the runs of one pass."""

    runs: int = 0
    seconds: float = 0.0
    counters: Counter[str] = field(default_factory=Counter)


class Debugger(Observer):
    def __init__(self, options: Namespace, passes: Mapping[str, Pass], terminal: Terminal) -> None:
        self._options = options
        self._passes = passes
        self._terminal = terminal
        self._before = [name for names in options.print_before for name in names.split(",")]
        self._after = [name for names in options.print_after for name in names.split(",")]
        check_names(self._before + self._after, passes)
        self._after_all = options.print_after_all or (options.print_changed and not self._after)
        self._input: Module | None = None
        self._number = 0
        self._runs: list[PassRun] = []
        self._totals = defaultdict[str, _Totals](_Totals)

    def before(self, name: str, module: Module) -> None:
        self._start(module)
        self._number += 1
        if name in self._before:
            self._print(module, f"before {name} (#{self._number})")
        self._terminal.progress(f"{name}: {len(module.clauses)} clauses")

    def after(self, run: PassRun) -> None:
        when = f"after {run.name} (#{self._number})"
        asked = self._after_all or run.name in self._after
        if asked and (not self._options.print_changed or run.changed):
            self._print(run.after, when, run.log)
        self._save(run.name, run.after, when, run.log)
        totals = self._totals[run.name]
        totals.runs += 1
        totals.seconds += run.seconds
        totals.counters += Counter({"kernel-steps": len(run.log), **run.counters})
        if self._options.dump_html:
            self._runs.append(run)

    def finish(self, source: Source, lowered: Module | None) -> None:
        """Report on the passes that ran, even if the pipeline was empty or was cut short."""
        if lowered:
            self._start(lowered)
        if self._options.time_passes:
            self._print_times()
        if self._options.stats:
            self._print_counters()
        if self._options.dump_html and self._input:
            from chcc.dumps.page import render_page

            page = render_page(source, self._input, self._runs, self._passes)
            write_output(self._options.dump_html, page)

    def _start(self, module: Module) -> None:
        if self._input is None:
            self._input = module
            if self._after_all:
                self._print(module, "at the start")
            self._save("input", module, "at the start")

    def _print(self, module: Module, when: str, log: Sequence[Entry] = ()) -> None:
        title, _, rest = _dump(module, when, log).partition("\n")
        self._terminal.err((title, "bold cyan"), f"\n{rest}")

    def _save(self, name: str, module: Module, when: str, log: Sequence[Entry] = ()) -> None:
        if folder := self._options.dump_dir:
            stem = re.sub(r"[^\w-]", "_", name)
            path = Path(folder, f"{self._number:03}-{stem}.chc")
            write_output(path, _dump(module, when, log), make_folder=True)

    def _print_times(self) -> None:
        rows = [(totals.seconds, totals.runs, name) for name, totals in self._totals.items()]
        total = sum(seconds for seconds, _, _ in rows), sum(runs for _, runs, _ in rows), "total"
        self._terminal.err((f"{'seconds':>9} {'runs':>5}  pass", "bold"))
        for seconds, runs, name in [*sorted(rows, reverse=True), total]:
            self._terminal.err(f"{seconds:9.3f} {runs:5}  {name}")

    def _print_counters(self) -> None:
        self._terminal.err((f"{'count':>9}  pass: counter", "bold"))
        for name, totals in self._totals.items():
            for counter, count in totals.counters.items():
                self._terminal.err(f"{count:9}  {name}: {counter}")


def _dump(module: Module, when: str, log: Sequence[Entry]) -> str:
    from chcc.dumps.steps import narrate
    from chcc.ir.text import print_ir

    return print_ir(module, [f"*** IR dump {when} ***", *narrate(log)])
