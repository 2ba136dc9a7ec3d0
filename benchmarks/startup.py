"""Times whole runs of chcc in units of U, the time of `python -c "import z3"`."""

import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Sequence

from benchmarks.measure import CHCC, UNIT, median_seconds
from benchmarks.report import table


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.startup", description=__doc__)
    parser.add_argument("file", help="an input whose goals all hold")
    parser.add_argument("--repeats", type=int, default=15, help="of each command (default: 15)")
    options = parser.parse_args(arguments)
    if options.repeats < 1:
        parser.error("--repeats must be positive")
    rows = []
    for words in (["--help"], ["-O", "list-elim", options.file], ["verify", options.file]):
        command = f"chcc {' '.join(words)}"
        try:
            seconds_per_unit, seconds = median_seconds([UNIT, [*CHCC, *words]], options.repeats)
        except subprocess.CalledProcessError as error:
            parser.exit(1, f"`{command}` exits with {error.returncode}\n")
        units = seconds / seconds_per_unit
        rows.append([f"`{command}`", f"{seconds:.3f}", f"{seconds_per_unit:.3f}", f"{units:.1f}"])
    print(table(["command", "median (s)", "U (s)", "in U"], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
