"""The `affine` pass: infer affine equalities of integer clauses, and inject them.

    n(X, Y, Z) :- n(X - 1, Y, Z - 1).   ==>   n(X, Y, Z) :- n(X - 1, Y, Z - 1), Z - 1 = X - 1 + Y.

This is Karr's analysis, with the SMT solver as the transfer function. It starts from sample runs,
which leave the solver few points to find.
"""

from chcc.ir.terms import Term, Var
from chcc.passes.invariants.injection import establish, strengthen
from chcc.passes.invariants.learner import Learner
from chcc.passes.invariants.relation import Relation
from chcc.passes.invariants.vocabulary import Vocabulary
from chcc.passes.kernel.steps import Revise
from chcc.passes.manager import Pass
from chcc.passes.workspace import Workspace


def affine(workspace: Workspace) -> None:
    if workspace.theory.datatypes or workspace.kernel.module().has_arrays:
        return
    sampler, program, relations = workspace.sampler, workspace.theory.program, []
    for name, predicate in workspace.theory.predicates.items():
        parameters = tuple(Var(f"X{i}", sort) for i, sort in enumerate(predicate.sorts))
        numbers: list[Term] = [each for each in parameters if each.sort.kind == "int"]
        points = sampler.atoms(name, 2 * len(numbers)) if name in program else []
        relations.append(Relation(name, parameters, Vocabulary({}, numbers, []), points))
    clauses, fork = workspace.kernel.module().clauses, workspace.fork()
    rules = [clause for clause in clauses if clause.head]
    learner = Learner(relations, rules, fork.cache.solvers, fork.theory.datatypes.values())
    if lemmas := establish(fork, learner.houdini()):
        labels = [clause.label or 0 for clause in clauses]
        fork.apply(Revise(tuple(strengthen(fork, program, labels, lemmas, ()))))
        workspace.adopt(fork, exact=True)


PASS = Pass("affine", "infer affine equalities of integer clauses, and inject them", affine)
