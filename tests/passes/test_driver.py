"""Passes stand alone, attempts run through the manager, and a dump holds all that a pass needs."""

from dataclasses import replace
from pathlib import Path

import pytest
import z3
from lists import BELOW, KEEP_SMALL

import chcc
from chcc.ir.text import parse_ir, print_ir

ROOT = Path(__file__).parents[2]
QUICKSORT = ROOT / "examples" / "quicksort.pl"
SIX = "totality,repeat(unfold,inject-lemmas,fold,normalize,dead-clauses)"
FILTER = chcc.Source(
    "a.pl", KEEP_SMALL + BELOW + "false :- keep_small(P, _, L), below(P, L, false)."
)


class Recorder(chcc.Observer):
    def __init__(self):
        self.runs, self.notes, self.attempts = [], [], {}

    def after(self, run):
        self.runs.append(run)

    def note(self, text):
        self.notes.append(text)

    def attempt(self, title):
        return self.attempts.setdefault(title, Recorder())

    def count(self, counter):
        return sum(run.counters.get(counter, 0) for run in self.runs)


def recorded(source, *pipeline, **options):
    recorder = Recorder()
    return chcc.compile(source, *pipeline, observers=[recorder], **options), recorder


def definitions(recorder):
    statements = (s for run in recorder.runs for s in run.after.statements)
    return {s.name: len(s.clause.head.args) for s in statements if s.clause.head}


def test_the_six_passes_remove_the_lists():
    compilation, _ = recorded(QUICKSORT, SIX, goals=["G1", "G2"])
    assert not compilation.module.datatypes and not compilation.datatypes_left
    solver = z3.SolverFor("HORN", ctx=z3.Context())
    solver.from_string(compilation.emit("smt2"))
    assert solver.check() == z3.sat


def test_a_pass_follows_those_that_it_needs_and_lacks():
    names = [run.name for run in recorded(FILTER, "fold")[1].runs]
    assert names == ["totality", "cata-normal-form", "slice", "totality", "fold"]
    names = [run.name for run in recorded(FILTER, "totality,slice,fold")[1].runs]
    assert names == ["totality", "slice", "fold"]


@pytest.mark.parametrize(
    ("pipeline", "remedy"),
    [
        ("invariants", "`repeat(unfold,fold,dead-clauses)`"),
        ("repeat(unfold,fold)", "`dead-clauses`"),
    ],
)
def test_a_compile_that_leaves_datatypes_says_what_is_missing(pipeline, remedy):
    compilation = chcc.compile(FILTER, pipeline)
    assert "list(int)" in compilation.datatypes_left and remedy in compilation.datatypes_left
    assert compilation.datatypes_left in compilation.emit("smt2")


@pytest.mark.parametrize("pipeline", [SIX, "list-elim"])
def test_a_definition_carries_only_what_its_goal_needs(pipeline):
    arities = definitions(recorded(QUICKSORT, pipeline, goals=["G2"])[1])
    assert arities["split_abs"] == 3
    assert max(arities.values()) == 4


def test_an_argument_that_only_passes_data_on_keeps_its_catamorphisms():
    copy = "copy([], []). copy([X|A], [X|B]) :- copy(A, B).\n"
    goal = "false :- keep_small(P, _, L), copy(L, M), below(P, M, false)."
    arities = definitions(recorded(chcc.Source("a.pl", KEEP_SMALL + BELOW + copy + goal), SIX)[1])
    assert (arities["keep_small_abs"], arities["copy_abs"]) == (3, 3)


def test_attempts_are_shown_with_their_passes_and_their_outcome():
    _, recorder = recorded(ROOT / "tests/power/problems/discovered_bounds.pl")
    first, *_, last = recorder.attempts.values()
    assert first.notes[-1].startswith("stuck on") and last.notes[-1].startswith("proves")
    assert {"refine", "unfold", "fold", "learn"} <= {run.name for run in first.runs}
    assert "refine" not in {run.name for run in recorder.runs}


@pytest.mark.parametrize(
    "path",
    ["examples/quicksort.pl", "examples/Insertion.scala", "tests/power/problems/lemma_sum.pl"],
)
def test_no_clause_is_searched_twice_and_each_dump_replays(path):
    def text(module):  # a resumed slice assumes that its goals need each other
        return print_ir(replace(module, goals=tuple(replace(g, needs=()) for g in module.goals)))

    _, recorder = recorded(ROOT / path)
    assert recorder.count("clauses searched") == 0
    assert all(each.count("clauses searched") for each in list(recorder.attempts.values())[:1])
    for run in recorder.runs:
        replayed = chcc.compile(parse_ir(print_ir(run.before)), run.name).module
        assert text(replayed) == text(run.after), run.name


def test_a_goal_that_induction_proves_loses_nothing_to_abstraction():
    compilation = chcc.compile(ROOT / "tests/power/problems/lemma_equation.pl")
    assert compilation.exact and not compilation.module.clauses
