"""The frontend for first-order Pure Scala with Stainless's contracts.

text -> syntax -> generic core -> specialized core -> obligations -> paths -> clauses
   parser     checker      specialize                        execution   lowering
"""

from chcc.frontends.program import Program
from chcc.frontends.scala.pipeline import compile_source
from chcc.frontends.scala.presenter import ScalaPresenter


def lower(text: str, file: str) -> Program:
    lowering, warnings = compile_source(text, file)
    functions = tuple(
        (n, lowering.predicate_of(f)) for f, n in lowering.names.items() if not f.inline
    )
    presenter = ScalaPresenter(text, file, lowering)
    return Program(lowering.module, presenter, lowering.exact, warnings, functions)
