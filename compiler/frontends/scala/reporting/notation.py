"""Writes values and calls as Scala."""

import json
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from chcc.frontends.scala.core import Function
from chcc.frontends.scala.reporting.interpreter import Value
from chcc.frontends.scala.types import BOOLEAN, CHAR, FUNCTION, LONG, Class, Known, Type, show

# The results that a run got from the functions which the source leaves open, by their arguments.
Answers: TypeAlias = Mapping[Function, Mapping[tuple[Value, ...], Value]]
_LONGEST_ARRAY = 20


def show_value(value: Value, type_: Type, answers: Answers | None = None) -> str:
    return _Notation(answers or {}).value(value, type_)


class _Notation:
    def __init__(self, answers: Answers) -> None:
        self._answers = answers
        self._open: list[Value] = []  # the functions and instances being written

    def value(self, value: Value, type_: Type) -> str:
        assert isinstance(type_, Known)
        origin = type_.cls.origin or type_
        if origin.cls is FUNCTION or (isinstance(value, tuple) and "unknown" in value[0].marks):
            return self._behaviour(value, type_, origin)
        if type_ == BOOLEAN:
            return "true" if value else "false"
        if type_ == CHAR:
            return "'\\''" if value == ord("'") else f"'{json.dumps(chr(value))[1:-1]}'"
        if isinstance(value, int):
            large = f"{value}L" if type_ == LONG else f'BigInt("{value}")'
            return str(value) if -(2**31) <= value < 2**31 else large
        cls, *fields = value
        if origin.cls.library and (text := self._collection(origin, value)):
            return text
        return show_case(cls, [self.value(*pair) for pair in zip(fields, cls.field_types())])

    def _collection(self, origin: Known, value: Value) -> str | None:
        name, args = origin.cls.name, origin.args
        match name:
            case "String":
                return json.dumps("".join(chr(unit) for (unit,) in _links(value[1])))
            case "Array":
                return self._array(value[1], value[2], args[0])
            case "List" | "Set":
                items = [self.value(item, args[0]) for (item,) in _links(value)]
                return f"{name}({', '.join(dict.fromkeys(items) if name == 'Set' else items)})"
            case "Map" | "Bag":
                latest = {self.value(key, args[0]): each for key, each in reversed(_links(value))}
                shown = (
                    {k: self.value(v[1], args[1]) for k, v in latest.items() if v[1:]}
                    if name == "Map"
                    else {k: str(v) for k, v in latest.items() if v > 0}
                )
                return f"{name}({', '.join(f'{key} -> {each}' for key, each in shown.items())})"
        return None

    def _array(self, length: int, cells: Value, element: Type) -> str:
        changes: dict[int, str] = {}
        while len(cells) > 2:
            _, index, item, cells = cells
            changes.setdefault(index, self.value(item, element))
        filler = self.value(cells[1], element)
        if length <= _LONGEST_ARRAY:
            return f"Array({', '.join(changes.get(index, filler) for index in range(length))})"
        updates = (
            f".updated({i}, {item})" for i, item in sorted(changes.items()) if 0 <= i < length
        )
        return f"Array.fill({length})({filler}){''.join(updates)}"

    def _behaviour(self, value: Value, type_: Known, origin: Known) -> str:
        """A function, or an instance of an open class, by what it answered in the run."""
        if (value, type_) in self._open:
            return "???"
        self._open.append((value, type_))
        methods = {
            function: self._cases(
                function, {args[1:]: result for args, result in points.items() if args[0] == value}
            )
            for function, points in self._answers.items()
            if "method" in function.marks and function.parameters[0].type == type_
        }
        self._open.pop()
        if origin.cls is FUNCTION:
            names = _names(len(origin.args) - 1)
            body = next((text for each, text in methods.items() if "applier" in each.marks), None)
            bound = names[0] if len(names) == 1 else f"({', '.join(names)})"
            return f"{bound} => {body or '???'}"
        members = (f"def {_head(each)} = {body}" for each, body in methods.items() if body)
        return f"new {value[0].name.removeprefix('Some')} {{ {'; '.join(members)} }}".replace(
            "{  }", "{}"
        )

    def _cases(self, function: Function, points: Mapping[tuple[Value, ...], Value]) -> str:
        types = [each.type for each in function.parameters[1:]]
        results = {args: self.value(result, function.result) for args, result in points.items()}
        text = default = max(results.values(), key=list(results.values()).count, default="")
        for args, result in reversed(results.items()):
            tests = (
                f"{n} == {self.value(*pair)}"
                for n, pair in zip(_names(len(args)), zip(args, types))
            )
            text = text if result == default else f"if ({' && '.join(tests)}) {result} else {text}"
        return text


def _names(count: int) -> list[str]:
    return list("xyz"[:count]) if count <= 3 else [f"x{number}" for number in range(1, count + 1)]


def _head(method: Function) -> str:
    types = [show(each.type) for each in method.parameters[1:]]
    parameters = ", ".join(f"{name}: {type_}" for name, type_ in zip(_names(len(types)), types))
    return f"{method.name}({parameters})" if types else method.name


def _links(chain: Value) -> list[Value]:
    """The fields of each link of a list, but for the rest."""
    found = []
    while len(chain) > 1:
        found.append(chain[1:-1])
        chain = chain[-1]
    return found


def show_case(cls: Class, fields: Sequence[str]) -> str:
    name = "" if cls.is_tuple else "new " * (cls.kind == "plain") + cls.qualifier + cls.name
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
