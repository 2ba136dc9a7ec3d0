"""The `recover-equality` pass: replace predicates that spell out (dis)equality.

false :- p(X, Y), differ(X, Y).   ==>   false :- p(X, Y), X != Y.
"""

from chcc.passes.manager import Pass
from chcc.passes.recovery import recover_equality

PASS = Pass("recover-equality", "replace predicates that spell out (dis)equality", recover_equality)
