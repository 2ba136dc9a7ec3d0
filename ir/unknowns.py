"""Unknown functions as plain Horn clauses can state them."""

from dataclasses import replace

from chcc.ir.module import Call, Clause, Module, Predicate
from chcc.ir.terms import Var


def any_result(predicate: Predicate) -> Clause:
    """The fact that holds of all arguments, and so of every function that could be meant."""
    args = tuple(Var(f"A{position}", sort) for position, sort in enumerate(predicate.sorts))
    return Clause(Call(predicate.name, args), span=predicate.span)


def relaxed(module: Module) -> Module:
    """The module with no axiom, and with any result for each call of an unknown function.

    If it is satisfiable, so is the module. The new facts come after all other clauses.
    """
    if not module.unknowns and not module.axioms:
        return module
    predicates = tuple(Predicate(p.name, p.sorts, p.span, p.inputs) for p in module.predicates)
    clauses = (*module.clauses, *map(any_result, module.unknowns))
    return replace(module, predicates=predicates, clauses=clauses, axioms=())
