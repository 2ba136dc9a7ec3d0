"""Keeps memory management out of the way, in the processes that are chcc's own."""

import gc
import sys

_ALLOCATIONS = 500_000  # more than the imports and an input of a page or two need together
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # glibc's


def collect_rarely() -> None:
    """Terms are many and hold no cycles, so a collection finds next to nothing."""
    gc.set_threshold(_ALLOCATIONS, 3)


def keep_freed_memory() -> None:
    """For a process that starts many solvers: each would fault the last one's tables in again."""
    import ctypes

    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 16 << 20)
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)
