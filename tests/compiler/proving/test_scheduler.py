"""Whatever an entrant does, it costs only its own attempt."""

from dataclasses import replace

import pytest
from entrants import Doubter, Sleeper, lineup
from programs import FOUR_GOALS

import chcc
from chcc.ir.module import Goal

SOURCE = chcc.Source("four.chc", FOUR_GOALS)
SETTLED = {"a": "refuted", "b": "proved", "c": "proved", "d": "proved"}


def race(*names, source=SOURCE, **options):
    return chcc.verify(source, chcc.Options(entrants=lineup(*names), **options))


def statuses(report):
    return {goal.name: goal.status for goal in report.goals}


def test_findings_of_several_entrants_add_up():
    report = race("proves", "refutes")
    assert statuses(report) == SETTLED
    assert (report.status, report.answer) == ("refuted", "unsat")
    assert report.goal("a").counterexample.values == (("X", "3"),)
    assert [goal.strategy for goal in report.goals] == ["refutes", "proves", "proves", None]


def test_each_fault_costs_only_its_attempt():
    faults = {
        "raises": "ZeroDivisionError: planted",
        "segfaults": "signal 11",
        "is_killed": "signal 9",
        "exits": "status 5",
        "no_such_strategy": "AttributeError",
        "yields_rubbish": "no finding",
        "yields_the_unpicklable": "pickle",
        "refutes_falsely": "violates a constraint",
    }
    report = race(*faults, "proves")
    assert statuses(report) == SETTLED | {"a": "unknown"}
    assert report.goal("a").reason == "every strategy gave up or crashed"
    for attempt in report.attempts[:-1]:
        assert faults[attempt.strategy] in attempt.fault


def test_a_hanging_entrant_is_paused_to_make_room():
    report = race("hangs", "watches_its_rival", "refutes", jobs=1)
    assert statuses(report) == SETTLED


def test_entrants_see_what_is_settled():
    assert statuses(race("waits_for_the_refutation", "refutes")) == SETTLED


def test_a_time_out_keeps_the_settled_goals():
    report = race("hangs", "proves", timeout=3)
    assert statuses(report) == SETTLED | {"a": "unknown"}
    assert report.goal("a").reason == "timed out"


def test_the_hungriest_entrant_is_ended_at_the_memory_limit():
    report = race("proves", "hoards", memory_limit=600)
    assert [attempt.outcome for attempt in report.attempts] == ["finished", "out of memory"]
    assert (report.goal("a").reason, report.goal("b").status) == ("out of memory", "proved")


def test_entrants_have_room_for_deep_values():
    assert race("recurses").goal("b").status == "proved"


def test_the_smallest_counterexample_is_kept():
    assert race("refutes_twice").goal("a").counterexample.summary == "X = 1"


@pytest.mark.parametrize("order", [1, -1])
def test_a_goal_both_proved_and_refuted_is_no_verdict(order):
    with pytest.raises(chcc.InternalError, match="both proved"):
        race(*["proves_the_false_goal", "refutes"][::order], jobs=1)


def test_solve_stops_at_the_first_refutation():
    report = race("refutes", "hangs", verdict_only=True, timeout=600)
    assert (report.answer, report.goal("b").reason) == ("unsat", "not attempted to the end")


def test_only_the_wanted_goals_are_waited_for():
    assert statuses(race("proves", "hangs", goals=("c",), timeout=600)) == {"c": "proved"}


def test_a_goal_that_needs_a_false_one_is_unknown():
    module = chcc.load(SOURCE).module
    module = replace(module, goals=(*module.goals[:3], Goal("d", needs=("a",))))
    report = race("proves", "refutes", "hangs", source=module, timeout=600)
    assert statuses(report) == SETTLED | {"d": "unknown"}
    assert report.goal("d").reason == "it needs a, which does not hold"


def test_a_refutation_that_the_source_does_not_confirm_is_unknown():
    module = chcc.load(SOURCE).module
    report = race("proves", "refutes", source=chcc.Program(module, Doubter(module), exact=False))
    assert report.answer == "unknown"
    assert "does not confirm" in report.goal("a").reason


def test_a_presenter_that_hangs_is_cut_off():
    module = chcc.load(SOURCE).module
    report = race("refutes", source=chcc.Program(module, Sleeper(module)), timeout=2)
    assert (report.answer, report.reason) == ("unknown", "timed out")


def test_explain_shows_lemmas_and_hints():
    report = race("gets_stuck", explain=True)
    assert report.goal("b").hints == ("try a bound on p\nfalse :- p(X: int), {X > 3}.",)
    assert report.goal("c").lemmas == ("false :- p(X: int), {X < 1}.",)
