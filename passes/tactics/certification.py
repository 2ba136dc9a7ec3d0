"""Has the kernel certify predicates functional and total, callees first."""

from collections.abc import Iterable, Iterator, Mapping

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Mode, Module, Predicate
from chcc.passes.kernel.steps import Certify
from chcc.passes.kernel.theory import Theory
from chcc.passes.workspace import Workspace

_MOST_MATCHES = 300  # in a clause: the checks take quadratic time in the length of a literal


def certify(workspace: Workspace, predicates: Iterable[Predicate]) -> None:
    """Prove predicates functional and total in their own modes, or raise `Rejected`."""
    modes = {predicate.name: predicate.inputs or () for predicate in predicates}
    if all(n in workspace.theory.functional and n in workspace.theory.total for n in modes):
        return
    graph = call_graph({name: workspace.theory.program[name] for name in modes})
    for claim in claims(workspace, components(graph), modes):
        workspace.apply(claim)


def recertify(workspace: Workspace, dump: Module) -> None:
    """Prove again what a dump's flags claim, so that a replayed pass finds what it found before."""
    if not any(predicate.functional or predicate.total for predicate in dump.predicates):
        return
    modes = {predicate.name: predicate.inputs or () for predicate in dump.predicates}
    for claim in claims(workspace, components(call_graph(workspace.theory.program)), modes):
        members = (dump.predicate[name] for name, _ in claim.modes)
        if all(member.total if claim.total else member.functional for member in members):
            workspace.attempt(claim)


def claims(
    workspace: Workspace, groups: Iterable[list[str]], modes: Mapping[str, Mode]
) -> Iterator[Certify]:
    """That each group is functional, and that it is total, unless that is known."""
    for group in groups:
        for total, known in ((False, workspace.theory.functional), (True, workspace.theory.total)):
            if group[0] not in known:
                yield Certify(tuple((name, modes[name]) for name in group), total)


def certifiable(theory: Theory) -> list[list[str]]:
    """Mutually recursive predicates, callees first."""
    return [
        group
        for group in components(call_graph(theory.program))
        if all(len(rule.matches) <= _MOST_MATCHES for n in group for rule in theory.program[n])
    ]
