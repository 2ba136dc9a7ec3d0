"""Finds the inputs under a folder, and lets the Scala files among them see each other."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from chcc.formats import FRONTENDS
from chcc.inputs import Source, language_of
from chcc.ir.diagnostics import CompileError

_BUILD_FILES = frozenset({"build.sc", "build.mill.scala"})
_SBT_FILES = frozenset({"build.properties", "plugins.sbt"})  # mark sbt's own `project` folder


def expand(source: Source) -> list[Source]:
    """The source itself or, if it is a directory, the inputs under it in order of name.

    There, JSON files count only if their language is named: most hold something else.
    """
    if source.content is not None or not os.path.isdir(source.name):
        return [source]
    wanted = [source.language] if source.language else FRONTENDS.keys() - {"json"}
    names = sorted(name for name in _files(source.name) if language_of(name) in wanted)
    if not names:
        raise CompileError("usage", f"there is no input file under {source.name}")
    return [replace(source, name=name) for name in names]


def _files(root: str) -> Iterator[str]:
    """The files under a folder, but for hidden ones, build files and what a build wrote."""
    for folder, subfolders, files in os.walk(root):
        subfolders[:] = [name for name in subfolders if name[0] != "." and name != "target"]
        if os.path.basename(folder) != "project" or _SBT_FILES.isdisjoint(files):
            visible = (name for name in files if name[0] != "." and name not in _BUILD_FILES)
            yield from (os.path.join(folder, name) for name in visible)


def as_project(
    sources: Sequence[Source], source_path: Iterable[str] = (), strict_arithmetic: bool = False
) -> list[Source]:
    """The same sources, of which each Scala file sees the others, and those on the source path."""
    scala = tuple(each for each in sources if each.is_scala)
    given = {os.path.realpath(each.name) for each in scala}
    found = {os.path.realpath(each.name): each for each in _on_path(source_path)}
    unverified = tuple(each for path, each in found.items() if path not in given)
    return [
        replace(
            each,
            project=each.project or (scala if scala[1:] else ()),
            source_path=each.source_path + unverified,
            strict_arithmetic=each.strict_arithmetic or strict_arithmetic,
        )
        if each.is_scala
        else each
        for each in sources
    ]


def _on_path(source_path: Iterable[str]) -> Iterator[Source]:
    for name in source_path:
        if not os.path.exists(name):
            raise CompileError("usage", f"the source path {name} does not exist")
        yield from expand(Source(name, language="scala"))
