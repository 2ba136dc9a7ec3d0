"""Terms as Python functions of a point, for evaluating them many times."""

from collections.abc import Callable, Iterable, Sequence

from chcc.ir.evaluate import Value
from chcc.ir.terms import Term, Var
from chcc.passes.sampling.codegen import code_of, expression, runtime, tuple_of

Point = tuple[Value, ...]  # a value for each parameter of a predicate


def compiled(terms: Iterable[Term], parameters: Sequence[Var]) -> Callable[[Point], Point]:
    """The source holds positions and numerals only, never a name from the input."""
    position = {parameter: i for i, parameter in enumerate(parameters)}
    texts = (expression(term, lambda variable: f"p[{position[variable]}]") for term in terms)
    code = code_of(f"lambda p: {tuple_of(texts)}", "eval")
    function: Callable[[Point], Point] = eval(code, runtime())
    return function
