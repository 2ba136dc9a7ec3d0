from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from chcc.ir.constraints import normal_form
from chcc.ir.evaluate import evaluate
from chcc.ir.sorts import INT
from chcc.ir.terms import FALSE, Var, add, and_, eq, le, lit, lt, mul, not_, or_

X, Y = Var("X", INT), Var("Y", INT)
small = st.integers(-2, 2).map(lit)
sums = st.builds(lambda a, b, c: add(mul(a, X), mul(b, Y), c), small, small, small)
comparisons = st.builds(lambda op, a, b: op(a, b), st.sampled_from([eq, le, lt]), sums, sums)
formulas = comparisons | st.builds(or_, comparisons, comparisons.map(not_))


@given(st.lists(formulas, max_size=4))
def test_the_normal_form_means_the_same(constraints):
    before, after = and_(*constraints), and_(*normal_form(constraints))
    for x, y in product(range(-4, 5), repeat=2):
        assert evaluate(before, {X: x, Y: y}) == evaluate(after, {X: x, Y: y})


def test_bounds_meet():
    assert normal_form([le(X, Y), le(Y, X)]) == [eq(X, Y)]
    assert normal_form([le(add(X, lit(1)), Y), lt(X, add(Y, lit(5)))]) == [lt(X, Y)]
    assert normal_form([eq(mul(lit(2), X), lit(1))]) == [FALSE]


def test_a_bound_beyond_the_floats_stays_exact():
    huge = 10**400
    assert normal_form([le(X, lit(huge)), le(X, lit(huge + 1))]) == [le(X, lit(huge))]
