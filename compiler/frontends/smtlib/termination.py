"""Shows that recursive functions terminate, so that their clauses define total functions.

Most scripts define no recursive function, so the checkers are loaded on demand.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from math import inf

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.datatypes import needed_by
from chcc.ir.module import Axiom, Clause, Module, Predicate
from chcc.ir.procedures import Function
from chcc.ir.sorts import INT, NAT, Datatype, Sort
from chcc.ir.unknowns import any_result

_TRIALS = 12  # small inputs
_SECOND_EFFORT = 1_200_000  # for a measure on unary numbers, where none was found on integers


def terminates(
    names: Sequence[str],
    clauses: Sequence[Clause],
    datatypes: Mapping[Sort, Datatype],
    search: bool = True,
) -> bool:
    """Whether some functions' own recursion ends. The result of each function comes last.

    The clauses define them, and the functions before them. Any other function is unknown.
    Without `search`, only a descent that the clauses spell out counts.
    """
    module = _module(names, clauses, datatypes)
    own = [name for name in names if name in module.predicate and module.clauses_of[name]]
    if _ends_plainly(module, own):
        return True
    methods = (_ends_on_integers, _ends_by_measure, _ends_by_induction)
    return search and not _sinks(module, own) and any(ends(module, own) for ends in methods)


def _module(
    names: Sequence[str], clauses: Sequence[Clause], datatypes: Mapping[Sort, Datatype]
) -> Module:
    rules: dict[str, list[Clause]] = {}
    for clause in clauses:
        rules.setdefault(clause.head.predicate if clause.head else "", []).append(clause)
    kept = [rule for name in reachable(call_graph(rules), names) for rule in rules.get(name, ())]
    atoms = (atom for clause in kept for atom in (clause.head, *clause.calls) if atom)
    signatures = {atom.predicate: tuple(arg.sort for arg in atom.args) for atom in atoms}
    predicates = (
        Predicate(name, sorts, inputs=tuple(range(len(sorts) - 1)), unknown=name not in rules)
        for name, sorts in signatures.items()
    )
    used = needed_by((v.sort for clause in kept for v in clause.variables), datatypes)
    return Module(tuple(used.values()), tuple(predicates), tuple(kept))


def _modes(module: Module) -> dict[str, tuple[int, ...]]:
    return {predicate.name: predicate.inputs or () for predicate in module.predicates}


def _ends_plainly(module: Module, own: list[str]) -> bool:
    from chcc.passes.kernel.functions import check_total
    from chcc.passes.kernel.smt import Smt
    from chcc.passes.kernel.steps import Rejected
    from chcc.passes.kernel.theory import Theory

    modes = _modes(module)
    theory = Theory(module.datatype, module.predicate, module.clauses_of, total=modes)
    try:
        check_total(theory, {name: modes[name] for name in own}, Smt(module.datatypes))
    except Rejected:
        return False
    return True


def _sinks(module: Module, own: list[str]) -> bool:
    """Whether runs return on small inputs, but for negative ones. A search would be in vain."""
    from chcc.passes.sampling.samples import Sampler

    sorts = module.predicate[own[0]].sorts[:-1]
    if len(own) > 1 or INT not in sorts:
        return False
    sampler = Sampler(module)
    rows = islice(sampler.values.rows(sorts, _TRIALS), _TRIALS)
    endless = [row for row in rows if sampler.runner.run(own[0], row) is None]
    return bool(endless) and all(
        any(sort == INT and value < 0 for sort, value in zip(sorts, row)) for row in endless
    )


def _has_unary_numbers(module: Module) -> bool:
    from chcc.passes.kernel.retype import encoded_sort

    return NAT in map(encoded_sort, module.datatypes)


def _ends_on_integers(module: Module, own: list[str]) -> bool:
    """Whether they are total once unary numbers and their functions have become arithmetic."""
    from chcc.passes.pipelines import run_passes
    from chcc.passes.workspace import Workspace

    if not _has_unary_numbers(module):
        return False
    # The kernel keeps an axiom only while the predicates that it calls mean what they did.
    calls = (any_result(module.predicate[name]).head for name in own)
    probes = [
        Axiom(f"{call.predicate} probe", Clause(None, calls=(call,))) for call in calls if call
    ]
    workspace = Workspace(replace(module, axioms=tuple(probes)))
    run_passes(workspace, "recover-types,recover-arithmetic,totality,termination")
    theory, kept = workspace.theory, workspace.kernel.axioms
    return len(kept) == len(own) and all(
        theory.total.get(n) == theory.predicates[n].inputs for n in own
    )


def _ends_by_measure(module: Module, own: list[str]) -> bool:
    from chcc.passes.deduction.verifier import prove_termination
    from chcc.passes.kernel.contracts.claims import Ends
    from chcc.passes.kernel.contracts.relations import code_of

    code = code_of(module, _modes(module), (Function(name, name) for name in own))
    claims = prove_termination(
        code, own, _SECOND_EFFORT if _has_unary_numbers(module) else inf
    ).claims
    earlier = {Ends(name) for name in module.predicate if name not in own}
    return all(earlier.issuperset(claims.missing(Ends(name))) for name in own)


def _ends_by_induction(module: Module, own: list[str]) -> bool:
    from chcc.passes.induction.descent import shrinks

    return len(own) == 1 and shrinks(module, own[0])
