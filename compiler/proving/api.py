"""The library's ways to ask for verdicts."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace

from chcc.inputs import Input, Source, name_of
from chcc.options import Options
from chcc.projects import as_project, expand
from chcc.proving.batch import Monitor, run_batch
from chcc.results import Answer, Report


def verify(source: Input, options: Options | None = None) -> Report:
    """Prove or refute each goal of an input. Bad input raises `CompileError`."""
    (report,) = run_batch([source], options or Options(), Monitor())
    if report.error:
        raise report.error
    return report


def solve(source: Input, options: Options | None = None) -> Answer:
    """`sat` if every goal holds, `unsat` as soon as one is refuted, else `unknown`."""
    return verify(source, replace(options or Options(), verdict_only=True)).answer


def verify_all(
    sources: Iterable[Input] | str | os.PathLike[str],
    options: Options | None = None,
    cluster: str | None = None,
    monitor: Monitor | None = None,
) -> Iterator[Report]:
    """Verify inputs side by side, here or on the Dask cluster at the given address.

    `sources` may also be the path of a directory. Scala files see each other. Reports come in the
    order of the inputs, and a bad input spoils only its own: see `Report.error`.
    """
    if isinstance(sources, str | os.PathLike):
        sources = expand(Source(name_of(sources)))
    named = [Source(name_of(x)) if isinstance(x, str | os.PathLike) else x for x in sources]
    files = iter(as_project([each for each in named if isinstance(each, Source)]))
    inputs = [next(files) if isinstance(each, Source) else each for each in named]
    arguments = inputs, options or Options(), monitor or Monitor()
    if cluster is None:
        return run_batch(*arguments)
    from chcc.proving.cluster import run_on_cluster

    return run_on_cluster(*arguments, cluster)
