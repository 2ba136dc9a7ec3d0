"""The trusted core: every change to the clauses is a step that it checks and records.

`steps` is its language, and `kernel` takes them. `rules` rewrite one `body`, and `progress` checks
that their uses descend. `functions` and `models` add to what is known, the `theory`. `program`,
`retype` and `narrow` change the program itself. `wellformed` checks what a step brings along.
`smt` and `smt_sessions` are the one door to SMT solvers.
"""
