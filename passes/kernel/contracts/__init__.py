"""The trusted core for procedures: it checks written proofs, and proofs of termination.

`steps` is its language. A `frame` runs one procedure on symbolic inputs, with its terms in a
`graph`, and the `kernel` records the `claims` that frames conclude about a program's `outline`.
`norms` are the sizes of data, `relations` reads clauses as procedures, and `loops` runs them.
"""
