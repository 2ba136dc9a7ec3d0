"""The frontend for first-order Pure Scala with Stainless's contracts.

Its stages are `parsing`, `checking`, `specializing` and `lowering`; `reporting` is the way back.
"""

from chcc.frontends.program import Program
from chcc.frontends.scala.pipeline import compile_source
from chcc.frontends.scala.reporting.presenter import ScalaPresenter


def lower(text: str, file: str) -> Program:
    lowering, warnings = compile_source(text, file)
    functions = tuple(
        (name, lowering.predicate_of(function))
        for function, name in lowering.names.items()
        if not function.inline
    )
    presenter = ScalaPresenter(text, file, lowering)
    return Program(
        lowering.module, presenter, lowering.exact, warnings, functions, code=lowering.code
    )
