"""The library's contracts are true, and proofs can rest on them."""

from random import Random

import pytest

import chcc
from chcc.frontends.scala.checking.driver import Checking
from chcc.frontends.scala.project import LIBRARY, File, library
from tests.conformance.scala.library import contracts

HEADER = "import stainless.lang._\nimport stainless.collection._\n"
DEDUCTION = tuple(each for each in chcc.Options().entrants if each.name == "deduction")
QUANTIFIERS = "Quantifiers.scala"
# No run gives their results.
UNSPECIFIED = {"$listed", "$listedKeys", "toListPost", "valuesPost1", "valuesPost2"}
UNSPECIFIED |= {"mapPost2", "flatMapPost"}


def statuses(text, **options):
    report = chcc.verify(chcc.Source("T.scala", text), chcc.Options(jobs=1, **options))
    assert not report.skipped
    return {goal.name: goal.status for goal in report.goals}


def test_every_contract_holds_on_random_arguments():
    random = Random(0)
    files = [each for each in sorted(LIBRARY.glob("*.scala")) if each.name != QUANTIFIERS]
    for function in contracts.promising(files):
        assert function.name in UNSPECIFIED or contracts.run(function, random, 5), function.name


@pytest.mark.parametrize("name", ["ListOps.scala", QUANTIFIERS])
def test_contracts_are_proved(name):
    text = contracts.as_user_code(LIBRARY / name).text()
    assert set(statuses(text, entrants=DEDUCTION).values()) == {"proved"}


def test_every_member_is_well_typed():
    checking = Checking(File("def f = 1", "T.scala"), [], {})
    for file in library():
        checking.declarations.enter_file(file)
        for method in checking.declarations.methods[file]:
            checking.checker.complete(checking.checker.header(method).function)


def test_written_proofs_rest_on_contracts_and_lemmas():
    text = """
    def sizes[T](a: List[T], b: List[T]) = ((a ++ b).reverse.size == b.size + a.size).holds
    def contents[T](a: List[T], n: BigInt, x: T) = (a.take(n).contains(x) ==> a.contains(x)).holds
    def twice[T](a: List[T]) = (a.reverse.reverse == a because ListSpecs.reverseReverse(a)).holds
    def member(a: List[BigInt], x: BigInt): Unit = {
      require(a.forall(_ > 0) && a.contains(x))
      ListSpecs.forallContained(a, y => y > 0, x)
    }.ensuring(_ => x > 0)
    def inside[T](a: List[T], b: List[T]): Unit = {
      require(a.content.subsetOf(b.content))
      ListSpecs.subsetContains(a, b)
    }.ensuring(_ => a.forall(x => b.contains(x)))
    def functions(a: List[Int => Int]) = ((a ++ a).size == 2 * a.size).holds
    """
    assert set(statuses(HEADER + text, entrants=DEDUCTION).values()) == {"proved"}


@pytest.mark.parametrize(
    "code",
    [
        "def f(a: List[BigInt], x: BigInt) = ListSpecs.forallContained(a, y => y > 0, x)",
        # The lemma applies the lambda to the second list too.
        "def f(b: List[BigInt]) = ListSpecs.appendForall[BigInt](List(1), b, y => 1 / y > 0)",
    ],
)
def test_a_misused_member_is_not_proved(code):
    assert "proved" not in statuses(HEADER + code, entrants=DEDUCTION).values()


def test_only_the_standard_library_evaluates_a_filler_for_each_element():
    text = "def f = { var n = 0; List.fill(3) { n += 1; n }; n }.ensuring(_ == 1)"
    assert statuses(HEADER + text) == {"f: postcondition": "proved"}
    (skipped,) = chcc.load(chcc.Source("T.scala", text)).skipped
    assert "uses a `var`" in skipped.message


def test_a_lambda_is_given_only_indices_that_exist():
    text = """
    def copy(a: Array[BigInt]) = Array.tabulate(a.length)(i => a(i))
    def positive(a: Array[BigInt]) = a.indices.forall(i => a(i) > 0)
    def inverses(n: Int) = List.tabulate(n)(i => 1 / i)
    """
    assert list(statuses(text).values()) == ["proved", "proved", "refuted"]


@pytest.mark.parametrize(
    "text",
    [
        "def f(c: Char) = (c.isDigit ==> (c <= '9')).holds",  # Unicode has other digits
        HEADER + "def f = (Set(1, 2).toList.head == 1).holds",
        HEADER
        + "def f: Unit = { require(Quantifiers.Forall[Int](_ <= Int.MaxValue)); assert(false) }",
    ],
)
def test_what_is_not_specified_is_not_proved(text):
    assert "unknown" in statuses(text, entrants=DEDUCTION).values()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "given Ordering[BigInt] = Ordering.BigInt.reverse\ndef f(l: List[BigInt]) = l.sorted",
            "`sorted`",
        ),
        ("def f = ('a' to 'c').toList", "`to`"),
        ("def f(s: Set[Int]) = s.toList", "`toList`"),
        ("import scala.collection.immutable._\ndef f = ListMap.empty[Int, Int]", "`ListMap`"),
        ("def f = stainless.util.Random.nextInt", "mutable state"),
        (HEADER + "def f(c: Cell[Int]) = 1", "mutable state"),
    ],
)
def test_what_would_be_a_guess_is_skipped(text, message):
    skipped = chcc.load(chcc.Source("T.scala", text)).skipped
    assert any(each.name == "f" and message in each.message for each in skipped), skipped


def test_an_extension_wins_over_a_field_of_the_other_dialect():
    text = """
    extension (e: Left[Int, Int]) def value: Int = 7
    def f = (Left[Int, Int](1).value == 7).holds
    """
    assert list(statuses(HEADER + text, entrants=DEDUCTION).values()) == ["proved"]
