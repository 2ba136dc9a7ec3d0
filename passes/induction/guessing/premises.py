"""The conditions under which an equation might hold, modelled on those of a stuck subgoal."""

from collections.abc import Iterator
from itertools import combinations, islice, permutations, product

from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Term, Var, and_, eq, le, not_, variables
from chcc.passes.induction.program.expressions import callee, result
from chcc.passes.induction.program.functions import Function, Functions
from chcc.passes.induction.search.subgoal import Subgoal

_PER_FUNCTION = 2


def premises(goal: Subgoal, functions: Functions, term: Term) -> list[Term]:
    """Formulas over the variables of `term`.

    If the subgoal knows `sorted(X)` or `len(X) = len(Y)`, of whatever X and Y, so may they.
    If it measures some data, a counter may be below or above that measure.
    """
    inputs = list(variables(term))
    found: dict[Term, None] = {}
    measured: dict[tuple[str, Var], tuple[Var, ...]] = {}
    for name, args in goal.body.calls:
        function = functions[name]
        if len(function.outputs) != 1 or not function.functional:
            continue
        output = args[function.outputs[0]]
        if output.sort == BOOL and output in goal.body.values:
            tests = [eq(call, goal.body.values[output]) for call in _calls(function, inputs)]
            several = len(function.inputs) == 1 < len(tests)
            found.update(dict.fromkeys([*tests, and_(*tests)] if several else tests))
        is_measure = output.sort.kind == "int" and len(function.inputs) == 1
        if is_measure and measured.setdefault((name, output), args) != args:
            pairs = combinations(_calls(function, inputs, 4), 2)
            found.update(dict.fromkeys(eq(*pair) for pair in pairs))
        if is_measure:
            for length, counter in product(_calls(function, inputs, 1), _counters(term, functions)):
                found.update(dict.fromkeys([le(counter, length), le(length, counter)]))
    return [premise for premise in found if term not in (premise, not_(premise))]


def _counters(term: Term, functions: Functions) -> Iterator[Var]:
    """The variables that the outermost function counts down."""
    if isinstance(term, App) and (found := callee(term)):
        function = functions[found[0]]
        args = (arg for i, arg in zip(function.inputs, term.args) if i in function.counters)
        yield from (arg for arg in args if isinstance(arg, Var))


def _calls(function: Function, inputs: list[Var], limit: int = _PER_FUNCTION) -> Iterator[Term]:
    sorts = [function.sorts[i] for i in function.inputs]
    rows = (r for r in permutations(inputs, len(sorts)) if [v.sort for v in r] == sorts)
    return (result(function, function.outputs[0], row) for row in islice(rows, limit))
