"""Writes values and calls as Scala."""

from collections.abc import Sequence

from chcc.frontends.scala.core import Function
from chcc.frontends.scala.lowering.sorts import field_types
from chcc.frontends.scala.reporting.interpreter import Value
from chcc.frontends.scala.types import BOOLEAN, LONG, Class, Known, Type, is_set


def show_value(value: Value, type_: Type) -> str:
    if type_ == BOOLEAN:
        return "true" if value else "false"
    if isinstance(value, int):
        large = f"{value}L" if type_ == LONG else f'BigInt("{value}")'
        return str(value) if -(2**31) <= value < 2**31 else large
    assert isinstance(type_, Known)
    if type_.cls.library and type_.cls.name in ("List", "Set"):
        items = []
        while len(value) > 1:
            _, item, value = value
            items.append(show_value(item, type_.args[0]))
        return f"{type_.cls.name}({', '.join(dict.fromkeys(items) if is_set(type_) else items)})"
    cls, *fields = value
    return show_case(cls, [show_value(*pair) for pair in zip(fields, field_types(type_, cls))])


def show_case(cls: Class, fields: Sequence[str]) -> str:
    name = "" if cls.is_tuple else cls.qualifier + cls.name
    return name if cls.kind == "object" else f"{name}({', '.join(fields)})"


def show_call(function: Function, args: Sequence[str]) -> str:
    """`args` are the function's own arguments, without what a nested one captures."""
    rest, lists = list(args), []
    for arity in (len(args),) if function.arities is None else function.arities:
        lists.append(f"({', '.join(rest[:arity])})")
        del rest[:arity]
    if "method" not in function.marks:
        return function.name + "".join(lists)
    receiver = args[0] if is_simple(args[0]) else lists[0]
    return f"{receiver}.{function.name.rpartition('.')[2]}{''.join(lists[1:])}"


def is_simple(text: str) -> bool:
    """Whether an expression has no operator outside its parentheses."""
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character in " !-" and not depth:
            return False
    return True
