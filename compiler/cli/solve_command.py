"""`chcc solve`."""

from argparse import Namespace

from chcc.cli import reports
from chcc.cli.prove_command import ERROR_CODES, run_proofs
from chcc.cli.terminal import Terminal
from chcc.ir.diagnostics import Note
from chcc.results import Report


def run(options: Namespace, terminal: Terminal) -> int:
    def show(report: Report) -> None:
        if not report.error:
            terminal.out(report.answer)
        resting = dict.fromkeys(name for goal in report.goals for name in goal.maybe_diverging)
        if resting and report.answer == "sat":
            terminal.warning(Note(reports.partial_correctness(resting)))

    sources = [terminal.source(options.file, options.language)]
    return run_proofs(sources, options, terminal, show, several=False).exit_code(ERROR_CODES)
