"""What the clauses of a goal take for granted, through all the functions that they call."""

from collections.abc import Iterable
from typing import NamedTuple

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Expr, Function, Site
from chcc.frontends.scala.lowering.pruning import evaluated
from chcc.ir.callgraph import components


class Premises(NamedTuple):
    assumptions: tuple[str, ...] = ()
    needs: tuple[Site, ...] = ()
    skipped: tuple[str, ...] = ()  # the names of such functions
    essential: bool = False  # whether calling it for no result says something


class Reliance:
    def __init__(self, functions: list[Function]) -> None:
        self._known: dict[Function, Premises] = {}
        nodes = [node for function in functions for node in function.code]
        if any(isinstance(n, core.Assume) for n in nodes) or any(
            "skipped" in f.marks for f in functions
        ):
            graph = {each: traversal.callees(each.body) for each in functions}
            for group in components(graph):
                premises = _union(self._direct(each) for each in group)
                self._known.update(dict.fromkeys(group, premises))
        self.assuming = {each for each, premises in self._known.items() if premises.essential}

    def _direct(self, function: Function) -> Premises:
        skipped = Premises(skipped=(function.name,) * ("skipped" in function.marks))
        return _union([skipped, self._of(function.body)])

    def of(self, expr: Expr) -> Premises:
        return self._of(expr) if self._known else Premises()

    def _of(self, expr: Expr) -> Premises:
        found, called = [], set()
        for node in evaluated(expr):
            if isinstance(node, core.Assume):
                found.append(
                    Premises((node.reason,) * bool(node.reason), node.needs, (), node.essential)
                )
            elif isinstance(node, core.Call) and node.function not in called:
                called.add(node.function)
                hidden = node.function not in self._known and node.function.inline
                found.append(
                    self._of(node.function.body)
                    if hidden
                    else self._known.get(node.function, Premises())
                )
        return _union(found)


def _union(parts: Iterable[Premises]) -> Premises:
    found = list(parts)
    return Premises(
        tuple({each: None for part in found for each in part.assumptions}),
        tuple({each: None for part in found for each in part.needs}),
        tuple({each: None for part in found for each in part.skipped}),
        any(part.essential for part in found),
    )
