"""The one door to the solver says `unsat` only when it is sure."""

import pytest
import z3
from bench import K, X, Y, Z

from chcc.ir.sorts import BOOL, INT
from chcc.ir.terms import App, Var, add, div, eq, lit, lt, mul, ne
from chcc.passes.kernel.smt import Smt, SmtError


@pytest.fixture(params=["z3", "cvc5"])
def smt(request):
    pytest.importorskip(request.param)
    return Smt((), request.param)


def test_a_variable_obeys_its_bounds_and_no_others(smt):
    assert smt.unsat([lt(K, lit(0))])
    assert not smt.unsat([eq(K, lit(0)), eq(X, lit(-1))])


def test_a_query_leaves_nothing_behind(smt):
    assert smt.unsat([lt(X, Y), lt(Y, X)])
    assert not smt.unsat([lt(X, Y)])


def test_variables_of_one_name_and_two_sorts_differ(smt):
    assert not smt.unsat([lt(Var("K", INT), K)])


def test_a_name_never_reaches_the_solver(smt):
    assert not smt.unsat([Var("false", BOOL), Var("|) (assert false", BOOL)])


def test_division_by_zero_has_no_known_value(smt):
    assert not smt.unsat([ne(div(X, lit(0)), lit(0))])


def test_an_error_is_no_answer(smt):
    with pytest.raises(SmtError):
        smt.unsat([App("smt:nonsense", (), BOOL), lt(X, X)])


def test_giving_up_is_not_unsat():
    cubes = add(*(mul(v, mul(v, v)) for v in (X, Y, Z)))
    assert not Smt((), effort=2000).unsat([eq(cubes, lit(33))])


def test_the_limit_on_effort_does_not_reach_other_users_of_z3():
    before = z3.get_param("rlimit")
    assert Smt((), effort=2001).unsat([lt(X, Y), lt(Y, X)])
    assert z3.get_param("rlimit") == before


def test_polynomials_are_multiplied_out():
    x, y, z = (add(v, lit(1)) for v in (X, Y, Z))
    assert Smt(()).unsat([ne(mul(x, mul(y, z)), add(mul(mul(z, x), Y), mul(x, z)))])
    assert not Smt(()).unsat([ne(mul(x, y), mul(X, Y))])
