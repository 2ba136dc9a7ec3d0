"""Fitting a value to the type that its place expects."""

from collections.abc import Sequence

from chcc.frontends.scala import core, types
from chcc.frontends.scala.checking.numbers import common_number, convert, is_number, is_size, widens
from chcc.frontends.scala.core import Cast, Const, Expr, Prim, let
from chcc.frontends.scala.places import Place, ill_typed, not_understood
from chcc.frontends.scala.subtyping import is_subtype, join, snapshot, unify
from chcc.frontends.scala.types import (
    BOOLEAN,
    COUNT,
    FUNCTION,
    INT,
    LENGTH,
    UNIT,
    Guess,
    Known,
    Type,
    Unknown,
    components,
    resolve,
    show,
)
from chcc.ir.diagnostics import CompileError


def coerce(value: Expr, expected: Type, place: Place) -> Expr:
    actual, expected = resolve(value.type), resolve(expected)
    if isinstance(expected, Unknown) and actual in (COUNT, LENGTH):
        value = convert(value, actual := INT, place)
    if is_number(actual) and is_number(expected):
        if widens(actual, expected) or (expected in (INT, types.LONG) and is_size(value)):
            return convert(value, expected, place)
    elif unify(actual, expected):
        if types.NOTHING in components(actual) and snapshot(actual) != snapshot(expected):
            return Prim("coerce", (value,), expected, place)
        if is_subtype(actual, expected):
            return value
        if not any(isinstance(t, Known) and t.cls is FUNCTION for t in components(expected)):
            return Cast(value, expected, place)
    elif expected == UNIT:
        return let(None, value, core.NOTHING)
    raise mismatch(
        f"expected {show(expected)}, but this is {show(actual)}", actual, expected, place
    )


def mismatch(message: str, first: Type, second: Type, place: Place) -> CompileError:
    """A number for a Boolean or for data is surely wrong. Others may be chcc's own inference."""
    basic = [is_number(each) or resolve(each) == BOOLEAN for each in (first, second)]
    data = [isinstance(t := resolve(each), Known) and bool(t.cls.cases) for each in (first, second)]
    plain = all(basic) or (any(basic) and any(data) and not any(map(_is_guess, (first, second))))
    return (ill_typed if plain else not_understood)(message, place)


def _is_guess(type_: Type) -> bool:
    return isinstance(resolve(type_), Guess)


def reconcile(branches: Sequence[tuple[Expr, Place]], hint: Type | None) -> tuple[list[Expr], Type]:
    """Give the branches of an `if` or a `match` one type."""
    values = [value for value, _ in branches]
    numbers = [value for value in values if is_number(value.type)]
    if hint is not None and resolve(hint) == UNIT:
        type_: Type = UNIT
    elif numbers:
        type_ = INT if hint == INT and any(map(is_size, numbers)) else common_number(numbers)
        type_ = INT if type_ == COUNT else type_
        mixed = {resolve(each.type) for each in numbers if not isinstance(each, Const)} - {type_}
        if mixed - {COUNT, LENGTH} and hint is None and isinstance(type_, Known):
            type_ = Guess(type_.cls)  # Scala has a union here
    else:
        type_ = values[0].type
        for value in values[1:]:
            fits = unify(value.type, type_) or resolve(type_) == types.NOTHING
            type_ = join(type_, value.type) if fits else type_
    return [coerce(value, type_, place) for value, place in branches], type_
