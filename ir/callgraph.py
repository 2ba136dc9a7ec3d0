"""Reachability and strongly connected components, for the call graph and its like."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

from chcc.ir.module import Clause

Node = TypeVar("Node", bound=Hashable)


def call_graph(clauses_of: Mapping[str, Iterable[Clause]]) -> dict[str, list[str]]:
    """The predicates that each predicate calls."""
    return {
        name: list({call.predicate: None for clause in clauses for call in clause.calls})
        for name, clauses in clauses_of.items()
    }


def reachable(graph: Mapping[Node, Iterable[Node]], roots: Iterable[Node]) -> dict[Node, None]:
    """The roots and all that they lead to, as an ordered set."""
    found = dict.fromkeys(roots)
    pending = list(found)
    while pending:
        for successor in graph.get(pending.pop(), ()):
            if successor not in found:
                found[successor] = None
                pending.append(successor)
    return found


def components(graph: Mapping[Node, Iterable[Node]]) -> list[list[Node]]:
    """Tarjan's strongly connected components, callees first."""
    result: list[list[Node]] = []
    low: dict[Node, int] = {}
    stack: list[Node] = []
    finished = len(graph)
    for root in graph:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        frames = [(root, 0, iter(graph[root]))]
        while frames:
            node, depth, successors = frames[-1]
            for successor in successors:
                if successor not in graph:
                    continue
                if successor not in low:
                    low[successor] = len(stack)
                    frames.append((successor, len(stack), iter(graph[successor])))
                    stack.append(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                frames.pop()
                if low[node] == depth:
                    result.append(stack[depth:])
                    low.update(dict.fromkeys(stack[depth:], finished))
                    del stack[depth:]
                elif frames:
                    low[frames[-1][0]] = min(low[frames[-1][0]], low[node])
    return result
