"""The `totality` pass: infer modes, then prove what is functional and what is total.

    len([], 0).  len([_|T], N+1) :- len(T, N).   ==>   len: functional, total, catamorphism

Modes are guesses. The kernel checks each claim, and a predicate that fails stays a relation.
"""

from itertools import islice

from chcc.ir.module import Mode
from chcc.passes.analysis.catamorphisms import recognize
from chcc.passes.kernel.functions import rivals
from chcc.passes.kernel.theory import Theory
from chcc.passes.manager import Pass
from chcc.passes.sampling.modes import infer_modes
from chcc.passes.tactics.certification import certifiable, claims
from chcc.passes.workspace import Workspace

_MOST_RIVALS = 40  # for each clause, on average


def totality(workspace: Workspace) -> None:
    theory = workspace.theory
    for claim in claims(workspace, certifiable(theory), infer_modes(workspace.program())):
        is_cheap = claim.total or all(_has_few_rivals(theory, *each) for each in claim.modes)
        if is_cheap and workspace.attempt(claim):
            workspace.counters["total" if claim.total else "functional"] += len(claim.modes)
    workspace.catamorphisms, workspace.cache.certified = set(recognize(theory)), True


def _has_few_rivals(theory: Theory, name: str, mode: Mode) -> bool:
    """Whether few enough pairs of clauses have to be compared."""
    count = len(theory.program[name])
    if count <= _MOST_RIVALS:
        return True
    return not any(islice(rivals(theory, name, mode), count * _MOST_RIVALS, None))


PASS = Pass("totality", "infer modes; prove predicates functional and total", totality)
