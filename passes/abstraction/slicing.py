"""Groups goals into slices, each with the catamorphisms that abstract it.

Goals that share a catamorphism can serve as lemmas for each other, so they share a slice.
Sortedness and counting land in different ones, which keeps each abstraction small.
"""

from collections.abc import Iterable, Iterator, Mapping

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Call, Clause, Slice
from chcc.passes.analysis.catamorphisms import normal_catamorphisms
from chcc.passes.workspace import Workspace


class Slicer:
    """Makes slices. It reads the program once, for any number of them."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._graph = call_graph(workspace.theory.program)
        self._catamorphisms = {
            name: n for n, name in enumerate(normal_catamorphisms(workspace.theory))
        }

    def slices(self) -> Iterator[Slice]:
        """One for each group that has a wanted goal still open."""
        kernel = self._workspace.kernel
        needs = {goal.name: goal.needs for goal in kernel.module().goals}
        goals = reachable(needs, self._workspace.goals)
        wanted = {name for goal in goals for name in kernel.goals[goal] if kernel.labels(name)}
        owned = kernel.goals | {axiom: (axiom,) for axiom in kernel.axioms}
        observed = {
            goal: reachable(
                self._graph, filter(self._catamorphisms.__contains__, self._calls(names))
            )
            for goal, names in owned.items()
        }
        for linked in _sharing(observed):
            group = [name for goal in linked for name in owned[goal]]
            if members := [name for name in group if name in wanted]:
                used = reachable(self._graph, self._calls(members))
                fit = {n for n in group if n not in wanted and self._speaks_of(n, used)}
                # Only a goal that stays in the slice can link a lemma to the wanted ones.
                kept = (g for g in linked if any(n in wanted or n in fit for n in owned[g]))
                for part in _sharing({goal: observed[goal] for goal in kept}):
                    names = [name for goal in part for name in owned[goal]]
                    if members := [name for name in names if name in wanted]:
                        yield self.slice_of([*members, *(name for name in names if name in fit)])

    def slice_of(self, members: Iterable[str], extra: Iterable[str] = ()) -> Slice:
        """The slice with the catamorphisms that some statements use, directly or not."""
        members = tuple(members)
        used = reachable(self._graph, (*self._calls(members), *extra))
        catamorphisms = (name for name in used if name in self._catamorphisms)
        return Slice(tuple(sorted(catamorphisms, key=self._catamorphisms.__getitem__)), members)

    def _calls(self, statements: Iterable[str]) -> Iterator[str]:
        stated = self._workspace.theory.statements
        return (call.predicate for name in statements for call in stated[name].calls)

    def _speaks_of(self, statement: str, predicates: Mapping[str, None]) -> bool:
        """Whether it calls only these and catamorphisms. If not, it is no lemma for them."""
        return all(p in predicates or p in self._catamorphisms for p in self._calls([statement]))


def _sharing(observed: Mapping[str, Mapping[str, None]]) -> list[list[str]]:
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


def contracts(workspace: Workspace, slice_: Slice) -> list[str]:
    """The slice's goals that speak of one call of the program, and seem true."""
    statements = {name: workspace.theory.statements[name] for name in slice_.members}
    return [
        name
        for name, clause in statements.items()
        if not clause.head and len(anchors(slice_, clause)) == 1 and workspace.seems_true(name)
    ]


def anchors(slice_: Slice, lemma: Clause) -> list[Call]:
    return [call for call in lemma.calls if call.predicate not in slice_.catamorphisms]
