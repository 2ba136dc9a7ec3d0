"""What scripts mean: each is lowered, solved, and its model or refutation checked."""

import pickle
import subprocess
import sys

import pytest

from chcc.frontends.smtlib import from_z3, lower
from chcc.ir.diagnostics import CompileError
from chcc.ir.verifier import verify
from chcc.passes.kernel.models import check_model
from chcc.passes.kernel.smt import Smt
from chcc.solvers import horn_solver
from chcc.trusted.replay import replay

LIST = "(declare-datatypes ((L 0)) (((nil) (cons (hd Int) (tl L)))))"
PRELUDE = LIST + "(declare-fun p (Int) Bool)(declare-fun q (Int) Bool)(declare-fun r (L) Bool)\n"
LENGTH = "(define-fun-rec len ((l L)) Int (match l ((nil 0) ((cons h t) (+ 1 (len t))))))"
PAIR = "(declare-datatype P (par (A B) ((pair (fst A) (snd B)))))"
OPTION = "(declare-datatypes ((O 1)) ((par (A) ((none) (some (the A))))))"


def load(text):
    program = lower(text, "t.smt2")
    verify(program.module)
    return program


def verdict(program):
    module = program.module
    answer = horn_solver("z3")(module, 20)
    if answer.status == "sat":
        check_model(answer.model, module.clauses, Smt(module.datatypes))
    if answer.status == "unsat":
        replay(module, answer.refutation)
        return "unsat" if program.presenter.counterexample(answer.refutation) else "unconfirmed"
    return answer.status


def every(formula):
    return f"(assert (forall ((x Int) (y Int) (l L) (b Bool)) {formula}))"


@pytest.mark.parametrize(
    ("declarations", "fact"),
    [
        ("", "(and (= (div (- 9) 4) (- 3)) (= (mod (- 9) (- 4)) 3) (= (rem 9 (- 4)) (- 1)))"),
        ("", "(and (= (- 9 2 3) 4) (= (abs -2) 2) (< 1 2 3) (not (> 3 1 2)) ((_ divisible 3) 9))"),
        ("", "(and (xor true true true) (distinct 1 2 3) (not (distinct 1 2 1)))"),
        ("", "(=> false true false)"),
        ("", "(let ((a 1) (c 2)) (let ((a c) (c a)) (> a c)))"),
        ("", "(let ((h 1)) (= (match (cons 5 nil) ((nil h) ((cons h _) h))) (+ h 4)))"),
        ("", "(= (match nil (((cons h t) t) (other (cons 1 other)) (nil nil))) (cons 1 nil))"),
        ("", "(and (is-nil (tl (cons 1 nil))) ((_ is cons) (ite (< 1 2) (cons 1 nil) nil)))"),
        ("(define-fun k () Int 3)(define-fun f ((k Int)) Int (* 2 k))", "(= (f (f k)) 12)"),
        (PAIR + OPTION, "(= (the (snd (pair (as none (O Bool)) (some 4)))) 4)"),
        (PAIR + "(define-sort T (A) (P A A))(define-fun z () (T Int) (pair 1 2))", "(= (snd z) 2)"),
        ("(declare-datatypes (T) ((S e (c (v T) (n S)))))", "(is-e (n (c 1 (as e (S Int)))))"),
        ("(declare-datatype M ((nil) (m (hd Bool))))", "(and (hd (m true)) (is-nil (as nil M)))"),
        ("(define-fun |a b| ((|let| Int)) Int |let|)", "(! (= (|a b| 1) 1) :weight 0)"),
        ("", "(and (= (/ 1 2) 0.5) (< (- 1.5) 1) (= (to_int 2.5) 2))"),
        ("", "(= (concat (bvadd #xF #x2) ((_ extract 0 0) #b01)) (_ bv3 5))"),
        ("", "(= (select (store ((as const (Array Int Int)) 0) 1 7) 1) 7)"),
        ("(define-fun -5 () Int 7)", "(and (= -5 7) (= (+ -6 6) 0))"),
        ("(define-const -1.5 Int 7)", "(= -1.5 7)"),
        ("(declare-datatype Sign ((-1) (+1)))", "(distinct -1 +1)"),
        ("(push)(define-const -5 Int 7)(pop)", "(= -5 (- 5))"),
        ("(define-const |5| Int 7)(define-const |-6| Int 1)", "(= (+ |5| |-6| 5) 13)"),
        ("", "(= (let ((-5 7)) -5) 7)"),
        (LENGTH, "(= (len (cons 1 (cons 2 nil))) 2)"),
        ("(define-fun-rec s ((n Int)) Int (ite (<= n 0) 0 (+ n (s (- n 1)))))", "(= (s 3) 6)"),
        (
            (
                "(define-funs-rec ((ev ((l L)) Bool) (od ((l L)) Bool))"
                " ((or (= l nil) (od (tl l))) (and (is-cons l) (ev (tl l)))))"
            ),
            "(od (cons 1 nil))",
        ),
    ],
)
def test_a_true_fact_holds_and_its_negation_fails(declarations, fact):
    assert verdict(load(f"{LIST}{declarations}(assert {fact})")) == "sat"
    assert verdict(load(f"{LIST}{declarations}(assert (not {fact}))")) == "unsat"


@pytest.mark.parametrize(
    ("rules", "derivable", "underivable"),
    [
        (every("(=> (or (p x) (= x 5)) (q x))"), "(q 5)", "(q 2)"),
        (every("(=> (ite (> x 0) (p x) (= x (- 1))) (q x))"), "(q (- 1))", "(q 2)"),
        (every("(=> (< 1 x 4) (ite (= x 2) (p x) (q x)))"), "(q 3)", "(q 2)"),
        (every("(=> (p x) (and (q x) (forall ((x Int)) (=> (> x 8) (q x)))))"), "(q 9)", "(q 8)"),
        (every("(=> (exists ((x Int)) (and (p x) (= y (+ x 1)))) (q y))"), "(q 2)", "(q 1)"),
        (every("(or (not (p x)) (= (q x) true))"), "(q 1)", "(q 0)"),
        (every("(=> (p x) (r (ite (> x 0) (cons x nil) nil)))"), "(r (cons 1 nil))", "(r nil)"),
        (every("(=> (= l (cons x l)) (q x))"), "(p 1)", "(q 0)"),
        (
            "(push 2)(assert (q 1))(declare-fun s () Bool)(pop 2)(declare-fun s () Bool)",
            "(p 1)",
            "(q 1)",
        ),
        (
            (
                "(define-fun near ((x Int)) Bool (exists ((d Int)) (and (p d) (<= d x (+ d 1)))))"
                "(assert (p 7))(assert (=> (and (near 2) (near 8)) (q 0)))"
            ),
            "(q 0)",
            "(near 3)",
        ),
    ],
)
def test_rules(rules, derivable, underivable):
    script = f"{PRELUDE}(assert (p 1)){rules}"
    assert verdict(load(f"{script}(assert (not {derivable}))")) == "unsat"
    assert verdict(load(f"{script}(assert (not {underivable}))")) == "sat"


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("(assert (p (hd nil)))" + every("(not (p x))"), "unsat"),
        ("(assert (p (hd nil)))(assert (not (p 4)))", "unconfirmed"),
        ("(assert (p (hd nil)))(assert (not (p (hd nil))))", "unsat"),
        ("(assert (p (hd nil)))" + every("(=> (p x) (= x (hd nil)))"), "unconfirmed"),
        ("(assert (r (tl nil)))(assert (not (r nil)))", "unconfirmed"),
        ("(assert (r (cons 2 nil)))" + every("(=> (r l) (> (hd l) 1))"), "sat"),
        ("(assert (p (div 1 0)))" + every("(not (p x))"), "unsat"),
        ("(assert (= (mod 1 0) 1))", "unconfirmed"),
    ],
)
def test_an_unspecified_value_is_fixed_but_unknown(script, expected):
    program = load(PRELUDE + script)
    assert not program.exact
    assert verdict(program) == expected


def test_a_guarded_selector_is_exact():
    assert load(PRELUDE + every("(=> (r l) (p (ite (= l nil) 0 (hd l))))")).exact
    assert load(PRELUDE + every("(=> (and (r (tl l)) (is-cons l)) (r l))")).exact


@pytest.mark.parametrize(
    ("parameters", "body", "ends"),
    [
        ("(n Int)", "(+ 1 (f n))", False),
        ("(n Int)", "(ite (= n 0) 0 (f (- n 1)))", False),
        ("(l L)", "(f (tl l))", False),
        ("(l L)", "(ite (is-nil l) 0 (f (cons 1 (tl l))))", False),
        ("(i Int) (n Int)", "(ite (< i n) (f (+ i 1) (+ n 1)) 0)", False),
        ("(i Int) (n Int)", "(ite (< i n) (f (+ i 1) n) 0)", True),
        ("(k L) (l L)", "(ite (or (is-nil k) (is-nil l)) 0 (+ (f k (tl l)) (f (tl k) k)))", True),
    ],
)
def test_nothing_is_proved_beside_a_function_that_may_diverge(parameters, body, ends):
    program = load(f"{LIST}(define-fun-rec f ({parameters}) Int {body})(assert (< 1 2))")
    assert program.exact == ends
    assert verdict(program) == ("sat" if ends else "unconfirmed")
    assert program.module.goals[0].needs == (() if ends else ("f.terminates",))


def test_equalities_are_solved():
    rule = "(assert (forall ((a L) (b L) (c L) (x Int)) (=> (and (r c) (= b c) (= a (cons x b))) (r a))))"
    program = load(PRELUDE + rule)
    [clause] = program.module.clauses
    assert (len(clause.matches), clause.constraints) == (1, ())
    shown = program.presenter.lemma(clause, program.module)
    assert shown == "(assert (forall ((x Int) (c L)) (=> (r c) (r (cons x c)))))"


def test_goals_see_through_a_name_for_false():
    script = PRELUDE + "(declare-fun bad () Bool)" + every("(=> (p x) bad)")
    script += every("(=> (q x) bad)") + "(assert (! (not (r nil)) :named empty))(assert (not bad))"
    module = load(script).module
    assert [goal.name for goal in module.goals] == ["bad.1", "bad.2", "empty"]
    assert "bad" not in module.predicate
    assert "bad" in load(script + "(assert (=> bad (p 0)))").module.predicate


def test_rule_and_query():
    script = "(declare-rel n (Int))(declare-rel no ())(declare-var x Int)(rule (n 0) start)"
    script += "(rule (=> (n x) (n (+ x 2))))(rule (=> (and (n x) (< x 0)) no))"
    assert verdict(load(script + "(query no :print-certificate true)")) == "sat"
    assert verdict(load(script + "(query no)(query n)")) == "unsat"
    assert verdict(load(script + "(query (and (n x) (> x 3)))")) == "unsat"


def test_only_what_precedes_the_query_counts():
    program = load(PRELUDE + "(assert (not (p 0)))(check-sat)(get-model)\n(assert (p 0))")
    assert verdict(program) == "sat"
    assert [warning.span.line for warning in program.warnings] == [3]
    assert verdict(load(PRELUDE + "(push)(assert false)(check-sat)(pop)")) == "unsat"
    assert verdict(load(PRELUDE + "(assert false)(reset-assertions)(assert (p 0))")) == "sat"


def test_counterexample():
    script = OPTION + "(declare-fun |is it| ((O Int) Int) Bool)\n(assert (|is it| none (- 3)))\n"
    program = load(script + "(assert (forall ((o (O Int)) (n Int)) (=> (|is it| o n) (> n 0))))")
    refutation = horn_solver("z3")(program.module, 20).refutation
    shown = pickle.loads(pickle.dumps(program.presenter)).counterexample(refutation)
    assert shown.summary == "o = (as none (O Int)), n = (- 3)"
    assert shown.details == ("(|is it| (as none (O Int)) (- 3))  ; line 2", "false  ; line 3")


def test_disjunctions_are_not_multiplied_out():
    body = " ".join(f"(or (p (+ x {n})) (q (+ x {n})))" for n in range(30))
    script = PRELUDE + every(f"(not (and {body}))") + every("(=> (<= 0 x 14) (p x))")
    assert len(load(script).module.clauses) < 100
    assert verdict(load(script + every("(=> (<= 15 x 29) (q x))"))) == "unsat"


def test_selectors_are_not_multiplied_out():
    lists = [f"l{n}" for n in range(12)]
    binders = " ".join(f"({name} L)" for name in lists)
    premises = " ".join(f"(r {name})" for name in lists)
    total = " ".join(f"(ite (is-nil {name}) 1 (hd {name}))" for name in lists)
    goal = f"(assert (forall ({binders}) (=> (and {premises}) (> (+ {total}) 11))))"
    program = load(PRELUDE + "(assert (r nil))" + goal)
    assert len(program.module.clauses) < 40
    assert verdict(program) == "sat"


@pytest.mark.parametrize(
    ("depth", "first", "step", "last"),
    [
        (5000, "x", "(+ v v)", "(p v)"),
        (10_000, "l", "(cons x v)", "(r v)"),
        (200, "(p x)", "(and v (or v b))", "(not v)"),
    ],
)
def test_deep_shared_lets(depth, first, step, last, tmp_path):
    lets = f"(let ((v {first})) " + f"(let ((v {step})) " * depth + last + ")" * (depth + 1)
    (tmp_path / "t.smt2").write_text(PRELUDE + every(lets))
    # In a process of its own, with Python's usual stack and without the cost of typeguard.
    code = """from chcc.frontends.smtlib import lower
clauses = lower(open("t.smt2").read(), "t.smt2").module.clauses
print(sum(len(c.matches) + len(c.calls) + len(c.constraints) for c in clauses))"""
    assert 0 < int(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)) < 20 * depth


def test_from_z3():
    import z3

    tree = z3.Datatype("Tree")
    tree.declare("leaf")
    tree.declare("node", ("left", tree), ("right", tree))
    tree = tree.create()
    size = z3.Function("size of", tree, z3.IntSort(), z3.BoolSort())
    a, b, m, n = variables = [*z3.Consts("a b", tree), *z3.Ints("m n")]
    step = z3.Implies(z3.And(size(a, m), size(b, n)), size(tree.node(a, b), m + n))
    rules = [size(tree.leaf, 1), step]
    assert verdict(from_z3([*rules, z3.Implies(size(a, n), n > 0)], variables)) == "sat"
    assert verdict(from_z3(rules, variables, [z3.And(size(a, n), tree.is_node(a))])) == "unsat"
    engine = z3.Fixedpoint()
    engine.register_relation(size)
    engine.declare_var(*variables)
    for rule in rules:
        engine.rule(rule)
    assert verdict(from_z3(engine, queries=[size])) == "unsat"
    with pytest.raises(CompileError, match="`n` is an uninterpreted constant"):
        from_z3([size(tree.leaf, n)])
    with pytest.raises(CompileError, match="formulas"):
        from_z3([n + 1])
