"""Conjectures about smart constructors, which build a node unless they can simplify it.

    times(X, one) = X                              value(times(X, Y)) = value(mul(X, Y))

With these a proof need not go through the many cases of such a function.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Term, construct
from chcc.passes.analysis.calls import callee
from chcc.passes.induction.guessing.patterns import patterns, results
from chcc.passes.induction.program.expressions import numbered, with_arg
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.program.helpers import shapes
from chcc.passes.induction.search.subgoal import Subgoal

_CONTEXT = 3  # calls and constructors


def smart_laws(names: Sequence[str], functions: Functions) -> Iterator[tuple[Term, Term]]:
    """Candidates for the two sides of an equation: units and zeros, then each use of a result."""
    for call in _smart_calls(names, functions):
        own = [arg for arg in call.args if arg.sort == call.sort]
        for arg, constant in product(own, _constants(call.sort, functions)):
            left = with_arg(call, call.args.index(arg), constant)
            yield from ((left, right) for right in (*own, constant) if right != arg)
    for call in _smart_calls(names, functions):
        for term in _uses(call, names, functions):
            yield from ((term, plain) for plain in plainly(term, functions))


def unevaluated(names: Sequence[str], functions: Functions) -> Iterator[Term]:
    """What those laws lead to, where no clause takes the constructor apart."""
    for call in _smart_calls(names, functions):
        blind = [n for n in names if functions[n].accumulating]
        for node in (*_constants(call.sort, functions), *nodes_like(call, functions)):
            yield from _uses(node, blind, functions)


def smart_contexts(goal: Subgoal, functions: Functions) -> Iterator[tuple[Term, Term]]:
    """The same for the small terms of a stuck subgoal that have such a result further down."""
    if any(functions[name].imitated for name, _ in goal.pending()):
        for term in patterns(goal, functions, _CONTEXT, sharing=(False,)):
            yield from ((term, plain) for plain in plainly(term, functions))


def plainly(term: Term, functions: Functions) -> Iterator[Term]:
    """A call of a recursive function, with a constructor for a smart one in its arguments."""

    def variants(term: Term) -> Iterator[Term]:
        for place, arg in enumerate(term.args) if isinstance(term, App) else ():
            for other in (*nodes_like(arg, functions), *variants(arg)):
                assert isinstance(term, App)
                yield with_arg(term, place, other)

    if (name := callee(term)) and functions[name].recursive:
        yield from variants(term)


def nodes_like(term: Term, functions: Functions) -> list[Term]:
    """For a call of a function by cases, the constructors that could take its place."""
    if not (name := callee(term)) or not isinstance(term, App) or term.sort.kind != "data":
        return []
    return [construct(term.sort, each, term.args) for each in functions[name].imitated]


def _smart_calls(names: Sequence[str], functions: Functions) -> Iterator[App]:
    calls = (
        call for name in names if functions[name].imitated for call in results(functions[name])
    )
    return (numbered(call) for call in calls if call.sort.kind == "data")


def _uses(value: Term, names: Sequence[str], functions: Functions) -> Iterator[App]:
    """The calls of these functions with the value for one input."""
    for outer in (outer for name in names for outer in results(functions[name])):
        places = (place for place, arg in enumerate(outer.args) if arg.sort == value.sort)
        yield from (numbered(with_arg(outer, place, value)) for place in places)


def _constants(sort: Sort, functions: Functions) -> list[App]:
    return [shape for shape in shapes(functions.theory.datatypes[sort]) if not shape.args]
