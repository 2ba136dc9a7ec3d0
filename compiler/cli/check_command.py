"""`chcc check`."""

from argparse import Namespace
from pathlib import Path

from chcc.cli.reports import STYLES, partial_correctness
from chcc.cli.terminal import Terminal
from chcc.inputs import Source
from chcc.ir.diagnostics import CompileError, Note
from chcc.proving.migration import check
from chcc.trusted.certificates import CertificateError


def run(options: Namespace, terminal: Terminal) -> int:
    try:
        # A certificate is not source: it may be far larger, and damage to it is a refusal.
        text = Path(options.certificate).read_text("utf-8-sig", errors="replace")
    except OSError as error:
        message = f"cannot read {options.certificate}: {error.strerror}"
        raise CompileError("input", message) from None
    (source,) = terminal.sources([options.file], options, folders=False)
    if options.query:
        from chcc.scripting.stack import nth_check

        source = Source(source.name, nth_check(source.text(), source.name, options.query), "smt2")
    try:
        with terminal.working(f"checking {options.certificate}"):
            certified = check(text, source, options.smt)
    except CertificateError as error:
        terminal.out(("refused", "bold red"), f": {error}")
        return 1
    for status, style in STYLES.items():
        for goal in getattr(certified, status):
            terminal.out((f"{status:9}", style), goal)
    for axiom in certified.assumptions:
        terminal.out(("assumed  ", STYLES["unknown"]), axiom)
    for function in certified.skipped:
        terminal.out(("skipped  ", STYLES["unknown"]), function.name)
    for file in certified.files:
        terminal.out(("read     ", "dim"), file)
    if certified.migrated:
        terminal.warning(
            Note("it was written for an older lowering, so its claims were derived again")
        )
    if certified.maybe_diverging:
        terminal.warning(Note(partial_correctness(certified.maybe_diverging)))
    settled = len(certified.proved) + len(certified.refuted)
    total = settled + len(certified.unknown)
    terminal.out(("accepted", "bold green"), f": it certifies {settled} of {total} goals")
    return 0
