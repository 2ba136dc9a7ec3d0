"""The debugging flags: dumps, times and counters."""

import re
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from chcc.cli.output import write_output
from chcc.cli.terminal import Terminal
from chcc.inputs import Source
from chcc.ir.module import Module
from chcc.passes.manager import Observer, PassRun, check_names
from chcc.passes.workspace import Pass


class Debugger(Observer):
    def __init__(self, options: Namespace, passes: Mapping[str, Pass], terminal: Terminal) -> None:
        self._options = options
        self._terminal = terminal
        self._before = [name for names in options.print_before for name in names.split(",")]
        self._after = [name for names in options.print_after for name in names.split(",")]
        check_names(self._before + self._after, passes)
        self._after_all = options.print_after_all or (options.print_changed and not self._after)
        self._number = 0
        self._runs: list[PassRun] = []
        self._calls = Counter[str]()
        self._seconds: dict[str, float] = {}
        self._counters = Counter[tuple[str, str]]()

    def before(self, name: str, module: Module) -> None:
        if self._number == 0:
            self._dump(module, "input", "at the start", self._after_all)
        self._number += 1
        if name in self._before:
            self._dump(module, None, f"before {name} (#{self._number})", shown=True)
        self._terminal.progress(f"{name}: {len(module.clauses)} clauses")

    def after(self, run: PassRun) -> None:
        shown = self._after_all or run.name in self._after
        shown = shown and (not self._options.print_changed or run.changed)
        self._dump(run.after, run.name, f"after {run.name} (#{self._number})", shown, run)
        self._calls[run.name] += 1
        self._seconds[run.name] = self._seconds.get(run.name, 0) + run.seconds
        for counter, count in {"kernel-steps": len(run.log), **run.counters}.items():
            self._counters[run.name, counter] += count
        if self._options.dump_html:
            self._runs.append(run)

    def finish(self, source: Source, module: Module) -> None:
        """Report on the passes that ran on `module`, even if one of them failed."""
        err = self._terminal.err
        if self._options.time_passes:
            err((f"{'seconds':>9} {'runs':>5}  pass", "bold"))
            for name, seconds in sorted(self._seconds.items(), key=lambda row: -row[1]):
                err(f"{seconds:9.3f} {self._calls[name]:5}  {name}")
            err(f"{sum(self._seconds.values()):9.3f} {self._calls.total():5}  total")
        if self._options.stats:
            err((f"{'count':>9}  pass: counter", "bold"))
            for (name, counter), count in self._counters.items():
                err(f"{count:9}  {name}: {counter}")
        if self._options.dump_html:
            from chcc.dumps.page import render_page

            page = render_page(source.name, source.text(), module, self._runs)
            write_output(self._options.dump_html, page)

    def _dump(
        self, module: Module, stem: str | None, when: str, shown: bool, run: PassRun | None = None
    ) -> None:
        """Print the module if it is `shown`, and save it if it has a `stem` and there is a folder."""
        folder = self._options.dump_dir if stem else None
        if not shown and not folder:
            return
        from chcc.dumps.steps import narrate
        from chcc.ir.text import print_ir

        text = print_ir(module, [f"*** IR dump {when} ***", *(narrate(run.log) if run else ())])
        if shown:
            title, _, rest = text.partition("\n")
            self._terminal.err((title, "bold cyan"), f"\n{rest}")
        if folder and stem:
            name = re.sub(r"[^\w-]", "_", stem)
            write_output(Path(folder, f"{self._number:03}-{name}.chc"), text, make_folder=True)
