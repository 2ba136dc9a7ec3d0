"""The text and JSON forms. The files in formats/ are frozen: they must stay readable."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from modules import damaged, modules, mutate

from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.json_form import parse_json, print_json
from chcc.ir.sorts import INT
from chcc.ir.terms import Var, add, le, lit, mul, ne, sub
from chcc.ir.text import parse_ir, print_ir, print_term

TEXT, JSON = (
    (Path(__file__).parent / f"formats/v1.{suffix}").read_text() for suffix in ("chc", "json")
)
X, Y = Var("X", INT), Var("Y", INT)


@given(modules())
def test_both_forms_read_back_to_an_equal_module(module):
    assert parse_ir(print_ir(module, ["a header\nof two lines"]).encode().decode()) == module
    assert parse_json(print_json(module, ["a header"])) == module


def test_the_frozen_samples_are_read_and_written_as_before():
    module = parse_ir(TEXT)
    assert module == parse_json(JSON)
    assert module.predicate["size of"].span == Span("lib.pl", 7, 3)
    assert module.predicate["sum"].inputs == (0,) and module.predicate["sum"].catamorphism
    assert (print_ir(module), print_json(module)) == (TEXT, JSON)


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (le(lit(0), X), "X >= 0"),
        (ne(X, Y), "X != Y"),
        (sub(X, lit(1)), "X - 1"),
        (mul(lit(2), add(X, Y)), "2 * (X + Y)"),
        (sub(X, sub(Y, X)), "X - (Y - X)"),
    ],
)
def test_terms_read_as_people_write_them(term, text):
    assert print_term(term) == text


def test_an_item_with_no_span_can_take_its_own_place():
    module = parse_ir('chc 1.\npred p.\n  p.\np. @"a.pl"7:1', "f.chc", spans="either")
    assert [clause.span for clause in module.clauses] == [Span("f.chc", 3, 3), Span("a.pl", 7, 1)]


def test_a_dump_of_a_file_reads_back_with_no_places_of_its_own():
    module = parse_ir('chc 1. file "a.pl". pred p. p. p. @7:1', "f.chc", spans="either")
    assert [clause.span for clause in module.clauses] == [None, Span("a.pl", 7, 1)]


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("pred p.", "1:1", "expected the format's version"),
        ("chc 3.", "1:1", "version 3"),
        ("chc 1.\npred p(int).\np(X).", "3:3", "`X` is not bound"),
        ("chc 1.\npred p(int).\np(X: int) :- p(X: int).", "3:16", "bound twice"),
        ("chc 1.\npred p(int).\np(X: bool). @9:9", "3:1", "takes int"),
        ("chc 1.\npred p(in int, int).", "2:1", "all parameters or none"),
        ("chc 1.\n\ntype t = c(f: t).", "3:1", "no finite value"),
        ("chc 1.\n\ntype t = c(f: u).", "3:1", "`u` is not declared"),
        ("chc 1.\npred “p”.", "2:6", "U\\+201C"),
        ("chc 1.\ngoal g. false[g] :- {" + "9" * 5000, "2:22", "at most 4000 digits"),
        ("chc 1.\ngoal g. false[g] :- {" + "(" * 30_000, "2:", "nested too deeply"),
        ("chc 1.\ngoal g. false[g] :- {" + "2 * " * 30_000, "2:", "nested too deeply"),
        ("chc 1.\ngoal g. false[g] :- {(((" + ("2 * " * 9000 + "2) * ") * 3, "2:", "too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_text_is_refused_at_its_place(text, place, message):
    with pytest.raises(CompileError, match=f"^f.chc:{place}.*{message}"):
        parse_ir(text, "f.chc")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{\n]", "f:2:1: invalid JSON"),
        ("[]", "not JSON with"),
        ("[" * 300_000, "nested too deeply"),
        ("[1,\n " + "9" * 300_000, "f:2:2: .* 100,000 digits"),
        (JSON.replace('"version": 1', '"version": 3'), "version 3"),
        (JSON.replace('"label": 1', '"label": "1"'), r"clauses\[0\].label"),
        (JSON.replace('"label": 1', '"lable": 1'), "lable"),
        (JSON.replace('"name": "ready"', '"name": "steady"'), "`ready` is not declared"),
    ],
    ids=range(8),
)
def test_bad_json_is_refused_with_a_reason(text, message):
    with pytest.raises(CompileError, match=message):
        parse_json(text, "f")


def reads_or_refuses(parse, write, text):
    try:
        module = parse(text, "fuzzed")
    except CompileError as error:
        assert error.span.file == "fuzzed"
    else:
        assert parse(write(module)) == module


@given(damaged(TEXT))
def test_damaged_text_never_crashes_the_reader(text):
    reads_or_refuses(parse_ir, print_ir, text)


@given(st.data())
def test_damaged_json_never_crashes_the_reader(data):
    document = json.loads(JSON)
    mutate(data.draw, document)
    reads_or_refuses(parse_json, print_json, json.dumps(document))
