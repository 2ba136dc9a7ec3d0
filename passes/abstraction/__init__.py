"""Catamorphic abstraction: replace each datatype value by what some catamorphisms say of it.

The catamorphisms: `catamorphisms` recognizes them, and `normal_form` rewrites them through
`observers` and `decompose`, as equations of an `algebra`. `templates` has those that a program lacks,
and `refinement` picks from it, by the `types` of the integers.

The derivation: `slicing` groups the goals, and `definitions` states what the passes `unfold` and
`fold` work on, with the help of `evaluation`, `parameters` and `stages`.

The search: a `trial` is one abstraction with its invariants, and `search` orders the trials. The
compiler's pass `discover` runs them on an `subproblem`. The portfolio's `strategy` runs them for
good, adds a `witness` where lists must be equal, and ends with an `explanation`.
"""
