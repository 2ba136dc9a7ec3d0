"""Keeps Python's cycle collector out of the way, in the processes that are chcc's own."""

import gc

_ALLOCATIONS = 500_000  # more than the imports and an input of a page or two need together


def collect_rarely() -> None:
    """Terms are many and hold no cycles, so a collection finds next to nothing."""
    gc.set_threshold(_ALLOCATIONS, 3)
