"""Catamorphic abstraction: replace each datatype value by what some catamorphisms say of it.

`reading` and `decompose` bring catamorphisms into normal form. `slicing` groups the goals, and
`definitions` states what the passes unfold and fold, helped by `parameters` and `stages`.

`cegar` is the search, which a compile runs on a `subproblem`. Each `iteration` abstracts a slice
and goes on to `learning`. If that fails, `refinement` adds `templates`, or a `witness` where lists
must be equal. If not, `explanation` reads the invariants back.
"""
