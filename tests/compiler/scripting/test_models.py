"""Models come back through each kind of step, and Z3 accepts them in place of the predicates."""

import pytest
import z3

import chcc
from chcc.ir.module import Interpretation
from chcc.ir.terms import TRUE, Var
from chcc.passes import models as translation
from chcc.passes.findings import HornAnswer
from chcc.passes.portfolio import ENGINES
from chcc.scripting import models
from chcc.scripting.requests import Answer, Request, Unavailable

LIST = "(declare-datatype L ((nil) (cons (hd Int) (tl L))))"
APPEND = """
(assert (forall ((y L)) (app nil y y)))
(assert (forall ((a Int) (x L) (y L) (z L)) (=> (app x y z) (app (cons a x) y (cons a z)))))
"""
# The sorts, the predicates and the assertions.
INLINED = (
    "(declare-datatype Tag ((lo) (mid) (hi))) (declare-datatype P ((pair (n Int) (tag Tag))))",
    """(declare-fun step (P P) Bool) (declare-fun |at it| (P) Bool) (declare-fun bad () Bool)
    (declare-fun idle (Int) Bool)""",
    """(assert (|at it| (pair 0 lo)))
    (assert (forall ((k Int) (t Tag)) (step (pair k t) (pair (+ k 1) mid))))
    (assert (forall ((p P) (q P)) (=> (and (|at it| p) (step p q)) (|at it| q))))
    (assert (forall ((p P)) (=> (and (|at it| p) (or (< (n p) 0) (= (tag p) hi))) bad)))
    (assert (not bad))""",
)
PARAMETRIC = (
    "(declare-datatypes ((O 1)) ((par (T) ((none) (some (it T))))))",
    "(declare-fun p ((O Int) (O Bool)) Bool) (declare-fun p (Int) Bool)",
    """(assert (forall ((k Int)) (=> (> k 0) (p (some k) (some true)))))
    (assert (forall ((k Int) (b (O Bool))) (=> (p (some k) b) (p k))))
    (assert (not (p 0)))""",
)
STORED = (
    "",
    "(declare-fun pay ((Array Int Int) (Array Int Int)) Bool)",
    """(assert (forall ((a (Array Int Int)) (k Int))
      (=> (>= k 0) (pay a (store a 0 (+ (select a 0) k))))))
    (assert (forall ((a (Array Int Int)) (b (Array Int Int)))
      (=> (pay a b) (<= (select a 0) (select b 0)))))""",
)
UNARY = (
    "(declare-datatype N ((z) (s (pre N))))",
    "(declare-fun plus (N N N) Bool)",
    """(assert (forall ((y N)) (plus z y y)))
    (assert (forall ((x N) (y N) (r N)) (=> (plus x y r) (plus (s x) y (s r)))))
    (assert (forall ((x N) (y N)) (not (plus x (s y) x))))""",
)
COUNTED = (
    LIST,
    "(declare-fun app (L L L) Bool) (declare-fun count (Int L Int) Bool)",
    APPEND
    + """(assert (forall ((a Int)) (count a nil 0)))
    (assert (forall ((a Int) (b Int) (x L) (n Int))
      (=> (count a x n) (count a (cons b x) (ite (= a b) (+ n 1) n)))))
    (assert (forall ((a Int) (x L) (y L) (z L) (i Int) (j Int) (k Int))
      (=> (and (app x y z) (count a x i) (count a y j) (count a z k)) (= k (+ i j)))))""",
)
ASSOCIATIVE = (
    LIST,
    "(declare-fun app (L L L) Bool)",
    APPEND
    + """(assert (forall ((x L) (y L) (z L) (u L) (v L) (l L) (r L))
      (=> (and (app x y u) (app u z l) (app y z v) (app x v r)) (= l r))))""",
)


@pytest.fixture(autouse=True)
def without_spacer(monkeypatch):
    """Otherwise its model could hide a fault of the translation."""
    monkeypatch.setattr(models, "horn_solver", lambda _: lambda *_: HornAnswer("unknown"))


def answered(parts, engine):
    source = chcc.Source("p.smt2", "(set-logic HORN)" + "\n".join(parts))
    entrants = tuple(each for each in ENGINES if each.name == engine)
    report = chcc.verify(source, chcc.Options(evidence=True, entrants=entrants))
    assert report.answer == "sat"
    return Answer(source, report)


@pytest.mark.parametrize(
    ("parts", "engine"),
    [(INLINED, "abstraction"), (INLINED, "horn"), (PARAMETRIC, "induction"), (STORED, "induction")],
)
def test_a_plain_model_satisfies_the_script(parts, engine):
    text = models.find_model(answered(parts, engine), Request("model")).text
    assert text.count("(define-fun ") == parts[1].count("(declare-fun ")
    assert "-rec" not in text and "exists" not in text
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(parts[0] + text[1:-1] + parts[2])
    assert solver.check() == z3.sat


@pytest.mark.parametrize(
    ("parts", "engine", "function"),
    [(UNARY, "induction", "N->int!"), (COUNTED, "abstraction", "count!")],
)
def test_catamorphisms_are_recursive_functions(parts, engine, function):
    answer = answered(parts, engine)
    answer.model = models.find_model(answer, Request("model"))
    assert f"(define-fun-rec {function} " in answer.model.text
    atom = "(plus (s z) z z)" if parts is UNARY else "(count 1 (cons 1 nil) 0)"
    assert (
        models.find_values(answer, Request("values", f"(get-value ({atom}))"))
        == f"(({atom} false))"
    )


def test_an_induction_over_several_calls_has_no_model():
    with pytest.raises(Unavailable, match=r"induction.*--certificate"):
        models.find_model(answered(ASSOCIATIVE, "induction"), Request("model"))


def test_a_wrong_model_is_never_printed(monkeypatch):
    def wrong(module, *_):
        rows = (
            (p.name, tuple(Var(f"v{n}", s) for n, s in enumerate(p.sorts)))
            for p in module.predicates
        )
        return translation.Model({name: Interpretation(name, row, TRUE) for name, row in rows})

    monkeypatch.setattr(translation, "model_of", wrong)
    with pytest.raises(Unavailable):
        models.find_model(answered(PARAMETRIC, "induction"), Request("model"))
