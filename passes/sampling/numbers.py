"""The integers inside ground values."""

from collections.abc import Callable, Iterable, Sequence

from chcc.ir.arrays import array_value, part_sorts
from chcc.ir.evaluate import Value
from chcc.ir.module import Module
from chcc.ir.sorts import Sort
from chcc.passes.sampling.values import clamp


def numbers_in(row: tuple[Value, ...]) -> list[int]:
    parts = list(row)
    for part in parts:
        if type(part) is tuple:
            parts += part[1:]
    return [part for part in parts if type(part) is int]


def map_numbers(
    module: Module, sorts: Sequence[Sort], row: tuple[Value, ...], change: Callable[[int], int]
) -> tuple[Value, ...]:
    """Change every integer in the values, within the bounds of its sort."""

    def visit(value: Value, sort: Sort) -> Value:
        if sort.kind == "data":
            return value[0], *map(visit, value[1:], field_sorts(module, sort, value))
        if sort.kind == "array" and value is not None:
            return rebuilt(map(visit, value[1:], part_sorts(sort, value)))
        return clamp(change(value), sort) if sort.kind == "int" else value

    return tuple(map(visit, row, sorts))


def in_bounds(module: Module, sorts: Sequence[Sort], row: tuple[Value, ...]) -> tuple[Value, ...]:
    """Mend a solver's values: it ignores the bounds of the fields that no formula looks at."""
    return map_numbers(module, sorts, row, lambda number: number)


def rebuilt(parts: Iterable[Value]) -> Value:
    """An array from a default, and from indices and elements in any order."""
    default, *rest = parts
    return array_value(default, zip(rest[::2], rest[1::2]))


def field_sorts(module: Module, sort: Sort, value: Value) -> list[Sort]:
    return [field.sort for field in module.datatype[sort].constructor(value[0]).fields]
