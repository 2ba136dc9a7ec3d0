"""Mode inference: which arguments of each predicate are its inputs.

Each candidate mode is charged for the ways in which the predicate fails to be a total function
in it. Close calls, as between the two directions of `mirror`, go to the mode in which callers
have the inputs at hand, and then to the module's convention.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import TypeAlias

from chcc.ir.callgraph import call_graph, components
from chcc.ir.indexing import overlapping
from chcc.ir.module import Mode, Module, Predicate
from chcc.passes.sampling.bodies import Rules, SlotBody
from chcc.passes.sampling.coverage import Shape, demands, exhaustive, head_shapes, overlap
from chcc.passes.sampling.flow import Flow, Guard

_Costs: TypeAlias = dict[Mode, int]

_UNRUNNABLE = 100  # a value has to be guessed, or the recursion stands still
_AMBIGUOUS = 30  # two clauses answer the same input
_TEST = 14  # there is no output: worse than a partial function, better than an ambiguous one
_NO_INPUT = 7
_OVERLAPPING_EQUATIONS = 8
_MISSING_CASE = 6
_LONE_GUARD = 3
_OVERLAPPING_FACTS = 2  # such as `max(X, 0, X)` and `max(0, Y, Y)`, which tend to agree
_SCATTERED = 1  # the outputs are neither first nor last
_CLOSE = 3  # a difference in cost that other evidence may outweigh

# The kinds of guard by which two clauses can be meant to exclude each other.
_EXCLUSIVE = ({Guard.BOUND}, {Guard.COMPARISON}, {Guard.COMPARISON, Guard.EQUATION})


def infer_modes(module: Module, given: Mapping[str, Mode] | None = None) -> dict[str, Mode]:
    """The input positions of every predicate. Those that are `given` stay as they are."""
    return modes_of(Rules(module), given or {})


def modes_of(rules: Rules, given: Mapping[str, Mode]) -> dict[str, Mode]:
    module = rules.module
    given = {**given, **{p.name: p.inputs or () for p in module.unknowns}}
    best: dict[str, _Costs] = {name: {mode: 0} for name, mode in given.items()}
    order: list[Predicate] = []
    if any(name not in best for name in module.predicate):
        for component in components(call_graph(module.clauses_of)):
            unknown = [module.predicate[name] for name in component if name not in given]
            best.update({p.name: dict.fromkeys(_first_guesses(p), 0) for p in unknown})
            for predicate in unknown * min(len(unknown), 2):
                best[predicate.name] = _cheapest(rules, predicate, best)
            order += unknown
    result_first = sum(_leaning(p, best[p.name]) for p in module.predicates) > 0
    uses: Counter[tuple[str, Mode]] = Counter()
    for predicate in reversed(order):
        name, result = predicate.name, 0 if result_first else len(predicate.sorts) - 1
        mode = min(best[name], key=lambda mode: (-uses[name, mode], result in mode))
        best[name] = {mode: 0}
        for body in rules[name] if predicate.inputs is None else ():
            if any(len(best[atom.predicate]) > 1 for atom in body.atoms):
                uses.update(Flow(body, mode, best).calls)
    return {p.name: next(iter(best[p.name])) for p in module.predicates}


def _leaning(predicate: Predicate, costs: _Costs) -> int:
    """Positive if the cheapest modes put the result first, and negative if they put it last."""
    least, last = min(costs.values()), len(predicate.sorts) - 1
    return sum((0 not in mode) - (last not in mode) for mode in costs if costs[mode] == least)


def _first_guesses(predicate: Predicate) -> list[Mode]:
    positions = tuple(range(len(predicate.sorts)))
    return [positions[1:], positions[:-1]] if predicate.inputs is None else [predicate.inputs]


def _candidates(arity: int) -> list[Mode]:
    positions = tuple(range(arity))
    ends = [part for cut in range(arity + 1) for part in (positions[:cut], positions[cut:])]
    inner = [*combinations(positions, arity - 1)] if 0 < arity <= 8 else []
    return list(dict.fromkeys(ends + inner + [*combinations(positions, 2)] * (arity == 4)))


def _cheapest(rules: Rules, predicate: Predicate, callees: Mapping[str, _Costs]) -> _Costs:
    bodies = rules[predicate.name]
    hint = predicate.inputs
    if hint is not None and all(Flow(body, hint, callees).runnable for body in bodies):
        return {hint: 0}
    arity = len(predicate.sorts)
    shapes = [head_shapes(body, rules) for body in bodies]
    costs: _Costs = {}
    for mode in _candidates(arity):
        flows = []
        for body in bodies:
            flows.append(Flow(body, mode, callees))
            if not flows[-1].runnable:
                costs[mode] = _UNRUNNABLE + (len(mode) != arity - 1)
                break
        else:
            outputs = arity - len(mode)
            cost = _cost(rules.module, predicate, mode, bodies, shapes, flows) if outputs else _TEST
            costs[mode] = cost
    least = min(costs.values())
    if hint is not None and least >= _TEST:
        return {hint: 0}
    limit = least + _CLOSE if least < _TEST else least
    close = sorted((m for m in costs if costs[m] <= limit), key=lambda m: (costs[m], len(m)))
    return {m: costs[m] for n, m in enumerate(close) if not any({*k} < {*m} for k in close[:n])}


def _cost(
    module: Module,
    predicate: Predicate,
    mode: Mode,
    bodies: Sequence[SlotBody],
    shapes: Sequence[Sequence[Shape]],
    flows: Sequence[Flow],
) -> int:
    outputs = [position for position in range(len(predicate.sorts)) if position not in mode]
    rows = [[row[position] for position in mode] for row in shapes]
    lone = {number for number, flow in enumerate(flows) if flow.guard}
    doubt = 0
    for one, other in overlapping([dict(demands(row)) for row in rows]):
        if one == other or not overlap(rows[one], rows[other]):
            continue
        lone -= {one, other}
        guards = {flows[one].guard, flows[other].guard}
        if guards in _EXCLUSIVE or any(
            flows[tester].guard and _tests(bodies[tester], shapes[tester], shapes[rival])
            for tester, rival in ((one, other), (other, one))
        ):
            continue
        facts = not bodies[one].atoms and not bodies[other].atoms
        if facts and overlap(shapes[one], shapes[other]):
            doubt = max(doubt, _OVERLAPPING_FACTS)
        elif guards == {Guard.EQUATION}:
            doubt = _OVERLAPPING_EQUATIONS
        else:
            return _AMBIGUOUS
    covered = exhaustive(module, rows, [predicate.sorts[position] for position in mode])
    at_an_end = outputs[-1] == len(outputs) - 1 or outputs[0] == len(mode)
    return (
        _MISSING_CASE * (not covered)
        + _NO_INPUT * (not mode and len(outputs) > 1)
        + _LONE_GUARD * bool(lone)
        + doubt
        + _SCATTERED * (not at_an_end)
    )


def _tests(body: SlotBody, own: Sequence[Shape], rival: Sequence[Shape]) -> bool:
    """Whether the clause tests what a rival matches, as `N >= 1` does beside `N = 0`."""
    tested = {slot for c in body.conditions if not c.solutions for slot in c.slots}
    tested.update(slot for atom in body.atoms if len(atom.args) <= 2 for slot in atom.args)
    return any(
        theirs and not ours and s in tested for s, ours, theirs in zip(body.head, own, rival)
    )
