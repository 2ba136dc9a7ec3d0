"""Runs the frontend's stages in order, and skips each function that one of them cannot take."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from chcc.frontends.program import Settings, Skipped
from chcc.frontends.scala.checking.driver import Checking
from chcc.frontends.scala.lowering.module import Lowering
from chcc.frontends.scala.phases.acyclic import acyclic
from chcc.frontends.scala.phases.aliasing import aliasing
from chcc.frontends.scala.phases.assumptions import assumptions
from chcc.frontends.scala.phases.checks import checks
from chcc.frontends.scala.phases.closures import closures
from chcc.frontends.scala.phases.defunctionalize import defunctionalize
from chcc.frontends.scala.phases.dispatch import dispatch
from chcc.frontends.scala.phases.initialization import initialization
from chcc.frontends.scala.phases.loops import loops
from chcc.frontends.scala.phases.openness import openness
from chcc.frontends.scala.phases.returns import returns
from chcc.frontends.scala.phases.specialize import specialize
from chcc.frontends.scala.phases.variables import variables
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.project import File, file_of
from chcc.frontends.scala.skipping import blamed, refuse_if_wrong, skipped_in
from chcc.frontends.scala.unit import Unit
from chcc.ir.diagnostics import CompileError, Note, Span

TYPING = "typing"
Phase = Callable[[Unit], None]
PHASES: tuple[Phase, ...] = (
    initialization,
    openness,
    aliasing,
    dispatch,
    returns,
    loops,
    variables,
    closures,
    assumptions,
    checks,
    specialize,
    defunctionalize,
    acyclic,
)


class Compiled(NamedTuple):
    lowering: Lowering
    warnings: tuple[Note, ...]
    skipped: tuple[Skipped, ...]
    settings: Settings  # with only those other files that were needed


def compile_source(
    text: str,
    name: str,
    settings: Settings = Settings(),
    watch: Callable[[str, Unit], None] | None = None,
) -> Compiled:
    """`watch` is shown the unit after `typing`, and after each phase."""
    others = [file_of(*each, False) for each in settings.project if each.name != name]
    others += [file_of(*each, True) for each in settings.source_path]
    try:
        return _compile(File(text, name), others, settings, watch or (lambda *_: None))
    except RecursionError:
        raise CompileError(
            "too-deep", "the program is nested too deeply", Span(name, 1, 1)
        ) from None


def _compile(
    main: File, others: Sequence[File], settings: Settings, watch: Callable[[str, Unit], None]
) -> Compiled:
    refused: dict[Place, CompileError] = {}
    while True:
        checking = Checking(main, others, refused)
        refuse_if_wrong(main, checking)
        unit = checking.unit
        unit.strict_arithmetic = settings.strict_arithmetic
        try:
            watch(TYPING, unit)
            for phase in PHASES:
                phase(unit)
                watch(phase.__name__, unit)
            lowering = Lowering(unit)
        except CompileError as error:
            extent = blamed(error, checking)
            if extent is None or extent in refused:
                raise
            refused[extent] = error
        else:
            needed = _needed(settings, checking.declarations.methods)
            return Compiled(lowering, tuple(unit.warnings), skipped_in(main, checking), needed)


def _needed(settings: Settings, entered: Iterable[File]) -> Settings:
    names = {file.source.file for file in list(entered)[1:]}
    return settings._replace(
        project=tuple(each for each in settings.project if each.name in names),
        source_path=tuple(each for each in settings.source_path if each.name in names),
    )
