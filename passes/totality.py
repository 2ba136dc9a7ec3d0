"""The `totality` pass: infer modes, then prove what is functional and what is total.

    len([], 0).  len([_|T], N+1) :- len(T, N).   ==>   len: functional, total, catamorphism

Modes are guesses. The kernel checks each claim, and a predicate that fails stays a relation.
"""

from itertools import islice

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Module
from chcc.passes.abstraction.catamorphisms import recognize
from chcc.passes.kernel.functions import check_terminating, rivals
from chcc.passes.kernel.steps import Certify, Rejected
from chcc.passes.kernel.theory import Mode, Theory
from chcc.passes.sampling.modes import infer_modes
from chcc.passes.workspace import Workspace

_MOST_MATCHES = 300  # in a clause: the checks take quadratic time in the length of a literal
_MOST_RIVALS = 40  # for each clause, on average


def totality(workspace: Workspace) -> None:
    theory = workspace.theory
    modes = infer_modes(workspace.program())
    for group in _groups(theory):
        claim = tuple((name, modes[name]) for name in group)
        for total, known in ((False, theory.functional), (True, theory.total)):
            if group[0] in known or not (total or all(_has_few_rivals(theory, *c) for c in claim)):
                continue
            if workspace.attempt(Certify(claim, total)):
                workspace.counters["total" if total else "functional"] += len(group)
    workspace.catamorphisms = set(recognize(theory))


def terminating(module: Module) -> set[str]:
    """The predicates whose calls, in their modes, are shown to end."""
    workspace = Workspace(module)
    theory, modes = workspace.theory.copy(), infer_modes(module)
    for group in _groups(theory):
        claim = {name: modes[name] for name in group}
        try:
            check_terminating(theory, claim, workspace.smt)
        except Rejected:
            continue
        theory.total.update(claim)  # in this scratch theory, a callee need only end
    return set(theory.total)


def _has_few_rivals(theory: Theory, name: str, mode: Mode) -> bool:
    """Whether few enough pairs of clauses have to be compared."""
    count = len(theory.program[name])
    beyond = (
        islice(rivals(theory, name, mode), count * _MOST_RIVALS, None)
        if count > _MOST_RIVALS
        else ()
    )
    return not any(beyond)


def _groups(theory: Theory) -> list[list[str]]:
    """Mutually recursive predicates, callees first."""
    return [
        group
        for group in components(call_graph(theory.program))
        if all(len(rule.matches) <= _MOST_MATCHES for n in group for rule in theory.program[n])
    ]
