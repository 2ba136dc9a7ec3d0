"""Runs the frontend's stages in order."""

from functools import cache
from pathlib import Path

from chcc.frontends.scala.checking.checker import Checker
from chcc.frontends.scala.checking.declarations import Declarations
from chcc.frontends.scala.checking.scopes import Scope
from chcc.frontends.scala.lowering.module import Lowering
from chcc.frontends.scala.parsing.parser import parse
from chcc.frontends.scala.places import Place, Source
from chcc.frontends.scala.specializing.specialize import Specializer
from chcc.frontends.scala.syntax import Statement
from chcc.ir.diagnostics import CompileError, Note


@cache
def _prelude() -> tuple[Statement, ...]:
    text = Path(__file__).with_name("prelude.scala").read_text(encoding="utf-8")
    return parse(Source(text, "<prelude>", library=True))


def compile_source(text: str, file: str) -> tuple[Lowering, tuple[Note, ...]]:
    source = Source(text, file)
    start = Place(source, 0, 0)
    try:
        statements = parse(source)
        declarations = Declarations(_prelude())
        declarations.add(statements, Scope(declarations.library))
        specializer = Specializer(Checker(declarations))
        lowering = Lowering(specializer.roots, specializer.copies, start)
    except RecursionError:
        raise CompileError("too-deep", "the program is nested too deeply", start.span) from None
    return lowering, tuple(declarations.warnings)
