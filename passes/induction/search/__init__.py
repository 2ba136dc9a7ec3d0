"""One attempt at one proof, with the lemmas at hand.

`search` explores a tree, each node of which is a `subgoal`. It evaluates one by `reduction`, adds
the lemmas that `matching` finds, and asks the `smt_cache` whether the result is absurd. If not, it
goes on with the best of the `splits`. All along, `facts` answers the easy questions about integers
without a solver, and one of the `efforts` sets the limits.

`lemmas` compiles each statement once, from its `dataflow` to the `triggers` that matching follows.
"""
