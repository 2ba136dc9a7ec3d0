"""Refutations over opaque sorts, which only an SMT query can replay."""

import pytest

from chcc.frontends.smtlib import lower
from chcc.ir.evaluate import Instance, Refutation, ReplayError
from chcc.solvers import horn_solver
from chcc.trusted.replay import replay


def test_refutation_over_opaque_sorts():
    script = """(declare-datatype B ((box (in Real))))(declare-fun p (B Int) Bool)
    (assert (p (box 1.0) 0))
    (assert (forall ((x Real) (n Int)) (=> (p (box x) n) (p (box (* 0.5 x)) (+ n 1)))))
    (assert (forall ((b B) (n Int)) (=> (p b n) (> (in b) LIMIT))))"""
    module, stricter = (lower(script.replace("LIMIT", x), "t").module for x in ("0.3", "0.2"))
    refutation = horn_solver("z3")(module, 60).refutation
    replay(module, refutation)
    first, *rest = refutation.instances
    for other, steps in [
        (stricter, refutation.instances),
        (module, rest),
        (module, [first]),
        (module, [Instance(first.clause, ()), *rest]),
        (module, [Instance(99, ()), *rest]),
    ]:
        with pytest.raises(ReplayError):
            replay(other, refutation._replace(instances=tuple(steps)))


def test_real_division_by_zero_refutes_nothing():
    module = lower("(assert (forall ((x Real)) (=> (= x 0.0) (= (/ 1.0 x) 2.0))))", "t").module
    guess = Refutation("goal", (Instance(0, (None,)),))
    with pytest.raises(ReplayError):
        replay(module, guess)
