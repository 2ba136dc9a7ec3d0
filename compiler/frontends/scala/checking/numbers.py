"""The types of numbers: literals, widening, and the type of an arithmetic operation."""

from collections.abc import Sequence

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.core import Call, Const, Expr, If, Let, Match, Prim
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.types import (
    BIGINT,
    BITS,
    CHAR,
    COUNT,
    INT,
    LENGTH,
    LONG,
    NAT,
    RANGES,
    Type,
    resolve,
)

_SMALL = 1024  # a size is taken to stay this many times below the largest `Int`


def is_number(type_: Type | None) -> bool:
    return type_ is not None and resolve(type_) in RANGES


def fits(value: int, type_: Type) -> bool:
    low, high = RANGES[type_]
    return (low is None or low <= value) and (high is None or value <= high)


def literal(written: s.Literal, hint: Type | None) -> Const:
    """An `Int` literal takes the number type that is expected of it, if it fits."""
    number = written.value
    assert isinstance(number, int)
    if written.form == "hex" and hint == LONG:  # compilers differ on its sign
        raise unsupported(f"`{written.place.text}` as a `Long`", written.place, "end it in `L`")
    own = {"Long": LONG, "Char": CHAR}.get(written.form, INT)
    narrows = own == INT and hint not in (COUNT, LENGTH)
    takes = hint is not None and is_number(hint) and (narrows or widens(own, hint))
    choices = [hint, own] if hint and takes else [own]
    return Const(number, next((each for each in choices if fits(number, each)), BIGINT))


def widens(narrow: Type, wide: Type) -> bool:
    """Whether Scala converts the one to the other by itself."""
    narrow = INT if narrow in (COUNT, LENGTH) else narrow
    if narrow == wide or wide not in BITS:
        return True
    low, high = RANGES[narrow]
    return wide != CHAR and low is not None and high is not None and fits(high, wide)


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
    if BIGINT in types or NAT in types:
        return BIGINT
    variables = {each for value, each in zip(values, types) if not _is_int_literal(value)}
    if len(variables) == 1 and (only := variables.pop()) != LENGTH:
        literals = [value.value for value in values if isinstance(value, Const)]
        if all(abs(each) <= _SMALL if only == COUNT else fits(each, only) for each in literals):
            return only
    return LONG if LONG in types else INT


def _is_int_literal(value: Expr) -> bool:
    return isinstance(value, Const) and value.type == INT


def operation_type(op: str, operands: Sequence[Expr]) -> Type:
    """Small numbers are computed as `Int`s, and a difference of naturals is an integer."""
    type_ = common_number(operands)
    if type_ == COUNT:
        small = op in ("+", "-", "*", "/", "%") and _weight(Prim(op, (*operands,), COUNT)) <= _SMALL
        return COUNT if small else INT
    return BIGINT if (op, type_) == ("-", NAT) else INT if BITS.get(type_, 32) < 32 else type_


def _weight(count: Expr) -> float:
    """At most how many times the largest size a count is."""
    match count:
        case Const(value):
            return abs(value) / _SMALL
        case Prim("+" | "-", args):
            return sum(map(_weight, args))
        case Prim("*", (Const(factor), other)) | Prim("*", (other, Const(factor))):
            return abs(factor) * _weight(other)
        case Prim("/" | "%", (first, _)):
            return _weight(first)
        case Prim() | If() | Let() | Match():
            return float("inf")
    return 1


def named_type(value: Expr) -> Type:
    """The type of a variable for a value. A count that has grown is an `Int` from here on."""
    type_ = resolve(value.type)
    return INT if type_ == LENGTH or (type_ == COUNT and _weight(value) > 1) else type_


def is_size(value: Expr) -> bool:
    """Whether a `BigInt` is made of sizes. Those are `Int`s outside Stainless, and pass for one."""
    match value:
        case Call(function, args) if function.library and function.name in ("max", "min"):
            narrow = [a.args[0] if isinstance(a, Prim) and a.op == "convert" else a for a in args]
            return len(args) == 2 and _are_sizes(narrow)
        case Call(function):
            return "@count" in function.marks
        case Prim("+" | "-" | "*", args):
            return _are_sizes(args)
    return False


def _are_sizes(values: Sequence[Expr]) -> bool:
    wide = [each for each in values if resolve(each.type) != INT and not isinstance(each, Const)]
    return bool(wide) and all(map(is_size, wide))
