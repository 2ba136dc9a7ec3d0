"""The pipeline as a whole: its output has no data, and a stock solver gives the right verdict."""

from dataclasses import replace

import pytest
import z3
from lists import BELOW, JOIN, KEEP_SMALL, SIZE, after

import chcc
from chcc.backends import smt2
from chcc.ir.text import parse_ir, print_ir
from chcc.passes.manager import Repeat, run_pipeline
from chcc.passes.pipelines import PASSES
from chcc.passes.tactics.certification import recertify
from chcc.passes.transforms import discover_catamorphisms
from chcc.passes.workspace import Workspace
from chcc.trusted.conclusions import with_lemmas

TWICE = "twice(P, L, N) :- keep_small(P, L, M), join(M, M, N).\n"
PROGRAM = KEEP_SMALL + JOIN + BELOW + SIZE + TWICE
FILTER = "false :- keep_small(P, _, L), below(P, L, false).  % filter\n"
TOP = "false :- twice(P, _, L), below(P, L, false).  % top\n"
WRONG = "false :- twice(P, _, L), Q = P - 1, below(Q, L, false).  % wrong\n"
ROTATE = "false :- join(X, Y, A), join(A, Z, L), join(Y, Z, B), join(X, B, R), L \\= R.\n"
PREPARE = "totality,cata-normal-form,slice"


def verdict(workspace):
    solver = z3.SolverFor("HORN", ctx=z3.Context())
    solver.from_string(smt2.emit(workspace.module()))
    return str(solver.check())


@pytest.mark.parametrize(
    ("goals", "expected"),
    [(TOP + FILTER, "sat"), (TOP, "sat"), (ROTATE, "sat"), (FILTER + WRONG, "unsat")],
    ids=["annotated", "bare", "equational", "false"],
)
def test_the_data_goes_and_the_verdict_stays(goals, expected):
    workspace = after(PROGRAM + goals, "list-elim")
    assert not workspace.module().datatypes
    assert verdict(workspace) == expected


def test_one_goal_is_not_spoilt_by_a_false_one():
    workspace = after(PROGRAM + WRONG + FILTER + TOP, "list-elim", goals=["top"])
    assert "wrong" not in {goal.name for goal in workspace.module().goals}
    assert verdict(workspace) == "sat"


def test_a_lemma_brings_its_obligation_along():
    loop = PREPARE + ",repeat(unfold,inject-lemmas,fold,normalize,dead-clauses)"
    workspace = after(PROGRAM + TOP + FILTER, loop, goals=["top"])
    assert {goal.name: goal.needs for goal in workspace.module().goals} == {
        "top": ("filter",),
        "filter": (),
    }
    assert not workspace.module().datatypes
    assert verdict(workspace) == "sat"


def test_a_resumed_goal_keeps_the_obligation_of_a_lemma_that_it_meets_later():
    dump = parse_ir(print_ir(after(PROGRAM + TOP + FILTER, PREPARE + ",fold").module()))
    resumed = Workspace(dump, ["top"], resume=True)
    recertify(resumed, dump)
    loop = Repeat(("unfold", "inject-lemmas", "fold", "dead-clauses"))
    module = run_pipeline(resumed, [loop], PASSES)
    assert resumed.counters["lemmas injected"]
    assert "filter" in {clause.goal for clause in module.clauses}


def test_a_deep_program_is_defined_in_one_round():
    stages = "".join(f"s{n + 1}([X|A], [X|B]) :- s{n}(A, B).\n" for n in range(12))
    goal = "false :- s12(A, B), size(A, M), size(B, N), M =\\= N."
    workspace = after(f"{SIZE} s0([], []). {stages} {goal}", PREPARE + ",fold")
    assert {f"s{n}_abs" for n in range(13)} <= workspace.theory.statements.keys()


def test_a_table_of_more_clauses_than_the_solver_holds_at_once():
    rows = "".join(f"code([{n}|A], [{2 * n}|B]) :- code(A, B).\n" for n in range(45))
    goal = "false :- code(A, B), size(A, M), size(B, N), M =\\= N.  % keeps\n"
    workspace = after(f"{SIZE} code([], []). {rows} {goal}", PREPARE + ",discover-catamorphisms")
    assert "keeps" in workspace.conjectures


def test_a_false_conjecture_is_checked_and_dropped():
    workspace = after(PROGRAM + FILTER, PREPARE + ",discover-catamorphisms")
    for name, clause in workspace.conjectures.items():
        if name != "filter":  # each definition is said to be empty
            workspace.conjectures[name] = replace(clause, constraints=())
    loop = Repeat(("unfold", "fold", "invariants", "dead-clauses"))
    run_pipeline(workspace, [loop], PASSES)
    assert workspace.module().clauses
    assert verdict(workspace) == "sat"


def test_affine_equalities_are_injected_into_integer_clauses():
    text = """
    loop(0, 0, 0).
    loop(I, A, B) :- loop(J, C, D), I = J + 1, A = C + 2, B = D + 3000.
    false :- loop(I, A, B), A + B =\\= 3002 * I.
    """
    workspace = after(text, "affine,dead-clauses")
    assert workspace.kernel.proved("goal")
    assert workspace.exact


def test_normalize_drops_only_unused_values():
    text = SIZE + "false :- size(L, N), M = N + 1, K = M * 2, N < 0, _ = [N|L]."
    workspace = after(text, "totality,slice,fold,normalize")
    (clause,) = (c for c in workspace.kernel.open.values() if not c.head)
    assert [variable.name for variable in clause.variables] == ["N"]


def test_the_tail_of_a_long_literal_counts_as_any_list():
    text = SIZE + f"false :- size({list(range(70))}, N), N < 1."
    workspace = after(text, PREPARE + ",repeat(unfold,fold,normalize,dead-clauses)")
    assert not workspace.module().datatypes
    assert verdict(workspace) == "sat"


def test_discovery_leaves_a_slice_alone_once_it_has_definitions():
    folded = after(PROGRAM + FILTER, PREPARE + ",fold")
    assert after(PROGRAM + FILTER, PREPARE + ",fold,discover-catamorphisms").slices == folded.slices


def test_a_catamorphism_may_call_a_test_that_always_holds():
    text = """
    proper([]). proper([_|Xs]) :- proper(Xs).
    length_of([], 0). length_of([_|Xs], N) :- proper(Xs), length_of(Xs, M), N = M + 1.
    false :- length_of(_, N), N < 0.
    """
    loop = "totality,slice,discover-catamorphisms,repeat(unfold,fold,dead-clauses)"
    assert verdict(after(text, loop)) == "sat"


def test_a_false_goal_gets_a_slice_of_its_own():
    slices = after(PROGRAM + FILTER + WRONG, PREPARE + ",discover-catamorphisms").slices
    assert [each.members[0] for each in slices] == ["wrong", "filter"]
    assert slices[0].members == ("wrong",)


def test_a_slice_gets_no_further_attempt_once_its_allowance_is_spent(monkeypatch):
    def attempts():
        titles = []

        class Counter(chcc.Observer):
            def attempt(self, title):
                titles.append(title)

        chcc.compile(chcc.Source("a.pl", PROGRAM + ROTATE), observers=[Counter()])
        return len(titles)

    assert attempts() > 1
    monkeypatch.setattr(discover_catamorphisms, "_EFFORT", 1)
    monkeypatch.setattr(discover_catamorphisms, "_EFFORT_PER_CLAUSE", 0)
    assert attempts() == 1


def test_an_axiom_may_be_among_the_lemmas_of_a_slice():
    module = chcc.load(chcc.Source("a.pl", PROGRAM + TOP + FILTER)).module
    compiled = chcc.compile(with_lemmas(module, ["filter"])).module
    assert [axiom.name for axiom in compiled.axioms] == ["filter, proved"]
