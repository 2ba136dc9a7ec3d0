"""The frontend for Scala with Stainless's contracts.

Its stages are `parsing`, `checking`, the `phases` and `lowering`; `reporting` is the way back.
"""

from chcc.frontends.program import Program, Settings
from chcc.frontends.scala.pipeline import compile_source
from chcc.frontends.scala.reporting.presenter import ScalaPresenter


def lower(text: str, file: str, settings: Settings = Settings()) -> Program:
    lowering, warnings, skipped, needed = compile_source(text, file, settings)
    return Program(
        lowering.module,
        ScalaPresenter(text, file, settings, lowering),
        lowering.exact and not any(each.obligations for each in skipped),
        warnings,
        lowering.functions,
        code=lowering.code,
        skipped=skipped,
        remarks=lowering.remarks,
        settings=needed,
    )
