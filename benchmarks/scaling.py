"""Compiles generated inputs of two sizes, and compares the time and the memory.

The net ratios leave out the cost of the smallest input, so that start-up hides no growth.
"""

import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from benchmarks.generators import LANGUAGES, SHAPES, generate
from benchmarks.measure import CHCC, Measurement, measure
from benchmarks.report import table

_DEADLINE_SECONDS = 1800.0


def _compile(shape: str, language: str, size: int, repeats: int) -> Measurement:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "input" + LANGUAGES[language].suffix)
        file.write_text(generate(shape, language, size))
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
    add("--inputs", nargs="+", choices=SHAPES, default=list(SHAPES), help="(default: all)")
    add("--languages", nargs="+", choices=LANGUAGES, default=list(LANGUAGES), help="(default: all)")
    options = parser.parse_args(arguments)
    if min(options.size, options.factor, options.repeats) < 1:
        parser.error("--size, --factor and --repeats must be positive")
    sizes = 1, options.size, options.size * options.factor
    rows = []
    for language, shape in product(options.languages, options.inputs):
        name = f"{shape}, {language}"
        print(f"compiling {name}", file=sys.stderr, flush=True)
        runs = [_compile(shape, language, size, options.repeats) for size in sizes]
        rows.append([name, "seconds", *_ratios(*(run.seconds for run in runs))])
        rows.append([name, "megabytes", *_ratios(*(run.megabytes for run in runs))])
    print(table(["input", "cost", f"size {sizes[1]}", f"size {sizes[2]}", "ratio", "net"], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
