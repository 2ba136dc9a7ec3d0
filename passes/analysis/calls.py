"""Calls as terms: `fun:2:f(A, Xs)` is argument 2 of the call of `f` on the inputs `A` and `Xs`.

The SMT solver reads such a term as an uninterpreted function.
"""

from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Term, subterms
from chcc.passes.kernel.smt import FUNCTION


def call_term(name: str, position: int, inputs: tuple[Term, ...], sort: Sort) -> App:
    return App(f"{FUNCTION}{position}:{name}", inputs, sort)


def call_of(term: Term) -> tuple[str, int] | None:
    """The predicate and the position, if the term is a call."""
    if not isinstance(term, App) or not term.op.startswith(FUNCTION):
        return None
    position, _, name = term.op[len(FUNCTION) :].partition(":")
    return name, int(position)


def callee(term: Term) -> str | None:
    return found[0] if (found := call_of(term)) else None


def callees(term: Term) -> list[str]:
    """The predicates that a term calls, outermost first, with repeats."""
    return [found[0] for part in subterms(term) if (found := call_of(part))]
