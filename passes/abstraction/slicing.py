"""The `slice` pass: group the goals, and choose the catamorphisms that abstract each group.

Goals that share a catamorphism can serve as lemmas for each other, so they share a slice.
Sortedness and counting land in different ones, which keeps each abstraction small.
"""

from collections.abc import Iterable, Mapping

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Slice
from chcc.passes.abstraction.catamorphisms import features
from chcc.passes.workspace import Workspace


def slice_goals(workspace: Workspace) -> None:
    """Slice the wanted goals that have data to remove."""
    if workspace.theory.datatypes and not workspace.slices:
        workspace.slices = slices(workspace, workspace.goals)
        workspace.counters["slices"] += len(workspace.slices)


def slices(workspace: Workspace, goals: Iterable[str]) -> list[Slice]:
    kernel, theory = workspace.kernel, workspace.theory
    known, graph = features(theory), call_graph(theory.program)
    calls = {
        name: [call.predicate for call in theory.statements[name].calls]
        for names in kernel.goals.values()
        for name in names
    }
    needs = {goal.name: goal.needs for goal in kernel.module().goals}
    wanted = {s for goal in reachable(needs, goals) for s in kernel.goals[goal] if kernel.labels(s)}
    observed = {
        goal: list(reachable(graph, (p for name in names for p in calls[name] if p in known)))
        for goal, names in kernel.goals.items()
    }
    result = []
    for linked in _sharing(observed):
        group = [name for goal in linked for name in kernel.goals[goal]]
        members = [name for name in group if name in wanted]
        used = reachable(graph, (p for name in members for p in calls[name]))
        # A goal about other predicates is no lemma here.
        members += (
            name
            for name in group
            if members and name not in members and all(p in used or p in known for p in calls[name])
        )
        if members:
            result.append(
                Slice(
                    tuple(
                        name
                        for name in reachable(graph, (p for n in members for p in calls[n]))
                        if name in known
                    ),
                    tuple(members),
                )
            )
    return result


def slice_of(workspace: Workspace, members: Iterable[str], extra: Iterable[str] = ()) -> Slice:
    """The slice with the catamorphisms that some statements use, directly or not."""
    theory, members = workspace.theory, tuple(members)
    called = (call.predicate for name in members for call in theory.statements[name].calls)
    used = reachable(call_graph(theory.program), (*called, *extra))
    return Slice(tuple(name for name in features(theory) if name in used), members)


def _sharing(observed: Mapping[str, list[str]]) -> list[list[str]]:
    """Goals linked by a common catamorphism. Those with none form one group."""
    graph: dict[tuple[bool, str], list[tuple[bool, str]]] = {}
    for name, catamorphisms in observed.items():
        for catamorphism in catamorphisms or [""]:
            graph.setdefault((True, name), []).append((False, catamorphism))
            graph.setdefault((False, catamorphism), []).append((True, name))
    groups: list[list[str]] = []
    seen: set[tuple[bool, str]] = set()
    order = {name: number for number, name in enumerate(observed)}
    for name in observed:
        if (True, name) not in seen:
            linked = reachable(graph, [(True, name)])
            seen.update(linked)
            groups.append(sorted((n for is_goal, n in linked if is_goal), key=order.__getitem__))
    return groups
