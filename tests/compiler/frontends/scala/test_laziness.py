"""Code is checked only where Scala evaluates it."""

import pytest
from scala import counterexamples, load

from chcc.frontends.scala.lowering import obligations

HEAD = "h: precondition of head"
# What follows `lazy val h = l.head`, and the false goals.
USES = {
    "0": [],
    "h": [HEAD],
    "if (l.isEmpty) 0 else h": [],
    "if (l.isEmpty) h else 0": [HEAD],
    "if (l.nonEmpty) h else if (x == 3) h else 0": [HEAD],
    "require(l.nonEmpty); h": [],
    "require(l.nonEmpty && h > 0); 1 / h": [],
    "require(h > 0); 0": [HEAD],
    "{ l }.ensuring(r => r.isEmpty || r.head == h)": [],
    "{ 0 }.ensuring(_ => h == h)": [HEAD],
    "l.map(_ - h)": [],
    "List(x).map(_ - h)": [HEAD],
    "l.headOption.getOrElse(h)": [HEAD],
    "lazy val k = h + 1; l.isEmpty || k > 0": [],
    "lazy val k = h + 1; l.nonEmpty || k > 0": [HEAD],
    "def g(y: Int) = { require(l.nonEmpty); h + y }; if (l.isEmpty) 0 else g(1)": [],
    "def g(y: Int) = h + y; g(1)": [HEAD],
    "def g(y: Int = h) = y; g(1)": [],
    "def g(y: Int = h) = y; g()": [HEAD],
    "lazy val p = { x }.ensuring(_ > 0); if (x > 0) p else 1": [],
    "lazy val p = { x }.ensuring(_ > 0); if (x >= 0) p else 1": ["p: postcondition"],
    "lazy val a: Int = if (x > 0) b else h; lazy val b: Int = if (x > 0) 1 else a; b": [HEAD],
    "lazy val g = (y: Int) => 1 / y; g(x)": ["g: division by zero"],
}


@pytest.mark.parametrize(("rest", "false"), USES.items(), ids=USES)
def test_a_lazy_val_is_checked_where_it_is_forced(rest, false):
    found = counterexamples(f"def f(l: List[Int], x: Int) = {{ lazy val h = l.head; {rest} }}")
    assert sorted(found) == false
    assert None not in found.values()


def test_a_lazy_member_answers_for_every_instance():
    text = "case class C(x: Int) { lazy val r = 10 / x }\ndef f = C(0).x"
    assert [each.summary for each in counterexamples(text).values()] == ["C(0).r"]


@pytest.mark.parametrize("access", ["private", "private[this]", "protected"])
def test_a_hidden_lazy_member_is_never_refuted(access):
    text = f"case class C(x: Int) {{ {access} lazy val r = 1 / x; def s = x == 0 || r > 0 }}"
    assert counterexamples(text) == {"r: division by zero": None}
    assert not load(text).exact


def test_a_lambda_that_may_not_be_applied_makes_the_clauses_inexact():
    assert not load("def f = List(1, 0).exists(1 / _ == 1)").exact
    assert load("def f = List(1, 0).exists(_ == 1)").exact


@pytest.mark.parametrize(
    "body",
    [
        "(x != 0) ==> (1 / x < 2)",
        "Some(x).getOrElse(1 / x) + Some(x).orElse(Some(1 / x)).get",
        "None[Int]().map(_ / x)",
        "List(1, 0).exists(1 / _ == 1)",
        "{ def g(y: Int = 1 / x) = y; g(1) }",
        "{ assert(x == x, 1 / x); decreases(1 / x) }",
    ],
)
def test_an_argument_that_is_not_evaluated_refutes_nothing(body):
    assert not any(counterexamples(f"def f(x: Int) = {body}").values())


def test_lazy_vals_that_force_each_other_do_not_blow_up(monkeypatch):
    monkeypatch.setattr(obligations, "_MOST_WAYS", 4)
    doubling = "".join(f"lazy val a{n + 1} = a{n} == a{n}; " for n in range(12))
    assert not load(f"def f(x: Int) = {{ lazy val a0 = x > 0; {doubling} a12 }}").module.goals
    (skipped,) = load(f"def f(x: Int) = {{ lazy val a0 = 1 / x > 0; {doubling} a12 }}").skipped
    assert "forced in over" in skipped.message
