"""Proves a workspace's goals, cheapest method first. The passes of the package are here."""

from collections.abc import Iterable, Iterator

from chcc.ir.callgraph import call_graph, components, reachable
from chcc.ir.module import Call
from chcc.ir.terms import Var
from chcc.passes.induction.prover import Prover
from chcc.passes.kernel.theory import Theory
from chcc.passes.workspace import Workspace

_DISCOVERY_BUDGET = 12_000  # steps


def eliminate_conjunctions(workspace: Workspace) -> None:
    """Close the goals that induction proves with no lemma but each other.

        false :- app(X, [], Y), X != Y.   ==>   (no clause)

    The goals that it cannot prove stay as they are, and so do those that abstraction proves.
    """
    if statements := _left_by_abstraction(workspace):
        for _ in prove_modularly(Prover(workspace), workspace.theory, statements):
            pass


def discover_lemmas(workspace: Workspace) -> None:
    """Close the goals that induction proves with lemmas of its own finding.

        false :- rev(X, Y), rev(Y, Z), X != Z.   ==>   lemma: rev(X ++ Y) = rev(Y) ++ rev(X) ...

    Only lemmas that a proof uses are stated, and each is proved first.
    """
    if statements := _left_by_abstraction(workspace):
        prover = Prover(workspace)
        while statements and prover.steps < _DISCOVERY_BUDGET:
            before = statements
            prover.pursue(statements, _DISCOVERY_BUDGET - prover.steps)
            if (statements := _left_by_abstraction(workspace)) == before:
                return


def prove_modularly(prover: Prover, theory: Theory, statements: Iterable[str]) -> Iterator[None]:
    """Attempt each statement alone, then those about one function together.

    It yields after each attempt, for the caller to report progress.
    """
    for group in by_subject(theory, statements):
        failed = []
        for name in group:
            if not prover.prove_directly(name):
                failed.append(name)
            yield
        if len(failed) < len(group):
            failed = [name for name in failed if not prover.prove_directly(name)]
        prover.prove_jointly(failed)
        yield


def open_statements(workspace: Workspace, goals: Iterable[str]) -> list[str]:
    """The unproved statements of some goals, and of the goals that those need."""
    kernel = workspace.kernel
    needs = {goal.name: goal.needs for goal in kernel.module().goals}
    names = (name for goal in reachable(needs, goals) for name in kernel.goals.get(goal, ()))
    return [name for name in names if kernel.labels(name)]


def by_subject(theory: Theory, statements: Iterable[str]) -> list[list[str]]:
    """Groups statements by their topmost function that builds data, callees first.

    Those about inputs of a special shape, as a precondition at a call is, come after the rest.
    """
    callees_first = components(call_graph(theory.program))
    height = {name: number for number, group in enumerate(callees_first) for name in group}
    groups: dict[tuple[bool, int, bool], list[str]] = {}
    for name in statements:
        clause = theory.statements[name]
        ranks = ((bool(_built(theory, c)), height[c.predicate]) for c in clause.calls)
        results = {variable for call in clause.calls for variable in _built(theory, call)}
        special = any(match.fields and match.subject not in results for match in clause.matches)
        groups.setdefault((*max(ranks, default=(False, -1)), special), []).append(name)
    return [groups[key] for key in sorted(groups)]


def _built(theory: Theory, call: Call) -> list[Var]:
    mode = theory.functional.get(call.predicate, ())
    return [arg for i, arg in enumerate(call.args) if i not in mode and arg.sort.kind == "data"]


def _left_by_abstraction(workspace: Workspace) -> list[str]:
    statements = open_statements(workspace, workspace.goals)
    return [name for name in statements if name not in workspace.abstracted]
