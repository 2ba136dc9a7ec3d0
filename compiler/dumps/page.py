"""A pipeline's run as one self-contained web page.

The page gets data, not markup, and its script only ever sets text: users' names stay text.
"""

import json
from collections.abc import Sequence
from difflib import SequenceMatcher
from importlib.resources import files

from chcc.dumps.steps import describe, narrate
from chcc.ir.module import Clause, Module
from chcc.ir.text.printer import print_sections
from chcc.passes.kernel.kernel import Entry
from chcc.passes.manager import PassRun


def render_page(file: str, text: str, module: Module, runs: Sequence[PassRun]) -> str:
    """`module` is what `text` was lowered to."""
    items = _Items(file)
    start = runs[0].before if runs else module
    listing = items.listing(start, 0, ())
    stages = [{"name": "input", **_sizes(start), "rows": _aligned(listing, listing), "steps": []}]
    for number, run in enumerate(runs, 1):
        before, listing = listing, items.listing(run.after, number, run.log)
        stages.append(
            {
                "name": run.name,
                **_sizes(run.after),
                "seconds": run.seconds,
                "rows": _aligned(before, listing) if before != listing else None,
                "steps": list(narrate(run.log)),
            }
        )
    data = {"file": file, "source": text.split("\n"), "items": items.table, "stages": stages}
    template = files(__package__).joinpath("page.html").read_text("utf-8")
    return template.replace("$DATA", json.dumps(data).replace("<", "\\u003c"))


class _Items:
    """The declarations and clauses of all stages, each stored once."""

    def __init__(self, file: str) -> None:
        self.table: list[dict[str, object]] = []
        self._file = file
        self._numbers: dict[str, int] = {}
        self._made_by: dict[int, Entry] = {}
        self._shown: dict[int, Clause] = {}

    def listing(self, module: Module, stage: int, log: Sequence[Entry]) -> list[int]:
        self._made_by.update((label, entry) for entry in log for label in entry.children)
        printed = [item for section in print_sections(module)[1:] for item in section]
        self._shown.update((c.label, c) for _, c in printed if c and c.label is not None)
        for text, clause in printed:
            if text not in self._numbers:
                self._numbers[text] = len(self.table)
                self.table.append({"text": text, "stage": stage, **self._history(clause)})
        return [self._numbers[text] for text, _ in printed]

    def _history(self, clause: Clause | None) -> dict[str, object]:
        """The rules that made a clause from its nearest ancestors that some stage shows."""
        if clause is None:
            return {}
        rules: list[str] = []
        parents: list[int] = []
        pending = [] if clause.label is None else [clause.label]
        for label in pending:
            if entry := self._made_by.get(label):
                rules.insert(0, describe(entry.step))
                for parent in entry.parents:
                    (parents if parent in self._shown else pending).append(parent)
        # A step that rewrites many clauses at once does not say which came from which.
        parents = [n for n in parents if self._shown[n].span == clause.span] or parents
        span = clause.span
        return {
            "label": clause.label,
            "rules": list(dict.fromkeys(rules)),
            "parents": list(dict.fromkeys(parents)),
            "line": span.line if span and span.file == self._file else None,
        }


def _sizes(module: Module) -> dict[str, object]:
    return {"clauses": len(module.clauses), "predicates": len(module.predicates)}


def _aligned(before: list[int], after: list[int]) -> list[tuple[list[int], list[int]]]:
    """Both listings, cut into blocks that stand side by side."""
    opcodes = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    return [(before[a:b], after[c:d]) for _, a, b, c, d in opcodes]
