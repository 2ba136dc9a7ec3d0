"""Whether clause heads overlap, and whether together they cover every input."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, TypeAlias

from chcc.ir.module import Module
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import Lit
from chcc.passes.sampling.bodies import Rules, SlotBody

# `None` matches anything; otherwise a constructor and the shapes of its fields.
Shape: TypeAlias = tuple[Any, ...] | None

_DEPTH = 4


def head_shapes(body: SlotBody, rules: Rules) -> list[Shape]:
    """What the clause asks of each argument. Integers read as naturals: `N = M + 1` is `s(M)`."""
    patterns = {pattern.subject: pattern for pattern in body.patterns}
    offsets = body.offsets
    passed = {
        slot: required
        for predicate, args in body.atoms
        for position, slot in enumerate(args)
        if (required := _required(rules[predicate], position))
    }
    truths = {
        slot: value.value
        for condition in body.conditions
        for slot, value in condition.solutions.items()
        if isinstance(value, Lit) and value.sort == BOOL
    }

    def shape(slot: int, depth: int) -> Shape:
        if depth == _DEPTH:
            return None
        if slot in patterns:
            _, constructor, fields = patterns[slot]
            return (constructor, *[shape(field, depth + 1) for field in fields])
        if slot in offsets:
            base, amount = offsets[slot]
            if not 0 <= amount <= _DEPTH:
                return (amount,) if base is None else None
            result = ("zero",) if base is None else shape(base, depth + 1)
            for _ in range(amount):
                result = ("successor", result)
            return result
        return (truths[slot],) if slot in truths else passed.get(slot)

    return [shape(slot, 0) for slot in body.head]


def _required(bodies: Sequence[SlotBody], position: int) -> Shape:
    """The constructor that all of a predicate's clauses ask of an argument, if there is one."""
    common: Shape = None
    for body in bodies:
        asked = [p for p in body.patterns if p.subject == body.head[position]]
        if not asked or (common and common[0] != asked[0].constructor):
            return None
        common = asked[0].constructor, *[None] * len(asked[0].fields)
    return common


def demands(row: Sequence[Shape], path: Hashable = ()) -> Iterator[tuple[Hashable, Hashable]]:
    """The constructor at each place of some shapes."""
    for position, shape in enumerate(row):
        if shape:
            yield (path, position), shape[0]
            yield from demands(shape[1:], (path, position, shape[0]))


def overlap(one: Sequence[Shape], other: Sequence[Shape]) -> bool:
    for left, right in zip(one, other):
        if left and right and not (left[0] == right[0] and overlap(left[1:], right[1:])):
            return False
    return True


def exhaustive(module: Module, rows: Sequence[Sequence[Shape]], sorts: Sequence[Sort]) -> bool:
    if not rows or not all(map(any, rows)):
        return bool(rows)
    if not any(row[0] for row in rows):
        return exhaustive(module, [row[1:] for row in rows], sorts[1:])
    for constructor, fields in _cases(module, sorts[0]):
        remaining = [
            [*(row[0][1:] if row[0] else [None] * len(fields)), *row[1:]]
            for row in rows
            if not row[0] or row[0][0] == constructor
        ]
        if not exhaustive(module, remaining, [*fields, *sorts[1:]]):
            return False
    return True


def _cases(module: Module, sort: Sort) -> list[tuple[str | bool, list[Sort]]]:
    if sort.kind == "data":
        constructors = module.datatype[sort].constructors
        return [(c.name, [field.sort for field in c.fields]) for c in constructors]
    return [(False, []), (True, [])] if sort == BOOL else [("zero", []), ("successor", [sort])]
