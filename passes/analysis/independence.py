"""Splits an input with many goals into parts that have nothing to tell each other.

A goal can be a lemma for another only if both depend on one predicate. Sharing a measure, such as
a length, is not enough, unless some goal is about measures alone.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.datatypes import needed_by
from chcc.ir.module import Module
from chcc.passes.analysis.union_find import UnionFind

_FEWEST_GOALS = 20  # in a part, which has solvers to start and passes to run for itself


def independent_parts(module: Module) -> list[tuple[str, ...]]:
    """The goals of each part. They depend on the input alone, and not on the number of cores."""
    if len(module.goals) < 2 * _FEWEST_GOALS or module.unknowns or module.axioms:
        return [tuple(goal.name for goal in module.goals)]
    parts: list[list[str]] = [[]]
    left = len(module.goals)
    for group in _groups(module):
        if min(len(parts[-1]), left) >= _FEWEST_GOALS:
            parts.append([])
        parts[-1] += group
        left -= len(group)
    return [tuple(part) for part in parts]


def modules_of(module: Module, parts: Iterable[tuple[str, ...]]) -> Iterator[Module]:
    """Each part's goals, with the predicates that they use. Its time is linear in its output."""
    graph, goal_of = call_graph(module.clauses_of), {goal.name: goal for goal in module.goals}
    rank = {predicate.name: number for number, predicate in enumerate(module.predicates)}
    places: dict[tuple[bool, str | None], list[int]] = defaultdict(list)
    for number, clause in enumerate(module.clauses):
        places[not clause.head, clause.head.predicate if clause.head else clause.goal].append(
            number
        )
    for part in parts:
        numbers = [number for goal in part for number in places[True, goal]]
        used = reachable(graph, (c.predicate for n in numbers for c in module.clauses[n].calls))
        numbers += (number for name in used for number in places[False, name])
        predicates = tuple(module.predicate[name] for name in sorted(used, key=rank.__getitem__))
        clauses = tuple(module.clauses[number] for number in sorted(numbers))
        goals = tuple(goal_of[name] for name in part)
        sorts = [v.sort for clause in clauses for v in clause.variables]
        needed = needed_by([*sorts, *(s for p in predicates for s in p.sorts)], module.datatype)
        datatypes = tuple(each for each in module.datatypes if each.sort in needed)
        yield Module(datatypes, predicates, clauses, goals)


def _groups(module: Module) -> list[list[str]]:
    called: dict[str, list[str]] = {goal.name: [] for goal in module.goals}
    for clause in module.clauses:
        if clause.goal is not None:
            called[clause.goal] += (call.predicate for call in clause.calls)
    graph = call_graph(module.clauses_of)
    graph = {n: graph[n] for n in reachable(graph, (n for names in called.values() for n in names))}
    linking = _linking(module, graph, list(called.values()))
    linked = UnionFind()
    for caller, callees in (*graph.items(), *((("goal", g), names) for g, names in called.items())):
        for callee in filter(linking.__contains__, callees):
            linked.join(caller, callee)
    for goal in module.goals:
        for need in goal.needs:
            linked.join(("goal", goal.name), ("goal", need))
    groups: dict[Hashable, list[str]] = {}
    for name in called:
        groups.setdefault(linked.find(("goal", name)), []).append(name)
    return list(groups.values())


def _linking(
    module: Module, graph: dict[str, list[str]], goals: list[list[str]]
) -> dict[str, None]:
    """The predicates that relate data to data, those of goals with none such, and their callers."""
    callers: dict[str, list[str]] = {}
    for caller, callees in graph.items():
        for callee in callees:
            callers.setdefault(callee, []).append(caller)
    relating = (n for n in graph if sum(s.kind == "data" for s in module.predicate[n].sorts) > 1)
    building = reachable(callers, relating)
    measures = (name for names in goals if building.keys().isdisjoint(names) for name in names)
    return building | reachable(callers, reachable(graph, measures))
