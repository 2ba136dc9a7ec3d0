"""Ordinary SMT-LIB and TIP: what a script is lowered to, and what is answered."""

import pytest

import chcc
from chcc.frontends.smtlib import lower
from chcc.ir.diagnostics import CompileError
from chcc.ir.verifier import verify
from chcc.passes.engines.induction import prove_by_induction
from chcc.passes.findings import Attempt, Proof
from chcc.passes.refute import quick_refute
from chcc.solvers import horn_solver

NAT = "(declare-datatype Nat ((z) (s (p Nat))))"
LIST = "(declare-datatype list (par (a) ((nil) (cons (head a) (tail (list a))))))"
PLUS = f"""{NAT} (declare-fun plus (Nat Nat) Nat)
(assert (forall ((y Nat)) (= (plus z y) y)))
(assert (forall ((x Nat) (y Nat)) (= (plus (s x) y) (s (plus x y)))))
"""
PRED = f"{NAT} (declare-fun pred (Nat) Nat) (assert (forall ((x Nat)) (= (pred (s x)) x)))"
MAP = f"""{LIST} (define-fun-rec map (par (a b) (((f (=> a b)) (l (list a))) (list b)))
  (match l ((nil (_ nil b)) ((cons x t) (cons (@ f x) (map f t))))))
"""
SINGLE = "(declare-sort U 0) (declare-const u U) (assert (forall ((x U)) (= x u)))"
UP = "(define-fun-rec up ((x Int)) Int (+ 1 (up x)))"

UNSAT = {
    "equations": PLUS + "(assert (not (forall ((x Nat)) (= (plus x z) x))))",
    "constants": PLUS + "(declare-const a Nat) (assert (distinct (plus a z) a))",
    "a lemma first": PLUS.replace(
        "(assert", "(assert (forall ((x Nat) (y Nat)) (= (plus x y) (plus y x)))) (assert", 1
    )
    + "(assert (not (forall ((x Nat)) (= (plus x (s z)) (s x)))))",
    "beside a gap": PRED + "(assert (not (forall ((x Nat)) (=> ((_ is s) x) (= (s (pred x)) x)))))",
    "in a gap": PRED + "(assert (not (= (pred (pred (s z))) (pred z))))",
    "a guard and an offset": """(declare-fun d (Int) Int) (assert (= (d 0) 0))
        (assert (forall ((n Int)) (=> (>= n 0) (= (d (+ n 1)) (+ (d n) 2)))))
        (assert (not (forall ((n Int)) (=> (>= n 0) (= (d n) (* 2 n))))))""",
    "a countdown": """(define-fun-rec d ((n Int)) Int (ite (= n 0) 0 (+ 2 (d (- n 1)))))
        (assert (not (forall ((n Int)) (=> (>= n 0) (= (d n) (* 2 n))))))""",
    "a lemma that reads as a case": f"""{NAT} (declare-fun c (Nat) Nat) (declare-fun n (Nat) Int)
        (assert (= (c z) z)) (assert (forall ((x Nat)) (= (c (s x)) (s (c x)))))
        (assert (= (n z) 0)) (assert (forall ((x Nat)) (= (n (s x)) (+ (n x) 1))))
        (assert (forall ((x Nat)) (= (n (c x)) (n x))))
        (assert (not (forall ((x Nat)) (>= (n x) 0))))""",
    "a witness from the hypothesis": """(declare-datatype L ((e) (c (h Int) (t L))))
        (define-fun-rec in ((a Int) (l L)) Bool (match l ((e false) ((c b r) (or (= a b) (in a r))))))
        (define-fun-rec at ((l L) (i Int)) Int (match l ((e 0) ((c b r) (ite (<= i 0) b (at r (- i 1)))))))
        (prove (forall ((a Int) (l L)) (=> (in a l) (exists ((i Int)) (and (>= i 0) (= (at l i) a))))))""",
    "an axiom": """(declare-fun f (Int) Int) (assert (forall ((x Int)) (> (f x) x)))
        (assert (not (forall ((x Int)) (> (f (f x)) (+ x 1)))))""",
    "a false assertion": PLUS + "(assert (forall ((x Nat)) (= (plus x x) x)))",
    "fusion": MAP
    + """(prove (par (a b c) (forall ((f (=> b c)) (g (=> a b)) (l (list a)))
        (= (map f (map g l)) (map (lambda ((x a)) (@ f (@ g x))) l)))))""",
    "a captured pattern variable": MAP
    + """(define-fun add ((l (list Int))) (list Int)
          (match l ((nil l) ((cons x t) (map (lambda ((y Int)) (+ x y)) t)))))
        (prove (forall ((l (list Int))) (= (add (cons 0 l)) l)))""",
    "closures by hand": """(declare-sort F 0) (declare-fun above (Int) F)
        (declare-fun apply (F Int) Bool)
        (assert (forall ((x Int) (y Int)) (= (apply (above x) y) (> y x))))
        (assert (not (forall ((x Int)) (apply (above x) (+ x 1)))))""",
    "a sort of one value": SINGLE + "(declare-const v U) (assert (distinct u v))",
    "an inner quantifier": """(declare-fun p (Int) Bool)
        (assert (not (forall ((y Int)) (=> (forall ((x Int)) (=> (> x y) (p x))) (p (+ y 3))))))""",
    "an unused endless function": UP + "(declare-const a Int) (assert (distinct a a))",
}
SAT = {
    "equations": PLUS + "(assert (not (forall ((x Nat)) (= (plus x x) x))))",
    "a fact about a constant": """(declare-fun f (Int) Int) (declare-const a Int)
        (assert (= (f a) 1)) (assert (= (f (+ a 1)) 2))""",
    "a run of a countdown": """(define-fun-rec d ((n Int)) Int (ite (= n 0) 0 (+ 2 (d (- n 1)))))
        (prove (forall ((n Int)) (distinct (d n) 6)))""",
    "a gap": PRED + "(assert (not (= (pred z) z)))",
    "a selector": NAT + "(declare-const a Nat) (assert (distinct (s (p a)) a))",
    "division by zero": "(declare-const a Int) (assert (= (div a 0) 7))",
    "a true lemma": PLUS
    + """(assert (forall ((x Nat)) (= (plus x z) x)))
        (assert (not (forall ((x Nat)) (= (plus x x) x))))""",
    "true assertions": PLUS + "(assert (forall ((x Nat)) (= (plus x z) x)))",
    "an axiom": "(declare-fun f (Int) Int) (assert (forall ((x Int)) (> (f x) x)))",
    "any function": MAP + "(prove (par (a) (forall ((f (=> a a)) (l (list a))) (= (map f l) l))))",
    "an inner quantifier": """(declare-const a Int)
        (assert (=> (< a 9) (forall ((x Int)) (< x a))))""",
}
# Each is satisfiable, though a careless reading proves its conjecture.
NOT_UNSAT = {
    "an endless recursion": """(define-fun-rec f ((x Int)) Int (f (+ x 1)))
        (assert (not (forall ((x Int)) (= (f x) 0))))""",
    "endless equations": f"""{NAT} (declare-fun f (Nat) Int)
        (assert (forall ((x Nat)) (= (f x) (f (s x))))) (assert (not (= (f z) 0)))""",
    "below a countdown": """(define-fun-rec d ((n Int)) Int (ite (= n 0) 0 (d (- n 1))))
        (assert (not (forall ((n Int)) (= (d n) 0))))""",
    "a finite sort": SINGLE + "(declare-const b Bool) (assert b)",
    "equal closures": """(declare-sort F 0) (declare-fun k (Int) F) (declare-fun at (F) Int)
        (assert (forall ((x Int)) (= (at (k x)) 0))) (assert (= (k 1) (k 2)))""",
}
# Each is unsatisfiable, though its goal has a counterexample.
NOT_SAT = {
    "an unused endless function": UP + "(declare-const a Int) (assert (= a 1))",
    "below a countdown": NAT
    + """(define-fun-rec d ((n Int)) Nat (ite (= n 0) z (s (d (- n 1)))))
        (declare-const a Int) (assert (= (d a) z))""",
    "a false lemma": PLUS
    + "(assert (forall ((x Nat)) (distinct (plus x x) (s (s z))))) (declare-const a Nat)(assert (= a z))",
    "cases that disagree": PRED
    + "(assert (forall ((x Nat)) (= (pred x) z))) (declare-const a Nat) (assert (= a z))",
    "an axiom about another function": """(declare-fun f (Int) Int) (declare-const a Int)
        (assert (forall ((x Int)) (< (f x) (f x)))) (assert (= a 1))""",
    "a sort of one value": UNSAT["a sort of one value"],
    "equal functions": """(declare-fun at0 ((=> Int Int)) Int)
        (assert (distinct (at0 (lambda ((x Int)) x)) (at0 (lambda ((x Int)) (+ x 0)))))""",
}


def verified(text, **options):
    return chcc.verify(chcc.Source("t.smt2", text), chcc.Options(**options))


@pytest.mark.parametrize(
    ("answer", "text"),
    [("unsat", text) for text in UNSAT.values()] + [("sat", text) for text in SAT.values()],
    ids=[*(f"unsat: {name}" for name in UNSAT), *(f"sat: {name}" for name in SAT)],
)
def test_the_answer_and_its_certificate(answer, text):
    verify(lower(text, "t.smt2").module)
    report = verified(text, certificate=True)
    assert report.answer == answer
    assert not chcc.check(report.certificate, chcc.Source("t.smt2", text)).unknown


@pytest.mark.parametrize("text", NOT_UNSAT.values(), ids=NOT_UNSAT)
def test_no_conjecture_holds_vacuously(text):
    findings = prove_by_induction(
        Attempt(lower(text, "t.smt2").module, horn_solver("z3"), 60, settled=enough())
    )
    assert not any(isinstance(finding, Proof) for finding in findings)


def enough():
    """Says that the conjecture is settled, from the second time that it is asked."""
    answers = iter([()])
    return lambda: next(answers, ("conjecture",))


@pytest.mark.parametrize("text", NOT_SAT.values(), ids=NOT_SAT)
def test_a_counterexample_is_no_model_by_itself(text):
    program = lower(text, "t.smt2")
    found = quick_refute(program.module, ["conjecture"])
    assert [each for each in found if program.presenter.counterexample(each)] == []


def test_equations_that_agree_where_they_overlap_leave_no_axiom():
    text = f"""{NAT} (declare-fun max (Nat Nat) Nat)
        (assert (forall ((x Nat)) (= (max z x) x)))
        (assert (forall ((x Nat)) (= (max x z) x)))
        (assert (forall ((x Nat) (y Nat)) (= (max (s x) (s y)) (s (max x y)))))
        (assert (not (forall ((x Nat)) (= (max x x) x))))"""
    module = lower(text, "t.smt2").module
    assert module.axioms == module.unknowns == ()


def test_a_lambda_is_specialized_away():
    module = lower(UNSAT["a captured pattern variable"], "t.smt2").module
    assert [datatype.sort.name for datatype in module.datatypes] == ["list<int>"]


def test_a_proof_names_its_axioms_and_shows_its_lemmas_as_equations():
    assert verified(UNSAT["an axiom"]).goals[0].assumptions == ("axiom@1",)
    text = f"""{LIST}
        (define-fun-rec ++ (par (a) (((x (list a)) (y (list a))) (list a)))
          (match x ((nil y) ((cons h t) (cons h (++ t y))))))
        (define-fun-rec rev (par (a) (((x (list a))) (list a)))
          (match x ((nil x) ((cons h t) (++ (rev t) (cons h (_ nil a)))))))
        (prove (forall ((x (list Int))) (= (rev (rev x)) x)))"""
    lemmas = verified(text, explain=True).goals[0].lemmas
    assert any("(= (rev (++ " in lemma for lemma in lemmas)


def test_a_counterexample_shows_the_values_of_a_gap():
    counterexample = verified(SAT["a gap"]).goals[0].counterexample
    assert counterexample.details[0].startswith("(pred z) = (s ")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(declare-const f (=> Int Int)) (assert ^(= f f))", "functions cannot be compared"),
        ("(declare-const f Int) (assert (= (^@ f 1) 1))", "needs a function"),
        ("(declare-const f (=> Int Int)) (assert (= (^@ f true) 1))", "is given"),
        ("(assert ^(par (a) (forall ((x a)) true)))", "only a conjecture"),
        ("(declare-const u (par (a) a)) (prove ^(= u u))", "ambiguous"),
        ("(declare-fun f (par (a) ((a a) a))) (prove (^f 1 true))", "no instance"),
        ("(declare-const u (par (a) a)) (prove ^(_ u Bool Int))", "no such instance"),
        ("(declare-const u ^(=> Int))", "argument"),
        ("(declare-sort U 0) ^(define-fun f ((x U)) U)", "a signature and a term"),
        ("(prove (forall ((x ^a)) true))", "unknown sort"),
    ],
)
def test_bad_input_gets_an_error_at_its_place(text, message):
    before, after = text.split("^")
    with pytest.raises(CompileError, match=message) as caught:
        lower(before + after, "t.smt2")
    assert caught.value.span == ("t.smt2", 1, len(before) + 1)
