import pytest

from tests.conformance.campaign import DIFFERENT, REFUSED, SAME, differences
from tests.conformance.smtlib.run import compare, judge
from tests.conformance.smtlib.scripts import script

FALSE = "(set-logic ALL)(declare-const a Int)(assert (not (= a 1)))(check-sat)"


def test_random_scripts_get_no_answer_that_z3_or_cvc5_contradicts():
    outcomes = list(compare(range(6)))
    assert differences(outcomes) == []
    assert REFUSED not in {outcome.kind for outcome in outcomes}


def test_a_seed_gives_one_script():
    assert script(7) == script(7) != script(8)


@pytest.mark.parametrize(("twin", "kind"), [(FALSE, SAME), ("(assert false)", DIFFERENT)])
def test_a_peer_that_disagrees_is_noticed(twin, kind):
    assert judge(FALSE, twin, seconds=60)[0] == kind
