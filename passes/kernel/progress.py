"""The size-change check (Lee, Jones and Ben-Amram): every cycle must descend strictly."""

from collections.abc import Iterable
from typing import NamedTuple

from chcc.ir.callgraph import components

Arc = tuple[int, int, bool]  # a quantity of the source, one of the target, and whether it shrinks


class Edge(NamedTuple):
    """A use of `target` by `source`. Along an arc, the target's quantity is no larger."""

    source: str
    target: str
    arcs: frozenset[Arc]


def descends(edges: Iterable[Edge], most_paths: int = 100_000) -> bool:
    """Whether along every infinite path some quantity shrinks infinitely often.

    There can be exponentially many kinds of path. Past `most_paths`, the answer is no.
    """
    edges = list(dict.fromkeys(edges))
    graph: dict[str, list[str]] = {}
    for edge in edges:
        graph.setdefault(edge.source, []).append(edge.target)
    component = {node: n for n, nodes in enumerate(components(graph)) for node in nodes}
    leaving: dict[str, list[Edge]] = {}
    for edge in edges:
        if component[edge.source] == component.get(edge.target):
            leaving.setdefault(edge.source, []).append(edge)
    pending = [edge for group in leaving.values() for edge in group]
    paths = set(pending)
    while pending:
        if len(paths) > most_paths:
            return False
        path = pending.pop()
        idempotent = path.source == path.target and _compose(path, path) == path
        if idempotent and not any(strict and i == j for i, j, strict in path.arcs):
            return False
        for edge in leaving[path.target]:
            if (longer := _compose(path, edge)) not in paths:
                paths.add(longer)
                pending.append(longer)
    return True


def _compose(first: Edge, second: Edge) -> Edge:
    onward: dict[int, list[Arc]] = {}
    for arc in second.arcs:
        onward.setdefault(arc[0], []).append(arc)
    arcs = {(i, k, a or b) for i, j, a in first.arcs for _, k, b in onward.get(j, ())}
    strongest = frozenset((i, k, s) for i, k, s in arcs if s or (i, k, True) not in arcs)
    return Edge(first.source, second.target, strongest)
