"""Large inputs are compiled in independent parts."""

import os

import pytest
import z3

import chcc
from benchmarks.generators import generate
from chcc.ir.verifier import verify
from chcc.linking import link
from chcc.passes.analysis import independence
from chcc.passes.analysis.independence import independent_parts
from chcc.passes.engines.abstraction import prove_later_slices
from chcc.passes.findings import Attempt
from chcc.proving.pool import map_in_processes
from chcc.proving.runners import runners_for
from chcc.solvers import horn_solver

SHARED = """
len([], 0).
len([_|A], N) :- len(A, M), N is M + 1.
copy([], []).
copy([X|A], [X|B]) :- copy(A, B).
negate([], []).
negate([X|A], [Y|B]) :- Y is -X, negate(A, B).
twice(A, C) :- negate(A, B), negate(B, C).
false :- copy(A, B), len(A, M), len(B, N), M =\\= N.  % copied
false :- negate(A, B), len(A, M), len(B, N), M =\\= N.  % negated
false :- twice(A, B), len(A, M), len(B, N), M =\\= N.  % restored
"""


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(independence, "_FEWEST_GOALS", 1)


def parts_of(text):
    return independent_parts(chcc.load(chcc.Source("input.pl", text)).module)


def answer(compilation):
    solver = z3.SolverFor("HORN", ctx=z3.Context())
    solver.from_string(compilation.emit("smt2"))
    return solver.check()


def test_a_small_input_is_one_part():
    assert parts_of(SHARED) == [("copied", "negated", "restored")]


def test_goals_that_share_only_a_measure_part(small_parts):
    assert parts_of(SHARED) == [("copied",), ("negated", "restored")]


def test_a_goal_about_the_measure_may_be_a_lemma_for_all(small_parts):
    assert len(parts_of(SHARED + "false :- len(_, N), N < 0.")) == 1


@pytest.mark.parametrize(("claim", "expected"), [("M =\\= N", z3.sat), ("M =:= N", z3.unsat)])
def test_the_linked_parts_keep_every_goal(small_parts, claim, expected):
    text = "".join(SHARED.rpartition("M =\\= N")[:1]) + claim + ".  % restored\n"
    compilation = chcc.compile(chcc.Source("input.pl", text))
    verify(compilation.module)
    assert [goal.name for goal in compilation.module.goals] == ["copied", "negated", "restored"]
    assert answer(compilation) == expected


def test_linking_keeps_apart_what_shares_a_name():
    true, false = (chcc.Source("a.pl", f"p({n}). false :- p(1).  % same") for n in (0, 1))
    linked = link([chcc.load(true).module, chcc.load(false).module], [["same"], []])
    verify(linked)
    assert [predicate.name for predicate in linked.predicates] == ["p", "p_2"]
    assert [(clause.goal, clause.calls[0][0]) for clause in linked.clauses if clause.goal] == [
        ("same", "p"),
        ("same_2", "p_2"),
    ]


def test_two_datatypes_of_one_name_do_not_link():
    texts = (f"(declare-datatypes ((T 0)) ((({c}))))(declare-fun p (T) Bool)(assert (p {c}))" for c in "ab")  # fmt: skip
    assert link([chcc.load(chcc.Source("a.smt2", t)).module for t in texts], [[], []]) is None


def test_the_bytes_do_not_depend_on_the_cores_or_on_dumps(cli, tmp_path):
    (tmp_path / "many.pl").write_text(generate("contracts", "prolog", 40))
    parallel = cli("--jobs", 3, "many.pl")
    watched = cli("--dump-dir", "dumps", "--time-passes", "many.pl")
    assert parallel.stdout == watched.stdout != ""
    assert (tmp_path / "dumps/part-02/000-input.chc").exists()
    assert watched.stderr.count("total\n") == 1


def test_work_that_fails_in_a_process_fails_in_the_caller():
    assert map_in_processes(abs, [-1, 2, -3], jobs=2) == [1, 2, 3]
    with pytest.raises(FileNotFoundError):
        map_in_processes(os.stat, [os.curdir, "no such file"], jobs=2)


@pytest.mark.parametrize("name", ["induction", "abstraction"])
def test_each_core_proves_a_share_of_the_goals(cli, tmp_path, name):
    contract = "wrap{0}(L, [{0}|L]). false :- wrap{0}(_, []).\n"
    (path := tmp_path / "many.pl").write_text("".join(map(contract.format, range(40))))
    alone = tuple(engine for engine in chcc.Options().entrants if engine.name == name)
    report = chcc.verify(path, chcc.Options(jobs=2, entrants=alone, certificate=True, timeout=300))
    assert (report.status, [each.strategy for each in report.attempts]) == ("proved", [name])
    options = chcc.Options(jobs=2, entrants=alone)
    runners = runners_for(chcc.load(path).module, options, has_procedures=False, cached=False)
    assert [len(runner.part) for runner in runners] == [20, 20]
    (tmp_path / "proof.json").write_text(report.certificate)
    assert "40 of 40" in cli("check", "proof.json", "many.pl").stdout


def test_the_assistant_leaves_the_first_slice_to_the_engine():
    module = chcc.load(chcc.Source("many.pl", generate("contracts", "prolog", 3))).module
    findings = prove_later_slices(Attempt(module, horn_solver("z3"), 60))
    assert [finding.goals for finding in findings] == [("goal_3",), ("goal_2",)]
