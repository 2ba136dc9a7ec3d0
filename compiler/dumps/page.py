"""A pipeline's run as one self-contained web page.

The page gets data, not markup, and its script only ever sets text: users' names stay text.
"""

import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from string import Template

from chcc.dumps.history import History
from chcc.dumps.steps import narrate
from chcc.inputs import Source
from chcc.ir.module import Module
from chcc.passes.manager import PassRun
from chcc.passes.workspace import Pass


def render_page(
    source: Source, start: Module, runs: Sequence[PassRun], passes: Mapping[str, Pass]
) -> str:
    """`start` is what the first pass was given."""
    history = History(source.name)
    stages = [{"name": "input", **_sizes(start), "listing": history.add(start, ()).listing}]
    for run in runs:
        listing, changes = history.add(run.after, run.log)
        stages.append(
            {
                "name": run.name,
                "summary": passes[run.name].summary,
                **_sizes(run.after),
                "seconds": run.seconds,
                "counters": run.counters,
                "steps": list(narrate(run.log)),
                "listing": listing,
                "changes": changes,
            }
        )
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


def _sizes(module: Module) -> dict[str, object]:
    return {"clauses": len(module.clauses), "predicates": len(module.predicates)}


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
