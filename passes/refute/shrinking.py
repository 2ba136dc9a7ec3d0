"""Makes failing inputs smaller, one local change at a time."""

from collections.abc import Callable, Iterator, Sequence

from chcc.ir.arrays import part_sorts
from chcc.ir.evaluate import Value
from chcc.ir.module import Module
from chcc.ir.sorts import Sort
from chcc.passes.sampling.numbers import field_sorts, map_numbers, numbers_in, rebuilt
from chcc.passes.sampling.runner import Row
from chcc.passes.sampling.values import clamp

_TRIES = 3000  # changes considered, in all


def input_size(row: Row) -> tuple[int, int]:
    """What shrinking lowers: first the structure, then the numbers."""
    structure = numbers = 0
    pending = list(row)
    while pending:
        value = pending.pop()
        if type(value) is tuple:
            structure += len(value) > 1
            pending += value[1:]
        elif value is not None:
            numbers += abs(value) + (value < 0)
    return structure, numbers


def shrink(module: Module, sorts: Sequence[Sort], row: Row, fails: Callable[[Row], bool]) -> Row:
    """An input that `fails` too, and that no single change makes lighter."""
    variants, least = _variants(module, sorts, row), input_size(row)
    for _ in range(_TRIES):
        if (variant := next(variants, None)) is None:
            break
        if input_size(variant) < least and fails(variant):
            row = variant
            variants, least = _variants(module, sorts, row), input_size(row)
    return row


def _variants(module: Module, sorts: Sequence[Sort], row: Row) -> Iterator[Row]:
    yield from _changes(module, sorts, row)
    # Numbers that are compared with each other can only move together.
    numbers = numbers_in(row)
    ranks = {number: rank for rank, number in enumerate(sorted(set(numbers)))}
    yield map_numbers(module, sorts, row, ranks.__getitem__)
    for target in ranks:
        for closer in _towards_zero(target):
            moved = {number: closer if number == target else number for number in ranks}
            yield map_numbers(module, sorts, row, moved.__getitem__)
    # Where a total matters, another number has to make up for those that are dropped.
    for smaller in _changes(module, sorts, row):
        kept = numbers_in(smaller)
        if len(kept) < len(numbers) and (lost := sum(numbers) - sum(kept)):
            for target in dict.fromkeys(kept):
                moved = {number: number + lost * (number == target) for number in kept}
                yield map_numbers(module, sorts, smaller, moved.__getitem__)


def _changes(module: Module, sorts: Sequence[Sort], row: Row) -> Iterator[Row]:
    """The rows in which one value is smaller."""
    for position, (sort, value) in enumerate(zip(sorts, row)):
        for smaller in _smaller(module, sort, value):
            yield *row[:position], smaller, *row[position + 1 :]


def _smaller(module: Module, sort: Sort, value: Value) -> Iterator[Value]:
    if sort.kind == "int":
        yield from (clamp(number, sort) for number in _towards_zero(value))
    elif sort.kind == "bool":
        yield from [False] * value
    elif sort.kind == "array":
        yield from (value[:at] + value[at + 2 :] for at in range(2, len(value), 2))
        yield from map(rebuilt, _changes(module, part_sorts(sort, value), value[1:]))
    elif len(value) > 1:
        sorts = field_sorts(module, sort, value)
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
