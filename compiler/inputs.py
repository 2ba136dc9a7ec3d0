"""Finds the frontend for an input, and the goals that the user asked for."""

import os
import pkgutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from chcc.formats import FRONTENDS, SUFFIXES
from chcc.frontends.program import Program, Settings, Skipped, Text
from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.module import Goal, Module
from chcc.ir.records import record
from chcc.ir.verifier import verify
from chcc.trusted.decoding import decode, plain_lines, read_source


@record
class Source:
    """A file, or `content` that stands in for one. By default its suffix gives its language.

    A Scala file sees the files of its `project`, and those of its `source_path`, whose contracts
    it assumes. With `strict_arithmetic`, overflow is an obligation.
    """

    name: str
    content: str | bytes | None = None
    language: str | None = None
    project: "tuple[Source, ...]" = ()
    source_path: "tuple[Source, ...]" = ()
    strict_arithmetic: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", os.fspath(self.name))

    def text(self) -> str:
        if self.content is None:
            return read_source(self.name)
        if isinstance(self.content, str):
            return plain_lines(self.content)
        return decode(self.content, self.name)

    @property
    def is_scala(self) -> bool:
        return (self.language or language_of(self.name)) == "scala"

    def settings(self) -> Settings:
        project, source_path = tuple(_texts(self.project)), tuple(_texts(self.source_path))
        return Settings(project, source_path, self.strict_arithmetic)


def _texts(sources: Iterable[Source]) -> Iterator[Text]:
    """A file that cannot be read spoils only its own report."""
    for source in sources:
        with suppress(CompileError):
            yield Text(source.text(), source.name)


Input: TypeAlias = str | os.PathLike[str] | Source | Program | Module


def load(source: Input) -> Program:
    """Lower an input to verified IR, or raise `CompileError`. A string is a path."""
    if isinstance(source, Module):
        from chcc.frontends.chc import program_of

        source = program_of(source)
    if isinstance(source, Program):
        verify(source.module)
        return source
    if not isinstance(source, Source):
        source = Source(name_of(source))
    text, language = source.text(), _language(source)
    settings = [source.settings()] if source.is_scala else []
    try:
        program: Program = pkgutil.resolve_name(FRONTENDS[language])(text, source.name, *settings)
    except RecursionError:
        span = Span(source.name, 1, 1)
        raise CompileError("limit", "this input is nested too deeply", span) from None
    try:
        verify(program.module)
    except CompileError as error:
        raise AssertionError(f"the {language} frontend made ill-formed IR: {error}") from error
    return program


def _language(source: Source) -> str:
    language = source.language or language_of(source.name)
    if language is None:
        problem = f"cannot tell the language of {source.name}: name it with --from"
    elif language not in FRONTENDS:
        problem = f"the language `{language}` is none of chcc's"
    else:
        return language
    raise CompileError("usage", f"{problem} ({', '.join(FRONTENDS)})")


def name_of(source: Input) -> str:
    if isinstance(source, Program | Module):
        return "<module>"
    if isinstance(source, Source):
        return source.name
    if not isinstance(source, str | os.PathLike):
        kind = type(source).__name__
        raise TypeError(f"an input is a path, a Source, a Program or a Module, not a {kind}")
    return os.fspath(source)


def language_of(name: str) -> str | None:
    return SUFFIXES.get(Path(name.lower().removesuffix(".gz")).suffix)


def select_goals(
    goals: Sequence[Goal], skipped: Sequence[Skipped], names: Sequence[str]
) -> tuple[tuple[str, ...], tuple[Skipped, ...]]:
    """The goals called NAME or `NAME: ...`, and such skipped functions. No name selects all."""
    known = [each.name for each in goals] + [each.name for each in skipped]
    names = [names] if isinstance(names, str) else names
    for name in names:
        if not any(_matches(each, [name]) for each in known):
            owners = list(dict.fromkeys(each.partition(": ")[0] for each in known))
            listed = ", ".join(owners[:20]) + ", ..." * (len(owners) > 20)
            raise CompileError("usage", f"there is no goal `{name}` (there are: {listed})")
    return (
        tuple(each.name for each in goals if _matches(each.name, names)),
        tuple(each for each in skipped if _matches(each.name, names)),
    )


def _matches(goal: str, names: Sequence[str]) -> bool:
    return not names or any(goal == name or goal.startswith(f"{name}: ") for name in names)
