"""Another way to a goal: through helpers that measure its data, and so turn it into arithmetic."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chcc.ir.module import Clause
from chcc.ir.terms import App, Term, Var
from chcc.passes.induction.guessing.conjectures import Conjecture
from chcc.passes.induction.guessing.patterns import results
from chcc.passes.induction.program.expressions import numbered
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.efforts import COROLLARY
from chcc.passes.induction.search.lemmas import Use
from chcc.passes.induction.synthesis.bank import operators


class ProofPlan(NamedTuple):
    """What to prove, and what to guess, so that a goal follows with no induction of its own."""

    restated: Conjecture
    lemmas: list[Conjecture]  # each may need those before it
    patterns: list[Term]  # the measures of results, which need equations
    closing: Conjecture | None = None  # what leads back to the goal, and would hinder the others


def restatement(
    clause: Clause, value: Var, measures: Iterable[str], functions: Functions
) -> Conjecture:
    """A goal with more calls. It matches the goal by the call that returns `value`."""
    outputs = (functions[name].outputs_of(args) for name, args, _ in clause.calls)
    root = next((position for position, found in enumerate(outputs) if value in found), None)
    return Conjecture(
        clause,
        Use(root, rewrites=False),
        restates=True,
        efforts=(COROLLARY,),
        vocabulary=operators(list(measures), functions),
        redirects=True,
    )


def calls_below(name: str, functions: Functions) -> Iterator[App]:
    """A call of a function and of each that it depends on, callees first."""
    used = sorted(map(functions.__getitem__, functions.callees(name)), key=lambda f: f.height)
    return (numbered(call) for each in used if not each.transparent for call in results(each))
