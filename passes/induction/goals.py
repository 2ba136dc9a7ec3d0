"""Proves a workspace's goals, cheapest method first. The passes of the package are here."""

from collections.abc import Callable, Iterator

from chcc.ir.callgraph import call_graph, components, reachable
from chcc.ir.module import Call
from chcc.ir.terms import Var
from chcc.passes.induction.prover import Prover
from chcc.passes.kernel.theory import Theory
from chcc.passes.workspace import Workspace

_DISCOVERY_BUDGET = 12_000  # steps


def eliminate_conjunctions(workspace: Workspace) -> None:
    """Close the goals that induction proves with no lemma but each other.

        false :- app(X, Y, Z), len(X, A), len(Y, B), len(Z, C), C != A + B.   ==>   (no clause)

    The goals that it cannot prove stay as they are.
    """
    for _ in prove_modularly(Prover(workspace), workspace, lambda: open_statements(workspace)):
        pass


def discover_lemmas(workspace: Workspace) -> None:
    """Close the goals that induction proves with lemmas of its own finding.

        false :- rev(X, Y), rev(Y, Z), X != Z.   ==>   lemma: rev(X ++ Y) = rev(Y) ++ rev(X) ...

    Only lemmas that a proof uses are stated, and each is proved first.
    """
    prover = Prover(workspace)
    while (statements := open_statements(workspace)) and prover.steps < _DISCOVERY_BUDGET:
        prover.pursue(statements, _DISCOVERY_BUDGET - prover.steps)
        if prover.exhausted:
            return


def prove_modularly(
    prover: Prover, workspace: Workspace, remaining: Callable[[], list[str]]
) -> Iterator[None]:
    """Attempt each statement alone, then the rest together. Yields after each attempt."""
    for group in _by_height(workspace, remaining()):
        failed = []
        for name in group:
            if not prover.prove_directly(name):
                failed.append(name)
            yield
        if len(group) > 1 and failed:
            prover.prove_jointly(failed)
            yield


def open_statements(workspace: Workspace, goals: tuple[str, ...] | None = None) -> list[str]:
    """The unproved statements of some goals, and of the goals that those need."""
    kernel = workspace.kernel
    needs = {goal.name: goal.needs for goal in kernel.module().goals}
    wanted = reachable(needs, workspace.goals if goals is None else goals)
    names = (name for goal in wanted for name in kernel.goals.get(goal, ()))
    return [name for name in names if kernel.labels(name)]


def _by_height(workspace: Workspace, statements: list[str]) -> list[list[str]]:
    """The statements about callees come before those about their callers."""
    theory = workspace.theory
    graph = call_graph(theory.program)
    height = {name: n for n, group in enumerate(components(graph)) for name in group}
    groups: dict[int, list[str]] = {}
    for name in statements:
        calls = theory.statements[name].calls
        makers = [c for c in calls if any(arg.sort.kind == "data" for arg in _results(theory, c))]
        top = max((height[call.predicate] for call in makers or calls), default=-1)
        groups.setdefault(top if makers else top - len(height), []).append(name)
    return [groups[key] for key in sorted(groups)]


def _results(theory: Theory, call: Call) -> list[Var]:
    mode = theory.functional.get(call.predicate, ())
    return [arg for position, arg in enumerate(call.args) if position not in mode]
