"""Shows that recursive functions terminate, so that their clauses define total functions."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from chcc.ir.datatypes import needed_by
from chcc.ir.module import Clause, Module, Predicate
from chcc.ir.procedures import Function
from chcc.ir.sorts import Datatype, Sort


def terminates(
    names: Sequence[str], clauses: Sequence[Clause], datatypes: Mapping[Sort, Datatype]
) -> bool:
    """Whether some functions' own recursion ends. The result of each function comes last.

    The clauses define them, and the functions before them. Any other function is unknown.
    """
    # Most scripts define no recursive function.
    from chcc.passes.kernel.functions import check_total
    from chcc.passes.kernel.smt import Smt
    from chcc.passes.kernel.steps import Rejected
    from chcc.passes.kernel.theory import Theory

    defined = {clause.head.predicate for clause in clauses if clause.head}
    atoms = (atom for clause in clauses for atom in (clause.head, *clause.calls) if atom)
    signatures = {atom.predicate: tuple(arg.sort for arg in atom.args) for atom in atoms}
    modes = {name: tuple(range(len(sorts) - 1)) for name, sorts in signatures.items()}
    predicates = (Predicate(n, sorts, unknown=n not in defined) for n, sorts in signatures.items())
    used = needed_by((v.sort for clause in clauses for v in clause.variables), datatypes)
    module = Module(tuple(used.values()), tuple(predicates), tuple(clauses))
    theory = Theory(module.datatype, module.predicate, module.clauses_of, total=modes)
    with suppress(Rejected):  # most recursions are plainly structural
        check_total(
            theory, {name: modes[name] for name in names if name in defined}, Smt(used.values())
        )
        return True
    from chcc.passes.deduction.verifier import prove_termination
    from chcc.passes.kernel.contracts.claims import Ends
    from chcc.passes.kernel.contracts.relations import code_of

    own = [name for name in names if name in defined]
    claims = prove_termination(code_of(module, modes, (Function(n, n) for n in own)), own).claims
    earlier = {Ends(name) for name in defined.difference(own)}
    return all(earlier.issuperset(claims.missing(Ends(name))) for name in own)
