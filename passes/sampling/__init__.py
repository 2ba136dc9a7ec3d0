"""Running clauses on concrete values. Nothing here is trusted: it only guides searches.

`bodies` numbers a clause's variables. `modes` picks each predicate's inputs, by their `flow` and
`coverage`. `schedule` orders a body, `codegen` prints it as Python, and `runner` and `queries` run
that. `samples` is the way in: it draws inputs from a `corpus` of `values`.
"""
