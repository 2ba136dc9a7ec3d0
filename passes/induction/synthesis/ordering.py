"""Which way round an equation simplifies: a lexicographic path order on terms."""

from chcc.ir.terms import App, Term, Var, subterms, term_size
from chcc.passes.analysis.calls import call_of, callees
from chcc.passes.induction.program.expressions import is_flat, is_instance
from chcc.passes.induction.program.functions import Functions


def simplifies(left: Term, right: Term, functions: Functions) -> bool:
    """Whether rewriting `left` to `right` is progress, or merely swaps variables."""
    if (term_size(right), len(callees(right))) < (term_size(left), len(callees(left))):
        return not _brings_accumulator(left, right, functions)
    return swaps(left, right) or _greater(left, right, functions)


def swaps(left: Term, right: Term) -> bool:
    """Whether the two differ only in the order of their variables."""
    return is_instance(right, left) and is_instance(left, right)


def _brings_accumulator(left: Term, right: Term, functions: Functions) -> bool:
    old = callees(left)
    return any(functions[name].accumulating for name in callees(right) if name not in old)


def _greater(left: Term, right: Term, functions: Functions) -> bool:
    if not isinstance(left, App):
        return False
    if not isinstance(right, App):
        return not isinstance(right, Var) or right in subterms(left)
    if any(arg == right or _greater(arg, right, functions) for arg in left.args):
        return True
    if not all(_greater(left, arg, functions) for arg in right.args):
        return False
    if left.op != right.op:
        return _precedes(right, left, functions)
    for one, other in zip(left.args, right.args):
        if one != other:
            return _greater(one, other, functions)
    return False


def _precedes(low: App, high: App, functions: Functions) -> bool:
    """Constructors come first, accumulating functions last, and callees before their callers.

    Two unrelated functions may each be moved inside the other, but not define each other.
    """
    below, above = call_of(low), call_of(high)
    if below is None or above is None:
        return above is not None
    one, other = functions[below[0]], functions[above[0]]
    if one.accumulating != other.accumulating and one.name not in callees(high):
        return other.accumulating
    if is_flat(high):
        return (not one.total, one.height) < (not other.total, other.height)
    return other.name not in functions.callees(one.name)
