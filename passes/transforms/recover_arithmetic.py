"""The `recover-arithmetic` pass: replace integer predicates by closed forms.

false :- plus(X, Y, Z), Z < X.   ==>   false :- X >= 0, Z = X + Y, Z < X.
"""

from chcc.passes.manager import Pass
from chcc.passes.recovery import recover_arithmetic

PASS = Pass("recover-arithmetic", "replace integer predicates by closed forms", recover_arithmetic)
