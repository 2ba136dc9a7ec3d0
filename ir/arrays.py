"""Arrays: total maps, as in SMT-LIB. Their operators, and their ground values.

A value is `("[]", default, index, element, index, element, ...)`, with its indices ascending and
no element equal to the default. Over infinitely many indices an array has only one such form, so
values compare as the arrays do. Over finitely many it has several: see `datatypes.is_canonical`.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any

from chcc.ir.sorts import Sort
from chcc.ir.terms import OPAQUE, App, Term

READ, WRITE, CONSTANT = "select", "store", "const"
ARRAY_OPS = frozenset({READ, WRITE, CONSTANT})
TAG = "[]"

ArrayValue = tuple[Any, ...]


def read(array: Term, index: Term) -> Term:
    return App(READ, (array, index), array.sort.parts[1])


def write(array: Term, index: Term, element: Term) -> Term:
    return App(WRITE, (array, index, element), array.sort)


def constant(sort: Sort, element: Term) -> Term:
    return App(CONSTANT, (element,), sort)


def stored_application(op: str, args: tuple[Term, ...], sort: Sort) -> App:
    """An application from a file. Version 1 of the formats has opaque operators for arrays."""
    if op in (OPAQUE + READ, OPAQUE + WRITE) and args and args[0].sort.parts:
        op = op.removeprefix(OPAQUE)
    elif sort.parts and op.startswith(f"{OPAQUE}(as const "):
        op = CONSTANT
    return App(op, args, sort)


def array_value(default: Any, entries: Iterable[tuple[Any, Any]] = ()) -> ArrayValue:
    """Of two entries for one index, the later counts."""
    kept = sorted(entry for entry in dict(entries).items() if entry[1] != default)
    return TAG, default, *(part for entry in kept for part in entry)


def entries_of(array: ArrayValue) -> Iterator[tuple[Any, Any]]:
    return zip(array[2::2], array[3::2])


def element_at(array: ArrayValue, index: Any) -> Any:
    at = 2 + 2 * bisect_left(array[2::2], index)
    return array[at + 1] if at < len(array) and array[at] == index else array[1]


def with_element(array: ArrayValue, index: Any, element: Any) -> ArrayValue:
    at = 2 + 2 * bisect_left(array[2::2], index)
    rest = at + 2 if at < len(array) and array[at] == index else at
    return array[:at] + ((index, element) if element != array[1] else ()) + array[rest:]


def part_sorts(sort: Sort, array: ArrayValue) -> list[Sort]:
    """The sorts of `array[1:]`."""
    return [sort.parts[1], *sort.parts * (len(array) // 2 - 1)]
