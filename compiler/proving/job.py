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
from chcc.solvers.tuning import Tuned
from chcc.trusted.conclusions import Conclusions

_CERTIFICATE_SECONDS = 0.5


def prove(source: Input, options: Options, deadline: float) -> Iterator[Report]:
    """Yield ever more complete reports: the process may be ended after any of them."""
    try:
        yield from _prove(load(source), name_of(source), options, deadline)
    except (CompileError, InternalError) as error:
        yield Report(name_of(source), error=error)


def _prove(program: Program, file: str, options: Options, deadline: float) -> Iterator[Report]:
    conclusions = Conclusions(program, options.total)
    goals = replace(program.module, goals=conclusions.goals)
    wanted, warnings = select_goals(goals, options.goals), program.warnings
    if not wanted:
        if not options.verdict_only:
            raise CompileError("no-goal", f"{file} has no goal or contract to verify")
        warnings = warnings or (Note(f"{file} has no goal, so it is trivially satisfiable"),)
    solver = horn_solver(options.solver)
    if options.tuning:
        solver = Tuned(solver, options.tuning)
    verdicts = VerdictTable(program, conclusions, wanted, options.explain)
    if options.certificate:
        deadline -= min(_CERTIFICATE_SECONDS, options.timeout / 10)
    scheduler = PortfolioScheduler(file, program.module, verdicts, solver, options, deadline)

    def report(reason: str | None) -> Report:
        ending = tuple(filter(conclusions.ends, conclusions.functions))
        return Report(
            file,
            verdicts.results(reason),
            (*warnings, *verdicts.warnings()),
            ending,
            tuple(function for function in conclusions.functions if function not in ending),
            scheduler.attempts(),
            loaded=True,
            negated=program.negated,
        )

    yield report(None)
    for _ in scheduler.run():
        yield report(None)
    evidence = verdicts.evidence() if options.evidence else None
    yield (final := replace(report(scheduler.reason()), evidence=evidence))
    if options.certificate:
        from chcc.trusted.certificates import print_certificate

        yield replace(final, certificate=print_certificate(conclusions, verdicts.evidence()))
