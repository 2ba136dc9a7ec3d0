"""Takes contracts in the order of the call graph, so that a callee's is a lemma for its callers."""

from collections.abc import Iterable, Iterator

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Call
from chcc.ir.terms import Var
from chcc.passes.induction.prover import Prover
from chcc.passes.kernel.theory import Theory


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
    """The data that a call returns."""
    mode = theory.functional.get(call.predicate, ())
    return [arg for i, arg in enumerate(call.args) if i not in mode and arg.sort.kind == "data"]
