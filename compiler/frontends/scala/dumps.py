"""Shows what the phases do to a file."""

import sys
from collections.abc import Collection, Iterator
from itertools import pairwise

from chcc.frontends.program import Settings
from chcc.frontends.scala.pipeline import PHASES, TYPING, compile_source
from chcc.frontends.scala.printer import print_unit
from chcc.frontends.scala.unit import Unit


def phase_summaries() -> dict[str, str]:
    """The first sentence of each phase's docstring, by name, in their order."""
    found = {TYPING: "Resolves names and infers types."}
    for phase in PHASES:
        found[phase.__name__] = (sys.modules[phase.__module__].__doc__ or "").partition("\n")[0]
    return found


def phase_dumps(
    text: str, file: str, settings: Settings, before: Collection[str], after: Collection[str]
) -> Iterator[tuple[str, str]]:
    """A title and the core, for each of the named points between phases."""
    following = dict(pairwise(phase_summaries()))
    printed: dict[str, str] = {}

    def watch(phase: str, unit: Unit) -> None:
        if phase in after or following.get(phase) in before:
            printed[phase] = print_unit(unit)  # skipping a function starts again: the last run wins

    compile_source(text, file, settings, watch)
    for phase, core in printed.items():
        if phase in after:
            yield f"after {phase}", core
        if following.get(phase) in before:
            yield f"before {following[phase]}", core
