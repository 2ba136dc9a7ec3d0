"""Print the frontend's `library/members.txt`, from the real classes.

The argument is `frontends/library` of a checkout of Stainless.
"""

import sys
import tempfile
import textwrap

from tests.conformance.scala import scalac
from tests.conformance.scala.library import run
from tests.conformance.scala.library.dialects import PRIMITIVES

HEADER = """\
# The members that the real classes and their subclasses have. Such a member wins over an extension.
# `python -m tests.conformance.scala.library.members` writes this file."""

STANDARD = {
    **{name: [name] for name in (*PRIMITIVES.split(), "BigInt", "String")},
    "Array": ["Array[Int]"],
    "Function": ["Int => Int", "(Int, Int) => Int"],
    "Tuple": ["(Int, Int)"],
    "standard List": ["::[Int]"],
    "standard Option": ["Some[Int]"],
    "standard Either": ["Left[Int, Int]", "Right[Int, Int]"],
    "standard Set": ["Set[Int]"],
    "standard Map": ["Map[Int, Int]"],
}
STAINLESS = {
    "stainless List": ["stainless.collection.Cons[Int]"],
    "stainless Option": ["stainless.lang.Some[Int]"],
    "stainless Either": ["stainless.lang.Left[Int, Int]", "stainless.lang.Right[Int, Int]"],
    "stainless Set": ["stainless.lang.Set[Int]"],
    "stainless Map": ["stainless.lang.Map[Int, Int]"],
    "Bag": ["stainless.lang.Bag[Int]"],
    "ListMap": ["stainless.collection.ListMap[Int, Int]"],
}


def lines(compiler, classes):
    found = compiler.members([owner for owners in classes.values() for owner in owners], "Int")
    for key, owners in classes.items():
        names = " ".join(sorted({member.name for owner in owners for member in found[owner]}))
        wrapping = {"subsequent_indent": "  ", "break_on_hyphens": False}
        yield textwrap.fill(f"{key}: {names}", 100, **wrapping)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        stainless = lines(run.stainless(sys.argv[1], folder), STAINLESS)
        print(HEADER, *lines(scalac.shared(), STANDARD), *stainless, sep="\n")
