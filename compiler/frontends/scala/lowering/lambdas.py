"""Decides whether a program's termination is argued where its lambdas are made, or where applied.

All lambdas of a type share one `apply`, so a function that applies one and is called by another
seems to recur on anything. Types rule that out: a lambda ends if its calls descend where it is made.
"""

from collections.abc import Iterator
from typing import NamedTuple

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Case, Function, Local
from chcc.frontends.scala.types import FUNCTION, Class, Known, Type
from chcc.ir.callgraph import components


class LambdaCode(NamedTuple):
    case: Case  # of `apply`: it binds what the lambda captures
    parameters: tuple[Local, ...]


def probed_lambdas(functions: list[Function]) -> dict[Class, LambdaCode]:
    """All lambdas, if some `apply` recurs and the types allow the argument. Else none."""
    appliers = [each for each in functions if is_applier(each)]
    if not appliers:
        return {}
    graph = {f: [each for part in f.parts for each in traversal.callees(part)] for f in functions}
    cycles = (group for group in components(graph) if group[1:] or group[0] in graph[group[0]])
    tangled = any(is_applier(each) for group in cycles for each in group)
    if not tangled or any(_takes_itself(each.parameters[0].type) for each in appliers):
        return {}
    return {
        case.pattern.cls: LambdaCode(case, applier.parameters[1:])
        for applier in appliers
        if isinstance(applier.body, core.Match)
        for case in applier.body.cases
        if case.pattern.cls and "lambda" in case.pattern.cls.marks
    }


def is_applier(function: Function) -> bool:
    return "applier" in function.marks and "unknown" not in function.marks


def _takes_itself(type_: Type) -> bool:
    """Whether a function's arguments can hold or lead to one of its type: then `x(x)` can be written."""
    assert isinstance(type_, Known) and type_.cls.origin
    graph: dict[Type, list[Type]] = {}
    for each in (pending := list(type_.cls.origin.args[:-1])):
        if each not in graph:
            graph[each] = list(_parts(each))
            pending += graph[each]
    return type_ in graph


def _parts(type_: Type) -> Iterator[Type]:
    """The parts of a value's type. What a lambda captures is none."""
    if isinstance(type_, Known):
        origin = type_.cls.origin
        if origin and origin.cls is FUNCTION:
            yield from origin.args
        else:
            yield from (field for case in type_.cls.root.cases for field in case.field_types())
