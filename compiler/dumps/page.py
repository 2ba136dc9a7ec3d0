"""A pipeline's run as one self-contained web page.

The page gets data, not markup, and its script only ever sets text: users' names stay text.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import NamedTuple

from chcc.dumps.history import History
from chcc.dumps.steps import narrate
from chcc.inputs import Source
from chcc.ir.module import Module
from chcc.passes.instrumentation import PassRun


class Section(NamedTuple):
    """The passes of a compile, an engine or an attempt. `start` is what the first was given."""

    title: str
    start: Module
    runs: Sequence[PassRun]
    notes: Sequence[str] = ()


def render_page(source: Source, sections: Sequence[Section], summaries: Mapping[str, str]) -> str:
    history = History(source.name)
    stages = [stage for each in sections for stage in _stages(each, history, summaries)]
    data = {
        "file": source.name,
        "source": source.text().split("\n"),
        "items": [vars(record) for record in history.records],
        "stages": stages,
    }
    return Template(_asset("page.html")).substitute(
        style=_asset("page.css"),
        script=_asset("page.js"),
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def _stages(
    section: Section, history: History, summaries: Mapping[str, str]
) -> Iterator[dict[str, object]]:
    yield {
        "name": section.title or "input",
        "summary": "\n".join(section.notes),
        **_sizes(section.start),
        "listing": history.add(section.start, ()).listing,
    }
    for run in section.runs:
        listing, changes = history.add(run.after, run.log)
        yield {
            "name": run.name,
            "summary": summaries.get(run.name, ""),
            **_sizes(run.after),
            "seconds": run.seconds,
            "counters": run.counters,
            "steps": list(narrate(run.log)),
            "listing": listing,
            "changes": changes,
        }


def _sizes(module: Module) -> dict[str, object]:
    return {"clauses": len(module.clauses), "predicates": len(module.predicates)}


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
