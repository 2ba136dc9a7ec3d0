from dataclasses import replace

import pytest

from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.module import Call, Clause, Goal, Match, Module, Origin, Predicate, Slice, Statement
from chcc.ir.opaque import flaw
from chcc.ir.sorts import (
    BOOL,
    INT,
    NAT,
    Constructor,
    Datatype,
    Field,
    Sort,
    data_sort,
    int_sort,
    opaque_sort,
)
from chcc.ir.terms import TRUE, App, Lit, Var, construct, eq, is_a, lit, select
from chcc.ir.verifier import verify, verify_clause, verify_term

LIST, TREE = data_sort("list"), data_sort("tree")
CONS = Constructor("cons", (Field("head", NAT), Field("tail", LIST)))
X, N, B, L = Var("X", INT), Var("N", NAT), Var("B", BOOL), Var("L", LIST)
HERE = Span("f", 3, 4)
RULE = Clause(Call("p", (L, X)), (Match(L, "cons", (N, L)),), (Call("p", (L, X)),), (B,))
MODULE = Module(
    (Datatype(LIST, (Constructor("nil"), CONS)),),
    (Predicate("p", (LIST, INT)), Predicate("two", (INT, INT))),
    (RULE, Clause(None, goal="g")),
    (Goal("g"),),
)
MODEL_TERMS = [
    construct(LIST, "cons", [X, L]),
    is_a("nil", L),
    select("cons", 0, L, NAT),
    select("cons", 0, L, INT),
    App("forall", (X, L, B), BOOL),
    App("ite", (B, L, L), LIST),
]


def test_a_well_formed_module_passes():
    assert verify(MODULE) is None


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"head": Call("q", ())}, "undeclared"),
        ({"head": Call("two", (X, X))}, "duplicate"),
        ({"goal": "g"}, "ill-formed"),
        ({"calls": (Call("p", (L,)),)}, "arity-mismatch"),
        ({"calls": (Call("p", (L, N)),)}, "ill-sorted"),
        ({"calls": (Call("p", (L, lit(1))),)}, "ill-formed"),
        ({"matches": (Match(L, "leaf"),)}, "undeclared"),
        ({"matches": (Match(X, "nil"),)}, "undeclared"),
        ({"matches": (Match(L, "cons", (X, L)),)}, "ill-sorted"),
        ({"constraints": (X,)}, "ill-sorted"),
        ({"constraints": (Var("X", BOOL),)}, "ill-sorted"),
        ({"constraints": (Var("", BOOL),)}, "ill-formed"),
        ({"constraints": (eq(Var("S", TREE), Var("T", TREE)),)}, "undeclared"),
        ({"constraints": (is_a("nil", L),)}, "ill-formed"),
    ],
)
def test_a_bad_clause_is_refused_at_its_span(change, code):
    with pytest.raises(CompileError) as caught:
        verify_clause(MODULE, replace(RULE, span=HERE, **change))
    assert (caught.value.code, caught.value.span) == (code, HERE)


@pytest.mark.parametrize(
    "term",
    [
        Lit(1, BOOL),
        Lit(True, INT),
        Lit(1, NAT),
        Var("E", int_sort(1, 0)),
        Var("I", Sort("int", "int", 0)),
        Var("C", Sort("flag", "bool")),
        Var("O", opaque_sort("Int")),
        Var("O", opaque_sort("D0")),
        App("not", (B, B), BOOL),
        App("and", (B,), BOOL),
        App("-", (X,), INT),
        App("+", (X, B), INT),
        App("+", (N, N), NAT),
        App("=", (X, B), BOOL),
        App("=", (X, X, X), BOOL),
        App("ite", (B, N, N), NAT),
        App("ite", (X, X, X), INT),
        App("xor", (B, B), BOOL),
        App("fun:f", (X,), INT),
        App("smt:abs", (X,), NAT),
        App("smt:distinct", (L, L), BOOL),
        App("smt:true)(assert false", (), BOOL),
        App("exists", (B,), BOOL),
        App("exists", (TRUE, B), BOOL),
        App("exists", (X, X, B), BOOL),
        App("is:nil", (), BOOL),
        construct(LIST, "cons", [L, L]),
        select("cons", 0, L, int_sort(1, None)),
        select("cons", 2, L, INT),
        select("cons", -1, L, LIST),
    ],
    ids=str,
)
def test_a_bad_term_is_refused_even_in_a_model(term):
    with pytest.raises(CompileError):
        verify_term(MODULE, term, extended=True)


@pytest.mark.parametrize("term", MODEL_TERMS, ids=str)
def test_data_terms_and_quantifiers_are_for_models_only(term):
    verify_term(MODULE, term, extended=True)
    with pytest.raises(CompileError):
        verify_term(MODULE, term)


def test_a_deep_shared_term_is_read_once():
    term = App("not", (X,), BOOL)
    for _ in range(5000):
        term = App("and", (term, term), BOOL)
    with pytest.raises(CompileError, match="`not` does not take"):
        verify_term(MODULE, term)


def derived(origin):
    calls = (Call("p", (L, X), frozenset([Origin(origin, True)])),)
    return (replace(RULE, calls=calls, statement="s"),)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"datatypes": MODULE.datatypes * 2}, "datatype `list` is declared twice"),
        ({"datatypes": (Datatype(LIST, (CONS,)),)}, "no finite value"),
        ({"datatypes": (Datatype(LIST, ()),)}, "no finite value"),
        ({"datatypes": (Datatype(LIST, (CONS, CONS)),)}, "constructor `cons` is declared twice"),
        ({"datatypes": (Datatype(INT, (Constructor("z"),)),)}, "not a datatype"),
        ({"datatypes": (Datatype(TREE, (CONS,)),)}, "`list` is not declared"),
        ({"predicates": MODULE.predicates * 2}, "predicate `p` is declared twice"),
        ({"predicates": (Predicate("p", (LIST, INT), inputs=(1, 0)),)}, "not ascending"),
        ({"predicates": (Predicate("p", (LIST, INT), inputs=(2,)),)}, "not ascending"),
        ({"predicates": (Predicate("p", (LIST, NAT)),)}, "takes nat"),
        ({"goals": ()}, "goal `g` is not declared"),
        ({"goals": (Goal("g"), Goal("g"))}, "goal `g` is declared twice"),
        ({"goals": (Goal("g", needs=("h",)),)}, "goal `h` is not declared"),
        ({"clauses": (Clause(None),)}, "needs a goal"),
        ({"clauses": (replace(RULE, label=1),) * 2}, "label `1` is declared twice"),
        ({"clauses": derived(0)}, "statement `s` is not declared"),
        ({"clauses": derived(1), "statements": (Statement("s", RULE),)}, "origin `1`"),
        ({"statements": (Statement("s", Clause(None, constraints=(X,))),)}, "not bool"),
        ({"slices": (Slice(("q",), ()),)}, "predicate `q` is not declared"),
    ],
)
@pytest.mark.parametrize("since", [None, MODULE], ids=["whole", "incremental"])
def test_a_bad_module_is_refused(change, message, since):
    with pytest.raises(CompileError, match=message):
        verify(replace(MODULE, **change), since)


@pytest.mark.parametrize(
    "text",
    ["Real", "bv.add", "#x0F", "1.5", '"a) ""b"', "(_ extract 7 0)", "(as const (Array Int Real))"],
)
def test_ordinary_opaque_text_is_accepted(text):
    assert flaw(text) is None


@pytest.mark.parametrize(
    "text",
    ["", " a", "a ", "a b", "(a", "a)", ")(", "(a) (b)", "a;", "(a\n)", '"a', "|v0|", "a\0"]
    + ["v0", "(f1 1)", "p2", "q0_1", "(Array Int D3)", "D0c1s2", "(! true :named n)", "let"],
)
def test_opaque_text_cannot_escape_or_capture(text):
    assert flaw(text)
