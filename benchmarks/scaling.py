"""Compiles generated inputs of two sizes, and compares the time and the memory.

The net ratios leave out the cost of the smallest input, so that start-up hides no growth.
"""

import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.measure import CHCC, Measurement, measure
from benchmarks.report import table

_DEADLINE_SECONDS = 1800.0
_PRELUDE = """(set-logic HORN)
(declare-datatypes ((L 0)) (((nil) (cons (hd Int) (tl L)))))
"""


def _assert(formula: str) -> str:
    return f"(assert (forall ((x Int) (m Int) (n Int) (a L) (b L)) {formula}))\n"


def _length(name: str, step: int = 1) -> str:
    return f"(declare-fun {name} (L Int) Bool)\n(assert ({name} nil 0))\n" + _assert(
        f"(=> ({name} a n) ({name} (cons x a) (+ n {step})))"
    )


def _keeps_length(function: str, length: str) -> str:
    return _assert(f"(=> (and ({function} a b) ({length} a m) ({length} b n)) (= m n))")


def _mapping(name: str, cases: Sequence[tuple[str, str]]) -> str:
    """A function on lists, with a clause for each guard on an element `x` and its image."""
    rules = (
        _assert(f"(=> (and {guard} ({name} a b)) ({name} (cons x a) (cons {image} b)))")
        for guard, image in cases
    )
    return f"(declare-fun {name} (L L) Bool)\n(assert ({name} nil nil))\n" + "".join(rules)


def contracts(size: int) -> str:
    """Independent functions, each with its own measure and contract."""
    return _PRELUDE + "".join(
        _length(f"len{n}", n + 1)
        + _mapping(f"shift{n}", [("true", f"(+ x {n})")])
        + _keeps_length(f"shift{n}", f"len{n}")
        for n in range(size)
    )


def cases(size: int) -> str:
    """One function with many clauses, and one contract."""
    table = _mapping("recode", [(f"(= x {n})", str(2 * n)) for n in range(size)])
    return _PRELUDE + _length("len") + table + _keeps_length("recode", "len")


def chain(size: int) -> str:
    """Many functions, each of which calls the one before, and one contract on the last."""
    stages = "".join(
        f"(declare-fun stage{n + 1} (L L) Bool)\n"
        + _assert(f"(=> (stage{n} a b) (stage{n + 1} (cons x a) (cons (+ x {n}) b)))")
        for n in range(size)
    )
    first = _mapping("stage0", [("true", "x")])
    return _PRELUDE + _length("len") + first + stages + _keeps_length(f"stage{size}", "len")


GENERATORS: dict[str, Callable[[int], str]] = {
    "contracts": contracts,
    "cases": cases,
    "chain": chain,
}


def _compile(text: str, repeats: int) -> Measurement:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "input.smt2")
        file.write_text(text)
        runs = [measure([*CHCC, str(file)], _DEADLINE_SECONDS) for _ in range(repeats)]
    if failed := [run for run in runs if run.status != 0]:
        sys.exit(f"chcc did not compile a generated input: its exit status is {failed[0].status}")
    return min(runs, key=lambda run: run.seconds)


def _ratios(base: float, small: float, large: float) -> list[str]:
    net = f"{(large - base) / (small - base):.1f}" if small > 1.1 * base else "-"
    return [f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}", net]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.scaling", description=__doc__)
    add = parser.add_argument
    add("--size", type=int, default=20, help="of the smaller input (default: 20)")
    add("--factor", type=int, default=10, help="by which the other is larger (default: 10)")
    add("--repeats", type=int, default=3, help="runs of each, of which the fastest counts")
    add("--inputs", nargs="+", choices=GENERATORS, default=list(GENERATORS), help="(default: all)")
    options = parser.parse_args(arguments)
    if min(options.size, options.factor, options.repeats) < 1:
        parser.error("--size, --factor and --repeats must be positive")
    sizes = 1, options.size, options.size * options.factor
    rows = []
    for name in options.inputs:
        print(f"compiling {name}", file=sys.stderr, flush=True)
        runs = [_compile(GENERATORS[name](size), options.repeats) for size in sizes]
        rows.append([name, "seconds", *_ratios(*(run.seconds for run in runs))])
        rows.append([name, "megabytes", *_ratios(*(run.megabytes for run in runs))])
    print(table(["input", "cost", f"size {sizes[1]}", f"size {sizes[2]}", "ratio", "net"], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
