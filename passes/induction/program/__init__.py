"""The program as the prover sees it.

`functions` describes each predicate in its mode, `helpers` adds `size` and `concat`, and
`expressions` are nested terms over all of these. `liftings` and `thresholds` are further helpers,
which are defined only for the goals that may need them.
"""
