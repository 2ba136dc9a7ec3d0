"""Functions that compare the numbers in a value with one key, as the 0-1 principle does.

A list is sorted if, for every key, the elements that are at most the key come first. Counting
those turns facts about sortedness into equations that need no premise:

    leading(K, merge(X, Y)) = leading(K, X) + leading(K, Y)
"""

from collections.abc import Callable, Iterator

from chcc.ir.datatypes import field_sorts, held_by, is_list
from chcc.ir.sorts import INT, NAT, Datatype, Sort
from chcc.ir.terms import Term, Var, add, and_, construct, eq, ite, le, lit, lt, sub
from chcc.passes.induction.program.helpers import HelperCase, Helpers, Symbol, shapes

ZERO, ONE = lit(0), lit(1)


def is_number_list(datatype: Datatype | None) -> bool:
    if datatype is None or not is_list(datatype):
        return False
    return [sort.kind for sort in field_sorts(datatype) if sort != datatype.sort] == ["int"]


class Thresholds:
    """Terms over those functions, for a type of lists. Each is declared on its first use."""

    def __init__(self, helpers: Helpers, sort: Sort) -> None:
        self.sort = sort
        self._helpers = helpers
        self._datatypes = helpers.functions.theory.datatypes
        self._end, self._link = sorted(self._datatypes[sort].constructors, key=lambda c: len(c[1]))
        (element,) = (field.sort for field in self._link.fields if field.sort != sort)
        self.key = Var("K", element)

    def measures(self, sort: Sort) -> bool:
        """Whether the counts are defined for a sort."""
        return self._helpers.folds(sort) and self.key.sort in held_by([sort], self._datatypes)

    def of(self, value: Term, searching: bool) -> list[Term]:
        """The counts of a value at the key, with more of them where a search tree sorts."""
        counts = [self.at_most, self.leading] if self.measures(value.sort) else []
        if counts and searching:
            counts += (
                [self.above, self.misplaced] if self.is_binary_tree(value.sort) else [self.above]
            )
        return [count(self.key, value) for count in counts]

    def at_most(self, key: Term, value: Term) -> Term:
        """How many elements are at most the key."""

        def count(tests: list[Term], below: Term) -> Term:
            return add(*(ite(test, ONE, ZERO) for test in tests), below)

        return self._fold("at_most", count, value.sort)(key, value)

    def above(self, key: Term, value: Term) -> Term:
        """How many elements are greater than the key."""

        def count(tests: list[Term], below: Term) -> Term:
            return add(*(ite(test, ZERO, ONE) for test in tests), below)

        return self._fold("above", count, value.sort)(key, value)

    def leading(self, key: Term, value: Term) -> Term:
        """How many of those at most the key have no greater one before them, or in a tree above them."""

        def count(tests: list[Term], below: Term) -> Term:
            return ite(and_(*tests), add(below, lit(len(tests))), ZERO)

        return self._fold("leading", count, value.sort)(key, value)

    def among(self, key: Term, number: Term, value: Term) -> Term:
        """How many of the first `number` elements of a list are at most the key."""

        def equations(among: Symbol) -> Iterator[HelperCase]:
            k, n, (x, xs) = self.key, Var("N", INT), self._fields("X")
            yield HelperCase((k, n, self._nil), ZERO)
            count = add(ite(le(x, k), ONE, ZERO), among(k, sub(n, ONE), xs))
            yield HelperCase((k, n, self._cons(x, xs)), ite(le(n, ZERO), ZERO, count))

        sorts = self.key.sort, INT, self.sort, NAT
        return self._helpers.define("at_most_among", sorts, equations)(key, number, value)

    def is_binary_tree(self, sort: Sort) -> bool:
        constructors = self._datatypes[sort].constructors if sort.kind == "data" else ()
        rows = sorted(sorted(field.sort for field in fields) for _, fields in constructors)
        return rows == [[], sorted([sort, sort, self.key.sort])]

    def misplaced(self, key: Term, value: Term) -> Term:
        """How often the key shows an element of a tree to be on the wrong side of a node."""

        def equations(misplaced: Symbol) -> Iterator[HelperCase]:
            for shape in shapes(self._datatypes[value.sort]):
                k, count = self.key, add()
                if shape.args:
                    left, right, x = sorted(shape.args, key=lambda field: field.sort != value.sort)
                    here = ite(le(x, k), self.above(k, left), self.at_most(k, right))
                    count = add(here, misplaced(k, left), misplaced(k, right))
                yield HelperCase((k, shape), count)

        sorts = self.key.sort, value.sort, NAT
        return self._helpers.define("misplaced", sorts, equations)(key, value)

    def dip(self, value: Term) -> Term:
        """The first element of a list that is less than the one before it."""

        def equations(dip: Symbol) -> Iterator[HelperCase]:
            (x, _), (y, ys) = self._fields("X"), self._fields("Y")
            yield HelperCase((self._nil,), self._any)
            yield HelperCase((self._cons(x, self._nil),), x)
            both = self._cons(x, rest := self._cons(y, ys))
            yield HelperCase((both,), y, lt(y, x))
            yield HelperCase((both,), dip(rest), le(x, y))

        return self._helpers.define("dip", (self.sort, self.key.sort), equations)(value)

    def parting(self, left: Term, right: Term) -> Term:
        """The lesser element at the first place where two lists differ."""

        def equations(parting: Symbol) -> Iterator[HelperCase]:
            (x, xs), (y, ys) = self._fields("X"), self._fields("Y")
            one, other = self._cons(x, xs), self._cons(y, ys)
            yield HelperCase((self._nil, self._nil), self._any)
            yield HelperCase((one, self._nil), x)
            yield HelperCase((self._nil, other), y)
            yield HelperCase((one, other), x, lt(x, y))
            yield HelperCase((one, other), y, lt(y, x))
            yield HelperCase((one, other), parting(xs, ys), eq(x, y))

        sorts = self.sort, self.sort, self.key.sort
        return self._helpers.define("parting", sorts, equations)(left, right)

    def _fold(self, name: str, count: Callable[[list[Term], Term], Term], sort: Sort) -> Symbol:
        """`count` is given the tests of a node's own elements, and the sum for its children."""

        def equations(own: Symbol) -> Iterator[HelperCase]:
            for shape in shapes(self._datatypes[sort]):
                tests = [le(field, self.key) for field in shape.args if field.sort == self.key.sort]
                counts = (
                    (own if f.sort == sort else self._fold(name, count, f.sort))(self.key, f)
                    for f in shape.args
                    if self.measures(f.sort)
                )
                yield HelperCase((self.key, shape), count(tests, add(*counts)))

        return self._helpers.define(name, (self.key.sort, sort, NAT), equations)

    @property
    def _any(self) -> Term:
        return lit(self.key.sort.low or self.key.sort.high or 0)

    @property
    def _nil(self) -> Term:
        return construct(self.sort, self._end.name, ())

    def _cons(self, head: Term, tail: Term) -> Term:
        fields = (tail if field.sort == self.sort else head for field in self._link.fields)
        return construct(self.sort, self._link.name, fields)

    def _fields(self, name: str) -> tuple[Var, Var]:
        return Var(name, self.key.sort), Var(f"{name}s", self.sort)
