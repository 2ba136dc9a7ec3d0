"""Reads the values in an SMT solver's model. What has no `Value`, such as a real, is `None`."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from chcc.ir import arrays, strings
from chcc.ir.evaluate import Value

_TOKEN = re.compile(r'[()]|"[^"]*(?:""[^"]*)*"|[^\s()]+')
_ELSEWHERE = ("",)  # an index that equals no other


def read_values(reply: str, constructors: Mapping[str, str]) -> list[Value]:
    """The reply to `get-value`. `constructors` gives the name for each of their symbols."""
    constants = {symbol: (name,) for symbol, name in constructors.items()}
    scope = {"true": True, "false": False, **constants}
    return [_value(pair[1], scope) for pair in _tree(reply)]


def _tree(text: str) -> Any:
    stack: list[list[Any]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0][0]


def _value(tree: Any, scope: Mapping[str, Value]) -> Value:
    if isinstance(tree, str):
        if tree[0] == '"':
            return (strings.text_of(tree),)
        return int(tree) if tree.isdigit() else scope.get(tree)
    head = tree[0]
    if head == "let":
        return _value(tree[2], {**scope, **{name: _value(v, scope) for name, v in tree[1]}})
    if head == "lambda":
        return _tabulated(tree[1][0][0], tree[2], scope)
    args = [_value(arg, scope) for arg in tree[1:]]
    if isinstance(head, str) and head in scope:
        return *scope[head], *args
    return _applied(head, args) if all(map(_is_known, args)) else None


def _applied(head: Any, args: list[Value]) -> Value:
    match head, args:
        case "-", [int(number)]:
            return -number
        case ["as", "const", _], [element]:
            return arrays.array_value(element)
        case "store", [array, index, element]:
            return arrays.with_element(array, index, element)
        case "=", [left, right]:
            return left == right
        case "ite", [test, then, otherwise]:
            return then if test else otherwise
        case "not", [operand]:
            return not operand
        case "and" | "or", _:
            return all(args) if head == "and" else any(args)
    return None


def _tabulated(index: str, body: Any, scope: Mapping[str, Value]) -> Value:
    """Z3 writes some arrays as functions that compare their index with constants."""
    points = [_value(other, scope) for other in _compared(index, body)]
    default, *held = (_value(body, {**scope, index: at}) for at in (_ELSEWHERE, *points))
    if not all(map(_is_known, (default, *points, *held))) or default is _ELSEWHERE:
        return None
    return arrays.array_value(default, zip(points, held))


def _compared(index: str, tree: Any) -> Iterator[Any]:
    if isinstance(tree, list):
        if tree[:1] == ["="] and index in tree:
            yield from (other for other in tree[1:] if other != index)
        for part in tree:
            yield from _compared(index, part)


def _is_known(value: Value) -> bool:
    return all(map(_is_known, value)) if isinstance(value, tuple) else value is not None
