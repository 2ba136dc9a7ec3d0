"""Which goals a source has, and which of them are false."""

import pytest
from scala import counterexamples, load

TREE = """
sealed trait Tree
case class Leaf() extends Tree
case class Node(left: Tree, key: BigInt) extends Tree
"""
POSITIVE = "case class Pos(n: BigInt) { require(n > 0) }\n"

# A source, and its false goals.
CASES = {
    "each conjunct": (
        "def f(x: BigInt) = { x }.ensuring(r => r == x && r > x && r >= x && r < 0)",
        ["f: postcondition 2", "f: postcondition 4"],
    ),
    "recursive precondition": (
        "def f(@induct n: BigInt): BigInt = { require(n >= 0); if (n == 0) 0 else f(n - 2) }",
        ["f: precondition of f"],
    ),
    "precondition in a contract": (
        "def f(l: List[Int]) = { require(l.head > 0); l.tail }.ensuring(_.tail.size >= 0)",
        ["f: precondition of head", "f: precondition of tail 2"],
    ),
    "guarded by an earlier conjunct": (
        "def f(l: List[Int]) = { l }.ensuring(r => r.nonEmpty && r.head == l.head)",
        ["f: postcondition 1"],
    ),
    "short circuit": (
        "def f(x: Int) = x != 0 && 10 / x > 1 || 10 % x == 0",
        ["f: division by zero 2"],
    ),
    "unused value": ("def f(l: List[Int]) = { val h = l.head; 0 }", ["f: precondition of head"]),
    "require after val": (
        "def f(x: BigInt) = { val y = x - 1; require(y > 0); require(10 / y > 0); 10 / (x - 2) }",
        ["f: division by zero 2"],
    ),
    "assertion is assumed": (
        'def f(x: Int) = { assert(x > 0, "positive"); check(x >= 0); 1 / x }',
        ["f: assertion 1"],
    ),
    "guards": (
        "def f(x: Int) = x match { case y if y < 0 => 1; case y if y > 0 => 2 }",
        ["f: exhaustive match"],
    ),
    "val pattern": (
        "def f(o: Option[Int]) = { val Some(x) = o: @unchecked; x }",
        ["f: exhaustive match"],
    ),
    "error": ('def f(x: Int) = if (x == 3) error[Int]("no") else x', ["f: unreachable error"]),
    "fallback": (
        (
            "def f(l: List[Int], m: List[Int]) = { require(l.size + m.size > 0); "
            "l.headOption.getOrElse(m.head) + m.headOption.orElse(Some(m.head)).get }"
        ),
        ["f: precondition of head 2"],
    ),
    "a class's own operator": (
        "case class A(x: Int) { def ==(o: A) = false }\ndef f(a: A) = { a == a }.holds",
        ["f: postcondition"],
    ),
    "no summary of itself": (
        "def no(x: Int) = false\n@opaque def f(x: Int): Int = { x }.ensuring(_ => no(f(x)))",
        ["f: postcondition"],
    ),
    "a generator filters": ("def f(l: List[Option[Int]]) = for (Some(x) <- l) yield x", []),
    "a size stays wide": (
        (
            "import stainless.collection._\n"
            "def f(l: List[Int]) = { max(l.size, 0) + Int.MaxValue > 0 }.holds\n"
            "def g(l: List[Int]): Int = max(l.length, 0)"
        ),
        [],
    ),
    "new is not apply": (
        (
            "case class C(x: Int)\nobject C { def apply(x: Int): C = new C(x + 1) }\n"
            "def f = { C(1).x }.ensuring(_ == 1)"
        ),
        ["f: postcondition"],
    ),
    "overflow": ("def f(x: Int) = { x + 1 }.ensuring(_ > x)", ["f: postcondition"]),
    "natural": (
        "def f(n: Nat): Nat = n - 1\ndef g(n: Nat): Nat = if (n > 0) n - 1 else n + 1",
        ["f: Nat is non-negative"],
    ),
    "natural under a guard": (
        "def g(n: Nat) = n\ndef f(x: BigInt): BigInt = { if (x >= 0) g(x) else x }.ensuring(_ >= 0)",
        ["f: postcondition"],
    ),
    "partial call under a guard": (
        (
            "def g(l: List[Int]) = { require(l.nonEmpty); l.head }\n"
            "def f(l: List[Int], b: Boolean) = { require(b == l.nonEmpty); b && g(l) == g(l) }.holds\n"
            "def h(l: List[Int]) = { if (l.size > 0) g(l) - g(l) else 1 }.ensuring(_ == 0)"
        ),
        ["f: postcondition", "h: postcondition"],
    ),
    "diverging call under a guard": (
        (
            "def loop(x: Int): Int = loop(x)\n"
            "def f(x: Int) = { if (x == 7) 1 else if (x > 9) loop(x) else 0 }.ensuring(_ == 0)"
        ),
        ["f: postcondition"],
    ),
    "invariant": (
        POSITIVE + "def f(p: Pos) = Pos(p.n + 1)\ndef g(p: Pos) = p.copy(p.n - 1)",
        ["g: invariant of Pos"],
    ),
    "invariant deep in an input": (
        POSITIVE + "def f(l: List[(Int, Pos)]) = { l.forall(_._2.n > 0) }.holds",
        [],
    ),
    "invariant does not excuse itself": (
        "case class C(x: Int) { require(10 / x > 0) }",
        ["C.invariant: division by zero"],
    ),
    "subclass": (
        TREE + "def key(n: Node) = n match { case Node(_, k) => k }\n"
        "def f(t: Tree) = key(t.asInstanceOf[Node])",
        ["f: cast to Node"],
    ),
    "override": (
        (
            "sealed trait A { def f: Int; def g = { f }.ensuring(_ == 1) }\n"
            "case object B extends A { def f = 1 }\ncase class C(f: Int) extends A"
        ),
        ["g: postcondition"],
    ),
    "generic": (
        "def f[T](a: T, b: T, c: T) = { a == b || b == c || a == c }.holds",
        ["f: postcondition"],
    ),
    "nested function": (
        "def f(x: BigInt) = { require(x > 0); def g(y: BigInt) = 1 / x + 1 / y; g(1) }",
        ["g: division by zero 2"],
    ),
    "lambda": (
        (
            "def f(l: List[Int]) = l.map(10 / _)\n"
            "def g(l: List[Int]) = { require(l.forall(_ != 0)); l.map(20 / _) }"
        ),
        ["f: division by zero"],
    ),
    "forall": (
        (
            "def f(x: BigInt) = { x }.ensuring(r => forall((a: Nat) => r + a >= x) && "
            "forall((a: BigInt) => r + a >= x))"
        ),
        ["f: postcondition 2"],
    ),
    "forall over a collection": (
        """def f(l: List[Int]) = {
          require(forall((x: Int) => l.contains(x) ==> x > 0))
          require(!exists((x: Int) => l.content.contains(x) && x > 9))
          assert(!l.contains(0) && !l.contains(10)); assert(!l.contains(9))
        }""",
        ["f: assertion 2"],
    ),
    "sets": (
        (
            "def f(l: List[Int], x: Int) = { x :: l }.ensuring(r => r.content == l.content + x && "
            "r.content.subsetOf(l.content) && (r.content == Set.empty[Int]) == r.isEmpty)"
        ),
        ["f: postcondition 2"],
    ),
    "set parameter": (
        "def f(s: Set[Int], t: Set[Int]) = { (s ++ t) -- t == s }.holds",
        ["f: postcondition"],
    ),
    "passes": (
        "def f(x: Int) = { x + 1 }.ensuring(r => (x, r) passes { case 1 => 2; case 2 => 4 })",
        ["f: postcondition"],
    ),
    "equations": (
        "def f(x: BigInt) = { x + x ==:| trivial |: x * 2 ==:| trivial |: x * 3 }.qed",
        ["f: assertion 2"],
    ),
}


@pytest.mark.parametrize(("text", "false"), CASES.values(), ids=CASES)
def test_false_goals(text, false):
    found = counterexamples(text)
    assert sorted(found) == false
    assert None not in found.values()


@pytest.mark.parametrize(
    "body",
    [
        "{ x }.ensuring(res => res > 0)",
        "{ x } ensuring { res => res > 0 }",
        "{ x } ensuring (_ > 0)",
        "{ x }\n.ensuring(_ > 0)",
        "{ x }\nensuring(_ > 0)",
        "{ x }.ensuring(x > 0)",
        '{ x }.ensuring((r: Int) => r > 0, "positive")',
        "{ x }.ensuring(positive)",
        "{ x }.ensuring { case 1 => true; case _ => false }",
        "{ x }.ensuring: r =>\n  r > 0",
        "x match { case y => y } ensuring { _ > 0 }",
        "\n  require(x < 5)\n  x match\n    case y => y\n.ensuring(_ > 0)",
        "{ require(x < 5); { x }.ensuring(_ > 0) }",
        "{\n  require(x < 5)\n  { assert(x < 6); x }.ensuring(_ > 0)\n}",
        "{ val y = x; y.ensuring(_ > y) }",
        "1 + x.ensuring(_ > 0)",
        "if (x > 5) 1 else (x.ensuring(_ > 0))",
    ],
)
def test_no_spelling_of_ensuring_is_dropped(body):
    found = counterexamples(f"def positive(x: Int) = x > 0\ndef f(x: Int): Int = {body}\n")
    assert list(found) == ["f: postcondition"]
    assert found["f: postcondition"].summary.startswith("f(")


@pytest.mark.parametrize("ending", [".holds", " holds", ".holds because { true }", "\nholds"])
def test_no_spelling_of_holds_is_dropped(ending):
    assert list(counterexamples(f"def f(x: Int) = {{ x > 0 }}{ending}\n")) == ["f: postcondition"]


def test_a_trusted_lemma_is_needed():
    program = load("""
        def a(x: BigInt) = { require(x > 0); x > 1 }.holds
        def b(x: BigInt) = { a(x) }.holds
        def c(x: BigInt) = { b(x) && x == x }.holds
        def hint(x: BigInt) = { b(x); true }.holds
    """)
    needs = {goal.name: set(goal.needs) for goal in program.module.goals}
    assert needs["c: postcondition"] == {
        "b: postcondition",
        "a: postcondition",
        "b: precondition of a",
    }
    assert not needs["hint: postcondition"]


def test_an_opaque_function_is_known_by_its_contract_alone():
    text = """
        @opaque def f(x: BigInt): BigInt = { BigInt(42) }.ensuring(_ > 0)
        def g(x: BigInt) = { assert(f(x) >= 0); assert(f(x) == f(x)); assert(f(x) == 42) }
    """
    assert counterexamples(text) == {"g: assertion 3": None}
    assert counterexamples(text + "def h = unfold(f(0))") == {}
    assert not load(text).exact


def test_a_method_that_an_invariant_calls_cannot_assume_it():
    text = "case class C(x: Int) { require(ratio > 0); def ratio: Int = 10 / x }"
    assert list(counterexamples(text)) == ["ratio: division by zero"]


def test_a_forall_over_a_type_parameter_says_nothing_of_integers():
    text = """
        def f[T](a: T, m: BigInt, n: BigInt) = {
          require(forall((x: T) => x == a))
          m == n
        }.holds
    """
    assert list(counterexamples(text)) == ["f: postcondition"]


def test_an_assumed_set_fact_is_used_at_the_elements_in_question():
    text = """
        def f(a: List[Int], b: List[Int], x: Int) = {
          require(a.content.subsetOf(b.content) && a.content.contains(x))
          b.content.contains(x)
        }.holds
    """
    assert counterexamples(text) == {}
    assert not load(text).exact
