"""Makes one procedure of the copies that differ only in names.

`sort(xs, f)` and `sort(xs, g)` are copied for their lambdas. If those do the same, step by step,
a lemma about one call has to speak of the other.
"""

from collections.abc import Callable, Container, Hashable, Mapping
from dataclasses import replace

from chcc.ir.callgraph import components
from chcc.ir.procedures import Assume, Block, Invoke, Let, Procedure, operands
from chcc.ir.terms import App, Term, Var


def merged(
    procedures: Mapping[str, Procedure], copies: Container[str], kept: Container[str]
) -> list[Procedure]:
    """Calls of equal `copies` go to the first. The others are dropped, unless they are `kept`."""
    callees = {name: [call.procedure for _, call in p.calls()] for name, p in procedures.items()}
    cycles = (group for group in components(callees) if group[1:] or group[0] in callees[group[0]])
    recursive = {name for group in cycles for name in group}
    candidates = [
        name
        for name, each in procedures.items()
        if (name in copies or each.bound) and each.values is not None and not any(each.checks())
        if not (each.context and name in recursive)  # its descent may rest on where it is defined
    ]
    first: dict[str, str] = {}
    finer = _classes(candidates, lambda name: (name in recursive, _shape(procedures[name])))
    while finer != first:
        first = finer
        calls = {name: [first.get(each, each) for each in callees[name]] for name in candidates}
        finer = _classes(candidates, {n: (first[n], *calls[n]) for n in candidates}.__getitem__)
    moved = {name: other for name, other in first.items() if name != other}
    return [
        _redirected(each, moved) if moved else each
        for name, each in procedures.items()
        if name not in moved or name in kept
    ]


def _classes(names: list[str], key: Callable[[str], Hashable]) -> dict[str, str]:
    """For each name, the first with the same key."""
    first: dict[Hashable, str] = {}
    return {name: first.setdefault(key(name), name) for name in names}


def _shape(procedure: Procedure) -> Hashable:
    """All that it does, but for the names of its variables and its callees."""
    numbers: dict[Var, int] = {}

    def shape(term: Term) -> Hashable:
        if isinstance(term, Var):
            return numbers.setdefault(term, len(numbers)), term.sort
        return (term.op, term.sort, *map(shape, term.args)) if isinstance(term, App) else term

    signature = (procedure.parameters, procedure.results, procedure.bound)
    parts: list[Hashable] = [tuple(map(shape, each)) for each in signature]
    for each in procedure.instructions:
        match each:
            case Let(variable):
                parts.append(shape(variable))
            case Invoke(results=results):
                parts.append(("call", each.role, each.reveals, *map(shape, results)))
            case Assume():
                parts.append(("assume", each.role, each.needs))
        parts.append(tuple(map(shape, operands(each))))
    sizes = len(procedure.requires), len(procedure.body)
    return *parts, sizes, procedure.needs, procedure.unfolding, procedure.generic


def _redirected(procedure: Procedure, moved: Mapping[str, str]) -> Procedure:
    def block(instructions: Block) -> Block:
        return tuple(
            each._replace(procedure=moved[each.procedure])
            if isinstance(each, Invoke) and each.procedure in moved
            else each
            for each in instructions
        )

    return replace(
        procedure,
        body=block(procedure.body),
        requires=block(procedure.requires),
        ensures=block(procedure.ensures),
        context=block(procedure.context),
    )
