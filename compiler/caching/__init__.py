"""Keeps proofs between runs, under digests of what they are about.

Nothing here is trusted. What comes back is advice, which the kernels take as they would an engine's.
"""
