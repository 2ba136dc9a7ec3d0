"""Measures how soon input past a limit is refused, and what a large ordinary input costs.

The exit code is 1 if any input misses its target.
"""

import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import CHCC, Measurement, measure
from benchmarks.report import table


class Target(NamedTuple):
    status: int
    seconds: float
    megabytes: float


class Shape(NamedTuple):
    """An input that can be made as long as one likes."""

    suffix: str
    name: str
    text: Callable[[int], str]  # of about so many bytes
    target: Target


REFUSAL = Target(status=2, seconds=2, megabytes=300)
LOADING = Target(status=0, seconds=600, megabytes=1000)


def _nested(suffix: str, frame: str, opening: str, core: str, closing: str = "") -> Shape:
    """`opening` again and again around `core`, in place of the `@` of `frame`."""

    def text(size: int) -> str:
        depth = size // len(opening + closing)
        return frame.replace("@", opening * depth + core + closing * depth) + "\n"

    return Shape(suffix, f"`{opening * 2}...`".replace("|", r"\|"), text, REFUSAL)


def _listed(suffix: str, name: str, frame: str, line: str, target: Target = LOADING) -> Shape:
    """`line` again and again. Its fields are its number, the next one, and their last digits."""

    def text(size: int) -> str:
        lines: list[str] = []
        while size > 0:
            n = len(lines)
            lines.append(line.format(n, n + 1, n % 10, (n + 1) % 10))
            size -= len(lines[-1]) + 1
        return frame.replace("@", "\n".join(lines)) + "\n"

    return Shape(suffix, name, text, target)


_PROLOG = "false :- X = @."
_SMTLIB = "(declare-fun p (Int) Bool) (assert (forall ((x Int)) (=> @ (p x))))"
_IR = "chc 1. goal g. false [g] :- exists x: int { @ }."
_JSON = '{"format": "chcc-ir", "version": 1, "clauses": @}'
_SCALA = "object A { def f(x: BigInt): BigInt = { @ }.ensuring(_ == x) }"

SHAPES = (
    _nested(".pl", _PROLOG, "p(", "a", ")"),
    _nested(".pl", _PROLOG, "[", "a", "]"),
    _nested(".pl", _PROLOG, "[a|", "[]", "]"),
    _nested(".pl", _PROLOG, "- ", "1"),
    _nested(".pl", _PROLOG, "a^", "a"),
    _nested(".pl", _PROLOG, "1*", "1"),
    _nested(".pl", _PROLOG, "1+", "1"),
    _nested(".pl", "false :- X = [@].", "1,", "1"),
    _nested(".pl", "false :- @.", "1>0->true;", "true"),
    _nested(".pl", _PROLOG, "9", "9"),
    _nested(".smt2", _SMTLIB, "(not ", "true", ")"),
    _nested(".smt2", _SMTLIB, "(let ((x x)) ", "true", ")"),
    _nested(".smt2", _SMTLIB.replace("@", "(= x @)"), "9", "9"),
    _nested(".smt2", _SMTLIB.replace("@", "(= x (- @))"), "x ", "x"),
    _listed(".smt2", "distinct terms", _SMTLIB.replace("@", "(and @)"), "(< x {0})", REFUSAL),
    _nested(".chc", _IR, "(", "true", ")"),
    _nested(".chc", _IR, "not ", "true"),
    _nested(".chc", _IR, "x*", "x = 0"),
    _nested(".chc", _IR, "x-x+", "x = 0"),
    _nested(".json", _JSON, "[", "", "]"),
    _nested(".json", _JSON, '{"a":', "0", "}"),
    _nested(".json", _JSON, "9", "9"),
    _nested(".scala", _SCALA, "f(", "x", ")"),
    _nested(".scala", _SCALA, "(", "x", ")"),
    _nested(".scala", _SCALA, "{", "x", "}"),
    _nested(".scala", _SCALA, "x+", "x"),
    _nested(".scala", _SCALA, "if (x > 0) x else ", "x"),
    _listed(".pl", "facts of numbers", "@\nfalse :- edge(X, X).", "edge({0}, {1})."),
    _listed(".pl", "facts of atoms", "@\nfalse :- parent(X, X).", "parent(p{0}, p{1})."),
    _listed(
        ".pl", "facts with lists", "@\nfalse :- row(_, _, []).", "row({0}, k{2}, [{2},{3},{1}])."
    ),
    _listed(
        ".smt2", "facts of numbers", "(declare-fun e (Int Int) Bool) @", "(assert (e {0} {1}))"
    ),
)


def _run(shape: Shape, size: int) -> Measurement:
    """A refusal is timed on the command line. Loading is the library's `load`, with no passes."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "input" + shape.suffix)
        file.write_text(shape.text(size))
        load = (sys.executable, "-c", "import chcc, sys; chcc.load(sys.argv[1])")
        command = CHCC if shape.target is REFUSAL else load
        return measure([*command, str(file)], deadline=max(10, shape.target.seconds))


def _meets(run: Measurement, target: Target) -> bool:
    is_cheap = run.seconds <= target.seconds and run.megabytes <= target.megabytes
    return run.status == target.status and is_cheap


def main(arguments: Sequence[str] | None = None) -> int:
    suffixes = list(dict.fromkeys(shape.suffix for shape in SHAPES))
    parser = ArgumentParser("python -m benchmarks.limits", description=__doc__)
    add = parser.add_argument
    add("--bytes", type=int, default=6_000_000, help="of each input (default: 6000000)")
    add("--suffixes", nargs="+", choices=suffixes, default=suffixes, help="(default: all)")
    add("--only", choices=["refusal", "loading"], help="one kind of input (default: both)")
    options = parser.parse_args(arguments)
    if options.bytes < 1:
        parser.error("--bytes must be positive")
    skipped = {"refusal": LOADING, "loading": REFUSAL}.get(options.only)
    rows = []
    for shape in SHAPES:
        if shape.suffix in options.suffixes and shape.target is not skipped:
            run = _run(shape, options.bytes)
            status = "killed" if run.status is None else str(run.status)
            verdict = "met" if _meets(run, shape.target) else "missed"
            costs = f"{run.seconds:.2f}", f"{run.megabytes:.0f}"
            rows.append([shape.suffix, shape.name, status, *costs, verdict])
    print(table(["suffix", "input", "exit code", "seconds", "megabytes", "target"], rows))
    return int(any(row[-1] == "missed" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
