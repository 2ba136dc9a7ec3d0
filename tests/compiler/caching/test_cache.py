"""The cache answers what an edit has not touched, and nothing in it can change a verdict."""

import importlib
import json
import os
import random
from dataclasses import replace

import pytest
from programs import HARD_PL, LENGTH, MIXED_PL, NATURAL, SHORT

import chcc
from chcc.caching import digests
from chcc.caching.store import Store, digest
from chcc.passes.pipelines import PASSES
from chcc.passes.portfolio import DEDUCTION, ENGINES

APPEND = """\
app([], L, L).
app([X|A], B, [X|C]) :- app(A, B, C).
false :- app(A, B, C), len(A, I), len(B, J), len(C, K), K =\\= I + J. % adds
"""
DOUBLE = """\
twice(0, 0).
twice(N, D) :- N > 0, M is N - 1, twice(M, E), D is E + 2.
false :- twice(N, D), D < N. % grows
"""
SCALA = """
import stainless.lang._
object Edit {
  def first(n: BigInt): BigInt = { n + 1 } ensuring (_ > n)
  sealed trait Pile
  case class Bare() extends Pile
  case class On(rest: Pile) extends Pile
  def size(pile: Pile): BigInt = {
    pile match { case Bare() => BigInt(0); case On(rest) => 1 + size(rest) }
  } ensuring (_ >= 0)
  def down(n: BigInt): BigInt = {
    require(n >= 0)
    if (n < 2) n else down(n - 2)
  } ensuring (_ < 2)
}
"""


@pytest.fixture(scope="module", autouse=True)
def preloaded():
    """Otherwise each of the many child processes would import these."""
    for module in ["chcc.proving.recall", *(e.strategy.partition(":")[0] for e in ENGINES)]:
        importlib.import_module(module)
    list(PASSES.values())


@pytest.fixture
def verify(tmp_path):
    """With no `engines`, only the cache can settle a goal."""

    def run(text, *engines, name="a.pl", **settings):
        entrants = tuple(each for each in ENGINES if each.name in engines)
        options = chcc.Options(cache=str(tmp_path), entrants=entrants, certificate=True)
        report = chcc.verify(source := chcc.Source(name, text), replace(options, **settings))
        if any(goal.status != "unknown" for goal in report.goals):
            chcc.check(report.certificate, source)
        return report

    return run


def statuses(report):
    return {goal.name: goal.status for goal in report.goals}


def entries(tmp_path):
    return [path for path in tmp_path.glob("*/*") if not path.name.startswith(".")]


@pytest.mark.parametrize("engine", ["induction", "abstraction"])
def test_proofs_of_clauses_outlive_an_edit_elsewhere(verify, engine):
    assert verify(DOUBLE + LENGTH + APPEND + SHORT, engine, "refute").status == "refuted"
    edited = (
        DOUBLE.replace("E + 2", "E - 2") + "twice(-1, 7).\n" + LENGTH + NATURAL + APPEND + SHORT
    )
    assert statuses(verify(edited)) == {
        "grows": "unknown",
        "natural": "unknown",
        "adds": "proved",
        "short": "refuted",
    }


def test_only_the_edited_function_is_searched_again(verify):
    assert verify(SCALA, DEDUCTION.name, name="a.scala").status == "proved"
    added = "def more(pile: Pile): Boolean = { size(On(pile)) > 0 }.holds\n"
    edited = SCALA.replace("  def first", added + "def first").replace("n + 1", "n + 2")
    report = verify(edited, DEDUCTION.name, name="a.scala")
    searched = {
        goal.name.partition(":")[0] for goal in report.goals if goal.strategy == "deduction"
    }
    assert (report.status, searched) == ("proved", {"more", "first"})
    assert {"size", "down"} <= set(report.terminating)


def test_a_proof_is_tried_again_when_a_callee_changes(verify):
    def postcondition(step):
        text = f"""def next(n: BigInt): BigInt = n + {step}
        def skip(n: BigInt): BigInt = {{ next(next(n)) }} ensuring (_ > n + 1)"""
        goal = verify(text, DEDUCTION.name, "refute", name="a.scala").goal("skip: postcondition")
        return goal.status, goal.strategy == "cache"

    expected = [("proved", False), ("proved", True), ("refuted", False)]
    assert [postcondition(step) for step in (1, 5, 0)] == expected


@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("a.pl", DOUBLE, DOUBLE.replace("E + 2", "E - 2")),
        (
            "a.scala",
            *(f"def f(n: BigInt): BigInt = {{ n + {k} }} ensuring (_ > n)" for k in (1, 0)),
        ),
    ],
    ids=["clauses", "procedures"],
)
def test_entries_under_the_wrong_digest_prove_nothing(verify, monkeypatch, name, true, false):
    monkeypatch.setattr(
        digests, "digest", lambda first, *_: digest(isinstance(first, list) and first[:1])
    )
    engines = DEDUCTION.name, "induction", "refute"
    assert verify(true, *engines, name=name).status == "proved"
    assert verify(false, *engines, name=name).status == "refuted"
    assert verify(true, *engines, name=name).status == "proved"


def test_a_damaged_cache_costs_only_time(verify, tmp_path):
    expected = statuses(verify(MIXED_PL, "induction", "refute"))
    one, other, *rest = entries(tmp_path)
    one.write_bytes(one.read_bytes()[:-5] + b"\xff")
    other.unlink()
    os.mkfifo(other)
    for path in rest:
        path.unlink()
        path.mkdir()
    assert statuses(verify(MIXED_PL, "induction", "refute")) == expected


@pytest.mark.parametrize("seed", range(2))
def test_entries_of_the_wrong_shape_cost_only_time(verify, monkeypatch, seed):
    expected, read = statuses(verify(MIXED_PL, "induction", "refute")), Store.read

    def scrambled(data, dice):
        if dice.random() < 0.05:
            return dice.choice([None, -1, "x", [], {}])
        if isinstance(data, dict):
            return {key: scrambled(each, dice) for key, each in data.items()}
        return [scrambled(each, dice) for each in data] if isinstance(data, list) else data

    monkeypatch.setattr(Store, "read", lambda *args: scrambled(read(*args), random.Random(seed)))
    assert statuses(verify(MIXED_PL, "induction", "refute")) == expected


def test_a_failed_search_is_repeated_only_if_it_may_now_succeed(verify):
    def searches(text, timeout=50):
        report = verify(text, DEDUCTION.name, timeout=timeout)
        return "as before" not in report.goal("hard").reason

    assert searches(HARD_PL)
    assert not searches(LENGTH + NATURAL + HARD_PL)
    assert searches(HARD_PL, timeout=51)
    assert searches(HARD_PL + "false :- power(N, P), P < N. % lemma\n")


def test_unused_entries_expire_and_other_files_stay(tmp_path):
    store = Store(str(tmp_path))
    store.prepare()
    store.write("old", 1)
    (folder,) = tmp_path.iterdir()
    (folder / "mine").touch()
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    store.write("new", 2)
    store.prepare()
    assert (store.read("old"), store.read("new"), (folder / "mine").exists()) == (None, 2, True)


def test_the_command_line_keeps_a_cache(cli, tmp_path):
    (tmp_path / "a.pl").write_text(MIXED_PL)
    _, again = (cli("verify", "--json", "--cache=kept", ".") for _ in range(2))
    assert [goal["strategy"] for goal in json.loads(again.stdout)["goals"]] == ["cache"] * 2
    refused = cli("verify", "--cache=a.pl", "a.pl")
    assert refused.returncode == 2 and "cannot use a.pl as a cache" in refused.stderr
