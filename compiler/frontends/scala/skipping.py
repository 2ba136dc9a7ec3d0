"""Which function an error belongs to, and which functions a file's report lists as skipped."""

from chcc.frontends.program import Skipped
from chcc.frontends.scala.checking.driver import Checking
from chcc.frontends.scala.checking.scopes import Method
from chcc.frontends.scala.obliging import Obliging
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.project import File
from chcc.ir.diagnostics import CompileError


def blamed(error: CompileError, checking: Checking) -> Place | None:
    """The extent of the function to skip for an error, unless that refuses the whole file."""
    if error.code != "unsupported" or error.span is None:
        return None
    files = checking.declarations.methods
    methods = (
        method for file in files if file.source.file == error.span.file for method in files[file]
    )
    extents = (method.definition.extent for method in methods if method not in checking.skipped)
    return next((each for each in extents if each.covers(error.span)), None)


def refuse_if_wrong(main: File, checking: Checking) -> None:
    """A function that is surely wrong is not skipped: it refuses its file."""
    for _, error in _errors(main, checking):
        if error.code != "unsupported":
            raise error


def skipped_in(main: File, checking: Checking) -> tuple[Skipped, ...]:
    """The skipped functions of a file, but for the `@extern` ones, which are never verified."""
    obliging = Obliging(checking)
    return tuple(
        Skipped(
            method.definition.name,
            error.span or method.definition.place.span,
            error.message,
            obliging.may_oblige(method),
        )
        for method, error in _errors(main, checking)
        if "@extern" not in method.definition.marks
    )


def _errors(main: File, checking: Checking) -> list[tuple[Method, CompileError]]:
    own = (pair for pair in checking.skipped.items() if pair[0].scope.file is main)
    return sorted(own, key=lambda pair: pair[0].definition.place.start)
