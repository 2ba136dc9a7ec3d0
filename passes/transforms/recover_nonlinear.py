"""The `recover-nonlinear` pass: as `recover`, with products and divisions too.

false :- times(N, M, P), P < N.   ==>   false :- N >= 0, P = N * M, P < N.
"""

from functools import partial

from chcc.passes.manager import Pass
from chcc.passes.recovery import recover

PASS = Pass(
    "recover-nonlinear",
    "as `recover`, with products and divisions too",
    partial(recover, nonlinear=True),
)
