"""Writes names and ground values as Prolog."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from chcc.ir.evaluate import Value
from chcc.ir.module import Module
from chcc.ir.sorts import Sort
from chcc.notation.prolog.functors import LIST, NIL, ZERO
from chcc.notation.prolog.operators import STANDARD_NAMES

_PLAIN = re.compile(r"[a-z]\w*", re.ASCII)


class Spelling(NamedTuple):
    """How to write predicates and constructors. Any other is written by its IR name."""

    predicates: dict[str, str]
    constructors: dict[tuple[Sort, str], str]

    def predicate(self, name: str) -> str:
        return self.predicates.get(name, name)

    def constructor(self, sort: Sort, name: str) -> str:
        return self.constructors.get((sort, name), name)


def atom(name: str) -> str:
    """`name`, quoted unless it reads back as itself anywhere."""
    if name == ZERO:
        return "0"
    if name == NIL or (_PLAIN.fullmatch(name) and name not in STANDARD_NAMES):
        return name
    escaped = name.replace("\\", "\\\\").replace("'", "\\'")
    return "'" + "".join(c if c.isprintable() else f"\\x{ord(c):x}\\" for c in escaped) + "'"


def compound(name: str, args: Sequence[str]) -> str:
    if name == "," and len(args) == 2:
        return f"({args[0]},{args[1]})"
    if name in ("-", "+", "*") and len(args) == 2:
        return f"({args[0]} {name} {args[1]})"
    return f"{_functor(name)}({','.join(args)})" if args else atom(name)


def _functor(name: str) -> str:
    """Before `(` even an operator's name needs no quotes."""
    return name if _PLAIN.fullmatch(name) else atom(name)


def write_value(value: Value, sort: Sort, module: Module, spelling: Spelling, limit: int) -> str:
    """A ground term. Past `limit` characters the rest is `...`."""
    pieces: list[str] = []
    pending: list[str | tuple[Value, Sort]] = [(value, sort)]
    while pending and limit >= 0:
        item = pending.pop()
        if isinstance(item, str):
            text = item
        elif item[1].kind != "data":
            text = str(item[0]).lower()
        else:
            text, parts, separator, close = _outermost(*item, module, spelling)
            pending.append(close)
            for part in reversed(parts):
                pending += (part, separator)
            if parts:
                pending.pop()
        pieces.append(text)
        limit -= len(text)
    return "".join(pieces) + ("..." if any(pending) else "")


def _outermost(
    value: Value, sort: Sort, module: Module, spelling: Spelling
) -> tuple[str, list[tuple[Value, Sort]], str, str]:
    """A value's opening text, its parts, and the text between and after those."""
    name = spelling.constructor(sort, value[0])
    sorts = [field.sort for field in module.datatype[sort].constructor(value[0]).fields]
    if name == LIST:
        items = []
        while len(value) > 1:
            items.append((value[1], sorts[0]))
            value = value[2]
        return "[", items, ",", "]"
    parts = list(zip(value[1:], sorts))
    if name in (",", "-", "+", "*") and len(parts) == 2:
        return "(", parts, "," if name == "," else f" {name} ", ")"
    return (f"{_functor(name)}(", parts, ",", ")") if parts else (atom(name), [], "", "")
