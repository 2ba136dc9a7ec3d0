"""Compare chcc's clauses with the real Scala compiler on random programs.

`--features a,b` draws from those features only.
"""

import argparse
import sys
from functools import partial

from tests.conformance import campaign
from tests.conformance.scala import comparison, scalac
from tests.conformance.scala.generator import FEATURES, generate

BATCH = 100


def compare(seeds, features=tuple(FEATURES)):
    cases = [comparison.Case(seed, *generate(seed, features)) for seed in seeds]
    for case, reply in zip(cases, comparison.run(scalac.shared(), cases)):
        yield comparison.judge(case, comparison.load(case), reply)


def main():
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--features", type=lambda text: text.split(","), default=list(FEATURES))
    options, others = parser.parse_known_args()
    description = f"{__doc__} There are: {', '.join(FEATURES)}."
    if unknown := set(options.features) - set(FEATURES):
        parser.error(f"no such feature: {', '.join(sorted(unknown))}")
    return campaign.main(partial(compare, features=options.features), description, BATCH, others)


if __name__ == "__main__":
    sys.exit(main())
