"""Gives undeclared datatypes type parameters, so that one `node` can serve several trees."""

from chcc.frontends.prolog.types import (
    Applied,
    Family,
    Type,
    Undeclared,
    Unknown,
    resolve,
    unknowns,
)
from chcc.ir.callgraph import components
from chcc.notation.prolog.functors import Functor


def generalize(undeclared: dict[Functor, Undeclared]) -> list[Family]:
    """Keep the recursion that inference found, and make each other field a parameter."""
    results = dict.fromkeys(resolve(signature.result) for signature in undeclared.values())
    members: dict[Type, list[Functor]] = {r: r.members for r in results if isinstance(r, Unknown)}
    graph: dict[Type, list[Type]] = {
        datatype: [
            u for f in functors for field in fields_of(f, undeclared) for u in unknowns(field)
        ]
        for datatype, functors in members.items()
        if any(functor.arity for functor in functors)
    }
    result: list[Family] = []
    for group in components(graph):
        families = {datatype: Family(inferred_name(members[datatype])) for datatype in group}
        shapes = _Shapes(families)
        for datatype, family in families.items():
            for functor in members[datatype]:
                family.constructors[functor] = tuple(map(shapes.of, fields_of(functor, undeclared)))
        shapes.close()
        result += families.values()
    return result


def fields_of(functor: Functor, undeclared: dict[Functor, Undeclared]) -> tuple[Type, ...]:
    return undeclared[functor].fields if functor.arity else ()


def inferred_name(constructors: list[Functor]) -> str:
    return max(constructors, key=lambda functor: functor.arity).name + "_type"


class _Shapes:
    """The field types of mutually recursive families, which share their parameters."""

    def __init__(self, families: dict[Type, Family]) -> None:
        self._uses = {datatype: Applied(family) for datatype, family in families.items()}
        self._parameters: list[Unknown] = []

    def of(self, type_: Type) -> Type:
        type_ = resolve(type_)
        if type_ in self._uses:
            return self._uses[type_]
        if isinstance(type_, Applied) and any(part in self._uses for part in unknowns(type_)):
            return Applied(type_.family, tuple(map(self.of, type_.args)))
        self._parameters.append(Unknown())
        return self._parameters[-1]

    def close(self) -> None:
        for use in self._uses.values():
            use.args = use.family.parameters = tuple(self._parameters)
