"""Counterexamples and lemmas, as Scala."""

import pytest
from scala import counterexamples, load


def only(text):
    (found,) = counterexamples(text).values()
    return found


def test_a_postcondition_shows_the_result_and_the_conjunct():
    found = only("""
        def f(l: List[BigInt]) = { require(l == List(1, 2)); l.tail }
          .ensuring(res => res.size <= 2 && res.size == l.size)
    """)
    assert found.summary == "f(List(1, 2))"
    assert found.values == (("l", "List(1, 2)"),)
    assert found.details == (
        "returns List(2)",
        "`res.size == l.size` is false",
        "its left side is 1, and its right side is 2",
    )


def test_a_precondition_shows_the_call():
    found = only("""
        def g(a: Int)(b: Boolean) = { require(a != 4); a }
        def f(x: Int) = g(x + 1)(true)
    """)
    assert found.summary == "f(3)"
    assert found.details == (
        "`g(x + 1)(true)` breaks the precondition of g",
        "the call is g(4)(true)",
    )


def test_a_match_shows_its_subject():
    found = only("def f(o: Option[Int]) = (o, 1) match { case (Some(_), _) => 1 }")
    assert found.details == ("no case fits `(o, 1)`", "the value is (None(), 1)")


def test_a_forall_shows_its_witness():
    found = only("def f = { forall((a: BigInt) => a != 3) }.holds")
    assert found.details[-1] == "`forall((a: BigInt) => a != 3)` is false, for a = 3"


@pytest.mark.parametrize(
    ("text", "call"),
    [
        ("case class P(x: Int) { def f(y: Int) = assert(x != 1 || y != 2) }", "P(1).f(2)"),
        (
            "enum C { case R, G }\ndef f(c: C, unused: (Int, C)) = assert(c == C.R)",
            "f(C.G, (0, C.R))",
        ),
        ('def f(x: BigInt) = assert(x != BigInt("5000000000"))', 'f(BigInt("5000000000"))'),
        ("def f(x: Int) = { def g(y: Int) = assert(x != 1 || y != 2); x }", "g(2) inside f(1)"),
    ],
)
def test_a_counterexample_is_a_call(text, call):
    assert only(text).summary == call


def test_a_run_that_does_not_end_confirms_nothing():
    text = "def loop(x: Int): Unit = loop(x)\ndef f(x: Int) = { loop(x); assert(x > 0) }"
    assert only(text) is None
    assert not load(text).exact


@pytest.mark.parametrize(
    ("text", "lemma"),
    [
        (
            "def f(l: List[Int]) = { l.reverse }.ensuring(_.size == l.size)",
            "forall((l: List[Int]) => f(l).size == l.size)",
        ),
        (
            (
                "def f(l: List[Nat], a: Nat) = l.forall(x => x < a)\n"
                "def g(m: List[Nat], b: Nat) = { m.forall(_ < b) }.holds"
            ),
            "forall((m: List[Nat], b: Nat) => m.forall(x => x < b))",
        ),
        (
            (
                "def f(l: List[Nat], x: Nat) = { require(l.contains(x)); (l, x) }"
                ".ensuring(r => (r._2 :: r._1).size > 1)"
            ),
            (
                "forall((l: List[Nat], x: Nat) => l.contains(x) ==> "
                "(1 < Cons(f(l, x)._2, f(l, x)._1).size))"
            ),
        ),
    ],
)
def test_a_goal_reads_as_a_formula(text, lemma):
    program = load(text)
    assert program.presenter.lemma(program.module.clauses[-1], program.module) == lemma


def test_rules_read_as_equations():
    program = load(
        "def f(l: List[Nat]): Nat = l match { case Nil() => 0; case h :: t => f(t) + h }"
    )
    shown = [program.presenter.lemma(clause, program.module) for clause in program.module.clauses]
    assert shown == ["f(Nil()) = 0", "f(Cons(h, t)) = f(t) + h"]
