"""Finds the frontend for an input, and the goals that the user asked for."""

import os
import pkgutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from chcc.formats import FRONTENDS, SUFFIXES
from chcc.frontends.program import Program
from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.module import Module
from chcc.ir.verifier import verify
from chcc.trusted.decoding import decode, plain_lines, read_source


@dataclass(frozen=True)
class Source:
    """A file, or `content` that stands in for one. By default its suffix gives its language."""

    name: str
    content: str | bytes | None = None
    language: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", os.fspath(self.name))

    def text(self) -> str:
        if self.content is None:
            return read_source(self.name)
        if isinstance(self.content, str):
            return plain_lines(self.content)
        return decode(self.content, self.name)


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
    try:
        program: Program = pkgutil.resolve_name(FRONTENDS[language])(text, source.name)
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


def expand(source: Source) -> list[Source]:
    """The source itself or, if it is a directory, the inputs under it in order of name.

    There, JSON files count only if their language is named: most hold something else.
    """
    if source.content is not None or not os.path.isdir(source.name):
        return [source]
    wanted = [source.language] if source.language else FRONTENDS.keys() - {"json"}
    names = []
    for folder, subfolders, files in os.walk(source.name):
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        visible = (name for name in files if not name.startswith("."))
        names += [os.path.join(folder, name) for name in visible if language_of(name) in wanted]
    if not names:
        raise CompileError("usage", f"there is no input file under {source.name}")
    return [replace(source, name=name) for name in sorted(names)]


def select_goals(module: Module, names: Sequence[str]) -> tuple[str, ...]:
    """The goals called NAME or `NAME: ...`, for any of the names. No name selects all."""
    goals = [goal.name for goal in module.goals]
    names = [names] if isinstance(names, str) else names
    for name in names:
        if not any(_matches(goal, [name]) for goal in goals):
            known = list(dict.fromkeys(goal.partition(": ")[0] for goal in goals))
            listed = ", ".join(known[:20]) + ", ..." * (len(known) > 20)
            raise CompileError("usage", f"there is no goal `{name}` (there are: {listed})")
    return tuple(goal for goal in goals if not names or _matches(goal, names))


def _matches(goal: str, names: Iterable[str]) -> bool:
    return any(goal == name or goal.startswith(f"{name}: ") for name in names)
