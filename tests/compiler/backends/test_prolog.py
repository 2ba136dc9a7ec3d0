from pathlib import Path

import pytest

from chcc.backends.prolog import emit
from chcc.frontends.prolog import lower
from chcc.ir.diagnostics import CompileError
from chcc.ir.text import parse_ir
from chcc.ir.verifier import verify
from chcc.solvers import horn_solver

EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.pl"))
BOXES = "type boxes = none | some(value: nat, rest: boxes). pred any(boxes). any(B: boxes)."


def read_back(module, header=()):
    program = lower(emit(module, header), "out.pl")
    verify(program.module)
    assert program.warnings == ()
    return program.module


def test_output_is_plain_prolog():
    module = lower(
        "len([], 0). len([_|T], N) :- len(T, M), N is M+1. ff :- len(_, -1).", "f"
    ).module
    assert emit(module, ["two\nlines"]).split("\n\n") == [
        "% two\n% lines",
        ":- pred len(list(int),int).\nlen([],0).\nlen([_|T],N) :- N = M + 1, len(T,M).",
        "false :- len(_,-1). % ff\n",
    ]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_examples_read_back_unchanged(path):
    module = lower(path.read_text(), "f.pl").module
    again = read_back(module)
    assert [goal.name for goal in again.goals] == [goal.name for goal in module.goals]
    assert [p.inputs for p in again.predicates] == [p.inputs for p in module.predicates]
    assert emit(again) == emit(module)


@pytest.mark.parametrize(
    ("declarations", "body", "status"),
    [
        ("", "exists N: nat {N < 0}", "sat"),
        ("", "exists N: int[1..3] {N = 3}", "unsat"),
        ("pred p(nat). p(N: nat).", "p(N: nat), {N < 0}", "sat"),
        (BOXES, "any(B: boxes), B = some(V: nat, R: boxes), {V < 0}", "sat"),
        (BOXES, "any(B: boxes), B = some(V: nat, R: boxes), {V = 0}", "unsat"),
        ("type bit = bit(value: int[0..0]).", "exists X: bit, Y: bit {X != Y}", "sat"),
        ("type unit = unit.", "exists X: unit, Y: unit {X != Y}", "sat"),
        ("", "exists A: bool, B: bool, C: bool {A != B, B != C, A != C}", "sat"),
        ("", "exists X: int {X = -7, X div -2 = 4, X mod -2 = 1}", "unsat"),
        ("", "exists X: int, Y: int {X = 5, Y = 2, X - (Y - 1) != 4}", "sat"),
        ("pred empty(int).", "empty(X: int)", "sat"),
        ("pred ff(). ff.", "{false}", "sat"),
    ],
)
def test_meaning_survives(declarations, body, status):
    module = parse_ir(f"chc 1. {declarations} goal G. false[G] :- {body}.")
    assert horn_solver("z3")(read_back(module), 20).status == status


@pytest.mark.parametrize(
    "name",
    ["false", "!", "=", ",", "-", "dif", "constr", "v", "is", "type", "[]", "[|]", ":-", "-->",
     "max", "Upper", "it's % \\\\ here.", "a\\nb", "12", "ü"],
)  # fmt: skip
def test_names_never_become_syntax(name):
    module = parse_ir(
        """chc 1. type @ = @(a: int, b: int) | nil. pred @(@, @). goal @.
           @(X: @, Y: @) :- X = @(@: int, x: int), {X != Y, @ < x or x = 0}.
           false[@] :- @(X: @, Y: @).""".replace("@", f'"{name}"')
    )
    again = read_back(module, [module.goals[0].name])
    assert [len(clause.calls) for clause in again.clauses] == [0, 1]
    assert [len(clause.constraints) for clause in again.clauses] == [2, 0]
    assert [len(c.fields) for d in again.datatypes for c in d.constructors] == [2, 0]
    assert [goal.name for goal in again.goals] == [module.goals[0].name.replace("\n", " ")]


@pytest.mark.parametrize(("goals", "names"), [("", ["goal"]), ("goal G.", ["G"])])
def test_nothing_to_prove_still_reads_back(goals, names):
    again = read_back(parse_ir(f"chc 1. {goals}"))
    assert ([goal.name for goal in again.goals], again.clauses) == (names, ())


def test_opaque_sorts_are_refused():
    with pytest.raises(CompileError, match="no type for the sort Real"):
        emit(parse_ir('chc 1. pred p(smt"Real").'))
