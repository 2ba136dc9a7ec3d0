"""All the work on one input, from its text to its report. It runs in a process of its own."""

from collections.abc import Iterator
from dataclasses import replace

from chcc.frontends.program import Program
from chcc.inputs import Input, load, name_of, select_goals
from chcc.ir.diagnostics import CompileError, Note
from chcc.options import Options
from chcc.proving.scheduler import PortfolioScheduler
from chcc.proving.verdicts import VerdictTable
from chcc.results import InternalError, Report
from chcc.solvers import horn_solver

_CERTIFICATE_SECONDS = 0.5


def prove(source: Input, options: Options, deadline: float) -> Iterator[Report]:
    """Yield ever more complete reports: the process may be ended after any of them."""
    try:
        yield from _prove(load(source), name_of(source), options, deadline)
    except (CompileError, InternalError) as error:
        yield Report(name_of(source), error=error)


def _prove(program: Program, file: str, options: Options, deadline: float) -> Iterator[Report]:
    wanted, warnings = select_goals(program.module, options.goals), program.warnings
    if not wanted:
        if not options.verdict_only:
            raise CompileError("no-goal", f"{file} has no goal or contract to verify")
        warnings = warnings or (Note(f"{file} has no goal, so it is trivially satisfiable"),)
    solver = horn_solver(options.solver)
    verdicts = VerdictTable(program, wanted, options.explain)
    report = Report(file, verdicts.results(None), warnings, loaded=True)
    yield report

    if options.certificate:
        deadline -= min(_CERTIFICATE_SECONDS, options.timeout / 10)
    scheduler = PortfolioScheduler(file, program.module, verdicts, solver, options, deadline)
    for _ in scheduler.run():
        yield replace(report, goals=verdicts.results(None), attempts=scheduler.attempts())
    report = replace(
        report, goals=verdicts.results(scheduler.reason()), attempts=scheduler.attempts()
    )
    yield report

    if options.certificate:
        from chcc.trusted.certificates import print_certificate

        report = replace(report, certificate=print_certificate(program.module, verdicts.evidence()))
        yield report
    if program.functions and not options.verdict_only:
        yield from _with_termination(report, program)


def _with_termination(report: Report, program: Program) -> Iterator[Report]:
    from chcc.passes.tactics.certification import terminating

    functions = tuple(dict.fromkeys(function for function, _ in program.functions))
    yield replace(report, maybe_diverging=functions)
    ending = terminating(program.module)
    doubtful = {function for function, predicate in program.functions if predicate not in ending}
    yield replace(
        report,
        terminating=tuple(function for function in functions if function not in doubtful),
        maybe_diverging=tuple(function for function in functions if function in doubtful),
    )
