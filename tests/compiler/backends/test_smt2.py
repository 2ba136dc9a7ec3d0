import pytest
import z3

from chcc.backends import smt2
from chcc.backends import z3 as z3_format
from chcc.frontends.smtlib import lower
from chcc.ir.module import Call, Clause, Goal, Match, Module, Predicate
from chcc.ir.sorts import INT, NAT, Constructor, Datatype, Field, data_sort
from chcc.ir.terms import Var, eq, lit, lt
from chcc.solvers.spacer import fixedpoint

NAMES = ["and", "Int", "List", "let", "mod", "a b", "a|b", "a\\b", "x\n(assert false)", "1", "é"]
NAMES += ["", "is-x", "failure", "CHC_COMP_UNUSED", "query!0", "select", "-1", ":k", "nil", "_"]


def named(name, limit):
    """Everything has one name. A box holds 3, and the goal fails if that is below `limit`."""
    sort = data_sort(name)
    box, number = Var(name, sort), Var(name + "!1", INT)
    opened = (Match(box, name, (number,)),)
    fact = Clause(Call(name, (box,)), opened, (), (eq(number, lit(3)),))
    goal = Clause(None, opened, (Call(name, (box,)),), (lt(number, lit(limit)),), name)
    datatype = Datatype(sort, (Constructor(name, (Field(name, INT),)), Constructor("x")))
    return Module((datatype,), (Predicate(name, (sort,)),), (goal, fact, goal), (Goal(name),))


def answer(text):
    solver = z3.SolverFor("HORN")
    solver.from_string(text)
    return str(solver.check())


@pytest.mark.parametrize("name", NAMES)
def test_names_never_become_syntax(name):
    for limit, expected in ((3, "sat"), (4, "unsat")):
        module = named(name, limit)
        text = smt2.emit(module, [name])
        assert answer(text) == expected
        engine, failure = fixedpoint(module)
        assert (engine.query(failure) == z3.unsat) == (expected == "sat")
    for text in (smt2.emit(module), z3_format.emit(module)):
        assert len(lower(text, "t.smt2").module.clauses) == 3


def test_format():
    n = Var("n", NAT)
    fact = Clause(Call("any nat", (n,)))
    goal = Clause(None, (), (Call("any nat", (n,)),), (lt(n, lit(-1)),), "G")
    module = Module((), (Predicate("any nat", (NAT,)),), (goal, fact), (Goal("G"),))
    assert smt2.emit(module, ["hello"]).splitlines() == [
        "; hello",
        "(set-logic HORN)",
        "(declare-fun |any nat| (Int) Bool)",
        "(assert (forall ((n Int))",
        "  (=> (<= 0 n)",
        "      (|any nat| n))))",
        "; goal G",
        "(assert (forall ((n Int))",
        "  (=> (and (|any nat| n) (<= 0 n) (< n (- 1)))",
        "      false)))",
        "(check-sat)",
        "(exit)",
    ]


def test_datatypes_are_declared_before_their_use():
    text = """(declare-datatypes ((Box 0) (Tree 0) (Trees 1))
        (((box (in (Trees Int)) (also (Trees Bool)))) ((tree (kids (Trees Tree))))
         (par (A) ((none) (more (one A) (rest (Trees A)))))))
      (declare-fun p (Box Tree) Bool)
      (assert (forall ((b Box) (t Tree)) (=> (is-none (in b)) (p b t))))"""
    assert answer(smt2.emit(lower(text, "t.smt2").module)) == "sat"
