"""What is refused, where, and under which name."""

import pytest
from scala import load

from chcc.ir.diagnostics import CompileError

# `§` marks the place of the error.
CASES = [
    ("object A {\n  §def f = {\n    1\n\n  def g = { 2 }\n}", "`f` lacks a closing `}`"),
    ("def f = §(1 + 2\ndef g = 3", "`(` is never closed"),
    ("def f = 1\n§}", "`}` closes nothing"),
    ("def f(x: Int) = assert(x > 0, §\u201cpositive\u201d)", "quotation mark"),
    ("def f(x: Int) = if (x > 0) { 1 } else §{ 2 } ensuring { _ > 1 }", "only the last branch"),
    ("def f(x: Int) =\n  if (x > 0) 1\n  else\n    §2.ensuring(_ > 1)\n", "the last branch"),
    ("case class A()\n§ensuring(_ > 0)", "follows no function"),
    ("def f = { §var x = 1; x }", "`var`"),
    ("case class A(§var x: Int)", "`var`"),
    ("def f = { §while (true) {} }", "`while`"),
    ("def f(x: Int) = §throw new Exception()", "`throw`"),
    ("def f(g: §Int => Int) = g(1)", "function type"),
    ("def f = { val g = §_ + 1; 1 }", "a function value"),
    ('def f = §"text"', "a string"),
    ("def f = §1.5", "floating point"),
    ("def f(a: §Array[Int]) = 1", "`Array`"),
    ("def f: §=> = 1", "`=>`"),
    ("def f: Int = §???", "`???`"),
    ("def f(x: Int) = §x >> 1", "`>>`"),
    ("def f(x: §=> Int) = 1", "by-name parameter"),
    ("inline def f(§inline x: Int) = 1", "`inline` parameter"),
    ("§lazy def f = 1", "`lazy def`"),
    ("def f(§using x: Int) = x", "`using`"),
    ("§@law def f = true", "`@law`"),
    ("§@extern def f(x: Int) = { x }.ensuring(_ > 0)", "`@extern`"),
    ("@extern def f(x: Int): Int = ???\ndef g = §f(1)", "`@extern`"),
    ("§import scala.collection.mutable.Set", "mutable"),
    ("§import elsewhere.Lists._", "`elsewhere.Lists`"),
    ("def g = 1\ndef f = { assert(§g == 1); def g = 2; 0 }", "before its definition"),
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
            "sealed trait A[+T] { def f[U >: T](x: U) = 1 }\n"
            "case object B extends A[Nothing] { override def §f[U](x: U) = 2 }"
        ),
        "other parameter types",
    ),
    (
        (
            "case class A(x: Int)\nobject A { def unapply(a: A) = Some(0) }\n"
            "def f(a: A) = a match { case §A(x) => x }"
        ),
        "`A.unapply`",
    ),
    ("def §require(b: Boolean): Unit = ()", "`require`"),
    ("class §A(x: Int)", "plain class"),
    ("case class A(x: Int) { override def §equals(o: A) = true }", "`equals`"),
    ("sealed trait A { def §f: Int }\ncase class B() extends A", "abstract method `f`"),
    ("sealed trait E[T]\ncase class §N(n: Int) extends E[Int]", "type parameters"),
    ("case class A(a: A)\ndef §f(a: A) = a", "no finite value"),
    ("case class A[T](a: Option[A[(T, T)]])\ndef §f(a: A[Int]) = a", "ever-growing"),
    ("def f[T](x: T): Int = §f((x, x))", "ever-growing"),
    ("§type A = List[A]\ndef f(a: A) = a", "defined by itself"),
    ("trait §A extends B\ntrait B extends A", "extends itself"),
    ("object A { §println(1) }", "outside a function"),
    ("def f(x: Int) = if (x > 0) { §require(x > 1); 1 } else 2", "`require` inside"),
    ("def f(a: List[Set[Int]]) = §a == a.reverse", "contains a `Set`"),
    ("def f(x: BigInt): Int = §x", "expected Int, but this is BigInt"),
    ("def f(l: List[BigInt]): Int = §l.head", "expected Int"),
    ("def f(x: Int) = §x == true", "cannot compare Int with Boolean"),
    ("def f(x: Int): Int = §f(x, x)", "takes 1 argument"),
    ("def f(x: Int) = §f(x)", "needs a type"),
    ("def f(l: List[Int]) = l match { case §Some(x) => x }", "cannot be a `Some`"),
    ("def f(l: List[Int]) = l match { case §Cons(x) => x }", "has 2 fields"),
    ("def é(ü: Int) = ü + §ß", "`ß` is not defined"),
]


@pytest.mark.parametrize(("marked", "words"), CASES, ids=[words for _, words in CASES])
def test_refusal(marked, words):
    lines = marked.partition("§")[0].split("\n")
    with pytest.raises(CompileError) as refusal:
        load(marked.replace("§", ""))
    assert words in refusal.value.message
    assert tuple(refusal.value.span) == ("T.scala", len(lines), len(lines[-1]) + 1)


def test_ignored_and_unused_external_code_is_skipped():
    text = """
        @ignore def show(s: String) = println(s)
        @extern def main(args: Array[String]): Unit = { var x = 1; println(x) }
        def f(x: Int) = x
    """
    assert list(load(text).module.predicate) == ["f"]


def test_typeset_spaces_and_minus_signs_are_read():
    text = "def f(x: Int) = { x - 1 }.ensuring(_ > 0)"
    assert load(text.replace(" ", "\u00a0").replace("-", "\u2212")).module == load(text).module
