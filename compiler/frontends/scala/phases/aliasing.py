"""Refuses an update of an array that another name may see. It changes no code.

    val a = Array(1); val b = a; a(0) = 2; b(0)     // `b` would have to change too

An update assigns a new array to its variable. That is right if the variable's arrays are fresh,
and until its last update are only looked into, or lent to a function that cannot keep them.
"""

from collections.abc import Iterator

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Assign, Call, Expr, Function, Local
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.types import FUNCTION, Type, contained_classes
from chcc.frontends.scala.unit import Unit


def aliasing(unit: Unit) -> None:
    for function in unit.functions:
        if "nested" not in function.marks:
            nodes = [node for each in traversal.with_nested(function) for node in each.nodes]
            updates = {
                node.local: node for node in nodes if isinstance(node, Assign) and node.in_place
            }
            for array, update in updates.items():
                if not _is_owned(array, function, nodes):
                    what = f"changing the array `{array.name}`, which other code may see,"
                    raise unsupported(what, update.place)


def may_keep(type_: Type) -> bool:
    """Whether a value of this type may hold an array, or a function that has captured one."""
    return any(
        cls is FUNCTION or "open" in cls.marks or (cls.library and cls.name == "Array")
        for cls in contained_classes(type_)
    )


def _is_owned(array: Local, function: Function, nodes: list[Expr]) -> bool:
    definitions = [n.value for n in nodes if isinstance(n, core.Let | Assign) and n.local == array]
    defined = any(isinstance(node, core.Let) and node.local == array for node in nodes)
    if not defined or not all(map(_is_fresh, definitions)):
        return False
    for each in traversal.with_nested(function):
        events = [event for part in each.parts for event in _events(part, array)]
        owns = any(isinstance(n, core.Let) and n.local == array for n in each.nodes)
        if not owns and ("escape" in events or "return" in events):
            return False
        if "escape" in events and "update" in events[events.index("escape") :]:
            return False
    return True


def _is_fresh(value: Expr) -> bool:
    match value:
        case Call(function) if function.library:
            return "@fresh" in function.marks
        case Call(function):
            given = [each.type for each in function.parameters] + [arg.type for arg in value.args]
            return function.marks.isdisjoint(("nested", "@extern", "skipped")) and not any(
                map(may_keep, given)
            )
        case core.Let(local, first, body):
            return _is_fresh(first if body == local else body)
        case core.If(_, then, otherwise):
            return _is_fresh(then) and _is_fresh(otherwise)
    return False


def _updates(function: Function, array: Local) -> bool:
    nested = (each for each in traversal.reachable([function]) if "nested" in each.marks)
    return any(isinstance(n, Assign) and n.local == array for each in nested for n in each.nodes)


def _events(expr: Expr, array: Local) -> Iterator[str]:
    """The updates, escapes and returns of the array, in the order of evaluation."""
    match expr:
        case Local() if expr == array:
            yield "escape"
        case core.Prim("return" | "old" as op, (operand,)) if operand == array:
            yield op
        case Call(function, args):
            inner = [event for arg in args if arg != array for event in _events(arg, array)]
            inner += ["update"] * ("nested" in function.marks and _updates(function, array))
            copies = function.library and "@fresh" in function.marks and args[:1] == (array,)
            lent = (copies and array not in args[1:]) or not may_keep(expr.type)
            yield from ["escape"] * (array in args and (not lent or "update" in inner))
            yield from inner
        case core.While():  # a second round follows the first
            yield from [event for part in core.children(expr) for event in _events(part, array)] * 2
        case _:
            for child in core.children(expr):
                yield from _events(child, array)
            yield from ["update"] * (
                isinstance(expr, Assign) and expr.local == array and expr.in_place
            )
