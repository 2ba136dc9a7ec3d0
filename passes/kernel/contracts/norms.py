"""Integers that measure data, as procedures. Values are finite, so these end without proof.

A size counts the constructors with fields in a value, and a length only those of its own sort.
A spine of a tree counts those that are reached by always taking the same child.
The moment of a list of integers weighs each element by its position, from 1. It rises when two
neighbours are put in ascending order, and rearranging cannot take it past the length times the
sum of the magnitudes. The disorders are its distances from that bound, and from its negation.
"""

from collections.abc import Iterable, Iterator

from chcc.ir.datatypes import children
from chcc.ir.procedures import Assume, Instruction, Invoke, Procedure, call
from chcc.ir.sorts import INT, Datatype, Sort
from chcc.ir.terms import TRUE, Term, Var, add, is_a, ite, le, lit, mul, neg, select

SIZE, LENGTH = "size of ", "length of "
SUM, MAGNITUDE, MOMENT = "sum of ", "magnitude of ", "moment of "
DISORDERS = {"disorder of ": -1, "descending disorder of ": 1}  # with the sign of the moment


def norm(kind: str, value: Term) -> Term:
    return call(kind + value.sort.name, (value,), INT)


def cell(datatype: Datatype) -> tuple[str, int, int] | None:
    """If it is a list of integers: its constructor, and the positions of the head and the tail."""
    cells = [case for case in datatype.constructors if case.fields]
    sorts = [field.sort for field in cells[0].fields] if len(cells) == 1 else []
    if len(sorts) != 2 or datatype.sort not in sorts:
        return None
    tail = sorts.index(datatype.sort)
    return (cells[0].name, 1 - tail, tail) if sorts[1 - tail].kind == "int" else None


def spines(datatype: Datatype) -> list[str]:
    """The kinds of a tree's spines, from the left."""
    width = max(children(case, datatype.sort) for case in datatype.constructors)
    return [f"spine {side} of " for side in range(width if width > 1 else 0)]


def norms(datatypes: Iterable[Datatype]) -> Iterator[Procedure]:
    for datatype in datatypes:
        yield from (_count(kind, datatype) for kind in (SIZE, LENGTH))
        yield from (_spine(kind, side, datatype) for side, kind in enumerate(spines(datatype)))
        if found := cell(datatype):
            yield from _of_list(datatype, *found)


class _Builder:
    def __init__(self, kind: str, sort: Sort) -> None:
        self.subject = Var("value", sort)
        self._name = kind + sort.name
        self._body: list[Instruction] = []

    def of(self, kind: str, value: Term, guard: Term = TRUE) -> Var:
        result = Var(f"part{len(self._body)}", INT)
        self._body.append(Invoke(guard, kind + value.sort.name, (value,), (result,)))
        return result

    def of_field(self, kind: str, constructor: str, position: int, sort: Sort) -> Var:
        field = select(constructor, position, self.subject, sort)
        return self.of(kind, field, is_a(constructor, self.subject))

    def returning(self, value: Term, is_natural: bool = True) -> Procedure:
        result = Var("norm", INT)
        ensures = (Assume(TRUE, le(lit(0), result)),) if is_natural else ()
        body = tuple(self._body)
        return Procedure(self._name, (self.subject,), (result,), body, (value,), ensures=ensures)


def _count(kind: str, datatype: Datatype) -> Procedure:
    builder = _Builder(kind, datatype.sort)
    total: Term = lit(0)
    for name, fields in datatype.constructors:
        parts = [
            builder.of_field(kind, name, position, field.sort)
            for position, field in enumerate(fields)
            if field.sort == datatype.sort or (kind == SIZE and field.sort.kind == "data")
        ]
        if fields:
            total = ite(is_a(name, builder.subject), add(*parts, lit(1)), total)
    return builder.returning(total)


def _spine(kind: str, side: int, datatype: Datatype) -> Procedure:
    builder = _Builder(kind, datatype.sort)
    total: Term = lit(0)
    for name, fields in datatype.constructors:
        positions = [n for n, field in enumerate(fields) if field.sort == datatype.sort]
        for position in positions[side : side + 1]:
            rest = builder.of_field(kind, name, position, datatype.sort)
            total = ite(is_a(name, builder.subject), add(rest, lit(1)), total)
    return builder.returning(total)


def _of_list(datatype: Datatype, name: str, head: int, tail: int) -> Iterator[Procedure]:
    sort, subject = datatype.sort, Var("value", datatype.sort)
    element = select(name, head, subject, datatype.constructor(name).fields[head].sort)
    magnitude = ite(le(lit(0), element), element, neg(element))
    for kind, own, others in (
        (SUM, element, ()),
        (MAGNITUDE, magnitude, ()),
        (MOMENT, element, (SUM,)),
    ):
        builder = _Builder(kind, sort)
        rest = [builder.of_field(each, name, tail, sort) for each in (kind, *others)]
        total = ite(is_a(name, subject), add(own, *rest), lit(0))
        yield builder.returning(total, is_natural=kind == MAGNITUDE)
    for kind, sign in DISORDERS.items():
        builder = _Builder(kind, sort)
        length, total, moment = (builder.of(each, subject) for each in (LENGTH, MAGNITUDE, MOMENT))
        yield builder.returning(add(mul(length, total), mul(lit(sign), moment)))
