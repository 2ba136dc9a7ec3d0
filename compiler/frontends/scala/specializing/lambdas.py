"""Closes lambdas over the variables that they use."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Closure, Expr, Local, Select
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.types import Type


class Closed(NamedTuple):
    """A lambda whose free variables are `parameters`."""

    function: Closure
    parameters: tuple[Local, ...]

    @property
    def spelling(self) -> tuple[str, tuple[str, ...]] | None:
        """The lambda's text and its parameters' names in it, if the user wrote them."""
        place, names = self.function.place, tuple(local.name for local in self.parameters)
        return (place.text, names) if not place.source.library and all(names) else None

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


def close(function: Closure, fresh: Callable[[str, Type], Local]) -> tuple[Closed, list[Expr]]:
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
    return Closed(closed, tuple(captured.values())), list(captured)
