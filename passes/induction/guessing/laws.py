"""How the common kinds of function on lists change the counts of `thresholds`.

These laws have premises, or sums for arguments, which synthesis does not reach. So each function
is tested against each kind here.
"""

from collections.abc import Iterator
from functools import partial

from chcc.ir.sorts import BOOL, INT
from chcc.ir.terms import App, Term, Var, add, and_, eq, implies, ite, le, not_, sub
from chcc.passes.induction.program.helpers import Symbol
from chcc.passes.induction.program.thresholds import ONE, ZERO, Thresholds

Law = tuple[Term, Term]  # the term that triggers a formula, and the formula


class Slices:
    """The laws that turn all cutting, joining, reversing and sorting of lists into arithmetic."""

    def __init__(self, thresholds: Thresholds, size: Symbol) -> None:
        self._sort, self._size, self._place = thresholds.sort, size, Var("N", INT)
        self._key, self._at_most = thresholds.key, thresholds.at_most
        self._count = partial(thresholds.at_most, thresholds.key)
        self._among = partial(thresholds.among, thresholds.key)
        self._leading = partial(thresholds.leading, thresholds.key)

    def general(self) -> Iterator[Law]:
        """How the counts bound each other."""
        x, n = Var("X", self._sort), self._place
        size, count, among = self._size(x), self._count(x), self._among(n, x)
        yield count, le(count, size)
        first = _clamped(n, size)
        yield (
            among,
            and_(le(among, first), le(among, count), le(count, add(among, sub(size, first)))),
        )
        yield (leading := self._leading(x)), eq(self._among(add(leading, ONE), x), leading)

    def kinds(self, call: Term, inputs: list[Var]) -> Iterator[list[Law]]:
        """For each kind of function that has these inputs, the laws of a call of it."""
        lists = [v for v in inputs if v.sort == self._sort]
        if call.sort.kind == "int" and len(inputs) == len(lists) == 1:
            yield [(call, eq(call, self._size(lists[0])))]
        elif call.sort == self._sort:
            terms = self._size(call), self._count(call), self._among(self._place, call)
            for values in self._values(lists, [v for v in inputs if v not in lists]):
                yield [(term, eq(term, value)) for term, value in zip(terms, values)]

    def _values(self, lists: list[Var], others: list[Var]) -> Iterator[tuple[Term, ...]]:
        """A result's length, its count, and if it has a law, its count among the first N."""
        size, count, among, n = self._size, self._count, self._among, self._place
        match lists, others:
            case [x, y], []:  # concatenation
                first = add(among(n, x), among(sub(n, size(x)), y))
                yield add(size(x), size(y)), add(count(x), count(y)), first
            case [x], []:
                yield size(x), count(x), _clamped(n, count(x))  # sorting
                yield size(x), count(x), sub(count(x), among(sub(size(x), n), x))  # reversal
            case [x], [m] if m.sort.kind == "int":
                cut, taken = _clamped(m, size(x)), among(m, x)
                yield cut, taken, among(ite(le(n, m), n, m), x)  # a prefix
                first = ite(le(n, ZERO), ZERO, sub(among(add(n, _natural(m)), x), taken))
                yield sub(size(x), cut), sub(count(x), taken), first  # a suffix
                for pivot in (m, sub(m, ONE)) if m.sort == self._key.sort else ():
                    lower = self._at_most(ite(le(self._key, pivot), self._key, pivot), x)
                    yield (part := self._at_most(pivot, x)), lower  # the elements up to a pivot
                    yield sub(size(x), part), sub(count(x), lower)  # and the others


def signs_of_order(call: App, counts: Thresholds) -> Iterator[Law]:
    """That one outcome of a test on a list shows it to be sorted."""
    if call.sort == BOOL and [arg.sort for arg in call.args] == [counts.sort]:
        leading, at_most = (m(counts.key, *call.args) for m in (counts.leading, counts.at_most))
        yield from ((leading, implies(test, eq(leading, at_most))) for test in (call, not_(call)))


def tree_walks(call: App, counts: Thresholds) -> Iterator[Law]:
    """That a function lists a search tree in order, perhaps before another list."""
    others = [arg for arg in call.args if arg.sort != counts.sort]
    if call.sort == counts.sort and len(others) == 1 and counts.is_binary_tree(others[0].sort):
        key, (tree,) = counts.key, others
        behind = (_behind(tree, arg, counts) for arg in call.args if arg != tree)
        count = eq(leading := counts.leading(key, call), add(counts.at_most(key, tree), *behind))
        yield leading, implies(eq(counts.misplaced(key, tree), ZERO), count)


def joins(call: App, counts: Thresholds) -> Iterator[Law]:
    """That a function concatenates two lists, as such a walk may."""
    if [term.sort for term in (call, *call.args)] == [counts.sort] * 3:
        (first, second), leading = call.args, partial(counts.leading, counts.key)
        yield leading(call), eq(leading(call), add(leading(first), _behind(first, second, counts)))


def _behind(first: Term, second: Term, counts: Thresholds) -> Term:
    """The leading elements that a list adds, when it comes after another value's."""
    is_low = eq(counts.above(counts.key, first), ZERO)
    return ite(is_low, counts.leading(counts.key, second), ZERO)


def _natural(number: Term) -> Term:
    return number if number.sort.low == 0 else ite(le(number, ZERO), ZERO, number)


def _clamped(number: Term, most: Term) -> Term:
    return ite(le(most, number), most, _natural(number))
