"""Fitting a value to the type that its place expects."""

from collections.abc import Sequence

from chcc.frontends.scala.core import NOTHING, Call, Cast, Const, Expr, Prim, let
from chcc.frontends.scala.places import Place, ill_typed
from chcc.frontends.scala.types import (
    BIGINT,
    BITS,
    INT,
    LONG,
    NAT,
    NUMBERS,
    UNIT,
    Known,
    Type,
    Unknown,
    is_subtype,
    join,
    resolve,
    show,
    unify,
)

_COUNTS = frozenset({"size", "length", "count", "indexOf", "indexWhere"})


def is_number(type_: Type | None) -> bool:
    return type_ is not None and resolve(type_) in NUMBERS


def fits(value: int, type_: Type) -> bool:
    if type_ in BITS:
        return -(1 << BITS[type_] - 1) <= value < 1 << BITS[type_] - 1
    return type_ != NAT or value >= 0


def convert(value: Expr, type_: Type, place: Place) -> Expr:
    if resolve(value.type) == type_:
        return value
    if isinstance(value, Const) and fits(value.value, type_):
        return Const(value.value, type_)
    return Prim("convert", (value,), type_, place)


def common_number(values: Sequence[Expr]) -> Type:
    """The narrowest number type that holds them all."""
    types = [resolve(value.type) for value in values]
    natural = (t == NAT or (isinstance(v, Const) and v.value >= 0) for v, t in zip(values, types))
    if NAT in types and BIGINT not in types and all(natural):
        return NAT
    return BIGINT if BIGINT in types or NAT in types else LONG if LONG in types else INT


def _is_count(value: Expr) -> bool:
    """The standard library's `length` is an `Int`, where Stainless's is a `BigInt`."""
    match value:
        case Call(function, args) if function.library and function.name in ("max", "min"):
            narrow = [a.args[0] if isinstance(a, Prim) and a.op == "convert" else a for a in args]
            return len(args) == 2 and _are_counts(narrow)
        case Call(function):
            return function.library and function.name in _COUNTS
        case Prim("+" | "-" | "*", args):
            return _are_counts(args)
    return False


def _are_counts(values: Sequence[Expr]) -> bool:
    wide = [each for each in values if resolve(each.type) != INT and not isinstance(each, Const)]
    return bool(wide) and all(map(_is_count, wide))


def coerce(value: Expr, expected: Type, place: Place) -> Expr:
    actual, expected = resolve(value.type), resolve(expected)
    if isinstance(expected, Unknown) and isinstance(actual, Known):
        # `Cons(Leaf(), trees)` is a list of trees, not of leaves.
        if unify(expected, Known(actual.cls.root, actual.args)):
            return value
    elif is_number(actual) and is_number(expected):
        if expected not in BITS or actual in (INT, expected) or _is_count(value):
            return convert(value, expected, place)
    elif unify(actual, expected):
        return value if is_subtype(actual, expected) else Cast(value, expected, place)
    elif expected == UNIT:
        return let(None, value, NOTHING)
    raise ill_typed(f"expected {show(expected)}, but this is {show(actual)}", place)


def reconcile(branches: Sequence[tuple[Expr, Place]], hint: Type | None) -> tuple[list[Expr], Type]:
    """Give the branches of an `if` or a `match` one type."""
    values = [value for value, _ in branches]
    numbers = [value for value in values if is_number(value.type)]
    if hint is not None and resolve(hint) == UNIT:
        type_: Type = UNIT
    elif numbers:
        counted = hint == INT and any(map(_is_count, numbers))
        type_ = INT if counted else common_number(numbers)
    else:
        type_ = values[0].type
        for value in values[1:]:
            type_ = join(type_, value.type) if unify(type_, value.type) else type_
    return [coerce(value, type_, place) for value, place in branches], type_
