"""Scala's integer operators, as terms over the mathematical integers."""

import re

from chcc.ir import terms
from chcc.ir.sorts import Sort
from chcc.ir.terms import Term, lit


def operate(op: str, left: Term, right: Term, sort: Sort) -> Term:
    """`left op right` at a sort: a two's-complement one wraps around."""
    if op in ("<<", ">>", ">>>"):
        return _shift(op, left, right, sort)
    if op in ("&", "|", "^"):
        return _bitwise(op, left, right, sort)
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


def _width(sort: Sort) -> int:
    assert sort.low is not None and sort.high is not None
    return (sort.high - sort.low).bit_length()


def _shift(op: str, value: Term, distance: Term, sort: Sort) -> Term:
    """Only the lowest bits of the distance count."""
    width = _width(sort)

    def by(bits: int) -> Term:
        if op == "<<":
            return wrap(terms.mul(lit(2**bits), value), sort) if bits else value
        unsigned = terms.ite(terms.lt(value, lit(0)), terms.add(value, lit(2**width)), value)
        return terms.div(unsigned if op == ">>>" else value, lit(2**bits)) if bits else value

    distance = terms.mod(distance, lit(width))
    if isinstance(distance, terms.Lit):
        return by(distance.value)
    result = by(0)
    for bits in range(1, width):
        result = terms.ite(terms.eq(distance, lit(bits)), by(bits), result)
    return result


def _bitwise(op: str, left: Term, right: Term, sort: Sort) -> Term:
    """All three follow from `&`, which adds up fields of bits: each run of ones in a constant."""
    width = _width(sort)
    left, right = (right, left) if isinstance(left, terms.Lit) else (left, right)

    def field(value: Term, low: int, high: int) -> Term:
        shifted = terms.div(value, lit(2**low)) if low else value
        return shifted if high == width else terms.mod(shifted, lit(2 ** (high - low)))

    if isinstance(right, terms.Lit):
        runs = re.finditer("1+", f"{right.value % 2**width:b}"[::-1])
        parts = [terms.mul(lit(2 ** run.start()), field(left, *run.span())) for run in runs]
    else:
        parts = [
            terms.ite(
                terms.eq(field(right, n, n + 1), lit(0)),
                lit(0),
                terms.mul(lit(2**n), field(left, n, n + 1)),
            )
            for n in range(width)
        ]
    both = terms.add(*parts)
    shared = {"&": 0, "|": 1, "^": 2}[op]  # how often the sum has counted these bits too many
    return terms.sub(terms.add(left, right), terms.mul(lit(shared), both)) if shared else both


def wrap(term: Term, sort: Sort) -> Term:
    if sort.low is None or sort.high is None or sort.includes(term.sort):
        return term
    shifted = terms.mod(terms.add(term, lit(-sort.low)), lit(sort.high - sort.low + 1))
    return terms.add(shifted, lit(sort.low))
