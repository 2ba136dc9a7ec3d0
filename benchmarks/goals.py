"""Counts the goals that chcc proves in some files or folders, and times each file."""

import json
import subprocess
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import Any

from benchmarks.measure import CHCC
from benchmarks.report import table


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.goals", description=__doc__)
    parser.add_argument("paths", nargs="+", help="each gets a row")
    parser.add_argument("--timeout", default="30", help="seconds for each file (default: 30)")
    parser.add_argument("--total", action="store_true", help="count termination among the goals")
    options = parser.parse_args(arguments)
    flags = ["--json", "--jobs", "1", "--timeout", options.timeout, *["--total"] * options.total]
    rows = []
    for path in options.paths:
        run = subprocess.run([*CHCC, "verify", *flags, path], capture_output=True, check=False)
        rows.append([path, *_row([json.loads(line) for line in run.stdout.splitlines()])])
    columns = ["files read", "proved", "refuted", "goals", "goals proved", "by deduction"]
    print(table(["input", *columns, "median (s)"], rows))
    return 0


def _row(reports: list[dict[str, Any]]) -> list[str]:
    read = [report for report in reports if report["status"] != "error"]
    files = Counter(report["status"] for report in read)
    goals = [goal for report in read for goal in report["goals"]]
    proved = [goal for goal in goals if goal["status"] == "proved"]
    deduced = sum(goal.get("strategy") == "deduction" for goal in proved)
    counts = files["proved"], files["refuted"], len(goals), len(proved), deduced
    seconds = f"{median(report['seconds'] for report in read):.2f}" if read else "-"
    return [f"{len(read)} of {len(reports)}", *map(str, counts), seconds]


if __name__ == "__main__":
    sys.exit(main())
