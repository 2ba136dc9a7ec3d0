"""States the laws of the instances that chcc has not seen as axioms, for the searching engines."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Assume, Call, Expr, Function
from chcc.frontends.scala.lowering.pruning import prune
from chcc.frontends.scala.types import Class, Known, Type


def violations(functions: Iterable[Function]) -> Iterator[tuple[str, Expr]]:
    """For each law that the functions assume: its name, and that an unseen instance breaks it."""
    seen: set[tuple[Function, ...]] = set()
    for node in (each for function in functions for each in core.descendants(function.assumed)):
        if not isinstance(node, Assume) or node.law != "unseen":
            continue
        if (key := tuple(traversal.callees(node.condition))) not in seen:
            seen.add(key)
            yield node.reason, prune(core.negate(traversal.transform(node.condition, _spelled_out)))


def _spelled_out(expr: Expr) -> Expr:
    """An engine finds an axiom's use by the calls in it, and no program calls the law itself."""
    if isinstance(expr, Call) and "@law" in expr.function.marks:
        return expr._replace(function=replace(expr.function, inline=True))
    return expr


def follows_from_axioms(assumption: Assume) -> bool:
    """Whether it is a law, and all instances that it may be about are unseen."""
    if assumption.law != "given":
        return assumption.law == "unseen"
    types = (local.type for local in traversal.free_locals(assumption.condition))
    return all("unknown" in case.marks for each in types for case in _cases(each))


def _cases(type_: Type) -> list[Class]:
    return type_.cls.cases if isinstance(type_, Known) else []
