"""The library's contracts are true, and proofs can rest on them."""

from random import Random

import pytest

import chcc
from chcc.frontends.scala.project import LIBRARY
from tests.conformance.scala.library import contracts

HEADER = "import stainless.lang._\nimport stainless.collection._\n"
DEDUCTION = tuple(each for each in chcc.Options().entrants if each.name == "deduction")


def statuses(text, **options):
    report = chcc.verify(chcc.Source("T.scala", text), chcc.Options(jobs=1, **options))
    assert not report.skipped
    return {goal.name: goal.status for goal in report.goals}


def test_every_contract_holds_on_random_arguments():
    random = Random(0)
    for function in contracts.promising(sorted(LIBRARY.glob("*.scala"))):
        assert contracts.run(function, random, 10), function.name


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
    assert "proved" not in statuses(HEADER + code).values()
