"""Compare each member of chcc's prelude with the library that it stands for, on edge cases.

A first argument FOLDER is `frontends/library` of a checkout of Stainless. Without it, the library
is Scala's own. Each program calls one member, and its seed is its place in the list of members.
`--calls N` limits the calls of each member, and `--only TEXT` selects members by their titles.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.conformance import campaign
from tests.conformance.scala import scalac
from tests.conformance.scala.library import calls, run
from tests.conformance.scala.library.dialects import STAINLESS, STANDARD

BATCH = 100


def main(arguments):
    library = arguments.pop(0) if arguments and not arguments[0].startswith("-") else None
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--calls", type=int, default=60)
    parser.add_argument("--only", default="")
    options, others = parser.parse_known_args(arguments)
    if library and not Path(library, "stainless").is_dir():
        parser.error(f"{library} has no folder `stainless`")
    with tempfile.TemporaryDirectory() as folder:
        compiler = run.stainless(library, folder) if library else scalac.shared()
        cases = calls.cases(compiler, STAINLESS if library else STANDARD, options.calls)
        cases = [case for case in cases if options.only in case.source.partition("\n")[0]]

        def compare(seeds):
            return run.compare(compiler, [case for case in cases if case.seed in seeds])

        return campaign.main(compare, __doc__, BATCH, others)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
