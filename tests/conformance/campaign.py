"""The command line and the tally of a long comparison with a language's own implementation.

A language supplies `compare(seeds)`, which generates one program for each seed, runs the batch on
the implementation and on chcc's clauses, and yields an `Outcome` for each program.
"""

import argparse
from collections import Counter
from typing import NamedTuple

SAME = "same"  # every query that was decided gave what the implementation gave
REFUSED = "refused"  # by chcc
UNDECIDED = "undecided"  # no query was decided within its budget
INVALID = "invalid"  # the implementation rejects the program, and chcc guessed nothing
DIFFERENT = "different"  # a fault of chcc


class Outcome(NamedTuple):
    """What became of one program. The `detail` of a refusal is its reason, with no place."""

    seed: int
    kind: str
    detail: str = ""
    queries: int = 0  # how many were compared
    source: str = ""


def differences(outcomes):
    return [describe(each) for each in outcomes if each.kind == DIFFERENT]


def describe(outcome):
    return f"seed {outcome.seed}: {outcome.detail}\n{outcome.source}"


def main(compare, description, batch, arguments=None):
    """Run `compare` on `batch` seeds at a time. The exit code is 1 if any program differs."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--programs", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0, help="that of the first program")
    parser.add_argument("--stop", action="store_true", help="stop at the first difference")
    options = parser.parse_args(arguments)
    seeds = range(options.seed, options.seed + options.programs)
    batches = (seeds[start : start + batch] for start in range(0, len(seeds), batch))
    kinds, reasons, queries = Counter(), Counter(), 0
    for outcome in (outcome for each in batches for outcome in compare(each)):
        kinds[outcome.kind] += 1
        queries += outcome.queries
        if outcome.kind == REFUSED:
            reasons[outcome.detail] += 1
        elif outcome.kind == DIFFERENT:
            print(describe(outcome), flush=True)
            if options.stop:
                break
    for reason, count in reasons.most_common():
        print(f"{count:6} refused: {reason}")
    counts = (f"{kinds[kind]} {kind}" for kind in (SAME, REFUSED, INVALID, UNDECIDED, DIFFERENT))
    print(f"{kinds.total()} programs, {queries} queries: {', '.join(counts)}")
    return 1 if kinds[DIFFERENT] else 0
