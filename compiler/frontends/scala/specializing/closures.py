"""Closes lambdas and nested functions over the variables that they use."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Expr, Function, Lambda, Local, Select
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.types import Type


class Closure(NamedTuple):
    """A lambda whose free variables are `parameters`."""

    function: Lambda
    parameters: tuple[Local, ...]

    @property
    def spelling(self) -> tuple[str, tuple[str, ...]] | None:
        """The lambda's text and its parameters' names in it, if the user wrote them."""
        place, names = self.function.place, tuple(local.name for local in self.parameters)
        return (place.text, names) if place and not place.source.library and all(names) else None

    @property
    def key(self) -> Hashable:
        """Equal for closures that differ only in names and places, which then share code."""
        numbers: dict[Local, int] = {}

        def canonical(item: object) -> Hashable:
            if isinstance(item, Local):
                return numbers.setdefault(item, len(numbers)), item.type
            if isinstance(item, tuple) and not isinstance(item, Place):
                return type(item), *[canonical(part) for part in item]
            return None if isinstance(item, Place) else item

        return canonical((self.parameters, self.function))


def close(function: Lambda, fresh: Callable[[str, Type], Local]) -> tuple[Closure, list[Expr]]:
    """Abstract outer variables and their fields: `_ < res._1` is `_ < v` with `res._1` for `v`."""
    bound = {local for part in core.descendants(function) for local in core.binders(part)}
    captured: dict[Expr, Local] = {}

    def abstract(expr: Expr) -> Expr:
        base = expr
        while isinstance(base, Select) and len(base.cls.root.cases) == 1:
            base = base.subject
        if not isinstance(base, Local) or base in bound:
            return core.rebuild(expr, abstract)
        if expr not in captured:
            captured[expr] = fresh(base.name if base is expr else "", expr.type)
        return captured[expr]

    closed = function._replace(body=abstract(function.body))
    return Closure(closed, tuple(captured.values())), list(captured)


def captured_variables(function: Function) -> tuple[Local, ...]:
    """The outer variables that a nested function uses, itself or through those that it calls."""
    used: set[int] = set()
    reached = [function] if function.outer else []
    for nested in reached:
        for expr in nested.nodes:
            if isinstance(expr, Local):
                used.add(expr.number)
            elif isinstance(expr, core.Call | core.Declare) and expr.function.outer:
                reached += [] if expr.function in reached else [expr.function]
    return tuple(local for local in function.outer if local.number in used)
