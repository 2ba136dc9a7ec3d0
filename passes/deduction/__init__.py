"""Follows written proofs, and proves termination, by unfolding procedures for an SMT solver.

`unfolding` searches for the proof of one obligation, and `keys` tells it where to instantiate
quantifiers. `verifier` goes through a program's checks. `termination` proves descents, by the
measures that `ranking` synthesizes over `quantities`, and with the `lemmas` that it needs.
"""
