"""Functions on a list that join what a function of the program gives for each element.

A worklist of trees needs them: `walk(Trees) = concat_flatten(Trees)`.
"""

from collections.abc import Callable, Iterator, Sequence

from chcc.ir.datatypes import field_sorts
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import TRUE, Term, Var, add, and_, lit
from chcc.passes.analysis.calls import callees
from chcc.passes.induction.program.functions import Function
from chcc.passes.induction.program.helpers import Equation, Helpers, Symbol, shapes


def liftings(helpers: Helpers, names: Sequence[str]) -> Iterator[str]:
    """Declare those of these functions, for the lists of data that they use."""
    functions = [helpers.functions[name] for name in names]
    datatypes = helpers.functions.theory.datatypes
    for sort in dict.fromkeys(s for f in functions for s in f.sorts if s in helpers.appends):
        elements = [part for part in field_sorts(datatypes[sort]) if part != sort]
        for function in functions if len(elements) == 1 else ():
            data = [part for part in function.input_sorts if part.kind == "data"]
            is_plain = function.total and function.functional and len(function.outputs) == 1
            if is_plain and function.recursive and data == elements:
                yield from _lifted(helpers, function, sort)


def _lifted(helpers: Helpers, function: Function, sort: Sort) -> list[str]:
    """The sum, the conjunction or the concatenation, whichever suits the result."""
    datatypes, result = helpers.functions.theory.datatypes, function.sorts[function.outputs[0]]
    join: Callable[..., Term]
    unit: Term
    if result.kind == "int":
        hint, join, unit, result = "sum", add, lit(0), INT
    elif result == BOOL:
        hint, join, unit = "all", and_, TRUE
    elif result in helpers.appends:
        hint, join = "concat", helpers.symbol(helpers.appends[result])
        (unit,) = (shape for shape in shapes(datatypes[result]) if not shape.args)
    else:
        return []
    keys = [Var(f"K{n}", s) for n, s in enumerate(function.input_sorts) if s.kind != "data"]

    def equations(own: Symbol) -> Iterator[Equation]:
        for shape in shapes(datatypes[sort]):
            value: Term = unit
            if shape.args:
                (head, tail), rest = sorted(shape.args, key=lambda v: v.sort == sort), iter(keys)
                inputs = (head if s == head.sort else next(rest) for s in function.input_sorts)
                value = join(helpers.symbol(function.name)(*inputs), own(*keys, tail))
            yield Equation((*keys, shape), value)

    sorts = (*(key.sort for key in keys), sort, result)
    return callees(helpers.define(f"{hint}_{function.name}", sorts, equations)())
