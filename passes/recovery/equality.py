"""Recognizes equality and disequality that are spelled out as predicates, at any sort.

    differ([], [_|_]).  differ([_|_], []).
    differ([X|Xs], [Y|Ys]) :- X != Y.         ==>   differ(Xs, Ys) :- Xs != Ys.
    differ([_|Xs], [_|Ys]) :- differ(Xs, Ys).

The signature suggests the formula: two equal rows of sorts, and perhaps a Boolean result.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from chcc.ir.evaluate import Value, evaluate
from chcc.ir.module import Interpretation, Module
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import Term, Var, and_, eq, not_
from chcc.passes.recovery.forms import ClosedFormRewriter, Guess, parameters_of

_VALUES = 9  # of each sort, all compared with each other
_FEWEST_VALUES = 3  # of each sort in a row, which shares those out
_FUEL = 100  # calls in one comparison


class _Comparison(NamedTuple):
    """A reading of a predicate's parameters."""

    left: Sequence[Var]
    right: Sequence[Var]
    result: Var | None

    def formulas(self) -> Iterator[Term]:
        same = and_(*map(eq, self.left, self.right))
        for test in (not_(same), same):
            yield eq(self.result, test) if self.result else test


def guess_equality(rewriter: ClosedFormRewriter, group: list[str]) -> Guess | None:
    parameters = {name: parameters_of(rewriter.workspace, name) for name in group}
    candidates = {name: list(_comparisons(parameters[name])) for name in group}
    if not all(candidates.values()):
        return None
    module = rewriter.module(group)
    forms = []
    for name in group:
        tested = (_agreeing(module, name, parameters[name], c) for c in candidates[name])
        if not (formula := next(filter(None, tested), None)):
            return None
        forms.append(Interpretation(name, parameters[name], formula))
    return Guess(tuple(forms))


def _comparisons(parameters: tuple[Var, ...]) -> Iterator[_Comparison]:
    """Tables of Booleans are symmetric in their result, so they are left to mode inference."""
    if all(parameter.sort == BOOL for parameter in parameters):
        return
    half = len(parameters) // 2
    results = [parameters[0], parameters[-1]] if len(parameters) % 2 else [None]
    for result in results:
        rest = [parameter for parameter in parameters if parameter != result]
        left, right = rest[:half], rest[half:]
        alike = half > 0 and [v.sort for v in left] == [v.sort for v in right]
        if alike and (result is None or result.sort == BOOL):
            yield _Comparison(left, right, result)


def _agreeing(
    module: Module, name: str, parameters: tuple[Var, ...], comparison: _Comparison
) -> Term | None:
    """The formula of the comparison that has just the predicate's atoms, on small values."""
    from chcc.passes.sampling.runner import Runner

    everything = {p.name: tuple(range(len(p.sorts))) for p in module.predicates}
    runner = Runner(module, everything, _FUEL)
    rows = _rows(module, [variable.sort for variable in comparison.left])
    formulas = list(comparison.formulas()) if rows else []
    for left, right, result in product(rows, rows, (False, True) if comparison.result else [None]):
        values = dict(zip((*comparison.left, *comparison.right), (*left, *right)))
        if comparison.result:
            values[comparison.result] = result
        holds = runner.run(name, tuple(values[parameter] for parameter in parameters)) is not None
        if not (formulas := [f for f in formulas if evaluate(f, values) == holds]):
            break
    return next(iter(formulas), None)


def _rows(module: Module, sorts: Sequence[Sort]) -> list[tuple[Value, ...]]:
    """The smallest row, and those that differ from it in one place."""
    from chcc.passes.sampling.values import Values

    values = Values(module)
    columns = [values.small(sort, max(_VALUES // len(sorts), _FEWEST_VALUES)) for sort in sorts]
    if not all(columns):
        return []
    least = tuple(column[0] for column in columns)
    varied = ((*least[:i], v, *least[i + 1 :]) for i, c in enumerate(columns) for v in c[1:])
    return [least, *varied]
