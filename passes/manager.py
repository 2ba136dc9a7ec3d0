"""Runs a pipeline. Verifying, timing and watching passes is its job, never theirs."""

import re
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Module
from chcc.ir.verifier import verify
from chcc.passes.kernel.kernel import Entry
from chcc.passes.workspace import Pass, Repeat, Workspace

Pipeline: TypeAlias = Sequence[str | Repeat]

_ITEM = re.compile(r"\s*(?:repeat\(([^()]*)\)|([^(),\s]+))\s*(?:,|\Z)")


@dataclass(frozen=True)
class PassRun:
    """One run of one pass."""

    name: str
    before: Module
    after: Module
    log: tuple[Entry, ...]  # the kernel steps that it took
    counters: Mapping[str, int]
    seconds: float

    @property
    def changed(self) -> bool:
        return self.before != self.after


class Observer:
    """Watches a pipeline. Override what you need."""

    def before(self, name: str, module: Module) -> None:
        pass

    def after(self, run: PassRun) -> None:
        pass


class PassFailure(Exception):
    """A pass crashed, or made ill-formed IR. `module` is what it was given."""

    def __init__(self, name: str, module: Module) -> None:
        super().__init__(name, module)
        self.name = name
        self.module = module

    def __str__(self) -> str:
        return f"the pass `{self.name}` failed"


def parse_pipeline(
    text: str, passes: Mapping[str, Pass], pipelines: Mapping[str, Pipeline]
) -> Pipeline:
    """Read `a,repeat(b,c),d`. A pipeline's name stands for its passes, except in a `repeat`."""
    items: list[str | Repeat] = []
    position = 0
    while position < len(text):
        item = _ITEM.match(text, position)
        if item is None:
            raise CompileError("usage", f"cannot read the pipeline from `{text[position:]}` on")
        position = item.end()
        if item[2] in pipelines:
            items += pipelines[item[2]]
            continue
        names = tuple(name.strip() for name in (item[2] or item[1]).split(","))
        check_names(names, passes)
        items.append(item[2] or Repeat(names))
    return tuple(items)


def print_pipeline(pipeline: Pipeline) -> str:
    return ",".join(i if isinstance(i, str) else f"repeat({','.join(i.names)})" for i in pipeline)


def check_names(names: Sequence[str], passes: Mapping[str, Pass]) -> None:
    for name in names:
        if name not in passes:
            raise CompileError(
                "usage", f"there is no pass `{name}` (there are: {', '.join(passes)})"
            )


def run_pipeline(
    workspace: Workspace,
    pipeline: Pipeline,
    passes: Mapping[str, Pass],
    observers: Sequence[Observer] = (),
) -> Module:
    """Run the passes, verifying the output of each, and return the last one's."""
    module = workspace.module()
    for name in _unrolled(pipeline, workspace):
        for observer in observers:
            observer.before(name, module)
        run = _run(passes[name], workspace, module)
        for observer in observers:
            observer.after(run)
        module = run.after
    return module


def _unrolled(pipeline: Pipeline, workspace: Workspace) -> Iterator[str]:
    for item in pipeline:
        if isinstance(item, str):
            yield item
            continue
        steps = -1
        while steps < (steps := len(workspace.kernel.log)):
            yield from item.names


def _run(pass_: Pass, workspace: Workspace, before: Module) -> PassRun:
    steps, counters = len(workspace.kernel.log), Counter(workspace.counters)
    started = time.perf_counter()
    try:
        pass_.run(workspace)
        seconds = time.perf_counter() - started
        after = workspace.module()
        verify(after, since=before)
    except Exception as error:
        raise PassFailure(pass_.name, before) from error
    log = tuple(workspace.kernel.log[steps:])
    return PassRun(pass_.name, before, after, log, workspace.counters - counters, seconds)
