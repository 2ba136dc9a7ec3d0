"""Puts many random programs through the differential checks.

    python -m tests.differential.long_run --count 10000 --jobs 2

A seed names a program: `--first SEED --count 1 --show` prints it and repeats its run.
Exits with 1 if chcc was wrong or crashed.
"""

import argparse
import signal
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

from chcc.ir.text import print_ir
from tests.differential.checks import CHECKS, Comparison, Wrong
from tests.differential.generator import Generator

PATIENCE = 10  # seconds of processor time for one check, far above the usual


class Overrun(BaseException):
    """No `except Exception` on the way may swallow it."""


def overrun(*_):
    raise Overrun


def examine(comparison, checks):
    """The counts of a comparison, and a report for each check that failed."""
    reports = []
    signal.signal(signal.SIGPROF, overrun)
    for check in checks:
        start = time.process_time()
        try:
            signal.setitimer(signal.ITIMER_PROF, PATIENCE)
            comparison.run(check)
        except Overrun:
            comparison.counts["overruns"] += 1
            reports.append(f"{check}: {traceback.format_exc()}")
        except Exception as error:  # noqa: BLE001 - reported, and the run goes on
            comparison.counts["wrong" if isinstance(error, Wrong) else "crashes"] += 1
            reports.append(f"{check}: {traceback.format_exc(-3)}")
        signal.setitimer(signal.ITIMER_PROF, 0)
        comparison.counts[f"seconds in {check}"] += time.process_time() - start
    return comparison.counts, reports


def examine_seed(options, seed):
    module = Generator(seed).module()
    if options.show:
        print(print_ir(module))
    checks = [options.checks[seed % len(options.checks)]] if options.rotate else options.checks
    return examine(Comparison(module, seed), checks)


def results(options, seeds):
    """Z3 can crash its process. The seed that was due then runs alone, to see if it was the one."""
    alone = False
    while seeds:
        try:
            with ProcessPoolExecutor(options.jobs) as pool:
                batch = seeds[:1] if alone else seeds
                for seed, result in zip(batch, pool.map(partial(examine_seed, options), batch)):
                    yield f"seed {seed}", result
                    seeds = seeds[1:]
            alone = False
        except BrokenProcessPool:
            if alone:
                yield f"seed {seeds[0]}", (Counter({"dead processes": 1}), ["the process died"])
                seeds = seeds[1:]
            alone = not alone


def summarize(results):
    """Print the reports of (name, result) pairs as they come, and give the exit status."""
    totals = Counter(wrong=0, crashes=0)
    for name, (counts, reports) in results:
        totals.update(counts, programs=1)
        for report in reports:
            print(f"{name}: {report}", flush=True)
        if totals["programs"] % 100 == 0:
            print(f"{totals['programs']} programs, {totals['wrong']} wrong", flush=True)
    for name, number in sorted(totals.items()):
        print(f"{round(number):8} {name}")
    return 1 if totals["wrong"] or totals["crashes"] else 0


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--checks", nargs="+", choices=CHECKS, default=CHECKS)
    parser.add_argument("--rotate", action="store_true", help="one check for each program, in turn")
    parser.add_argument("--show", action="store_true", help="print each program")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count)
    return summarize(results(options, seeds))


if __name__ == "__main__":
    sys.exit(main())
