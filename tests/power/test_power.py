"""One small problem for each technique, so that lost power fails a test.

A problem's first line names its technique, and its second the check: a key of a table below. A
check leaves out the other provers, which could hide the loss. Compiles go through the command
line, where typeguard does not slow them down.
"""

from pathlib import Path

import pytest
import z3

import chcc

PROBLEMS = sorted((Path(__file__).parent / "problems").iterdir())
EXAMPLES = Path(__file__).parents[2] / "examples"
SECONDS = 100

PREPARE = "totality,cata-normal-form,slice"
LOOP = "repeat(unfold,inject-lemmas,fold,normalize,invariants,dead-clauses)"
# These leave no datatype, and Z3 proves what is left.
ABSTRACTING = {
    "own-catamorphisms": f"{PREPARE},{LOOP}",
    "abstraction": f"{PREPARE},discover-catamorphisms,totality,{LOOP}",
    "inlined": f"inline,{PREPARE},{LOOP}",
    "recovered-types": "recover-types",
}
# These leave no clause of a goal.
CLOSING = {
    "recovery": "recover,dead-clauses",
    "affine": "affine,dead-clauses",
    "induction": "totality,eliminate-conjunctions",
    "lemmas": "totality,discover-lemmas",
}
# A strategy that runs alone, and its verdict.
SEARCHING = {
    "proved-by-abstraction": ("abstraction", "proved"),
    "proved-by-induction": ("induction", "proved"),
    "proved-by-combination": ("combination", "proved"),
    "proved-by-horn": ("horn", "proved"),
    "refuted-by-refute": ("refute", "refuted"),
    "refuted-by-horn": ("horn", "refuted"),
}


def check_of(path):
    return path.read_text().splitlines()[1].partition("Check: ")[2]


def problems(table):
    cases = [
        pytest.param(p, table[check_of(p)], id=p.name) for p in PROBLEMS if check_of(p) in table
    ]
    return pytest.mark.parametrize(("path", "how"), cases)


def compiled(cli, path, *flags):
    done = cli(*flags, "--emit", "ir", path)
    assert done.returncode == 0, done.stderr
    return chcc.compile(chcc.Source("out.chc", done.stdout), "none")


def assert_z3_proves_without_datatypes(compilation):
    assert not compilation.module.datatypes
    solver = z3.SolverFor("HORN", ctx=z3.Context())
    solver.set(timeout=1000 * SECONDS)
    solver.from_string(compilation.emit("smt2"))
    assert solver.check() == z3.sat


def test_every_problem_names_its_technique_and_every_check_has_a_problem():
    assert [p.name for p in PROBLEMS if "Technique: " not in p.read_text().splitlines()[0]] == []
    assert set(map(check_of, PROBLEMS)) == {*ABSTRACTING, *CLOSING, *SEARCHING}


@problems(ABSTRACTING)
def test_z3_proves_the_compiled_problem(cli, path, how):
    assert_z3_proves_without_datatypes(compiled(cli, path, "--passes", how))


@problems(CLOSING)
def test_the_passes_close_every_goal(cli, path, how):
    assert any(clause.goal for clause in chcc.load(path).module.clauses)
    module = compiled(cli, path, "--passes", how).module
    assert [clause.goal for clause in module.clauses if not clause.head] == []


@problems(SEARCHING)
def test_one_strategy_settles_the_problem(path, how):
    name, status = how
    alone = tuple(each for each in chcc.Options().entrants if each.name == name)
    assert chcc.verify(path, chcc.Options(timeout=SECONDS, entrants=alone)).status == status


@pytest.mark.parametrize("name", ["quicksort.pl", "Quicksort.scala"])
def test_quicksort_is_proved(cli, name):
    done = cli("verify", "--timeout", SECONDS, EXAMPLES / name)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("name", ["quicksort.pl", "Quicksort.scala"])
def test_z3_proves_the_compiled_quicksort(cli, name):
    assert_z3_proves_without_datatypes(compiled(cli, EXAMPLES / name, "-O", "list-elim"))


def test_quicksort_has_the_seven_properties():
    goals = chcc.load(EXAMPLES / "quicksort.pl").module.goals
    assert [goal.name for goal in goals] == [f"G{n}" for n in range(1, 8)]


@pytest.mark.parametrize(
    ("name", "right", "wrong", "goal"),
    [
        ("quicksort.pl", "join(Front, [Pivot|Back], Sorted)", "join(Back, [Pivot|Front], Sorted)", "G5"),
        ("quicksort.pl", "Small, [K|Large]) :-", "Small, Large) :-", "G6"),
        ("Quicksort.scala", "if (k < pivot)", "if (k <= pivot)", "split: postcondition 1"),
    ],
    ids=["halves swapped", "keys lost", "pivot on the wrong side"],
)  # fmt: skip
def test_a_broken_quicksort_is_refuted(name, right, wrong, goal):
    text = (EXAMPLES / name).read_text()
    assert text.count(right) == 1
    source = chcc.Source(name, text.replace(right, wrong))
    report = chcc.verify(source, chcc.Options(timeout=SECONDS, goals=(goal,)))
    assert report.goal(goal).status == "refuted"
