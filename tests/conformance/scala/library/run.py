"""Runs the calls of a library's members in real Scala and on chcc's clauses."""

import re
from pathlib import Path

from tests.conformance.campaign import Outcome
from tests.conformance.scala import comparison
from tests.conformance.scala.scalac import Scalac


def compare(scalac, cases):
    """The `Outcome` of each case. Scala compiles only those that chcc reads, which are few."""
    loaded = [(case, comparison.load(case)) for case in cases]
    yield from (program for _, program in loaded if isinstance(program, Outcome))
    accepted = [(case, program) for case, program in loaded if not isinstance(program, Outcome)]
    replies = comparison.run(scalac, [case for case, _ in accepted])
    for (case, program), reply in zip(accepted, replies):
        yield comparison.judge(case, program, reply)


def stainless(library, folder):
    """A compiler that links with a copy of Stainless's library, whose contracts are checked."""
    classes, copies = Path(folder, "classes"), []
    classes.mkdir()
    for number, file in enumerate(sorted(Path(library).rglob("*.scala"))):
        text = re.sub(r"(?m)^import .*StaticChecks.*", "", file.read_text())
        # A quantifier that cannot be run is no failure of its caller.
        text = re.sub(r"""sys\.error\("Can't execute.*"\)""", "???", text)
        copies.append(Path(folder, str(number), file.name))
        copies[-1].parent.mkdir()
        copies[-1].write_text(text)
    scalac = Scalac(classes)
    if errors := scalac.compile(copies, classes):
        raise SystemExit(f"the library in {library} does not compile: {errors}")
    return scalac
