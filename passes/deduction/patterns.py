"""Finds the instances of a quantifier whose calls a run already makes.

For `forall(x, y, z => f(f(x, y), z) == f(x, f(y, z)))`, the call `f(a, f(b, c))` suggests `a, b, c`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from chcc.ir.procedures import Invoke, Procedure
from chcc.ir.sorts import BOOL
from chcc.ir.terms import Term, Var
from chcc.passes.kernel.contracts.frame import Call
from chcc.passes.kernel.contracts.outline import Outline

_Operand: TypeAlias = "Var | CallPattern | None"  # `None` fits anything
Binding: TypeAlias = Mapping[Var, Term]


class CallPattern(NamedTuple):
    procedure: str
    args: tuple[_Operand, ...]


def pattern_sets(outline: Outline, quantifier: Procedure) -> list[tuple[CallPattern, ...]]:
    """Calls of its body which together mention all the bound variables that any call does."""
    scope: dict[Term, _Operand] = {v: v for v in (*quantifier.parameters, *quantifier.bound)}
    found = dict.fromkeys(_patterns(outline, quantifier, scope, descend=True))
    inner = {arg for pattern in found for arg in pattern.args}
    bound = {p: _variables(p).intersection(quantifier.bound) for p in found if p not in inner}
    sets: dict[frozenset[CallPattern], tuple[CallPattern, ...]] = {}
    for first in filter(bound.__getitem__, bound):
        chosen, covered = [first], set(bound[first])
        alike = sorted(bound, key=lambda each: each.procedure != first.procedure)
        for pattern in alike:
            if not bound[pattern] <= covered:
                chosen.append(pattern)
                covered |= bound[pattern]
        sets.setdefault(frozenset(chosen), tuple(chosen))
    return list(sets.values())


def _patterns(
    outline: Outline, procedure: Procedure, scope: dict[Term, _Operand], descend: bool
) -> Iterator[CallPattern]:
    """A named formula, such as a law, stands for the calls in it too."""
    for invoke in (each for each in procedure.body if isinstance(each, Invoke)):
        args = tuple(map(scope.get, invoke.args))
        yield (pattern := CallPattern(invoke.procedure, args))
        scope.update(dict.fromkeys(invoke.results[:1], pattern))
        callee = outline.procedures[invoke.procedure]
        is_formula = [result.sort for result in callee.results] == [BOOL] and not callee.bound
        if descend and is_formula and not outline.is_recursive(callee.name):
            yield from _patterns(outline, callee, dict(zip(callee.parameters, args)), False)


def _variables(operand: _Operand) -> set[Var]:
    if isinstance(operand, CallPattern):
        return {variable for arg in operand.args for variable in _variables(arg)}
    return set() if operand is None else {operand}


class CallIndex:
    """The calls of a run, with their costs. Terms match if they have one `form`."""

    def __init__(self, form: Callable[[Term], int]) -> None:
        self._form = form
        self._calls: dict[str, list[tuple[int, Call]]] = {}

    def add(self, cost: int, call: Call) -> None:
        self._calls.setdefault(call.procedure.name, []).append((cost, call))

    def matches(
        self, patterns: Sequence[CallPattern], binding: Binding, cost: int
    ) -> Iterator[tuple[int, Binding]]:
        """Each way to extend the binding, with the cost of the dearest call that it takes."""
        if not patterns:
            yield cost, binding
            return
        for since, call in self._calls.get(patterns[0].procedure, ()):
            for found in self._fit(patterns[0].args, call.args, binding):
                yield from self.matches(patterns[1:], found, max(cost, since))

    def _fit(
        self, operands: Sequence[_Operand], args: Sequence[Term], binding: Binding
    ) -> Iterator[Binding]:
        if not operands:
            yield binding
            return
        for found in self._fit_one(operands[0], args[0], binding):
            yield from self._fit(operands[1:], args[1:], found)

    def _fit_one(self, operand: _Operand, arg: Term, binding: Binding) -> Iterator[Binding]:
        form = self._form
        if isinstance(operand, CallPattern):
            for _, call in self._calls.get(operand.procedure, ()):
                if call.results and form(call.results[0]) == form(arg):
                    yield from self._fit(operand.args, call.args, binding)
        elif operand is not None and operand not in binding:
            yield {**binding, operand: arg}
        elif operand is None or form(binding[operand]) == form(arg):
            yield binding
