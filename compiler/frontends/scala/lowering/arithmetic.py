"""Scala's integer operators, as terms over the mathematical integers."""

from chcc.ir import terms
from chcc.ir.sorts import Sort
from chcc.ir.terms import Term, lit


def operate(op: str, left: Term, right: Term, sort: Sort) -> Term:
    """`left op right` at a sort: a two's-complement one wraps around."""
    if op == "*":
        return wrap(terms.mul(left, right), sort)
    if op in ("/", "%"):
        # The IR's operators are Euclidean. They agree with Scala's on a non-negative dividend.
        divide = terms.div if op == "/" else terms.mod
        mirrored = terms.neg(divide(terms.neg(left), right))
        natural = terms.TRUE if left.sort.low == 0 else terms.le(lit(0), left)
        result = terms.ite(natural, divide(left, right), mirrored)
        if op == "%" or sort.high is None:
            return result
        overflows = terms.and_(terms.eq(right, lit(-1)), terms.lt(left, lit(-sort.high)))
        return terms.ite(overflows, left, result)
    result = terms.add(left, right) if op == "+" else terms.sub(left, right)
    if sort.low is None or sort.high is None:
        return result
    size = sort.high - sort.low + 1
    above, below = terms.lt(lit(sort.high), result), terms.lt(result, lit(sort.low))
    constant = left if op == "+" and isinstance(left, terms.Lit) else right
    if isinstance(constant, terms.Lit):  # the result can leave the range at one end only
        rises = (constant.value >= 0) == (op == "+")
        above, below = (above, terms.FALSE) if rises else (terms.FALSE, below)
    raised = terms.ite(below, terms.add(result, lit(size)), result)
    return terms.ite(above, terms.add(result, lit(-size)), raised)


def wrap(term: Term, sort: Sort) -> Term:
    if sort.low is None or sort.high is None or sort.includes(term.sort):
        return term
    shifted = terms.mod(terms.add(term, lit(-sort.low)), lit(sort.high - sort.low + 1))
    return terms.add(shifted, lit(sort.low))
