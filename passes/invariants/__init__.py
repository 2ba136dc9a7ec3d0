"""Finds inductive invariants of integer clauses, guided by runs of the program.

`setup` gives each definition a `relation`: `points` with their `observations`, and guesses in its
`vocabulary` from the domains `affine` and `cubes`. The `learner` checks each clause's `obligation`.
`injection` has the passes, which start from a trial's `hints` and `specialize` what is solved.
"""
