"""The pass manager. Verifying, timing and watching passes is its job, never theirs."""

import re
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Module
from chcc.ir.records import record
from chcc.ir.verifier import verify
from chcc.passes.instrumentation import Observer, PassRun
from chcc.passes.workspace import Workspace

_ITEM = re.compile(r"\s*(?:repeat\(([^()]*)\)|([^(),\s]+))\s*(?:,|\Z)")


@record
class Pass:
    """A named transformation. It changes clauses only through the workspace's kernel."""

    name: str
    summary: str
    run: Callable[[Workspace], None]
    needs: Callable[[Workspace], Sequence[str]] = lambda _: ()  # the passes still to run before it


@record
class Repeat:
    """Passes to run again and again, until a round takes no step."""

    names: tuple[str, ...]


Pipeline: TypeAlias = Sequence[str | Repeat]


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


def check_names(names: Sequence[str], passes: Collection[str]) -> None:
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
    workspace.observers = tuple(observers)
    module = workspace.module()
    for pass_ in _scheduled(workspace, pipeline, passes):
        workspace.cache.reseed()
        finish = _begin(workspace, pass_.name, module)
        try:
            pass_.run(workspace)
            run = finish()
            verify(run.after, since=module)
        except Exception as error:
            raise PassFailure(pass_.name, module) from error
        for observer in observers:
            observer.after(run)
        module = run.after
    return module


def run_unverified(workspace: Workspace, pipeline: Pipeline, passes: Mapping[str, Pass]) -> None:
    """Run the passes for a search, which builds no IR unless it is watched."""
    for pass_ in _scheduled(workspace, pipeline, passes):
        with running(workspace, pass_.name):
            pass_.run(workspace)


@contextmanager
def running(workspace: Workspace, name: str) -> Iterator[None]:
    """Show the workspace's observers what a block does, as a run of the pass `name`."""
    finish = _begin(workspace, name, workspace.module()) if workspace.observers else None
    yield
    if finish:
        run = finish()
        for observer in workspace.observers:
            observer.after(run)


def _begin(workspace: Workspace, name: str, before: Module) -> Callable[[], PassRun]:
    """Announce a pass, and return the function that measures it once it has run."""
    for observer in workspace.observers:
        observer.before(name, before)
    steps, counters = len(workspace.kernel.log), Counter(workspace.counters)
    started = time.perf_counter()

    def finish() -> PassRun:
        seconds, log = time.perf_counter() - started, tuple(workspace.kernel.log[steps:])
        after = workspace.module()
        return PassRun(name, before, after, log, workspace.counters - counters, seconds)

    return finish


def _scheduled(
    workspace: Workspace, pipeline: Pipeline, passes: Mapping[str, Pass]
) -> Iterator[Pass]:
    """Each pass when its turn comes. Its first run in a `repeat` follows those that it needs."""
    for item in pipeline:
        steps = len(workspace.kernel.log)
        for name in [item] if isinstance(item, str) else item.names:
            yield from _scheduled(workspace, passes[name].needs(workspace), passes)
            yield passes[name]
        while isinstance(item, Repeat) and steps < len(workspace.kernel.log):
            steps = len(workspace.kernel.log)
            yield from (passes[name] for name in item.names)
