"""What refuses a file, what skips a function, where, and under which name."""

import pytest
from scala import load

from chcc.ir.diagnostics import CompileError

# `§` marks the place of the error.
REFUSED = [
    ("object A {\n  §def f = {\n    1\n\n  def g = { 2 }\n}", "`f` lacks a closing `}`"),
    ("def f = §(1 + 2\ndef g = 3", "`(` is never closed"),
    ("def f = 1\n§}", "`}` closes nothing"),
    ("def f(x: Int) = assert(x > 0, §\u201cpositive\u201d)", "quotation mark"),
    ("def f(x: Int) = if (x > 0) { 1 } else §{ 2 } ensuring { _ > 1 }", "only the last branch"),
    ("def f(x: Int) =\n  if (x > 0) 1\n  else\n    §2.ensuring(_ > 1)\n", "the last branch"),
    ("case class A()\n§ensuring(_ > 0)", "follows no function"),
    ("def g = 1\ndef f = { assert(§g == 1); val g = 2; 0 }", "before its definition"),
    ("def f = { val x = 1; val §x = 2; x }", "defined twice"),
    ("enum A { case C; case §C(n: Int) }", "defined twice"),
    ("def f = { val x = 1; §x = 2; x }", "cannot be assigned"),
    ("def §require(b: Boolean): Unit = ()", "`require`"),
    ("§type A = List[A]\ndef f(a: A) = a", "defined by itself"),
    ("trait A extends B\ntrait §B extends A", "extends itself"),
    ("def f(x: BigInt): Int = §x", "expected Int, but this is BigInt"),
    ("def f(l: List[BigInt]): Int = §l.head", "expected Int"),
    ("def f(x: Int) = §x == true", "cannot compare Int with Boolean"),
    ("def f(x: Int): Int = §f(x, x)", "takes 1 argument"),
    ("def §f(x: Int) = f(x)", "needs a type"),
    ("def f(l: List[Int]) = l match { case §Some(x) => x }", "cannot be a `Some`"),
    ("def f(l: List[Int]) = l match { case §Cons(x) => x }", "has 2 fields"),
    ("def é(ü: Int) = ü + §ß", "`ß` is not defined"),
    (
        "object A { def g = 1 }\nobject B { def g = 2 }\nimport A._\nimport B._\ndef f = §g",
        "`g` is ambiguous",
    ),
    (
        "def g(x: Int, y: Long) = 1\ndef g(x: Long, y: Int) = 2\ndef f = §g(1, 2)",
        "overloaded `g` is ambiguous",
    ),
    (
        "trait A { def v = 1 }\ntrait B { def §v = 2 }\ncase class C() extends A with B",
        "inherits `v` from `A` too",
    ),
]
SKIPPED = [
    ("case class A(var x: Int)\ndef §f(a: A) = 1", "a mutable field"),
    ("def f = §1.5", "floating point"),
    ("def f = §try 1 catch { case _ => 2 }", "`try`"),
    ("def f: §=> = 1", "`=>`"),
    ("§lazy def f = 1", "`lazy def`"),
    ("§@mystery def f = 1", "`@mystery`"),
    ("import scala.collection.mutable.Set\ndef f = §Set(1)", "`Set`"),
    ("import elsewhere.Lists._\ndef f = §length(1)", "`import elsewhere.Lists._`"),
    ("case class A(x: Int) { val §y = { require(x > 0); x } }", "inside a `val`"),
    (
        (
            "sealed trait A { def f(x: Int = 1) = x }\n"
            "case object B extends A { override def f(§x: Int = 2) = x }"
        ),
        "another default",
    ),
    (
        (
            "case class B(n: Int)\nimplicit def wrap(n: Int): B = B(n)\n"
            "def g(x: B) = 1\ndef g(x: BigInt) = 2\ndef f(n: Int) = §g(n)"
        ),
        "it needs a conversion",
    ),
    (
        (
            "object C { extension (n: Int) def twice = 1 }\nextension (n: Int) def twice = 2\n"
            "def f = { import C._; §3.twice }"
        ),
        "choosing between the extensions",
    ),
    ("class A(x: Int)\ndef f(a: A) = §a == a", "comparing `A`"),
    ("def f(g: Int => Int) = §g == g", "comparing functions"),
    ("sealed trait A { def §f: Int }\ncase class B() extends A", "abstract method `f`"),
    ("case class A(a: A)\ndef §f(a: A) = a", "no finite value"),
    ("case class A[T](a: Option[A[(T, T)]])\ndef §f(a: A[Int]) = a", "ever-growing"),
    ("def f[T](x: T): Int = §f((x, x))", "ever-growing"),
    ("def f(x: Int) = if (x > 0) { §require(x > 1); 1 } else 2", "`require` inside"),
    ("def f(a: Array[Int]) = { §a(0) = 1 }", "which other code may see"),
    ("def f = { val a = Array(1); val b = a; §a(0) = 2; b(0) }", "which other code may see"),
    (
        "def f = { val a = Array(1); def g: Array[Int] = return a; val b = g; §a(0) = 2; b(0) }",
        "which other code may see",
    ),
    ("def f = { var k = 0; val w = List(1).withFilter(§_ > k); k = 5; w }", "uses a `var`"),
    ("def f = { var x = 1; val g: () => Int = §() => x; x = 2; g() }", "uses a `var`"),
]


def unmarked(marked):
    lines = marked.partition("§")[0].split("\n")
    return marked.replace("§", ""), ("T.scala", len(lines), len(lines[-1]) + 1)


@pytest.mark.parametrize(("marked", "words"), REFUSED, ids=[words for _, words in REFUSED])
def test_code_that_is_surely_wrong_refuses_the_file(marked, words):
    text, span = unmarked(marked)
    with pytest.raises(CompileError) as refusal:
        load(text)
    assert words in refusal.value.message
    assert tuple(refusal.value.span) == span


@pytest.mark.parametrize(("marked", "words"), SKIPPED, ids=[words for _, words in SKIPPED])
def test_code_that_is_not_supported_skips_its_function(marked, words):
    text, span = unmarked(marked)
    program = load(f"{text}\ndef other(x: Int) = 1 / x")
    assert words in program.skipped[0].message
    assert tuple(program.skipped[0].span) == span
    assert "other: division by zero" in [goal.name for goal in program.module.goals]


def test_ignored_and_unused_external_code_is_left_out():
    text = """
        @ignore def show(s: String) = println(s)
        @extern def main(args: Array[String]): Unit = { var x = 1.5; println(x) }
        def f(x: Int) = x
    """
    program = load(text)
    assert (list(program.module.predicate), program.skipped) == (["f"], ())


def test_typeset_spaces_and_minus_signs_are_read():
    text = "def f(x: Int) = { x - 1 }.ensuring(_ > 0)"
    assert load(text.replace(" ", "\u00a0").replace("-", "\u2212")).module == load(text).module


@pytest.mark.parametrize(
    ("code", "obliges"),
    [
        ('println("half: " + d.toString)', False),
        ('println(s"it is ${d}"); assert(1 > 2); println("done")', True),
        ("val h :: t = none; h", True),
        ("none(3)", True),
        ("P(1) - P(2)", True),
        ("d.mystery", True),
        ('/* assert(false) */ val x = 1; if (x > 0) println("a / b")', False),
        ("val x = 1; x / 0", True),
        ("try println(1) finally println(2)", True),
    ],
)
def test_a_skipped_function_is_harmless_only_if_its_text_shows_that(code, obliges):
    setting = """
        def none: List[Int] = Nil
        case class P(x: Int) { def -(o: P): P = { require(x >= o.x); P(x - o.x) } }
    """
    (skipped,) = load(f"{setting}\ndef f(d: Double): Unit = {{ {code} }}").skipped
    assert skipped.obligations == obliges
