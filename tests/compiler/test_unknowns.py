"""Unknown functions and axioms, from the IR's forms to verdicts and certificates."""

from itertools import count

import pytest

import chcc
from chcc.ir.diagnostics import CompileError
from chcc.ir.evaluate import Instance, Point, Refutation, ReplayError, Table
from chcc.ir.json_form import parse_json, print_json
from chcc.ir.sorts import INT
from chcc.ir.terms import Var, div, lit
from chcc.ir.text import parse_ir, print_ir
from chcc.passes.engines.horn import solve_directly
from chcc.passes.findings import Attempt, Proof
from chcc.passes.refute import refute
from chcc.solvers import horn_solver
from chcc.trusted.replay import replay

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


ORDER = """chc 2. pred le(in int, in int, out bool) unknown. goal g.
axiom connected: false :- le(X: int, Y: int, A: bool), le(Y, X, B: bool), {not A, not B}.
axiom transitive: false :- le(X: int, Y: int, A: bool), le(Y, Z: int, B: bool), le(X, Z, C: bool),
    {A, B, not C}.
"""
F = "chc 2. pred f(in int, out int) unknown. goal g. "
ALL_BELOW = """chc 2. pred w(in int, out int) unknown. goal g.
axiom all definitional witness w: false :- w(Y: int, W: int), exists X: int {0 <= X, X < 9, X >= Y,
    not (0 <= W and W < 9 and W >= Y)}.
"""
FALSE_GOALS = {
    "two results": F + "false[g] :- f(X: int, A: int), f(Y: int, B: int), {A != B}.",
    "rare results": F + "false[g] :- f(X: int, A: int), f(A, B: int), {A = 1234, B = X + 77}.",
    "a contract": F
    + """axiom grows: false :- f(X: int, Y: int), {Y <= X}.
    false[g] :- f(X: int, Y: int), {Y = X + 500}.""",
    "an order": ORDER + "false[g] :- le(X: int, Y: int, A: bool), le(Y, X, B: bool), {A, not B}.",
    "recursion": SUM.replace("S < 0", "S > 2"),
    "a witness": ALL_BELOW + "false[g] :- w(Y: int, W: int), {not (0 <= W and W < 9 and W >= Y)}.",
}
TRUE_GOALS = {
    "congruence": F + "false[g] :- f(X: int, A: int), f(Y: int, B: int), {X <= Y, Y <= X, A != B}.",
    "an order": ORDER + "false[g] :- le(X: int, X, A: bool), {not A}.",
    "contradictory axioms": "chc 2. goal g. axiom no: false :- exists X: int {X = 4321}. false[g].",
    "a witness": ALL_BELOW + "false[g] :- w(Y: int, W: int), {Y = 8, W != 8}.",
}


@pytest.mark.parametrize("text", FALSE_GOALS.values(), ids=FALSE_GOALS)
def test_a_countermodel_is_found_and_checks(text):
    report = chcc.verify(source(text), chcc.Options(certificate=True))
    assert (report.status, report.goals[0].assumptions) == ("refuted", ())
    assert chcc.check(report.certificate, source(text)).refuted


@pytest.mark.parametrize("text", TRUE_GOALS.values(), ids=TRUE_GOALS)
def test_no_countermodel_is_offered_for_a_true_goal(text):
    attempt = Attempt(parse_ir(text), horn_solver("z3"), 60, settled=settled_after(8))
    assert [*refute(attempt)] == []
    attempt = Attempt(parse_ir(text), horn_solver("z3"), 60)
    assert all(isinstance(finding, Proof) for finding in solve_directly(attempt))


def settled_after(looks):
    calls = count()
    return lambda: {"g"} if next(calls) >= looks else set()


def test_axioms_about_other_functions_are_named_if_nothing_is_found_to_meet_them():
    text = F + "axiom odd: false :- f(X: int, Y: int), {Y != 7 * X + 5}. false[g]."
    assert chcc.verify(source(text)).goals[0].assumptions == ("odd",)


def point(x, y):
    return Point((x,), (y,))


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ((), "no table gives"),
        ((Table("f", (point(0, 2),), (lit(1),)),), "no table gives"),
        ((Table("f", (point(0, 1), point(0, 2)), (lit(1),)),), "lists an input twice"),
        ((Table("f", (point(0, 1), point(1, True)), (lit(1),)),), "wrong sorts"),
        ((Table("f", (point(0, 1),), ()),), "no result"),
        ((Table("f", (point(0, 1),), (lit(True),)),), "no result"),
        ((Table("f", (point(0, 1),), (div(lit(1), Var("X0", INT)),)),), "no result"),
        ((Table("f", (point(0, 1),), (Var("Y1", INT),)),), "no result"),
        ((Table("f", (point(0, 1),), (lit(1),)),) * 2, "two tables"),
        ((Table("f", (point(0, 1),), (lit(-1),)),), "natural is not shown"),
    ],
)
def test_replay_checks_the_tables(tables, reason):
    module = parse_ir(f"""{F} axiom natural: false :- f(X: int, Y: int), {{Y < 0}}.
        false[g] :- f(X: int, Y: int).""")
    with pytest.raises(ReplayError, match=reason):
        replay(module, Refutation("g", (Instance(0, (0, 1)),), tables))
