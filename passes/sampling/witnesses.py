"""Runs a Skolem function: it looks for a result with which its axiom does not fire."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

from chcc.ir.evaluate import Value
from chcc.ir.module import Axiom, Call, Mode, Module
from chcc.ir.sorts import Sort
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.codegen import OutOfFuel, Printer
from chcc.passes.sampling.functions import result_sorts
from chcc.passes.sampling.numbers import field_sorts
from chcc.passes.sampling.schedule import Scheduler
from chcc.passes.sampling.values import Values

_SMALL = 5  # values tried, beside the parts of the inputs


def firing_source(axiom: Axiom, scheduler: Scheduler, callee: Callable[[str, Mode], str]) -> str:
    """Code that tells whether the axiom fires on the witness's `args`, for values from `pool`."""
    (call,) = (call for call in axiom.clause.calls if call.predicate == axiom.witness)
    others = tuple(other for other in axiom.clause.calls if other is not call)
    body = SlotBody(replace(axiom.clause, head=Call("", call.args), calls=others))
    printer = Printer(body, callee, lambda sort: f"pool({tuple(sort)!r})")
    printer.take(body.head, [f"args[{position}]" for position in range(len(call.args))])
    for action in scheduler.schedule(body, tuple(range(len(call.args)))):
        printer.add(action)
    lines = printer.render("found.append(())", 1)
    return "\n".join(["def fires(args, pool, depth):", " found = []", *lines, " return found"])


def witness(
    module: Module, name: str, values: Values, fires: Callable[..., Any]
) -> Callable[..., list[tuple[Value, ...]]]:
    """The function as the runner calls it. It may miss a value, and so give a wrong result."""
    predicate = module.predicate[name]
    mode, results = predicate.inputs or (), result_sorts(predicate)
    memo: dict[tuple[Value, ...], list[tuple[Value, ...]]] = {}

    def search(inputs: tuple[Value, ...], depth: int) -> tuple[Value, ...]:
        parts = [(value, predicate.sorts[i]) for value, i in zip(inputs, mode)]
        for value, sort in parts:
            parts += zip(value[1:], field_sorts(module, sort, value)) if sort.kind == "data" else ()

        def pool(sort: tuple[Any, ...]) -> list[Value]:
            own = (value for value, of in parts if of == sort)
            return list(dict.fromkeys([*values.small(Sort(*sort), _SMALL), *own]))

        for row in product(*map(pool, results)):
            given, chosen = iter(inputs), iter(row)
            args = [next(given if i in mode else chosen) for i in range(len(predicate.sorts))]
            if not fires(args, pool, depth):
                return row
        raise OutOfFuel

    def run(*args: Any) -> list[tuple[Value, ...]]:
        if args[:-1] not in memo:
            memo[args[:-1]] = [search(args[:-1], args[-1])]
        return memo[args[:-1]]

    return run
