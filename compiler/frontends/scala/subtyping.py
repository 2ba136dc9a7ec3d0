"""Unification and subtyping.

A hierarchy is one datatype, so unification ignores which class of it a type names. `is_subtype`
then tells whether a value needs a check to pass as the expected class.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from chcc.frontends.scala.types import (
    NOTHING,
    Class,
    Guess,
    Known,
    Type,
    Unknown,
    ancestor,
    components,
    resolve,
    variances,
)

_Trail: TypeAlias = list[tuple[Unknown, Type | None]]  # with their earlier solutions


def unify(actual: Type, expected: Type) -> bool:
    """Make two types equal up to subclasses, or else change nothing."""
    return _attempt(actual, expected, widen=False)


def constrain(actual: Type, expected: Type) -> bool:
    """Unify, and widen the open unknowns of `expected` so that they hold `actual`."""
    return _attempt(actual, expected, widen=True)


@contextmanager
def tentatively(*types: Type) -> Iterator[None]:
    """Forget afterwards how the unknowns of these types were solved."""
    unsolved = [part for type_ in types for part in components(type_) if isinstance(part, Unknown)]
    try:
        yield
    finally:
        for unknown in unsolved:
            unknown.solution = None


def _attempt(actual: Type, expected: Type, widen: bool) -> bool:
    trail: _Trail = []
    if _relate(actual, expected, widen, trail):
        return True
    for unknown, solution in reversed(trail):
        unknown.solution = solution
    return False


def _relate(actual: Type, expected: Type, widen: bool, trail: _Trail) -> bool:
    left, right = resolve(actual), resolve(expected)
    if left is right or left == NOTHING:
        return True
    if isinstance(right, Unknown):
        return _solve(right, snapshot(left), trail)
    if isinstance(left, Unknown):
        return _solve(left, guess(right), trail)
    if widen and isinstance(expected, Unknown) and expected.open:
        return _relate(left, right, False, trail) and _solve(expected, join(right, left), trail)
    pair = _at_common_class(left, right)
    return pair is not None and all(
        _relate(ours, theirs, widen and variance >= 0, trail)
        for ours, theirs, variance in zip(pair[0].args, pair[1].args, variances(pair[0]))
    )


def _solve(unknown: Unknown, solution: Type, trail: _Trail) -> bool:
    if unknown in components(solution):
        return False
    trail.append((unknown, unknown.solution))
    unknown.solution = solution
    return True


def _at_common_class(left: Known, right: Known) -> tuple[Known, Known] | None:
    """Both types as instances of the nearest class that they share."""
    if left.cls is right.cls:
        return (left, right) if len(left.args) == len(right.args) else None
    ours, theirs = left.cls.lineage, right.cls.lineage
    shared = [right.cls] if right.cls in ours else [cls for cls in ours if cls in theirs]
    if not shared:
        return None
    first, second = ancestor(left, shared[0]), ancestor(right, shared[0])
    return (first, second) if first and second else None


def snapshot(type_: Type) -> Type:
    """The type as it is solved now: it no longer follows the unknowns that may widen."""
    type_ = resolve(type_)
    if isinstance(type_, Unknown) or not type_.args:
        return type_
    return type_._replace(args=tuple(map(snapshot, type_.args)))


def guess(type_: Type) -> Type:
    """The same type, marked as one that Scala may not have inferred."""
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        return type_
    args = tuple(map(guess, type_.args))
    return Guess(type_.cls, args) if type_.cls.kind == "abstract" else type_._replace(args=args)


def widen(type_: Type) -> Type:
    """Replace each class of data by the root of its hierarchy."""
    type_ = resolve(type_)
    if isinstance(type_, Unknown) or type_.cls.kind == "parameter":
        return type_
    root = ancestor(type_, type_.cls.root) or type_
    return guess(root._replace(args=tuple(map(widen, root.args))))


def is_subtype(lower: Type, upper: Type, strict: bool = False) -> bool:
    """Compare unified types. Immutable data is covariant, unless the comparison is `strict`."""
    lower, upper = resolve(lower), resolve(upper)
    if lower is upper or lower == NOTHING:
        return True
    if isinstance(lower, Unknown) or isinstance(upper, Unknown):
        return False
    pair = _at_common_class(lower, upper)
    if pair is None:
        return False
    if pair[1].cls is not upper.cls and (strict or not _is_only_kind(upper.cls, lower.cls)):
        return False
    for ours, theirs, variance in zip(pair[0].args, pair[1].args, variances(pair[0])):
        if variance >= 0 and not is_subtype(ours, theirs, strict):
            return False
        if (variance < 0 or (strict and not variance)) and not is_subtype(theirs, ours, strict):
            return False
    return True


def _is_only_kind(narrow: Class, wide: Class) -> bool:
    return "sealed" in wide.marks and narrow.cases == wide.cases != []


def join(left: Type, right: Type) -> Type:
    """A least common supertype of unified types."""
    left, right = snapshot(left), snapshot(right)
    if left == NOTHING or right == NOTHING:
        return right if left == NOTHING else left
    if isinstance(left, Unknown) or isinstance(right, Unknown):
        return left
    first, second = _at_common_class(left, right) or (left, left)
    args = [
        join(ours, theirs) if variance >= 0 else ours if is_subtype(ours, theirs) else theirs
        for ours, theirs, variance in zip(first.args, second.args, variances(first))
    ]
    # Scala's own join keeps every parent that the two share.
    shared = [cls for cls in left.cls.lineage if cls in right.cls.lineage]
    sure = len(shared) <= len(first.cls.lineage) and Guess not in (type(left), type(right))
    return (Known if sure else Guess)(first.cls, tuple(args))
