import pickle

import pytest

from chcc.frontends.smtlib import lower
from chcc.ir.diagnostics import CompileError
from chcc.passes.kernel.models import check_model
from chcc.passes.kernel.smt import Smt
from chcc.solvers import horn_solver
from chcc.trusted.replay import replay

LISTS = """(declare-datatype |my list| ((nil) (cons (hd Int) (tl |my list|))))
(declare-fun len (|my list| Int) Bool) (declare-fun step (Int Int) Bool)
(declare-fun unused (Int) Bool) (declare-fun empty () Bool)
(assert (forall ((n Int)) (step n (+ n 1))))
(assert (len nil 0))
(assert (forall ((x Int) (t |my list|) (m Int) (n Int))
  (=> (and (len t m) (step m n)) (len (cons x t) n))))
(assert (=> (and empty (len nil 0)) false))
(assert (forall ((l |my list|) (n Int)) (=> (and (len l n) (is-cons l)) CLAIM)))"""
SAFE = lower(LISTS.replace("CLAIM", "(> n 0)"), "t.smt2").module
UNSAFE = lower(LISTS.replace("CLAIM", "(< n 3)"), "t.smt2").module
ELDARICA = pytest.param("eldarica", 0, marks=pytest.mark.eldarica)


def solver(name):
    return pickle.loads(pickle.dumps(horn_solver(name)))


@pytest.mark.parametrize(("name", "variant"), [*(("z3", n) for n in range(4)), ELDARICA])
def test_models_check_and_refutations_replay(name, variant):
    answer = solver(name)(SAFE, 120, variant)
    assert [entry.predicate for entry in answer.model] == list(SAFE.predicate)
    check_model(answer.model, SAFE.clauses, Smt(SAFE.datatypes))
    refutation = solver(name)(UNSAFE, 120, variant).refutation
    replay(UNSAFE, refutation)
    assert refutation.goal == "goal.2"


def test_unknown_solver():
    with pytest.raises(CompileError, match="unknown solver"):
        horn_solver("oracle")
