"""Each feature in a true program, which is proved, and in a false one, which is refuted."""

import pytest

import chcc

HEADER = "import stainless.lang._\nimport stainless.collection._\nimport stainless.annotation._\n"

# A program, a piece of it, and what makes it false.
CASES = {
    "a function parameter": (
        "def f(g: BigInt => BigInt, x: BigInt) = (g(x + 1) == g(1 + x)).holds",
        "1 + x",
        "x",
    ),
    "a function as a result and in a field": (
        """
        case class Step(run: BigInt => BigInt)
        def by(n: BigInt): Step = if (n > 0) Step(_ + n) else Step(x => x)
        def f(n: BigInt, x: BigInt) = (by(n).run(x) >= x).holds
        """,
        ">= x",
        "> x",
    ),
    "a pattern that passes over a method of its name": (
        """
        sealed trait Chain {
          def &(x: BigInt): Chain = this
          def first: BigInt = this match { case x & _ => x; case End => 0 }
        }
        case object End extends Chain
        case class &(x: BigInt, rest: Chain) extends Chain
        def f(x: BigInt) = (new &(x, End).first == x).holds
        """,
        "first == x",
        "first == 0",
    ),
    "an export": (
        """
        object Base { def one: BigInt = 1; def two: BigInt = 2 }
        object Face { export Base.{one as unit, *} }
        def f = { import Face.*; unit + Face.two == 3 }.holds
        """,
        "== 3",
        "== 4",
    ),
    "a by-name parameter": (
        "def or(a: Boolean, b: => Boolean) = a || b\ndef f(x: BigInt) = or(x == 0, x * x > 0).holds",
        "x == 0,",
        "x == 1,",
    ),
    "strings": ('def f(s: String) = ((s + "ab").bigLength() >= 2).holds', ">= 2", "> 2"),
    "a big index is cut to an Int": (
        'def f = ("abc".bigSubstring(BigInt("4294967297")) == "bc").holds',
        '== "bc"',
        '== ""',
    ),
    "maps": (
        (
            "def f(m: Map[Int, Int], k: Int) = { require(k != 0); m.updated(k, 1).updated(0, 2)(k) }"
            ".ensuring(_ == 1)"
        ),
        "k != 0",
        "k != 1",
    ),
    "bags": ("def f(b: Bag[Int], x: Int) = ((b + x + x)(x) >= 2).holds", ">= 2", "> 2"),
    "arrays": (
        "def f(a: Array[Int], i: Int) = { require(0 <= i && i < a.length); a.updated(i, 3)(i) }",
        "i < a",
        "i <= a",
    ),
    "bits": ("def f(x: Int) = ((x & 7) < 8).holds", "< 8", "< 7"),
    "bytes": ("def f(x: Byte) = (x + 1 > x).holds", "x + 1", "(x + 1).toByte"),
    "variance": (
        """
        sealed trait Maybe[+T]
        case object Empty extends Maybe[Nothing]
        case class Just[+T](x: T) extends Maybe[T]
        def f(m: Maybe[Int]) = m match { case Just(x) => x; case Empty => 0 }
        """,
        "; case Empty => 0",
        "",
    ),
    "an `@extern` contract": (
        (
            "@extern def next(x: BigInt): BigInt = { ??? : BigInt }.ensuring(_ > x)\n"
            "def f(x: BigInt) = (next(next(x)) > x + 1).holds"
        ),
        "x + 1",
        "x + 2",
    ),
    "choose": (
        "def f(n: BigInt) = { choose((x: BigInt) => x >= n) }.ensuring(_ > n - 1)",
        "n - 1",
        "n",
    ),
    "an instance meets a law": (
        """
        abstract class Twice { def of(x: BigInt): BigInt; @law def grows(x: BigInt) = of(x) >= x }
        case object Next extends Twice { def of(x: BigInt) = x + 1 }
        """,
        "x + 1",
        "x - 1",
    ),
    "an override meets the contract": (
        """
        trait Sized { def size: BigInt = { ??? : BigInt }.ensuring(_ >= 0) }
        case class Pair() extends Sized { override def size = 2 }
        def f(s: Sized) = (s.size + 1 > 0).holds
        """,
        "= 2",
        "= -2",
    ),
    "super": (
        """
        sealed trait A { def n: BigInt = 1 }
        sealed trait B extends A { override def n = super.n * 2 }
        sealed trait C extends A { override def n = super.n + 3 }
        case object D extends B with C
        def f = (D.n == 5).holds
        """,
        "B with C",
        "C with B",
    ),
    "givens": (
        """
        case class Unit_(n: BigInt)
        given Unit_ = Unit_(10)
        def scaled(x: BigInt)(using u: Unit_) = x * u.n
        def f = (scaled(2) == 20).holds
        """,
        "scaled(2)",
        "scaled(2)(using Unit_(1))",
    ),
    "unapply": (
        """
        object Half { def unapply(n: BigInt) = if (n % 2 == 0) Some(n / 2) else None[BigInt]() }
        def f(n: BigInt) = (2 * n) match { case Half(h) => h }
        """,
        "2 * n",
        "3 * n",
    ),
    "an anonymous class": (
        """
        trait Source { def get: BigInt }
        def f(n: BigInt) = { val s = new Source { def get = n + 1 }; s.get }.ensuring(_ > n)
        """,
        "n + 1",
        "n",
    ),
    "a loop with no invariant": (
        """
        def f(n: BigInt) = {
          require(n >= 0)
          var i: BigInt = 0; var sum: BigInt = 0
          while (i < n) { i += 1; sum += 2 }
          sum
        }.ensuring(_ == 2 * n)
        """,
        "i < n",
        "i <= n",
    ),
    "a loop's invariant": (
        """
        def f(n: BigInt) = {
          var i: BigInt = 0
          (while (i < n) { i += 1 }).invariant(i >= 0)
        }
        """,
        "i >= 0",
        "i < 3",
    ),
    "a loop whose test counts": (
        "def f = { var i = 0; (while ({ i += 1; i < 3 }) {}).invariant(i < 3); i }.ensuring(_ == 3)",
        "== 3",
        "== 2",
    ),
    "choose beside a variable": (
        "def f = { var s = BigInt(0); s = choose((x: BigInt) => x >= s); s }.ensuring(_ >= 0)",
        "_ >= 0",
        "_ > 0",
    ),
    "return": (
        "def f(x: BigInt): BigInt = { if (x < 0) return -x; x }.ensuring(_ >= 0)",
        "return -x",
        "return x",
    ),
    "a local array": (
        "def f(x: Int) = { val a = Array.fill(3)(0); a(1) = x; a(2) }.ensuring(_ == 0)",
        "a(2)",
        "a(1)",
    ),
}


def verify(text, **settings):
    return chcc.verify(chcc.Source("T.scala", HEADER + text, **settings), chcc.Options(jobs=1))


@pytest.mark.parametrize(("text", "piece", "bug"), CASES.values(), ids=CASES)
def test_feature(text, piece, bug):
    assert text.count(piece) == 1
    true, false = verify(text), verify(text.replace(piece, bug))
    assert (true.status, false.status, true.skipped) == ("proved", "refuted", ())


def test_a_generic_quantifier_is_used_at_a_type_made_of_a_parameter():
    text = """
    def all[A](p: A => Boolean): Boolean = forall((x: A) => p(x))
    case class Box[A](a: A, n: BigInt) { require(n > 0) }
    def f[A](a: A) = all((b: Box[A]) => b.n > 0).holds
    """
    assert verify(text).status == "proved"


def test_a_counterexample_shows_a_function_as_a_lambda():
    (goal,) = verify("def f(g: BigInt => BigInt) = (g(0) == g(1)).holds").goals
    assert "=>" in goal.counterexample.summary


def test_an_assumed_contract_is_named():
    text = """
        @extern def next(x: BigInt): BigInt = { ??? : BigInt }.ensuring(_ > x)
        def lemma(x: BigInt) = (next(x) != x).holds
        def plain(x: BigInt) = (x + 1 != x).holds
    """
    lemma, plain = verify(text).goals
    assert lemma.assumptions == ("the contract of `next`, which is `@extern`",)
    assert plain.assumptions == ()


def test_overflow_is_an_obligation_only_if_asked_for():
    text = "def f(x: Int) = { require(x > 0); x + 1 }.ensuring(_ != x)"
    assert verify(text).status == "proved"
    assert verify(text, strict_arithmetic=True).goal("f: overflow").status == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        "def f(x: Int, n: Int) = stainless.math.wrapping((x + x) << n)",
        "@wrapping def f(x: Int, n: Int) = (x + x) << n",
    ],
)
def test_wrapping_excuses_an_overflow_but_no_shift(text):
    goals = verify(text, strict_arithmetic=True).goals
    assert [(goal.name, goal.status) for goal in goals] == [("f: shift distance", "refuted")]


def test_what_evidence_assumes_holds_for_its_own_step_alone():
    text = """
        @extern def same(a: BigInt, b: BigInt): Unit = { ??? : Unit }.ensuring(_ => a == b)
        def f(a: BigInt, b: BigInt, c: BigInt) = {
          (a ==:| same(a, b) |: b ==:| same(b, c) |: c).qed
          assert(a == c)
          assert(a == b)
        }
    """
    failing = [goal.name for goal in verify(text).goals if goal.status != "proved"]
    assert failing == ["f: assertion 2"]


def test_an_opaque_loop_leaves_only_its_invariant_and_its_end():
    text = """
        def f = {
          var i = 0; var sum = 0
          (while (i < 3) { i += 1; sum += 2 }).opaque.invariant(i <= 3)
          assert(i == 3)
          assert(sum == 6)
        }
    """
    assert [goal.name for goal in verify(text).goals if goal.status != "proved"] == [
        "f: assertion 2"
    ]


def test_a_law_whose_proof_never_returns_proves_nothing():
    text = """
        abstract class Stock { def count: BigInt; @law def positive = count > 0 }
        case class Debt() extends Stock {
          def count: BigInt = -1
          override def positive = { again(this); true }
        }
        def again(s: Stock): Boolean = { s.positive && s.count > 0 }.holds
        def f(s: Stock) = s.count.ensuring(_ > 0)
    """
    report = chcc.verify(chcc.Source("T.scala", HEADER + text), chcc.Options(timeout=5))
    assert report.goal("f: postcondition").status != "proved"


def test_super_gets_the_contract_of_a_method_with_no_code():
    text = """
        abstract class Stock { def count = (??? : BigInt).ensuring(_ >= 0) }
        case class Shelf() extends Stock { override def count = super.count + 1 }
    """
    assert verify(text).status == "proved"
