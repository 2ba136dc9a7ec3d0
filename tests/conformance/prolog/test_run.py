from collections import Counter

import pytest

from tests.conformance.campaign import DIFFERENT, INVALID, REFUSED, SAME, differences
from tests.conformance.prolog.programs import program
from tests.conformance.prolog.run import compare, judge


@pytest.mark.swipl
def test_random_programs_mean_what_they_do_in_swi_prolog():
    outcomes = list(compare(range(40)))
    assert differences(outcomes) == []
    assert Counter(outcome.kind for outcome in outcomes)[SAME] >= 20


def test_a_seed_gives_one_program():
    assert program(7) == program(7) != program(8)


@pytest.mark.parametrize(
    ("source", "expected", "kind"),
    [
        ("ff1 :- 1 < 2.", {"ff1": True}, SAME),
        ("ff1 :- 1 < 2.", {"ff1": False}, DIFFERENT),
        ("ff1 :- 1 < 2.", {}, DIFFERENT),
        ("ff1 :- 1 < 2.", None, DIFFERENT),
        ("ff1 :- !.", {"ff1": True}, REFUSED),
        ("ff1 :- (.", None, INVALID),
    ],
)
def test_outcomes(source, expected, kind):
    assert judge(source, expected)[0] == kind
