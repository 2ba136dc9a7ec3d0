"""The `inline` pass: inline helpers that are not recursive.

twice(L, 2 * N) :- size(L, N).  false :- twice(_, 1).   ==>   false :- size(_, N), 2 * N = 1.
"""

from chcc.passes.manager import Pass
from chcc.passes.recovery import inline

PASS = Pass("inline", "inline helpers that are not recursive", inline)
