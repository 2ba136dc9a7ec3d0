"""Eldarica, as a child process that neither outlives its caller nor its deadline."""

import math
import re
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from chcc.backends import smt2
from chcc.backends.smt2_symbols import Symbols
from chcc.ir.callgraph import components
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Module
from chcc.passes.findings import HornAnswer
from chcc.passes.kernel.smt import SmtError
from chcc.passes.outlines import Inference
from chcc.solvers.derivations import rebuild
from chcc.solvers.replies import ReplyReader

VARIANTS = ((), ("-abstract:off",), ("-abstract:oct",))

_MAX_REPLY = 16 * 2**20
# The solver gets a process group and a watchdog, which waits for its standard input to close.
# That happens when the caller is done, and also when the caller is killed.
_SUPERVISED = """
input=$1; shift; exec 3<&0
(read -r _ <&3; rm -f "$input"; kill -s KILL 0) &
ulimit -f 262144
exec "$@" "$input" </dev/null 3<&-
"""
_VERDICT = re.compile(r"^(sat|unsat)\s*$", re.MULTILINE)
_MODEL = re.compile(r"\s*\((.*?)^\)", re.MULTILINE | re.DOTALL)
_STEP = re.compile(r"^(\d{1,9}): (.*?)(?: -> ([\d, ]{1,4000}))?\r?$", re.MULTILINE)


@dataclass(frozen=True)
class Eldarica:
    """Each variant uses other templates for interpolation."""

    command: tuple[str, ...]

    def __call__(self, module: Module, seconds: float, variant: int = 0) -> HornAnswer:
        symbols = Symbols(module, anonymous=True)
        script = "\n".join(["(set-logic HORN)", *smt2.commands(module, symbols), "(check-sat)"])
        seconds = min(seconds, 1e6)
        options = ["-ssol", "-scex", f"-t:{math.ceil(seconds)}", *VARIANTS[variant % len(VARIANTS)]]
        reply = _run([*self.command, *options], script, seconds)
        verdict = _VERDICT.search(reply)
        if verdict:
            reader, witness = ReplyReader(module, symbols), reply[verdict.end() :]
            try:
                if verdict[1] == "unsat":
                    proof = _inferences(witness, reader)
                    return HornAnswer("unsat", refutation=rebuild(module, proof))
                if model := _MODEL.match(witness):
                    return HornAnswer("sat", reader.model(model[1]))
            except (CompileError, SmtError):
                pass
        return HornAnswer("unknown")


def _run(command: Sequence[str], script: str, seconds: float) -> str:
    """What the command prints for the script within `seconds`."""
    with (
        tempfile.NamedTemporaryFile("w", prefix="chcc-", suffix=".smt2", delete=False) as file,
        tempfile.TemporaryFile() as output,
    ):
        file.write(script)
        file.close()
        with (
            subprocess.Popen(
                ["/bin/sh", "-c", _SUPERVISED, "sh", file.name, *command],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            ) as process,
            suppress(subprocess.TimeoutExpired),
        ):
            process.wait(max(seconds, 0))
        Path(file.name).unlink(missing_ok=True)
        output.seek(0)
        return output.read(_MAX_REPLY).decode(errors="replace")


def _inferences(derivation: str, reader: ReplyReader) -> list[Inference]:
    """Read lines like `1: (p 3) -> 2, 5`. Step 0 is `false`."""
    atoms, premises = {}, {}
    for number, atom, below in _STEP.findall(derivation):
        atoms[int(number)] = reader.atom(atom)
        premises[int(number)] = [int(premise) for premise in re.findall(r"\d+", below)]
    position: dict[int, int] = {}
    steps: list[Inference] = []
    for part in components(premises):
        for number in part:
            known = tuple(position[p] for p in premises[number] if p in position)
            position[number] = len(steps)
            steps.append(Inference(atoms[number], known))
    return steps
