"""The debugging flags: dumps, times and counters."""

import re
from argparse import Namespace
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chcc.cli.output import write_output
from chcc.cli.terminal import Terminal
from chcc.inputs import Source
from chcc.ir.module import Module
from chcc.passes.instrumentation import Observer, PassRun
from chcc.passes.kernel.kernel import Entry
from chcc.passes.manager import Pass, check_names
from chcc.passes.pipelines import SEARCH_STEPS


@dataclass
class _Totals:
    """The sums over all the runs of one pass."""

    runs: int = 0
    seconds: float = 0.0
    counters: Counter[str] = field(default_factory=Counter)


class Debugger(Observer):
    """Shows one line of work: a compile, an engine, or an attempt within either.

    `titles` lead from the outermost line to this one.
    """

    def __init__(
        self,
        options: Namespace,
        passes: Mapping[str, Pass],
        terminal: Terminal,
        folder: str | Path | None,
        titles: tuple[str, ...] = (),
    ) -> None:
        self._options, self._passes, self._terminal = options, passes, terminal
        self._folder, self._titles = folder, titles
        self._before = [name for names in options.print_before for name in names.split(",")]
        self._after = [name for names in options.print_after for name in names.split(",")]
        known = [*passes, *SEARCH_STEPS]
        self._phases = [name for name in self._before + self._after if name not in known]
        if self._phases:
            from chcc.frontends.scala.dumps import phase_summaries

            check_names(self._phases, [*known, *phase_summaries()])
        self._after_all = options.print_after_all or (options.print_changed and not self._after)
        self.prints_ir = self._after_all or len(self._phases) < len(self._before + self._after)
        self._input: Module | None = None
        self._number = 0
        self._runs: list[PassRun] = []
        self._totals = defaultdict[str, _Totals](_Totals)
        self._notes: list[str] = []
        self._inner: list[Debugger] = []
        self._is_part = False

    @property
    def is_asked(self) -> bool:
        """Whether any flag wants to see the passes."""
        options = self._options
        reports = options.dump_html, options.time_passes, options.stats, options.show_attempts
        return bool(self.prints_ir or self._folder or any(reports))

    def show_phases(self, source: Source) -> None:
        """Print the typed core of a Scala file around the phases that were asked for."""
        if self._phases and source.is_scala:
            from chcc.frontends.scala.dumps import phase_dumps

            asked = source.text(), source.name, source.settings(), self._before, self._after
            for when, text in phase_dumps(*asked):
                self._terminal.err((f"// *** Core dump {when} ***", "bold cyan"), f"\n{text}")

    def before(self, name: str, module: Module) -> None:
        self.start(module)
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

    def part(self, number: int) -> "Debugger":
        """Its times and counters are added to the whole's."""
        part = self.inner(f"part {number}", f"part-{number:02}")
        part._totals, part._is_part = self._totals, True
        return part

    def attempt(self, title: str) -> "Debugger | None":
        if not self._options.show_attempts:
            return None
        number = len(self._inner) + 1
        return self.inner(f"attempt {number} ({title})", f"attempt-{number:02}")

    def note(self, text: str) -> None:
        if not self._options.show_attempts or self._notes[-1:] == [text]:
            return
        self._notes.append(text)
        if self.prints_ir:
            self._terminal.err(f"% {self._title}: {text}".replace("\n", "\n% "))
        if self._folder:
            lines = "".join(f"{line}\n" for line in (self._title, *self._notes))
            write_output(Path(self._folder, "notes.txt"), lines, make_folder=True)

    def inner(self, title: str, folder_name: str) -> "Debugger":
        """The debugger of a line of work within this one."""
        folder = self._folder and Path(self._folder, _file_name(folder_name))
        titles = (*self._titles, title)
        self._inner.append(Debugger(self._options, self._passes, self._terminal, folder, titles))
        return self._inner[-1]

    def start(self, module: Module) -> None:
        """Show what the first pass is given, or would have been."""
        if self._input is None:
            self._input = module
            if self._after_all:
                self._print(module, "at the start")
            self._save("input", module, "at the start")

    def finish(self, source: Source, page: str | None, counters: bool) -> None:
        """Report on the passes that ran, even if they were cut short."""
        lines = list(self._lines())
        for line in (each for each in lines if not each._is_part):
            if line._titles and (self._options.time_passes or counters):
                self._terminal.err((line._title, "bold"), *(f": {n}" for n in line._notes[-1:]))
            if line._totals or not (self._inner or line._titles):
                if self._options.time_passes:
                    line._print_times()
                if counters:
                    line._print_counters()
        if page and (started := [(line, line._input) for line in lines if line._input]):
            from chcc.dumps.page import Section, render_page

            sections = [Section(each._title, m, each._runs, each._notes) for each, m in started]
            summaries = {name: each.summary for name, each in self._passes.items()} | SEARCH_STEPS
            text = render_page(source, sections, summaries)
            write_output(page, text, make_folder=bool(self._titles))

    @property
    def _title(self) -> str:
        return " > ".join(self._titles)

    def _lines(self) -> Iterator["Debugger"]:
        yield self
        for inner in self._inner:
            yield from inner._lines()

    def _print(self, module: Module, when: str, log: Sequence[Entry] = ()) -> None:
        title, _, rest = self._dump(module, when, log).partition("\n")
        self._terminal.err((title, "bold cyan"), f"\n{rest}")

    def _save(self, name: str, module: Module, when: str, log: Sequence[Entry] = ()) -> None:
        if self._folder:
            path = Path(self._folder, f"{self._number:03}-{_file_name(name)}.chc")
            write_output(path, self._dump(module, when, log), make_folder=True)

    def _dump(self, module: Module, when: str, log: Sequence[Entry]) -> str:
        from chcc.dumps.steps import narrate
        from chcc.ir.text import print_ir

        where = f" in {self._title}" if self._titles else ""
        return print_ir(module, [f"*** IR dump {when}{where} ***", *narrate(log)])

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


def _file_name(name: str) -> str:
    return re.sub(r"[^\w-]", "_", name)
