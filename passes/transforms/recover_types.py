"""The `recover-types` pass: lift encoded naturals, Booleans and tuples.

type peano = z | s(peano).  p(s(N)) :- p(N).   ==>   p(M) :- M = N + 1, p(N).
"""

from chcc.passes.manager import Pass
from chcc.passes.recovery import recover_types

PASS = Pass("recover-types", "lift encoded naturals, Booleans and tuples", recover_types)
