"""Makes failing inputs smaller, one local change at a time."""

from collections.abc import Callable, Iterator, Sequence

from chcc.ir.evaluate import Value
from chcc.ir.module import Module
from chcc.ir.sorts import Sort
from chcc.passes.sampling.runner import Row
from chcc.passes.sampling.values import clamp

_TRIES = 3000


def weight(row: Row) -> tuple[int, int]:
    """What shrinking lowers: first the structure, then the numbers."""
    structure = numbers = 0
    pending = list(row)
    while pending:
        value = pending.pop()
        if type(value) is tuple:
            structure += len(value) > 1
            pending += value[1:]
        else:
            numbers += abs(value) + (value < 0)
    return structure, numbers


def shrink(module: Module, sorts: Sequence[Sort], row: Row, fails: Callable[[Row], bool]) -> Row:
    """An input that `fails` too, and that no single change makes lighter."""
    tries = _TRIES
    while tries > 0:
        current = weight(row)
        for smaller in _variants(module, sorts, row):
            tries -= 1
            if tries > 0 and weight(smaller) < current and fails(smaller):
                row = smaller
                break
        else:
            break
    return row


def map_numbers(
    module: Module, sorts: Sequence[Sort], row: Row, change: Callable[[int], int]
) -> Row:
    """Change every integer in the values, within the bounds of its sort."""

    def visit(value: Value, sort: Sort) -> Value:
        if sort.kind == "data":
            return value[0], *map(visit, value[1:], _field_sorts(module, sort, value))
        return clamp(change(value), sort) if sort.kind == "int" else value

    return tuple(map(visit, row, sorts))


def _variants(module: Module, sorts: Sequence[Sort], row: Row) -> Iterator[Row]:
    yield from _changes(module, sorts, row)
    # Numbers that are compared with each other can only move together.
    numbers = _numbers(row)
    ranks = {number: rank for rank, number in enumerate(sorted(set(numbers)))}
    yield map_numbers(module, sorts, row, ranks.__getitem__)
    for target in ranks:
        for closer in _towards_zero(target):
            moved = {number: closer if number == target else number for number in ranks}
            yield map_numbers(module, sorts, row, moved.__getitem__)
    # Where a total matters, another number has to make up for those that are dropped.
    for smaller in _changes(module, sorts, row):
        kept = _numbers(smaller)
        if len(kept) < len(numbers) and (lost := sum(numbers) - sum(kept)):
            for target in dict.fromkeys(kept):
                moved = {number: number + lost * (number == target) for number in kept}
                yield map_numbers(module, sorts, smaller, moved.__getitem__)


def _numbers(row: Row) -> list[int]:
    parts = list(row)
    for part in parts:
        if type(part) is tuple:
            parts += part[1:]
    return [part for part in parts if type(part) is int]


def _changes(module: Module, sorts: Sequence[Sort], row: Row) -> Iterator[Row]:
    for position, (sort, value) in enumerate(zip(sorts, row)):
        for smaller in _smaller(module, sort, value):
            yield *row[:position], smaller, *row[position + 1 :]


def _smaller(module: Module, sort: Sort, value: Value) -> Iterator[Value]:
    if sort.kind == "int":
        yield from (clamp(number, sort) for number in _towards_zero(value))
    elif sort.kind == "bool":
        yield from [False] * value
    elif len(value) > 1:
        sorts = _field_sorts(module, sort, value)
        yield from ((c.name,) for c in module.datatype[sort].constructors if not c.fields)
        yield from (field for field, its_sort in zip(value[1:], sorts) if its_sort == sort)
        yield from ((value[0], *fields) for fields in _changes(module, sorts, value[1:]))


def _towards_zero(number: int) -> Iterator[int]:
    if number < 0:
        yield -number
    gap = abs(number)
    while gap:
        yield number - gap if number > 0 else number + gap
        gap //= 2


def _field_sorts(module: Module, sort: Sort, value: Value) -> list[Sort]:
    return [field.sort for field in module.datatype[sort].constructor(value[0]).fields]
