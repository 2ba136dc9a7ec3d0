"""Programs whose meaning is easy to get wrong. Each false claim must be found false."""

import pytest
from scala import counterexamples, load

from chcc.ir.diagnostics import CompileError

STAINLESS = "import stainless.lang._\nimport stainless.collection._\n"

# In Scala each of these reads 0 or `null`, where a method would give the value.
UNINITIALIZED = {
    "later in an object": "object Shop { val total = net + 1; val net = 9 }",
    "later in a class": "case class Box(w: Int) { val area = w * h; val h = 2 }",
    "itself": "object Clock { val tick: Int = tick + 1 }",
    "through a method": "object Bank { val sum = twice; def twice = 2 * rate; val rate = 3 }",
    "a list": "object Cart { val size = goods.size; val goods = List(1) }",
    "in a `require`": "case class Age(n: Int) { require(n < most); val most = 120 }",
    "abstract in a trait": """
        sealed trait Lamp { val watts: Int; val dim = watts / 2 }
        case object Desk extends Lamp { val watts = 40 }
    """,
    "overridden": """
        sealed trait Lamp { val watts = 60; val dim = watts / 2 }
        case object Desk extends Lamp { override val watts = 40 }
    """,
    "from a parent, through a method": """
        sealed abstract class Car { def wheels: Int; val tyres = wheels + 1 }
        case class Trike() extends Car { val own = 3; def wheels = own }
    """,
    "in a cycle": "object Up { val a: Int = Down.b + 1 }\nobject Down { val b: Int = Up.a + 1 }",
    "through a lambda": "object Sums { val all = List(1).map(_ + step); val step = 2 }",
}


@pytest.mark.parametrize("text", UNINITIALIZED.values(), ids=UNINITIALIZED)
def test_a_val_that_is_read_before_it_is_set_is_refused(text):
    with pytest.raises(CompileError, match="may be read here before it is set"):
        load(text)


def test_a_lazy_val_or_a_method_may_come_later():
    text = "object Shop { val sum = a + b; lazy val a = 1; def b = 2; def f = (sum == 3).holds }"
    assert counterexamples(text) == {}


# Definitions, an expression, the value that it has in Scala, and the one that it seems to have.
VALUES = {
    "an import holds from its line on": (
        """
        object Old { def rate = 1 }
        object New { def rate = 2 }
        import Old._
        object Bill { def before = rate; import New._; def after = rate }
        """,
        "Bill.before * 10 + Bill.after",
        "12",
        "22",
    ),
    "a renamed name leaves the wildcard": (
        """
        object Outer { def rate = 1 }
        object Inner { def rate = 2 }
        import Outer._
        object Bill { import Inner.{rate => other, _}; def sum = rate * 10 + other }
        """,
        "Bill.sum",
        "12",
        "22",
    ),
    "a named import beats a wildcard": (
        """
        object A { def rate = 1 }
        object B { def rate = 2 }
        object Bill { import A.rate; import B._; def sum = rate }
        """,
        "Bill.sum",
        "1",
        "2",
    ),
    "a wildcard leaves out what is private to another object": (
        "object A { private[A] def rate = 1 }\nobject B { def rate = 2 }",
        "{ import B._; { import A._; rate } }",
        "2",
        "1",
    ),
    "a private method is not overridden": (
        """
        sealed abstract class Safe { private def code = 1; def open = code }
        case class Vault() extends Safe { def code = 2 }
        """,
        "Vault().open",
        "1",
        "2",
    ),
    "an extension is called where Stainless has no such member": (
        STAINLESS + "extension (l: List[BigInt]) def distinct: List[BigInt] = l",
        "List[BigInt](1, 1).distinct.size",
        "2",
        "1",
    ),
    "a member of a number beats an extension": (
        "extension (n: Long) def toInt: Int = 7",
        "3L.toInt",
        "3",
        "7",
    ),
    "the overload for the static type": (
        """
        sealed trait Pet; case class Dog() extends Pet; case class Fish() extends Pet
        def legs(p: Pet) = 0
        def legs(d: Dog) = 4
        """,
        "legs(Dog()) * 10 + legs(Dog(): Pet)",
        "40",
        "0",
    ),
    "widening comes before a conversion": (
        "def kind(n: BigInt) = 1\ndef kind(n: Long) = 2",
        "kind(5)",
        "2",
        "1",
    ),
    "an overload that needs no default": (
        "def kind(n: Int, loud: Boolean = true) = 1\ndef kind(n: Long) = 2",
        "kind(5)",
        "2",
        "1",
    ),
    "a fold keeps the type of its seed": (
        "def sum: BigInt = List(Int.MaxValue, 1).foldLeft(0)(_ + _)",
        "sum",
        "Int.MinValue",
        "2147483648L",
    ),
    "a curried method as a function": (
        "def minus(x: Int)(y: Int) = x - y",
        "{ val f = minus; f(5)(3) }",
        "2",
        "0",
    ),
    "an assignment takes the whole `match`": (
        "",
        "{ var b = 0; b = 5 match { case n => n + 1 }; b }",
        "6",
        "5",
    ),
    "a branch that is not indented is one statement": (
        """
        def f(c: Boolean) = {
          var n = 0
          if (c) // never
          n += 1
          n += 5
          val m =
          n
          m + 1
        }
        """,
        "f(false)",
        "6",
        "1",
    ),
    "a block that is not indented is no argument": (
        "def adder(a: Int): Int => Int = _ + a\ndef f = {\n  adder(1)\n  { 5 }\n}",
        "f",
        "5",
        "6",
    ),
    "a `return` takes the whole `match`": (
        "def f: Int = { return 5 match { case _ => 6 } }",
        "f",
        "6",
        "5",
    ),
    "a function type in an ascription": ("", "({ case n => n + 1 }: Int => Int)(5)", "6", "5"),
    "an object's `this`": ("object O { def a = 6; def b = this.a }", "O.b", "6", "5"),
    "Stainless splits at an element": (
        STAINLESS,
        "List[BigInt](1, 0, 2, 0).splitAt(0).size",
        "3",
        "2",
    ),
    "Stainless's `Left` has a `content`": (STAINLESS, "Left[Int, Int](4).content", "4", "0"),
}


@pytest.mark.parametrize(("setting", "value", "right", "wrong"), VALUES.values(), ids=VALUES)
def test_value(setting, value, right, wrong):
    claims = f"def right = ({value} == {right}).holds\ndef wrong = ({value} == {wrong}).holds"
    found = counterexamples(f"{setting}\n{claims}")
    assert list(found) == ["wrong: postcondition"]
    assert found["wrong: postcondition"] is not None


@pytest.mark.parametrize(
    ("imports", "call"),
    [
        (STAINLESS, "List[BigInt](1, 2).slice(1, 5)"),
        (STAINLESS, "List.range(3, 1)"),
        ("import stainless.math._\n", "abs(Int.MinValue)"),
        ("", "BigInt(7).mod(-2)"),
    ],
)
def test_the_library_keeps_the_preconditions_of_the_real_one(imports, call):
    ((goal, counterexample),) = counterexamples(f"{imports}def f = {call}").items()
    assert goal.startswith("f: precondition of") and counterexample is not None


def test_opaque_calls_at_two_types_are_two_values():
    text = """
        @opaque def some[T]: Boolean = forall((x: T, y: T) => x == y)
        def f = (some[Unit] == some[Boolean]).holds
    """
    assert "f: postcondition" in counterexamples(text)


def test_an_assumption_about_a_type_parameter_is_not_one_about_the_integers():
    text = "def f[T](x: T) = { require(forall((a: T, b: T) => a == b)); false }.holds"
    assert "f: postcondition" in counterexamples(text)


def test_the_texts_of_two_elements_are_two_values():
    text = """
        case class Tag(n: Int)
        def f = { val texts = List(Tag(1), Tag(2)).map(_.toString); texts(0) == texts(1) }.holds
    """
    assert "f: postcondition" in counterexamples(text)
