"""Unknown functions and axioms, from the IR's forms to verdicts and certificates."""

import pytest

import chcc
from chcc.ir.diagnostics import CompileError
from chcc.ir.json_form import parse_json, print_json
from chcc.ir.text import parse_ir, print_ir

SUM = """chc 2.
type list = nil | cons(head: int, tail: list).
pred weight(in int, out int) unknown.
pred sum(in list, out int).
goal natural.
axiom light: false :- weight(X: int, W: int), {W < 0}.
sum(L: list, S: int) :- L = nil, {S = 0}.
sum(L: list, S: int) :- L = cons(X: int, T: list), weight(X, W: int), sum(T, R: int), {S = W + R}.
false[natural] :- sum(L: list, S: int), {S < 0}.
"""


def source(text):
    return chcc.Source("input.chc", text)


def test_both_forms_read_back():
    module = parse_ir(SUM)
    assert parse_ir(print_ir(module)) == parse_json(print_json(module)) == module
    assert print_ir(module).startswith("chc 2.") and '"version": 2' in print_json(module)


def test_version_1_may_call_a_predicate_axiom():
    module = parse_ir("chc 1. pred axiom. axiom.")
    assert print_ir(module).startswith("chc 1.") and parse_ir(print_ir(module)) == module


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pred f(int) unknown.", "needs a mode"),
        ("pred f(in int) unknown. f(X: int).", "cannot have a clause"),
        ("pred p. axiom a: p.", "cannot have a head"),
        ("goal a. axiom a: false :- {false}.", "needs a name"),
        ("axiom a: false :- q.", "not declared"),
    ],
)
def test_what_is_ill_formed(text, message):
    with pytest.raises(CompileError, match=message):
        parse_ir(f"chc 2. {text}")


def test_the_report_and_the_checker_name_the_axiom():
    report = chcc.verify(source(SUM), chcc.Options(certificate=True))
    assert (report.status, report.goals[0].assumptions) == ("proved", ("light",))
    assert chcc.check(report.certificate, source(SUM)).assumptions == ("light",)


@pytest.mark.parametrize("pipeline", ["none", "list-elim"])
@pytest.mark.parametrize(("backend", "suffix"), [("smt2", "smt2"), ("prolog", "pl")])
def test_a_backend_lets_it_return_anything(pipeline, backend, suffix):
    text = chcc.compile(source(SUM.replace("W < 0", "W < -1")), pipeline).emit(backend)
    assert "unsat does not carry back" in text
    assert chcc.verify(chcc.Source(f"output.{suffix}", text)).status == "refuted"
