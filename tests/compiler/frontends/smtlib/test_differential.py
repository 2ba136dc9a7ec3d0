"""Random scripts over finite sorts, which Z3 decides as plain SMT, before and after lowering."""

import random

import pytest
import z3

from chcc.backends import smt2
from chcc.frontends.smtlib import flatten, horn, lower
from chcc.ir.verifier import verify
from chcc.solvers import horn_solver
from chcc.trusted.replay import replay

PRELUDE = """(declare-datatype E ((a) (b))) (declare-datatype O ((no) (so (it E))))
(declare-fun p (O) Bool) (declare-fun q (E Bool) Bool)
"""
GRAMMAR = {
    "E": ["a", "b", "e", "e", "(it O)", "(ite B E E)", "(match O ((no E) ((so e) E)))"],
    "O": ["no", "o", "o", "(so E)", "(ite B O O)", "(let ((e E) (o O)) O)"],
    "B": ["c", "(is-no o)", "(= e a)", "(= O O)", "(is-so O)", "(not B)", "(or B B)", "(= E E)"],
    "P": ["(p o)", "(q e c)", "B", "(p O)", "(or P P)", "(and P P)", "(ite B P P)"],
    "H": ["(p o)", "(q e c)", "(p O)", "(q E B)", "(ite B H H)", "(and H H)", "(=> P H)"],
}
GRAMMAR["P"] += ["(exists ((o O)) P)", "(let ((s P)) (and s (or s P)))"]


def generate(pattern, depth, rng):
    def expand(letter):
        choice = rng.choice(GRAMMAR[letter][: None if depth else 2])
        return generate(choice, max(depth - 1, 0), rng)

    masked = pattern.replace("(o O))", "(o @))") if pattern.startswith("(exists") else pattern
    return "".join(expand(c) if c in GRAMMAR else c for c in masked).replace("@", "O")


def decide(text):
    solver = z3.SimpleSolver()
    solver.from_string(text.replace("(set-logic HORN)", ""))
    return str(solver.check())


@pytest.mark.parametrize("seed", range(30))
def test_lowering_keeps_the_verdict(seed, monkeypatch):
    if seed % 2:  # take the paths that large inputs take
        monkeypatch.setattr(flatten, "MAX_CASES", 2)
        monkeypatch.setattr(horn, "MAX_DISTRIBUTED", 1)
        monkeypatch.setattr(horn, "_MAX_COPIED", 0)
    rng = random.Random(seed)
    clauses = [
        generate(shape, 3, rng) for shape in ("(=> B H)", "(=> P H)", "(=> (and (p o) P) B)")
    ]
    text = PRELUDE + "".join(f"(assert (forall ((e E) (o O) (c Bool)) {c}))" for c in clauses)
    program = lower(text, "t.smt2")
    verify(program.module)
    before, after = decide(text), decide(smt2.emit(program.module))
    assert {before, after} <= {"sat", "unsat"}
    if program.exact or after == "sat":
        assert before == after
    elif refutation := horn_solver("z3")(program.module, 20).refutation:
        replay(program.module, refutation)
        assert before == "unsat" or program.presenter.counterexample(refutation) is None
