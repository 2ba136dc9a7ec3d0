"""Reads a proof backwards, to a model of the clauses that it started from.

Nothing here is trusted: the result is a candidate, which its user checks.
"""

from chcc.passes.models.formulas import Model, NoModel
from chcc.passes.models.translation import model_of

__all__ = ["Model", "NoModel", "model_of"]
