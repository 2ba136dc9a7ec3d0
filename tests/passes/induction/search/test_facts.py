from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from chcc.ir.evaluate import evaluate
from chcc.ir.module import Clause
from chcc.ir.sorts import INT, NAT
from chcc.ir.terms import Var, add, eq, le, lit, lt, mul, ne
from chcc.passes.induction.search.facts import Facts, Memo
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.theory import Theory

X, Y, N = Var("X", INT), Var("Y", INT), Var("N", NAT)
small = st.integers(-2, 2).map(lit)
sums = st.builds(lambda a, b, c, d: add(mul(a, X), mul(b, Y), mul(c, N), d), *[small] * 4)
comparisons = st.builds(lambda op, term: op(term, lit(0)), st.sampled_from([eq, ne, le, lt]), sums)


def facts(*constraints):
    body = Body(Theory({}, {}, {}), Clause(None, constraints=(le(X, add(X, Y, N, lit(99))),)))
    for constraint in constraints:
        body.add_constraint(constraint)
    body.normalize()
    return Facts(body, Memo())


def test_a_successor_is_positive():
    known = facts(eq(X, add(N, lit(1))))
    assert known.decide(le(lit(1), X)) is True
    assert known.decide(eq(X, lit(0))) is False
    assert known.decide(le(lit(2), X)) is None


def test_equal_integers_are_reported():
    assert list(facts(eq(add(X, lit(1)), add(Y, lit(1)))).equalities()) == [eq(Y, X)]
    assert list(facts(le(X, Y), le(Y, X)).equalities()) == [eq(Y, X)]


def test_huge_bounds_stay_exact():
    known = facts(le(X, lit(10**400)))
    assert known.decide(lt(X, lit(10**400 + 1))) is True
    assert known.decide(lt(X, lit(10**400))) is None


@given(st.lists(comparisons, max_size=3), comparisons)
def test_what_it_says_holds_of_every_solution(constraints, question):
    known = facts(*constraints)
    answer, equalities = known.decide(question), list(known.equalities())
    for row in product(range(-2, 3), range(-2, 3), range(3)):
        values = dict(zip((X, Y, N), row))
        if all(evaluate(constraint, values) for constraint in constraints):
            assert not known.void
            assert answer in (None, evaluate(question, values))
            assert all(evaluate(equality, values) for equality in equalities)
