"""Bad input gets an error at its place. In each case `^` marks that place."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chcc.frontends.smtlib import expressions, lower, reader
from chcc.ir.diagnostics import CompileError
from chcc.ir.verifier import verify

PRELUDE = """(set-logic HORN) (declare-datatypes ((L 0)) (((nil) (cons (hd Int) (tl L)))))
(declare-fun p (Int) Bool) (declare-fun q (Bool) Bool)
"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("^(assert (p 1)", "never closed"),
        ("(assert (p 1))^)", "closes nothing"),
        ("(assert (p ^|x))", "never closed"),
        ("(echo ^“hello”)", "left double quotation mark"),
        ("(assert (p ^−1))", "minus sign"),
        ("(^maximize 1)", "not supported"),
        ("(assert (p ; why\n ^y))", "unknown symbol `y`"),
        ("(assert (^p 1 2))", "arity 1"),
        ("(assert (^p nil))", r"takes \(Int\)"),
        ("(assert ^(+ 1 2))", "expected Bool"),
        ("(assert ^(= 1 nil))", "cannot be applied"),
        ("(assert (= ^(bvadd #x1 #b1) #x1))", "cannot be applied"),
        ("(assert (or (p 1) ^(p 2)))", "not a Horn clause"),
        ("(assert (=> (not (p 1)) ^(p 2)))", "not a Horn clause"),
        ("(assert (q ^(p 1)))", "inside a term"),
        ("(assert (p (ite ^(p 1) 1 2)))", "inside a term"),
        ("(assert ^(exists ((x Int)) (p x)))", "no `exists` in its head"),
        ("(assert (=> ^(forall ((x Int)) (p x)) false))", "no `forall` in its body"),
        ("(declare-const k Int)(assert (p ^k))", "uninterpreted constant"),
        ("(declare-fun f (Int) Int)(assert (p (^f 1)))", "uninterpreted function"),
        ("(declare-sort U 0)(declare-fun r (^U) Bool)", "uninterpreted sort"),
        ("(declare-fun r (^RegLan) Bool)", "not supported"),
        ('(assert (p (^str.len "a")))', "can only be compared"),
        ('(assert (= "e" ^"é"))', "as an escape"),
        ("^(declare-datatype T ((t (kids (Array Int T))) (u)))", "holds itself inside an array"),
        ("(^declare-heap H A O z ((O 0)) (((z))))", "state the heap as a datatype"),
        ("(declare-fun ^p (Int) Bool)", "already declared"),
        ("(declare-fun ^|and| (Int) Bool)", "built in"),
        ("(assert (forall ((x Int) (^x Int)) (p x)))", "bound twice"),
        ("(assert (p ^(match nil ((nil 0)))))", "no case for `cons`"),
        ("^(declare-datatype S ((s (next S))))", "no finite value"),
        ("(declare-datatype O (par (A) ((no) (so (x A)))))(assert (is-no ^no))", "ambiguous"),
        (
            "(declare-datatype N (par (A) ((z) (s (x (N (N A)))))))(declare-rel r ^((N Int)))",
            "endless",
        ),
        ("(push)(declare-fun r () Bool)(pop)(assert ^r)", "unknown symbol"),
        ("^(pop)", "no `push`"),
        ("(check-sat)(assert (p 1))^(check-sat)", "one verdict"),
        ("(define-const |-5| Int 7)(assert (p ^-5))", "one symbol in the standard"),
        ("(assert (let ((-0.5 1)) (p ^|-0.5|)))", "one symbol in the standard"),
        ("(declare-const -5 Int)(assert (p ^-5))", "uninterpreted constant"),
        ("(declare-fun -5 (Int) Bool)(assert (p ^-5))", "arity 1"),
        ("(assert (p (! 7 :named ^-5)))", "no longer a number"),
        ("(assert (p ^(-" + " 1" * 250_000 + ")))", "250,000 items"),
        ("(assert (p ^|5|))", "unknown symbol"),
        ("(assert (p ^" + "9" * 1001 + "))", "1,000 digits"),
    ],
    ids=lambda value: value[:40],
)
def test_error(text, message):
    before, after = (PRELUDE + text).split("^")
    with pytest.raises(CompileError, match=message) as caught:
        lower(before + after, "t.smt2")
    lines = before.split("\n")
    assert caught.value.span == ("t.smt2", len(lines), len(lines[-1]) + 1)


def test_empty_input():
    with pytest.raises(CompileError, match="no SMT-LIB commands"):
        lower("; nothing\n", "t.smt2")


def test_other_spaces_and_accents_are_fine():
    text = "(declare-fun\u00a0été\t(Int) Bool)\r\n(assert (|été| 1))"
    assert lower(text, "t.smt2").module.clauses[0].head.predicate == "été"


def test_limit_on_nesting():
    with pytest.raises(CompileError, match="nest more than 100,000"):
        lower("(" * (reader.MAX_NESTING + 1), "t.smt2")


def test_limit_on_expansion(monkeypatch):
    monkeypatch.setattr(expressions, "MAX_TERMS", 500)
    text = "(define-fun f0 ((x Int)) Int (+ x 1))"
    text += "".join(f"(define-fun f{n + 1} ((x Int)) Int (f{n} (f{n} x)))" for n in range(60))
    with pytest.raises(CompileError, match="more than 500 terms"):
        lower(text, "t.smt2")


def test_limit_on_products():
    text = "(assert (let ((v 3))" + "(let ((v (* v v)))" * 60 + "(p v)" + ")" * 62
    with pytest.raises(CompileError, match="10,000 bits"):
        lower(PRELUDE + text, "t.smt2")


TOKENS = re.findall(
    r"[()]|[^\s()]+",
    PRELUDE
    + """(declare-datatype O (par (A) ((no) (so (it A))))) (define-sort S (B) (O B))
    (declare-rel r ((S Real) (_ BitVec 2))) (declare-var v Int) (push 1)
    (define-funs-rec ((n ((l L)) Int)) ((match l ((nil 0) ((cons h t) (+ 1 (n t)))))))
    (define-fun f ((x Int)) Bool (! (let ((y (div x 2))) (> y 0)) :named g))
    (assert (forall ((l L)) (=> (or ((_ is nil) l) (p (hd l))) (ite (f (n l)) (q true) false))))
    (rule (r (as no (O Real)) ((_ extract 1 0) #xF)) name) (query r) (pop 1)""",
)
EDITS = st.tuples(
    st.integers(0, len(TOKENS) - 1),
    st.sampled_from([*dict.fromkeys(TOKENS), "", "()", "(())", "||", '"s"', "1.5", "-1", ":k"]),
)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.lists(EDITS, max_size=2))
def test_a_damaged_script_is_lowered_or_refused(edits):
    tokens = TOKENS.copy()
    for position, token in edits:
        tokens[position] = tokens[position] + " " + token if tokens[position] in "()" else token
    try:
        verify(lower(" ".join(tokens), "t.smt2").module)
    except CompileError as error:
        assert edits and error.span.file == "t.smt2"
