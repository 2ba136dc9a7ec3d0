"""A folder of labelled tasks, and the file in which their runs accumulate."""

import csv
import json
import random
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

ANSWERS = ("sat", "unsat")


class Task(NamedTuple):
    path: str  # relative to the folder
    expected: str  # sat, unsat, error or ?; or several, between bars

    def allows(self, answer: str) -> bool:
        labels = self.expected.split("|")
        return answer in labels or ("?" in labels and answer in ("sat", "unsat"))

    @property
    def family(self) -> str:
        return self.path.partition("/")[0] if "/" in self.path else "."


class Setting(NamedTuple):
    """Runs are comparable, and resumable, only under the same setting."""

    folder: str
    timeout: float
    cores: int
    certificates: tuple[str, ...]  # the SMT solvers that check them


class Run(NamedTuple):
    tool: str
    path: str
    answer: str  # sat, unsat, unknown, error (the input was refused) or crash
    seconds: float
    megabytes: float
    unit: float  # U when it ran
    checks: dict[str, bool]  # whether its certificate was accepted, for each SMT solver


def read_tasks(folder: Path) -> list[Task]:
    with (folder / "expected.tsv").open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        if not {"path", "expected"} <= set(rows.fieldnames or ()):
            raise ValueError(f"{file.name} needs the columns `path` and `expected`")
        tasks = [Task(row["path"], row["expected"]) for row in rows]
    for task in tasks:
        if not (folder / task.path).is_file():
            raise ValueError(f"{file.name} lists {task.path}, which does not exist")
    return tasks


def sample(tasks: list[Task], size: int | None, seed: int) -> list[Task]:
    """A larger sample with the same seed includes a smaller one."""
    chosen = set(random.Random(seed).sample(tasks, len(tasks))[:size])
    return [task for task in tasks if task in chosen]


class Journal:
    """A line of JSON for the setting, and then one for each finished run."""

    def __init__(self, path: Path, setting: Setting) -> None:
        self._path = path
        self.runs: dict[tuple[str, str], Run] = {}
        heading = json.dumps(setting._asdict())
        text = path.read_text() if path.exists() else ""
        lines = text.split("\n")[:-1]  # an interrupted write leaves a last line with no end
        if lines and lines[0] != heading:
            raise ValueError(f"{path} holds runs under another setting: {lines[0]}")
        for line in lines[1:]:
            run = Run(**json.loads(line))
            self.runs[run.tool, run.path] = run
        if not text.endswith("\n"):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("".join(f"{line}\n" for line in lines or [heading]))

    def add(self, run: Run) -> None:
        self.runs[run.tool, run.path] = run
        with self._path.open("a") as file:
            file.write(json.dumps(run._asdict()) + "\n")

    def of(self, tool: str, tasks: Iterable[Task]) -> list[tuple[Task, Run]]:
        return [(t, self.runs[tool, t.path]) for t in tasks if (tool, t.path) in self.runs]
