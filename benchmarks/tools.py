"""How each solver is called, and how its answer is read."""

import json
import math
import shutil
import sys
import sysconfig
import tempfile
import threading
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

import chcc
from benchmarks.measure import CHCC, Measurement, measure
from benchmarks.suite import ANSWERS, Run, Setting, Task
from chcc.solvers.installation import find_eldarica

HORN_TOOLS = ("chcc", "z3", "eldarica")
TOOLS = (*HORN_TOOLS, "cvc5")
GRACE_SECONDS = 3.0  # a tool may overrun by this much before it is killed

_CHECK_SECONDS = 120.0


def launcher(tool: str) -> Sequence[str] | None:
    """The command that starts a tool, if it is installed."""
    if tool == "chcc":
        return CHCC
    if tool == "z3":
        found = shutil.which("z3", path=sysconfig.get_path("scripts")) or shutil.which("z3")
        return [found] if found else None
    if tool == "cvc5":
        return [sys.executable, "-m", "benchmarks.inductive_cvc5"] if find_spec("cvc5") else None
    eld = find_eldarica()
    return [str(eld)] if eld else None


def reads(tool: str, task: Task) -> bool:
    return tool == "chcc" or task.path.endswith(".smt2")


def run_task(
    tool: str,
    task: Task,
    setting: Setting,
    cores: Sequence[int],
    unit: float,
    stop: threading.Event,
) -> Run:
    file = str(Path(setting.folder, task.path))
    with tempfile.TemporaryDirectory() as scratch:
        certificate = str(Path(scratch, "certificate.json"))
        if tool == "chcc":
            options = ["solve", "--timeout", str(setting.timeout), "--jobs", str(setting.cores)]
            options += ["--certificate", certificate] if setting.certificates else []
        elif tool == "cvc5":
            options = [str(setting.timeout)]
        elif tool == "z3":
            options = [f"-T:{math.ceil(setting.timeout)}"]
        else:
            options = [f"-t:{math.ceil(setting.timeout)}"]
        command = [*(launcher(tool) or [tool]), *options, file]
        result = measure(command, setting.timeout + GRACE_SECONDS, cores, stop)
        answer = answer_of(tool, result)
        checks = {}
        for smt in setting.certificates if tool == "chcc" and answer in ANSWERS else ():
            check = [*CHCC, "check", "--smt", smt, certificate, file]
            accepted = measure(check, _CHECK_SECONDS, cores, stop).status == 0
            checks[smt] = accepted and _claim(Path(certificate), file) == answer
    return Run(
        tool, task.path, answer, round(result.seconds, 4), round(result.megabytes, 1), unit, checks
    )


def answer_of(tool: str, result: Measurement) -> str:
    """A verdict after an error is none: Z3 skips the assertion that it cannot read."""
    for line in map(str.strip, result.output.splitlines()):
        if line in (*ANSWERS, "unknown", "timeout"):
            return line if line in ANSWERS else "unknown"
        if line.startswith(("(error", "error")):
            return "error"
    if result.status is None:
        return "unknown"
    return "error" if tool == "chcc" and result.status == 2 else "crash"


def _claim(certificate: Path, file: str) -> str:
    """The answer that an accepted certificate supports."""
    document = json.loads(certificate.read_text())
    is_refuted = bool(document["refutations"] or document.get("countermodels"))
    if document["unknown"] and not is_refuted:
        return "unknown"
    return "sat" if is_refuted == chcc.load(file).negated else "unsat"
