"""The `termination` pass: prove total the functions whose recursion needs a measure or a lemma.

    qsort([X|T], S) :- split(X, T, A, B), qsort(A, C), qsort(B, D), ...   ==>   qsort: total

`totality` sees only descents that a clause spells out. Here `split` has to be shown to return
nothing larger than it is given.
"""

from chcc.passes.deduction.verifier import prove_termination
from chcc.passes.kernel.contracts.claims import Ends
from chcc.passes.kernel.functions import check_total, procedures
from chcc.passes.kernel.steps import Certify, Rejected
from chcc.passes.manager import Pass
from chcc.passes.tactics.certification import certifiable
from chcc.passes.tactics.goals import needs_totality
from chcc.passes.workspace import Workspace


def termination(workspace: Workspace) -> None:
    theory = workspace.theory
    for group in certifiable(theory):
        if group[0] in theory.total or group[0] not in theory.functional:
            continue
        modes = {name: theory.functional[name] for name in group}
        claim = Certify(tuple(modes.items()), total=True)
        try:
            check_total(theory, modes, workspace.smt, known_to_end=True)
            code = procedures(theory, modes)
        except Rejected:
            continue
        if not workspace.attempt(claim):  # all that it lacked may have been a total callee
            kernel = prove_termination(code)
            if kernel.claims.established(Ends(group[0])):
                workspace.attempt(Certify(claim.modes, True, tuple(kernel.log)))
        workspace.counters["total"] += len(group) * (group[0] in theory.total)


PASS = Pass("termination", "prove functions total by a measure", termination, needs_totality)
