"""Short runs of the comparisons with real Scala. `run.py` and `library` make the long ones."""

from collections import Counter

import pytest

from chcc.frontends.scala.project import LIBRARY
from tests.conformance.campaign import INVALID, SAME, differences
from tests.conformance.scala import run, scalac
from tests.conformance.scala.library import calls, members
from tests.conformance.scala.library import run as library
from tests.conformance.scala.library.dialects import STANDARD

pytestmark = pytest.mark.scalac


def test_random_programs_mean_what_they_mean_in_scala():
    outcomes = list(run.compare(range(100)))
    assert differences(outcomes) == []
    kinds = Counter(outcome.kind for outcome in outcomes)
    assert kinds[INVALID] <= 10, "the generator writes too much that Scala rejects"
    assert kinds[SAME] >= 70, "too few programs were compared"


def test_the_prelude_agrees_with_the_standard_library():
    sample = calls.cases(scalac.shared(), STANDARD, most=8)[::6]
    outcomes = list(library.compare(scalac.shared(), sample))
    assert differences(outcomes) == []
    assert sum(outcome.kind == SAME for outcome in outcomes) >= 30, "too few members were compared"


def test_the_table_of_members_is_the_standard_library_s():
    table = (LIBRARY / "members.txt").read_text()
    assert "\n".join(members.lines(scalac.shared(), members.STANDARD)) in table
