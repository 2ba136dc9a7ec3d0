"""The conditions under which an equation might hold, modelled on those of a stuck subgoal."""

from collections.abc import Iterator
from itertools import combinations, islice, permutations, product

from chcc.ir.sorts import BOOL, INT
from chcc.ir.terms import App, Term, Var, and_, eq, le, lit, lt, not_, variables
from chcc.passes.analysis.calls import call_of
from chcc.passes.induction.program.expressions import is_flat, result
from chcc.passes.induction.program.functions import Function, Functions
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.induction.synthesis.synthesizer import MOST_VARIABLES
from chcc.passes.kernel.body import Atom

# The calls of one function on the variables that are tried: as tests, and as equal measures.
_MOST_TESTS, _MOST_MEASURES = 2, 4


def premises(goal: Subgoal, functions: Functions, term: Term) -> list[Term]:
    """Formulas over the variables of `term`.

    If the subgoal knows `sorted(X)` or `len(X) = len(Y)`, of whatever X and Y, so may they.
    If it measures some data, a counter may be below or above that measure.
    """
    inputs = list(variables(term))
    if len(inputs) > MOST_VARIABLES:
        return []
    found = [lt(n, lit(0)) for n in counters(term, functions) if n.sort == INT and is_flat(term)]
    measured: dict[Var, Atom] = {}
    for name, args in goal.body.calls:
        function = functions[name]
        if len(function.outputs) != 1 or not function.functional:
            continue
        (output,), is_unary = function.outputs_of(args), len(function.inputs) == 1
        if output.sort == BOOL and (truth := goal.body.values.get(output)):
            tests = [eq(call, truth) for call in _calls(function, inputs, _MOST_TESTS)]
            found += [*tests, and_(*tests)] if is_unary and len(tests) > 1 else tests
        elif output.sort.kind == "int" and is_unary:
            measures = _calls(function, inputs, _MOST_MEASURES)
            if (twin := measured.setdefault(output, (name, args))) != (name, args):
                others = _calls(functions[twin[0]], inputs, _MOST_MEASURES)
                pairs = combinations(measures, 2) if twin[0] == name else product(others, measures)
                found += (eq(*pair) for pair in pairs)
            for length, counter in product(measures[:1], counters(term, functions)):
                found += le(counter, length), le(length, counter)
    return [premise for premise in dict.fromkeys(found) if term not in (premise, not_(premise))]


def counters(term: Term, functions: Functions) -> Iterator[Var]:
    """The variables that the outermost function counts down."""
    if isinstance(term, App) and (found := call_of(term)):
        function = functions[found[0]]
        args = (arg for i, arg in zip(function.inputs, term.args) if i in function.counters)
        yield from (arg for arg in args if isinstance(arg, Var))


def _calls(function: Function, inputs: list[Var], limit: int) -> list[Term]:
    """The first calls of a function on distinct variables."""
    sorts = function.input_sorts
    rows = (r for r in permutations(inputs, len(sorts)) if tuple(v.sort for v in r) == sorts)
    return [result(function, function.outputs[0], row) for row in islice(rows, limit)]
