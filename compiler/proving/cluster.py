"""Runs a batch on a Dask cluster. Its scheduler reruns the inputs of a worker that is lost."""

import importlib
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from chcc.inputs import Input, Source, name_of
from chcc.ir.diagnostics import CompileError
from chcc.options import Options
from chcc.proving.batch import POLL_SECONDS, Monitor, run_batch
from chcc.results import InternalError, Report


def run_on_cluster(
    sources: Sequence[Input], options: Options, monitor: Monitor, address: str
) -> Iterator[Report]:
    """Like `run_batch`. Each input takes one thread of a worker, and `jobs` (or 1) of its cores."""
    options = replace(options, jobs=options.jobs or 1)
    with _connect(address) as client:
        futures = [client.submit(_verify, _portable(s), options, pure=False) for s in sources]
        for source, future in zip(sources, futures):
            while not future.done() and not monitor.interrupted():
                monitor.progress([Report(name_of(source))])
                with suppress(TimeoutError):
                    future.exception(timeout=4 * POLL_SECONDS)
            if future.status == "finished":
                yield future.result()
            elif future.done():
                cause = future.status if future.cancelled() else repr(future.exception())
                yield Report(name_of(source), error=InternalError(f"the cluster failed: {cause}"))


def _connect(address: str) -> Any:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise CompileError("usage", "--cluster needs chcc's `cluster` extra (Dask)") from None
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CompileError(
            "usage", f"cannot reach a Dask scheduler at {address}: {error}"
        ) from None


def _portable(source: Input) -> Input | Report:
    """The input with its text, since workers need not see this machine's files."""
    if isinstance(source, str | os.PathLike):
        source = Source(name_of(source))
    try:
        if not isinstance(source, Source):
            return source
        project, source_path = (
            tuple(Source(name, text, "scala") for text, name in texts)
            for texts in source.settings()[:2]
        )
        return replace(source, content=source.text(), project=project, source_path=source_path)
    except CompileError as error:
        return Report(name_of(source), error=error)


def _verify(source: Input | Report, options: Options) -> Report:
    if isinstance(source, Report):
        return source
    (report,) = run_batch([source], options, Monitor())
    return report
