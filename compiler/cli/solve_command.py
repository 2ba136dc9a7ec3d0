"""`chcc solve`."""

import math
import os
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import takewhile

from chcc.cli import reports
from chcc.cli.pipe import Pipe
from chcc.cli.prove_command import ERROR_CODES, run_proofs
from chcc.cli.solver_flags import SolverFlags
from chcc.cli.terminal import STDIN, Terminal
from chcc.inputs import Source, language_of
from chcc.ir.diagnostics import CompileError, Note
from chcc.results import Report
from chcc.scripting.commands import CHECKS, SCOPING, Command, split, with_queries_joined
from chcc.scripting.session import DEFAULT_SECONDS, Conduct, Session, quoted
from chcc.scripting.settings import Settings


class _Stop(Exception):
    """The session ends with an exit code, and the reason has been printed."""

    def __init__(self, code: int, error: Exception | None) -> None:
        self.code, self.error = code, error


def run(options: Namespace, terminal: Terminal) -> int:
    solver = _Solver(options, terminal)
    try:
        solver.run()
    except _Stop as stop:
        solver.tell_client(stop.error)
        return stop.code
    except CompileError as error:
        solver.tell_client(error)
        raise
    return 0


class _Solver:
    """The host of a session."""

    def __init__(self, options: Namespace, terminal: Terminal) -> None:
        self._options, self._terminal = options, terminal
        self._flags: SolverFlags = options.flags
        self._session: Session | None = None
        self._evidence = self._flags.given  # whether anything may be asked about a verdict
        self._checks = 0
        self._warned: set[Note] = set()
        terminal.shows = self._is_news

    def run(self) -> None:
        options = self._options
        for warning in self._flags.warnings:
            self.warn(Note(warning))
        if options.file == "-" and options.language in (None, "smt2"):
            self._converse()
            return
        (source,) = self._terminal.sources([options.file], options, folders=False)
        if (source.language or language_of(source.name)) == "smt2" and not os.path.isdir(
            source.name
        ):
            self._run_file(source)
        else:
            self._start(on_pipe=False).check(source)

    def _run_file(self, source: Source) -> None:
        source = Source(source.name, text := source.text(), "smt2")
        commands = list(takewhile(lambda c: c.name != "exit", split([text], source.name)))
        groups = list(self._grouped(commands))
        for command in (each for each in commands if not each.name):
            command.form()  # raises, before any verdict
        names = [group[0].name for group in groups]
        is_plain = sum(name in CHECKS for name in names) <= 1 and set(names).isdisjoint(SCOPING)
        self._evidence |= any(name.startswith(("get-", "set-option")) for name in names)
        self._start(on_pipe=False).run(groups, source.name, source if is_plain else None)

    def _converse(self) -> None:
        try:
            pipe = Pipe(self._options.started + self._flags.seconds)
            self._terminal.quote_from(pipe.source)
            if source := pipe.whole():
                self._run_file(source)
            else:
                self._evidence = True
                groups = self._grouped(split(pipe.chunks(), STDIN))
                self._start(on_pipe=True).run(groups, STDIN, None)
        except TimeoutError:
            self.warn(Note("time ran out while standard input was still open"))
            if not self._checks:
                self.reply("unknown")

    def _grouped(self, commands: Iterable[Command]) -> Iterator[list[Command]]:
        groups = (
            ([c] for c in commands) if self._flags.interactive else with_queries_joined(commands)
        )
        for group in groups:
            if group[0].name == "query" and self._flags.given:
                self.warn(Note("sat means that the query is unreachable; z3 says the opposite"))
            yield group

    def _start(self, on_pipe: bool) -> Session:
        """On a pipe, `--timeout` is for each check: the writer may take any time between them."""
        options, flags = self._options, self._flags
        settings = Settings(spacer=options.solver == "z3")
        for name, value in flags.settings:
            if problem := settings.set(name, value):
                self.warn(Note(f"the option {name} is ignored: {problem}"))
        unlimited = min(flags.seconds, settings.seconds) == math.inf
        timeout = options.timeout or (DEFAULT_SECONDS if unlimited and not on_pipe else math.inf)
        conduct = Conduct(
            options.started + min(flags.seconds, math.inf if on_pipe else timeout),
            timeout,
            flags.model,
            flags.derivation,
            flags.eldarica,
            on_pipe,
            flags.interactive,
        )
        self._session = Session(self, settings, conduct)
        return self._session

    def prove(self, source: Source, seconds: float, settings: Settings) -> Report:
        self._checks += 1
        options, heard = Namespace(**vars(self._options)), list[Report]()
        options.timeout, options.started = seconds, time.monotonic()
        options.evidence, options.tuning = self._evidence, tuple(settings.tuning.items())
        if self._checks > 1 and options.certificate not in (None, "-"):
            place = options.certificate
            if os.path.isdir(place):
                place = os.path.join(place, f"{os.path.basename(source.name)}.json")
            options.certificate = f"{place}.{self._checks}"

        def show(report: Report) -> None:
            heard.append(report)
            if not report.error:
                self.reply(report.answer)
            resting = dict.fromkeys(name for goal in report.goals for name in goal.maybe_diverging)
            if resting and report.answer == "sat":
                self.warn(Note(reports.partial_correctness(resting)))

        batch = run_proofs([source], options, self._terminal, show, several=False)
        if code := batch.exit_code(ERROR_CODES):
            raise _Stop(code, heard[0].error if heard else None)
        return heard[0]

    def reply(self, text: str) -> None:
        self._terminal.out(text)

    def warn(self, warning: Note) -> None:
        self._terminal.warning(warning)

    def _is_news(self, warning: Note) -> bool:
        """A client may never read standard error, and a warning for each check would fill it."""
        known = self._flags.quiet or warning in self._warned
        self._warned.add(warning)
        return not known

    def tell_client(self, error: Exception | None) -> None:
        """A solver's client looks for errors on standard output."""
        converses = self._session and self._session.settings.is_on("print-success")
        if (self._flags.given or converses) and isinstance(error, CompileError):
            self.reply(f"(error {quoted(str(error))})")
