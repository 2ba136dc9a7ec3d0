"""Follows written proofs, and proves termination, by unfolding procedures for an SMT solver.

`unfolding` searches for the proof of one obligation. It is steered by `prices`, by what it reads in
the solver's `models`, and by the `keys` at which quantifiers apply. `verifier` goes through a
program's checks, and `explanation` shows one that is stuck. `termination` proves descents, by the
measures that `ranking` synthesizes over `quantities`, and with the `lemmas` that those need.
"""
