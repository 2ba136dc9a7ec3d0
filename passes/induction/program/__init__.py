"""The program as the prover sees it.

`functions` describes each predicate in its mode, with guards that `projection` has rid of local
variables. `helpers` adds `size` and `concat`. `expressions` are nested terms over all of these.
"""
