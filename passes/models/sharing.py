"""Merges the functions of a model that several proofs, or stages, have each defined alike."""

from collections.abc import Mapping

from chcc.ir.callgraph import components
from chcc.ir.terms import QUANTIFIERS, App, Term, Var, substitute, variables
from chcc.passes.kernel.smt import FUNCTION
from chcc.passes.models.formulas import Fact, Model, ModelFunction, called, rebuilt


def without_duplicates(model: Model) -> Model:
    graph = {name: called(function.body) for name, function in model.functions.items()}
    same: dict[str, str] = {}
    first: dict[ModelFunction, str] = {}
    functions: dict[str, ModelFunction] = {}
    for name in (name for group in components(graph) for name in group):
        parameters, body, sort = model.functions[name]
        numbered = {old: Var(str(n), old.sort) for n, old in enumerate(parameters)}
        anonymous = substitute(_renamed(body, {**same, name: ""}), numbered)
        same[name] = first.setdefault(
            ModelFunction(tuple(numbered.values()), anonymous, sort), name
        )
    for name in first.values():
        functions[name] = model.functions[name]._replace(
            body=_renamed(model.functions[name].body, same)
        )
    return Model(
        {
            n: each._replace(formula=_renamed(each.formula, same))
            for n, each in model.meanings.items()
        },
        functions,
        [_shared(fact, same) for fact in model.facts],
    )


def _shared(fact: Fact, names: Mapping[str, str]) -> Fact:
    subject = Var("subject", fact.subject.sort)
    return Fact(subject, _renamed(substitute(fact.formula, {fact.subject: subject}), names))


def _renamed(term: Term, names: Mapping[str, str], depth: int = 0) -> Term:
    """Quantifiers also get their variables by depth, so that equal formulas look it."""
    if not isinstance(term, App):
        return term
    if term.op in QUANTIFIERS:
        old = variables(*term.args[:-1])
        bound = {v: Var(f"bound {depth + n}", v.sort) for n, v in enumerate(old)}
        body = _renamed(substitute(term.args[-1], bound), names, depth + len(bound))
        return App(term.op, (*bound.values(), body), term.sort)
    args = tuple([_renamed(arg, names, depth) for arg in term.args])
    if term.op.startswith(FUNCTION):
        name = term.op.removeprefix(FUNCTION)
        return App(FUNCTION + names.get(name, name), args, term.sort)
    # A function's cases must stay as they are: they guard its recursion.
    return App(term.op, args, term.sort) if term.op == "ite" else rebuilt(term.op, args, term.sort)
