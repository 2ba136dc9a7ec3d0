"""Closes lambdas over the variables that they use."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Closure, Const, Expr, Local, Prim, Select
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
    """Abstract outer variables and their fields: `_ < res._1` is `_ < v` with `res._1` for `v`.

    Sums and products of those go too, so that a lemma about `_ < m` also speaks of `_ < n + 1`.
    """
    bound = {local for part in core.descendants(function) for local in traversal.binders(part)}
    captured: dict[Expr, Local] = {}

    def is_outer(expr: Expr) -> bool:
        if isinstance(expr, Select):
            return len(expr.cls.root.cases) == 1 and is_outer(expr.subject)
        if isinstance(expr, Prim) and expr.op in ("+", "-", "*"):
            varying = [arg for arg in expr.args if not isinstance(arg, Const)]
            return bool(varying) and all(map(is_outer, varying))
        return isinstance(expr, Local) and expr not in bound

    def abstract(expr: Expr) -> Expr:
        if not is_outer(expr):
            return traversal.rebuild(expr, abstract)
        if expr not in captured:
            captured[expr] = fresh(expr.name if isinstance(expr, Local) else "", expr.type)
        return captured[expr]

    closed = function._replace(body=abstract(function.body))
    return Closed(closed, tuple(captured.values())), list(captured)
