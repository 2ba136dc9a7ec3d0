from itertools import pairwise

from chcc.ir.projection import eliminate, project
from chcc.ir.sorts import INT, NAT
from chcc.ir.terms import Var, add, eq, ite, le, lit, variables


def test_an_eliminated_variable_leaves_its_bounds_behind():
    n, m = Var("N", INT), Var("M", NAT)
    assert project([eq(n, add(m, lit(1)))], {n}) == [le(lit(0), add(n, lit(-1)))]


def test_a_chain_of_conditionals_does_not_double_at_each_link():
    v = [Var(f"V{i}", INT) for i in range(60)]
    chain = [eq(b, ite(le(a, lit(i)), lit(i), a)) for i, (a, b) in enumerate(pairwise(v))]
    rest = project(chain, {v[0], v[-1]})
    assert 2 < len(variables(*rest)) < len(v)


def test_a_value_may_mention_a_later_unknown():
    x, y, z = (Var(name, INT) for name in "XYZ")
    rest, values = eliminate([eq(x, add(y, lit(1))), eq(y, z), le(x, lit(5))], [x, y])
    assert (rest, values) == ([le(add(z, lit(1)), lit(5))], {x: add(y, lit(1)), y: z})
