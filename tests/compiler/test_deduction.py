"""Written proofs and termination, from a source to its report and its certificate."""

import json
from pathlib import Path

import pytest

import chcc
from chcc.passes.portfolio import DEDUCTION, ENGINES

SET = Path(__file__).parents[2] / "benchmarks" / "proofs"
INDUCTION = next(engine for engine in ENGINES if engine.name == "induction")
LISTS = "import stainless.lang._\nimport stainless.collection._\n"


def follow(source, *others, **options):
    """With no engine that searches, unless one is named."""
    source = chcc.Source("T.scala", LISTS + source) if isinstance(source, str) else source
    settings = chcc.Options(entrants=(DEDUCTION, *others), certificate=True, **options)
    return source, chcc.verify(source, settings)


def unsettled(report):
    return {goal.name: goal for goal in report.goals if goal.status != "proved"}


def files(*folders):
    paths = [path for folder in folders for path in sorted((SET / folder).iterdir())]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


@files("hints", "termination")
def test_a_written_proof_is_followed_and_certified(path):
    others = () if path.suffix == ".scala" else (INDUCTION,)
    _, report = follow(path, *others, total=True)
    assert unsettled(report) == {} and not report.maybe_diverging
    assert len(chcc.check(report.certificate, path).proved) == len(report.goals)


@files("looping")
def test_a_loop_refutes_termination(path):
    _, report = follow(path, total=True)
    refuted = [goal.name for goal in report.goals if goal.status == "refuted"]
    assert refuted and all(name.endswith(": termination") for name in refuted)
    assert list(chcc.check(report.certificate, path).refuted) == refuted
    assert not report.terminating


def test_a_circular_lemma_proves_nothing():
    _, report = follow(SET / "looping" / "Circular.scala")
    assert {goal.reason for goal in report.goals} == {"it holds given the termination of first"}


UNPROVED = """
def ones(n: BigInt): BigInt = if (n <= 0) BigInt(0) else 1 + ones(n - 1)
def exact(n: BigInt): Unit = { require(n >= 0) }.ensuring(_ => ones(n) == n)
def client(n: BigInt): Unit = { require(n > 0); exact(n); assert(ones(n) * ones(n) >= n * n) }
"""


def test_a_goal_that_leans_on_an_unknown_contract_points_at_it():
    source, report = follow(UNPROVED, goals=("client",))
    goal = report.goal("client: assertion")
    assert (goal.status, goal.needs) == ("unknown", ("exact: postcondition",))
    assert goal.reason == "it holds given exact: postcondition at line 5"
    forged = json.loads(report.certificate)
    forged["unknown"].remove(goal.name)
    with pytest.raises(chcc.CertificateError, match="leave it open"):
        chcc.check(json.dumps(forged | {"deduced": [goal.name]}), source)


def test_a_contract_that_the_search_proves_completes_a_written_proof():
    source, report = follow(UNPROVED, INDUCTION)
    assert report.goal("exact: postcondition").strategy == "induction"
    assert unsettled(report) == {}
    assert chcc.check(report.certificate, source).unknown == ()


def test_the_search_may_take_as_given_only_what_the_deduction_shows():
    source, report = follow(UNPROVED, INDUCTION)
    forged = json.loads(report.certificate)
    forged["proofs"].append({"goals": [], "steps": [], "given": ["exact: postcondition"]})
    with pytest.raises(chcc.CertificateError, match="which is no lemma"):
        chcc.check(json.dumps(forged), source)


def test_a_wrong_hint_loses_no_proof():
    source = """
    def wrong(x: BigInt): Unit = ().ensuring(_ => x > 0)
    def client(x: BigInt): BigInt = { wrong(x); x + x }.ensuring(_ % 2 == 0)
    """
    assert list(unsettled(follow(source)[1])) == ["wrong: postcondition"]


def test_a_stuck_case_shows_what_the_contracts_allow():
    source = """
    def ones(n: BigInt): BigInt = { if (n <= 0) BigInt(0) else 1 + ones(n - 1) }.ensuring(_ >= 0)
    def client(n: BigInt): Unit = { require(n >= 0); assert(ones(n) == n) }
    """
    (hint,) = follow(source, explain=True)[1].goal("client: assertion").hints
    assert hint.startswith("in client(") and ", as the contracts allow\n  ones(" in hint


SPIN = """
def spin(x: BigInt): BigInt = { if (x == 7) spin(x) + 1 else x }.ensuring(_ != 7)
def plain(x: BigInt): BigInt = { x + 1 }.ensuring(_ > x)
"""


def test_a_goal_is_marked_if_it_rests_on_a_function_that_may_not_end():
    source, report = follow(SPIN)
    assert [(g.status, g.maybe_diverging) for g in report.goals] == [
        ("proved", ("spin",)),
        ("proved", ()),
    ]
    assert [w.message for w in report.warnings] == ["spin(7) never returns: it calls itself again"]
    assert chcc.check(report.certificate, source).maybe_diverging == ("spin",)


def test_a_certificate_cannot_claim_a_loop_or_an_end_that_is_not_there():
    source, report = follow(SPIN, total=True)
    document = json.loads(report.certificate)
    with pytest.raises(chcc.CertificateError, match="not found to loop"):
        chcc.check(json.dumps(document | {"loops": [{"procedure": "spin", "args": [6]}]}), source)
    ending = {"loops": [], "deduced": [*document["deduced"], "spin: termination"]}
    with pytest.raises(chcc.CertificateError, match="leave it open"):
        chcc.check(json.dumps(document | ending), source)


def test_an_old_certificate_whose_steps_do_not_fit_is_derived_again_if_its_claims_are_true():
    source = chcc.Source("T.scala", "def f(x: BigInt) = { x + 1 }.ensuring(r => r > x && r > 0)")

    def claiming(proved, unknown, version=1):
        proof = {"goals": [f"f: postcondition {proved}"], "steps": []}
        lists = {"proofs": [proof], "refutations": [], "unknown": [f"f: postcondition {unknown}"]}
        return json.dumps({"format": "chcc-certificate", "version": version} | lists)

    certified = chcc.check(claiming(1, 2), source)
    assert certified.migrated and (certified.proved, certified.refuted) == (
        ("f: postcondition 1",),
        (),
    )
    for refused in (claiming(2, 1), claiming(1, 2, version=2)):
        with pytest.raises(chcc.CertificateError, match="leave it open"):
            chcc.check(refused, source)


def test_the_procedures_can_be_read(cli):
    lines = cli("--emit=procedures", "--from=scala", "-", stdin=SPIN).stdout.splitlines()
    assert [line.partition("(")[0] for line in lines if "->" in line] == [
        "procedure spin",
        "procedure plain",
    ]
    assert any(line.startswith("  check") and "spin: postcondition" in line for line in lines)


def test_the_commands_say_what_rests_on_termination(cli, tmp_path):
    (tmp_path / "T.scala").write_text(SPIN)
    doubt = "warning: termination was not shown for spin"
    verified = cli("verify", "--certificate", "proof.json", "T.scala")
    assert verified.returncode == 0 and "T.scala:2  (where spin returns)" in verified.stdout
    solved, checked = cli("solve", "T.scala"), cli("check", "proof.json", "T.scala")
    assert (solved.stdout, checked.returncode) == ("sat\n", 0)
    assert doubt in solved.stderr and doubt in checked.stderr
    assert cli("solve", "--total", "T.scala").stdout == "unsat\n"
    total = cli("verify", "--total", "--json", "T.scala")
    goals = {goal["name"]: goal for goal in json.loads(total.stdout)["goals"]}
    assert total.returncode == 1
    assert goals["spin: postcondition"]["maybe_diverging"] == ["spin"]
    assert goals["spin: termination"]["counterexample"]["summary"] == "spin(7)"


@pytest.mark.parametrize(
    "source",
    [
        'def f(x: BigInt): BigInt = if (f(x) > 0) error[BigInt]("a") else error[BigInt]("b")',
        "def f(x: BigInt): Boolean = { require(!f(x)); false }",
        "def f(x: BigInt): Boolean = (Set(x) ++ (if (f(x)) Set(x) else Set[BigInt]())).contains(x)",
        "def f(x: BigInt): Boolean = forall((y: BigInt) => y < x || f(y))",
        "def f(x: BigInt): BigInt = if (x == 0) x else f(x - 1)",
        "def f(x: Int): Int = if (x > 0) f(x - 1) else f(x - 1)",
        "def f(l: List[BigInt]): List[BigInt] = l.flatMap(x => f(List(x)))",
    ],
)
def test_termination_is_not_claimed_for_what_may_run_for_ever(source):
    assert follow(source, total=True)[1].goal("f: termination").status != "proved"


@pytest.mark.parametrize(
    "source",
    [
        "case class S(next: () => S); def f(): S = S(() => f().next())",
        """case class K(run: K => BigInt)
           def f(): BigInt = { val k = K(x => x.run(x)); k.run(k) }""",
        """case class K(run: (K => BigInt) => BigInt)
           def knot(k: K): BigInt = k.run(other => knot(k))
           def f(): BigInt = knot(K(g => g(K(h => BigInt(0)))))""",
        """case class Box(get: BigInt => BigInt)
           def make(n: BigInt): Box = Box(i => make(i).get(i))
           def f(): BigInt = make(1).get(0)""",
    ],
)
def test_a_loop_through_lambdas_is_not_shown_to_end(source):
    _, report = follow(f"object T {{\n{source}\n}}", total=True, timeout=3)
    assert "f" not in report.terminating


def test_no_value_is_made_up_for_a_type_parameter():
    _, report = follow("def other[T](a: T): T = choose((x: T) => x != a)")
    assert list(unsettled(report)) == ["other: choice exists"]


ORDER = """
import stainless.annotation._
trait Ranking[T] {
  def before(a: T, b: T): Boolean
  @law def connected(a: T, b: T): Boolean = before(a, b) || before(b, a)
}
"""


def test_the_search_may_use_the_laws_of_unseen_instances():
    source = """object T {
      def ordered[T](xs: List[T], r: Ranking[T]): Boolean = xs match {
        case Cons(a, rest @ Cons(b, _)) => r.before(a, b) && ordered(rest, r)
        case _ => true
      }
      def place[T](a: T, xs: List[T], r: Ranking[T]): List[T] = xs match {
        case Cons(b, rest) if !r.before(a, b) => Cons(b, place(a, rest, r))
        case _ => Cons(a, xs)
      }
      def arrange[T](xs: List[T], r: Ranking[T]): List[T] = (xs match {
        case Cons(a, rest) => place(a, arrange(rest, r), r)
        case _ => xs
      }).ensuring(res => ordered(res, r))
    }"""
    source, report = follow(ORDER + source, INDUCTION)
    assert unsettled(report) == {}
    assert "Ranking.connected" in " ".join(chcc.check(report.certificate, source).assumptions)


@pytest.mark.parametrize(
    "source",
    [
        """trait Loose { def f(n: BigInt): BigInt }
           trait Strict extends Loose { @law def positive(n: BigInt): Boolean = f(n) > 0 }
           object T {
             def strict(s: Strict): BigInt = s.f(1)
             def claim(s: Loose): Unit = assert(s.f(1) > 0)
           }""",
        """trait Guarded {
             def f(n: BigInt): BigInt
             @law def positive(n: BigInt): Boolean = { require(n > 5); f(n) > 0 }
           }
           object T { def claim(g: Guarded): Unit = assert(g.f(1) > 0) }""",
    ],
)
def test_a_law_binds_only_its_own_class_and_only_within_its_precondition(source):
    _, report = follow("import stainless.annotation._\n" + source, INDUCTION, timeout=3)
    assert report.goal("claim: assertion").status != "proved"


def test_copies_for_lambdas_that_differ_stay_apart():
    _, report = follow(
        """def claim(xs: List[BigInt], n: BigInt): Boolean = {
      val up = (x: BigInt) => x + n
      val down = (x: BigInt) => x - n
      xs.map(up) == xs.map(down)
    }.holds""",
        timeout=2,
    )
    assert list(unsettled(report)) == ["claim: postcondition"]
