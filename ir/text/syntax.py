"""What the printer and the parser agree on."""

import re

from chcc.ir.sorts import BOOL, INT, INT32, NAT

NAME = re.compile(r"[^\W\d][\w$']*")
KEYWORDS = frozenset(
    {"define", "exists", "file", "goal", "in", "lemma", "out", "pred", "slice", "smt", "type"}
    | {"and", "as", "div", "false", "ite", "mod", "not", "or", "true"}
)
AXIOM = "axiom"  # a keyword at the start of an item, from version 2 on

BASIC_SORTS = {sort.name: sort for sort in (BOOL, INT, NAT, INT32)}
ARRAY = "array<"
RANGE = re.compile(r"int\[(-?[0-9]+)?\.\.(-?[0-9]+)?\]")
FLAGS = ("functional", "total", "catamorphism", "unknown")

OR, AND, NOT, COMPARISON, SUM, PRODUCT, ATOM = range(7)
PRECEDENCE = {
    "or": OR,
    "and": AND,
    **dict.fromkeys(("=", "!=", "<=", "<", ">=", ">"), COMPARISON),
    **dict.fromkeys(("+", "-"), SUM),
    **dict.fromkeys(("*", "div", "mod"), PRODUCT),
}

_SORT_PIECE = re.compile(r"[\w$']+|, ?|[()\[\]]")


def datatype_name_end(text: str, start: int) -> int:
    """Where a bare datatype name such as `list(int)` or `Map[K, V]` ends; `start` if none."""
    name = NAME.match(text, start)
    if not name or name[0] in KEYWORDS:
        return start
    position, depth = name.end(), 0
    if text.startswith(("(", "["), position):
        while piece := _SORT_PIECE.match(text, position):
            position = piece.end()
            depth += (piece[0] in "([") - (piece[0] in ")]")
            if depth == 0:
                return position
    return name.end()
