"""All the work on one input, from its text to its report. It runs in a process of its own."""

from collections.abc import Iterator
from dataclasses import replace

from chcc.frontends.program import Program
from chcc.inputs import Input, Source, load, name_of, select_goals
from chcc.ir.diagnostics import CompileError, Note
from chcc.options import Options
from chcc.proving.scheduler import PortfolioScheduler
from chcc.proving.verdicts import VerdictTable
from chcc.results import InternalError, Report
from chcc.solvers import horn_solver
from chcc.solvers.tuning import Tuned
from chcc.trusted.conclusions import Conclusions

_WRITING_SECONDS = 0.5  # that are kept for the certificate and the cache


def prove(source: Input, options: Options, deadline: float) -> Iterator[Report]:
    """Yield ever more complete reports: the process may be ended after any of them."""
    try:
        yield from _prove(load(source), source, options, deadline)
    except (CompileError, InternalError) as error:
        yield Report(name_of(source), error=error)


def _prove(program: Program, source: Input, options: Options, deadline: float) -> Iterator[Report]:
    file, conclusions = name_of(source), Conclusions(program, options.total)
    wanted, skipped = select_goals(conclusions.own_goals, program.skipped, options.goals)
    if options.total:
        skipped = tuple(replace(each, obligations=True) for each in skipped)
    warnings = program.warnings
    if not wanted and not skipped and not (isinstance(source, Source) and source.project):
        if not options.verdict_only:
            raise CompileError("no-goal", f"{file} has no goal or contract to verify")
        warnings = warnings or (Note(f"{file} has no goal, so it is trivially satisfiable"),)
    solver = horn_solver(options.solver)
    if options.tuning:
        solver = Tuned(solver, options.tuning)
    verdicts = VerdictTable(program, conclusions, wanted, options.explain)
    if options.certificate or options.cache is not None:
        deadline -= min(_WRITING_SECONDS, options.timeout / 10)
    recall = None
    if options.cache is not None:
        from chcc.proving.recall import Recall

        recall = Recall(options.cache, verdicts, options)
    scheduler = PortfolioScheduler(
        file, program.module, verdicts, solver, options, deadline, recall
    )

    def report(reason: str | None) -> Report:
        ending = tuple(filter(conclusions.ends, conclusions.own_functions))
        return Report(
            file,
            verdicts.results(reason),
            (*warnings, *verdicts.warnings()),
            ending,
            tuple(function for function in conclusions.own_functions if function not in ending),
            scheduler.attempts(),
            loaded=True,
            negated=program.negated,
            skipped=skipped,
        )

    yield report(None)
    for _ in scheduler.run():
        yield report(None)
    evidence = verdicts.evidence()
    final = replace(report(scheduler.reason()), evidence=evidence if options.evidence else None)
    yield final
    if options.certificate:
        from chcc.trusted.certificates import Setup, print_certificate

        setup = Setup.of(program.settings, file)
        yield replace(final, certificate=print_certificate(conclusions, evidence, setup))
