import pytest

from chcc.ir import INT, NAT, BlockBuilder, Predicate, terms
from chcc.ir.text import print_clause

P = Predicate("p", (INT, INT))


def test_arguments_become_distinct_variables_of_the_declared_sort():
    body = BlockBuilder()
    x, n = body.variable("X", INT), body.variable("X", NAT)
    body.call(P, [n, terms.add(x, terms.lit(1))])
    assert print_clause(body.rule(P, [x, x])) == (
        "p(X: int, X2: int) :- p(V: int, V1: int), exists X1: nat {V = X1, V1 = X + 1, X2 = X}."
    )
    assert len(body.goal("g").constraints) == 2, "making a rule should leave the body as it was"


def test_a_wrong_number_of_arguments_is_named():
    with pytest.raises(ValueError, match="`p` takes 2 arguments, not 1"):
        BlockBuilder().call(P, [terms.lit(0)])
