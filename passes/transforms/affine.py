"""x"""

from chcc.ir.terms import Term, Var
from chcc.passes.invariants.injection import establish, strengthen
from chcc.passes.invariants.learner import Learner
from chcc.passes.invariants.relation import Relation
from chcc.passes.invariants.vocabulary import Vocabulary
from chcc.passes.kernel.steps import Revise
from chcc.passes.workspace import Workspace


def affine(workspace: Workspace) -> None:
    """Karr's analysis of integer clauses, with the SMT solver as the transfer function.

    It starts from sample runs, which leave the solver few points to find.
    """
    if workspace.theory.datatypes:
        return
    sampler, program, relations = workspace.sampler, workspace.theory.program, []
    for name, predicate in workspace.theory.predicates.items():
        parameters = tuple(Var(f"X{i}", sort) for i, sort in enumerate(predicate.sorts))
        numbers: list[Term] = [each for each in parameters if each.sort.kind == "int"]
        points = sampler.atoms(name, 2 * len(numbers)) if name in program else []
        relations.append(Relation(name, parameters, Vocabulary({}, numbers, []), points))
    clauses, exact = workspace.kernel.module().clauses, workspace.exact
    learner = Learner(relations, [clause for clause in clauses if clause.head], workspace.solvers)
    if lemmas := establish(workspace, learner.settle()):
        labels = [clause.label or 0 for clause in clauses]
        workspace.apply(Revise(tuple(strengthen(workspace, program, labels, lemmas, ()))))
        workspace.exact = exact
