"""Stand-ins for unknown functions: a random one, and the well-known ones of its signature."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, islice, product
from zlib import crc32

from chcc.ir.evaluate import Value, parameters
from chcc.ir.module import Module, Predicate
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import (
    Term,
    Var,
    add,
    and_,
    eq,
    ite,
    le,
    lit,
    lt,
    mul,
    ne,
    neg,
    not_,
    or_,
    sub,
    substitute,
)
from chcc.ir.unknowns import term_of
from chcc.passes.sampling.codegen import OutOfFuel
from chcc.passes.sampling.values import Values

_RANGE = 7  # values that a random function takes
_MOST_KNOWN = 40


def result_sorts(predicate: Predicate) -> list[Sort]:
    return [sort for i, sort in enumerate(predicate.sorts) if i not in (predicate.inputs or ())]


def random_function(
    predicate: Predicate, values: Values, seed: int
) -> Callable[[tuple[Value, ...]], tuple[Value, ...]]:
    """Its results are small, and depend on nothing but the seed, its name and its inputs."""
    ranges = [values.small(sort, _RANGE) for sort in result_sorts(predicate)]

    @cache
    def function(inputs: tuple[Value, ...]) -> tuple[Value, ...]:
        if not all(ranges):
            raise OutOfFuel
        # A checksum is linear in its input, so its bits are mixed once more.
        draws = (
            crc32(repr((seed, n, predicate.name, inputs)).encode()) for n in range(len(ranges))
        )
        return tuple(pool[(d * d >> 20) % len(pool)] for d, pool in zip(draws, ranges))

    return function


def well_known(module: Module, predicate: Predicate, values: Values) -> list[tuple[Term, ...]]:
    """A term for each result. Those that tell most inputs apart come first, and constants last."""
    args = parameters(predicate)
    inputs = [args[i] for i in predicate.inputs or ()]
    columns = [
        [*_formulas(inputs, sort), *(term_of(module, v, sort) for v in values.small(sort, 3))]
        for sort in result_sorts(predicate)
    ]
    return list(islice(product(*columns), _MOST_KNOWN))


def mirrored(
    module: Module, predicate: Predicate, terms: tuple[Term, ...], values: Values
) -> tuple[Term, ...] | None:
    """A family of binary functions like these, of which one member takes its inputs in reverse.

    Tests then tell the members apart: a list that one order has sorted is not sorted by any other.
    """
    args = parameters(predicate)
    inputs = [args[i] for i in predicate.inputs or ()]
    if len(inputs) != 3 or inputs[1].sort != inputs[2].sort:
        return None
    member, x, y = inputs
    special = [term_of(module, value, member.sort) for value in values.small(member.sort, 4)[1::2]]
    is_special = or_(*(eq(member, each) for each in special))
    return tuple(ite(is_special, substitute(term, {x: y, y: x}), term) for term in terms)


def _formulas(inputs: Sequence[Var], sort: Sort) -> Iterator[Term]:
    """Of the last two inputs that are alike: earlier ones tend to say which function is meant."""
    pairs = [(x, y) for x, y in combinations(inputs, 2) if x.sort == y.sort]
    candidates = [*(_binary(*pairs[-1]) if pairs else ()), *inputs[::-1]]
    candidates += (term for x in inputs[::-1][:2] for term in _unary(x))
    return (term for term in candidates if sort.includes(term.sort))


def _binary(x: Var, y: Var) -> list[Term]:
    if x.sort == BOOL:
        return [and_(x, y), or_(x, y), eq(x, y), ne(x, y)]
    if x.sort.kind != "int":
        return [eq(x, y), ne(x, y)]
    comparison = ite(lt(x, y), lit(-1), ite(eq(x, y), lit(0), lit(1)))
    extremes = ite(le(x, y), y, x), ite(le(x, y), x, y)
    tests = le(x, y), lt(x, y), eq(x, y), le(y, x), lt(y, x), ne(x, y)
    return [*tests, add(x, y), comparison, *extremes, mul(x, y), sub(x, y)]


def _unary(x: Var) -> list[Term]:
    if x.sort.kind != "int":
        return [not_(x)] if x.sort == BOOL else []
    return [le(lit(0), x), add(x, lit(1)), ite(le(lit(0), x), x, neg(x)), neg(x), sub(x, lit(1))]
