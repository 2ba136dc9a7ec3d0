"""Finds inductive invariants of integer clauses, guided by runs of the program.

A `relation` has points from the `fuzzer` and its `observations`, and candidates in its `vocabulary`
from the domains `affine` and `cubes`. The `learner` checks each clause's `obligation`. `injection`
and `specialize` write the result into the clauses.
"""
