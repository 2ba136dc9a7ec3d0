"""Arrays, records, built-in lists and strings, from a script to a checked verdict."""

import pytest

import chcc
from chcc.backends import smt2
from chcc.frontends.smtlib import lower
from chcc.ir.evaluate import Refutation, replay
from chcc.passes.engines.horn import Try, consult
from chcc.passes.findings import BOUNDED, Attempt, Proof
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.pipelines import run_passes
from chcc.passes.portfolio import CELLS, ENGINES, HORN, line_up
from chcc.passes.refute import refute
from chcc.passes.sampling.samples import Sampler
from chcc.passes.workspace import Workspace
from chcc.solvers import horn_solver

# Seats are booked by row and number. Each booking takes one of the places left.
SEATS = """(set-logic HORN)
(declare-datatype Seat ((seat (row Int) (number Int))))
(declare-datatype Booking ((booking (taken Bool) (price Int))))
(declare-datatype Hall ((hall (seats (Array Seat Booking)) (left Int))))
(declare-fun open (Hall) Bool) (declare-fun chosen (Hall Seat) Bool)
(assert (open (hall ((as const (Array Seat Booking)) (booking false 0)) 3)))
(assert (forall ((h Hall) (s Seat))
  (=> (and (open h) (> (left h) 0) (not (taken (select (seats h) s)))) (chosen h s))))
(assert (forall ((h Hall) (s Seat))
  (=> (chosen h s) (open (hall (store (seats h) s (booking true 12)) (- (left h) 1))))))
(assert (forall ((h Hall) (s Seat)) (=> (open h) CLAIM)))
"""
NEVER_OVERBOOKED = SEATS.replace("CLAIM", "(>= (left h) 0)")
NEVER_FULL = SEATS.replace("CLAIM", "(> (left h) 0)")
ALL_FREE = SEATS.replace("CLAIM", "(= (price (select (seats h) s)) 0)")
FAIR_PRICES = SEATS.replace("CLAIM", "(<= (price (select (seats h) s)) 12)")

COPY = """(set-logic HORN) (declare-fun loop ((Array Int Int) (Array Int Int) Int) Bool)
(declare-var a (Array Int Int)) (declare-var b (Array Int Int)) (declare-var i Int) (declare-var k Int)
(rule (loop a b 0))
(rule (=> (loop a b i) (loop a (store b i (select a i)) (+ i 1))))
(rule (=> (and (loop a b i) (<= 0 k) (< k i)) (= (select a k) (select b k))))
"""


def findings(text, *tries):
    module = lower(text, "test.smt2").module
    return module, list(consult(Attempt(module, horn_solver("z3"), 120.0), tries))


def certified(text):
    source = chcc.Source("test.smt2", text)
    report = chcc.verify(source, chcc.Options(timeout=120, certificate=True))
    assert not chcc.check(report.certificate, source).unknown
    return report


@pytest.mark.parametrize(("text", "answer"), [(NEVER_OVERBOOKED, "sat"), (NEVER_FULL, "unsat")])
def test_a_verdict_over_arrays_of_records_has_a_certificate(text, answer):
    assert certified(text).answer == answer


@pytest.mark.parametrize("each", [Try(True, 0, 1), Try(False, BOUNDED, 1)])
def test_a_solvers_refutation_comes_back_to_the_input_with_all_values(each):
    module, (refutation,) = findings(NEVER_FULL, each)
    replay(module, refutation)
    assert len(refutation.instances) == 8


@pytest.mark.parametrize("text", [FAIR_PRICES, COPY])
def test_an_invariant_of_all_cells_is_found_and_checked(text):
    module, (proof,) = findings(text, Try(True, 0, 1, cells=1))
    kernel = Kernel(module)
    for step in proof.steps:
        kernel.apply(step)
    assert kernel.proved("goal")


def test_one_cell_proves_nothing_false():
    _, found = findings(COPY.replace("(< k i)", "(<= k i)"), Try(True, 0, 1, cells=1))
    assert not any(isinstance(each, Proof) for each in found)


def test_the_refuter_runs_arrays_and_the_counterexample_shows_them():
    program = lower(ALL_FREE, "test.smt2")
    refutation = next(refute(Attempt(program.module, horn_solver("z3"), 120.0)))
    shown = dict(program.presenter.counterexample(refutation).values)
    empty = "((as const (Array Seat Booking)) (booking false 0))"
    assert shown["h"] == f"(hall (store {empty} {shown['s']} (booking true 12)) 2)"


@pytest.mark.parametrize(("stores", "answer"), [(1, "sat"), (2, "unsat")])
def test_stores_can_fill_an_array_with_finitely_many_indices(stores, answer):
    array = "((as const (Array Bool Int)) 0)"
    for index in ("true", "false")[:stores]:
        array = f"(store {array} {index} 1)"
    text = f"""(set-logic HORN) (declare-fun p ((Array Bool Int)) Bool) (assert (p {array}))
    (assert (not (p ((as const (Array Bool Int)) 1))))"""
    assert certified(text).answer == answer


def test_flattening_leaves_no_datatype_and_keeps_the_counterexample():
    workspace = Workspace(lower(NEVER_FULL, "test.smt2").module)
    run_passes(workspace, "list-elim")
    text = smt2.emit(workspace.module())
    assert workspace.exact
    assert "declare-datatypes" not in text and "(Array Int (Array Int Bool))" in text
    assert isinstance(findings(text, Try(False, BOUNDED, 1))[1][0], Refutation)


HEAP = """(set-logic HORN) (declare-datatype Cell ((free) (num (value Int)) (link (to Int) (weak Bool))))
(declare-fun heap ((Array Int Cell) Int) Bool) (declare-var h (Array Int Cell))
(declare-var n Int) (declare-var k Int)
(rule (heap h 0))
(rule (=> (heap h n) (heap (store h n (ite (= n 1) (link 0 true) (num n))) (+ n 1))))
(rule (=> (and (heap h n) (<= 0 k) (< k n)) (distinct (select h k) BAD)))
"""


def test_a_union_in_an_array_is_flattened_and_both_answers_come_back():
    workspace = Workspace(lower(HEAP.replace("BAD", "free"), "test.smt2").module)
    run_passes(workspace, "list-elim")
    assert not workspace.module().datatypes and not workspace.exact
    _, (proof,) = findings(HEAP.replace("BAD", "free"), Try(True, 0, 1, cells=1))
    assert isinstance(proof, Proof)
    module, (refutation,) = findings(HEAP.replace("BAD", "(link 0 true)"), Try(True, BOUNDED, 1))
    replay(module, refutation)


def test_lists_in_an_array_are_compiled_and_refuted():
    text = """(declare-rel all ((Array Int (List Int)))) (declare-var a (Array Int (List Int)))
    (declare-var k Int) (rule (all ((as const (Array Int (List Int))) nil)))
    (rule (=> (all a) (all (store a k (insert k (select a k))))))
    (rule (=> (all a) (distinct (select a 1) (insert 1 nil))))"""
    run_passes(Workspace(lower(text, "test.smt2").module), "list-elim")
    assert certified(text).answer == "unsat"


def test_a_clause_with_many_free_variables_is_sampled():
    names = [f"x{n}" for n in range(30)]
    binders = " ".join(f"({name} Int)" for name in names)
    squares = " ".join(f"(* {name} {name})" for name in names)
    text = f"(declare-rel p (Int)) (rule (forall ({binders}) (=> (< (+ {squares}) 0) (p 0))))"
    assert not Sampler(lower(text, "test.smt2").module).atoms("p", 1)


def test_a_horn_solver_goes_first_only_where_nothing_is_recursive():
    flat = line_up(ENGINES[1:], lower(NEVER_FULL, "test.smt2").module)
    assert flat[0].name == HORN.name and CELLS.name in [engine.name for engine in flat]
    lists = lower("(declare-fun p ((List Int)) Bool) (rule (p nil))", "test.smt2").module
    assert line_up(ENGINES, lists) == [engine for engine in ENGINES if engine != CELLS]


@pytest.mark.parametrize(
    "fact",
    [
        "(p nil nil)",
        "(p (insert 1 nil) (insert nil nil))",
        "(p (ite (= 1 2) nil nil) (let ((e nil)) (insert e (insert (insert true e) e))))",
        "(forall ((x (List Int))) (=> (distinct nil x) (p (tail x) nil)))",
        "(forall ((x (List Int))) (p (match x ((nil nil) ((insert h t) t))) nil))",
    ],
)
def test_a_bare_nil_takes_its_sort_from_its_place(fact):
    text = f"(set-logic HORN) (declare-fun p ((List Int) (List (List Bool))) Bool) (assert {fact})"
    assert chcc.load(chcc.Source("test.smt2", text)).module.clauses


def test_a_script_may_have_its_own_list_or_its_own_nil():
    own = "(declare-datatype List ((end) (more (rest List)))) (declare-rel p (List)) (rule (p end))"
    assert [c.name for c in lower(own, "t").module.datatypes[0].constructors] == ["end", "more"]
    both = (
        "(declare-datatype T ((nil))) (declare-rel p (T (List T))) (rule (p nil (insert nil nil)))"
    )
    assert len(lower(both, "t").module.datatypes) == 2


@pytest.mark.parametrize(("other", "answer"), [(r"\u{61}\u0022", "unsat"), (r"\u{61}", "sat")])
def test_strings_are_compared_by_their_characters(other, answer):
    text = f'(declare-rel p (String)) (rule (p "a""")) (rule (not (p "{other}")))'
    assert certified(text).answer == answer


def test_a_datatype_may_be_declared_after_its_use_with_a_warning():
    program = lower(
        """(declare-datatypes ((A 0)) (((a (bs (Array Int B))))))
        (declare-datatypes ((B 0)) (((b)))) (declare-rel p (A)) (query p)""",
        "test.smt2",
    )
    assert len(program.module.datatypes) == 2
    assert "declared later" in program.warnings[0].message


def test_a_conjecture_has_no_array_over_a_sort_that_may_be_finite():
    with pytest.raises(chcc.CompileError, match="arrays over a declared sort"):
        lower("(declare-sort U 0) (declare-const a (Array U Int)) (assert (= a a))", "test.smt2")
