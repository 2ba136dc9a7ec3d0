"""Conjectures for a subgoal that is stuck on an equation among its premises.

If `app(X, Y) = app(X, Z)`, perhaps `app` can be cancelled. If `X = [A | app(Y, X)]`, perhaps
the sizes of the two sides differ.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations, count, islice

from chcc.ir.callgraph import components
from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Term, Var, eq, implies
from chcc.passes.induction.guessing.patterns import calls_by_result
from chcc.passes.induction.program.expressions import renamed, result
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.subgoal import Subgoal

_MOST_PAIRS = 4  # of calls with one result


def cancellations(goal: Subgoal, functions: Functions) -> Iterator[Term]:
    """For two calls of one function with one result: that some inputs are equal as well."""
    calls = calls_by_result(goal, functions)
    pairs = (
        (one, other)
        for value, terms in calls.items()
        for one, other in combinations(terms, 2)
        if one.op == other.op and value.sort.kind == "data"
    )
    for one, other in islice(pairs, _MOST_PAIRS):
        for inner in ({}, calls):  # as they are, and with the calls that they share below
            differences: list[Term] = []
            premise = eq(*_align(one, other, inner, differences, count()))
            yield from (implies(premise, difference) for difference in differences)


def _align(
    one: App,
    other: App,
    calls: Mapping[Var, list[App]],
    differences: list[Term],
    numbers: Iterator[int],
) -> tuple[App, App]:
    """Both terms over new variables, expanded where both have the same function."""
    pairs: list[tuple[Term, Term]] = []
    for left, right in zip(one.args, other.args):
        assert isinstance(left, Var) and isinstance(right, Var)
        inner = [(a, b) for a in calls.get(left, ()) for b in calls.get(right, ()) if a.op == b.op]
        if left != right and inner:
            pairs.append(_align(*inner[0], {}, differences, numbers))
            continue
        first = Var(f"#{next(numbers)}", left.sort)
        pairs.append((first, first if left == right else Var(f"#{next(numbers)}", left.sort)))
        if left != right:
            differences.append(eq(*pairs[-1]))
    lefts, rights = tuple(left for left, _ in pairs), tuple(right for _, right in pairs)
    return App(one.op, lefts, one.sort), App(other.op, rights, other.sort)


def measurements(goal: Subgoal, functions: Functions, sizes: Mapping[Sort, str]) -> Iterator[Term]:
    """The size of the result of each call by which some value is a part of itself."""
    calls, shapes = calls_by_result(goal, functions), goal.body.shapes
    graph: dict[Term, list[Term]] = {value: list(shape.fields) for value, shape in shapes.items()}
    for value, terms in calls.items():
        graph.setdefault(value, []).extend(arg for term in terms for arg in term.args)
    for cycle in components(graph):
        if any(part in cycle for v in shapes if v in cycle for part in shapes[v].fields):
            for value in (v for v in calls if v in cycle and v.sort in sizes):
                size = functions[sizes[value.sort]]
                yield from (renamed(result(size, 1, (term,)), share=False) for term in calls[value])
