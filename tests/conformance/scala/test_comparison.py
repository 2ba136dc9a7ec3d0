"""The comparison must notice each way in which chcc can differ from Scala."""

import pytest

from tests.conformance.campaign import DIFFERENT, INVALID, REFUSED, SAME
from tests.conformance.scala.comparison import Case, judge, load
from tests.conformance.scala.generator import generate
from tests.conformance.scala.scalac import Rejection, Thrown

FAILING = "def q0: Int = { assert(1 > 2); 3 }"


@pytest.mark.parametrize(
    ("members", "reply", "kind"),
    [
        ("def q0: (Int, Boolean) = (1, true)", {"q0": ("Tuple2", 1, True)}, SAME),
        ("def q0: (Int, Boolean) = (1, true)", {"q0": ("Tuple2", 2, True)}, DIFFERENT),
        (FAILING, {"q0": Thrown("AssertionError")}, SAME),
        (FAILING, {"q0": Thrown("MatchError")}, DIFFERENT),
        (FAILING, {"q0": 3}, DIFFERENT),
        (f"{FAILING}; def q1: Int = 1", {"q1": Thrown("AssertionError")}, DIFFERENT),
        ("def q0: Int = 1", {"q0": Thrown("StackOverflowError")}, DIFFERENT),
        ("def q0: Int = 1", [Rejection("AmbiguousReferenceID", "")], DIFFERENT),
        ("def q0: Int = 1", [Rejection("OverrideErrorID", "")], INVALID),
        ("def q0: Int = nowhere", [Rejection("MissingIdentID", "")], INVALID),
        ("def q0: Int = nowhere", {"q0": 1}, REFUSED),
    ],
)
def test_a_reply_is_judged_against_the_clauses(members, reply, kind):
    case = Case(0, f"package p0\nobject Main {{ {members} }}\n", ["q0"])
    assert judge(case, load(case), reply).kind == kind


def test_a_seed_determines_its_program():
    programs = [generate(seed) for seed in range(200)]
    assert programs == [generate(seed) for seed in range(200)]
    assert all(queries for _, queries in programs)
