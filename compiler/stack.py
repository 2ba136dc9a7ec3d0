"""Room for deep recursion: terms and values nest as deeply as the input does."""

import resource
import sys

# Linux leaves at least 128 MB free below the main thread's stack, whatever its limit at start.
_STACK_BYTES = 120 << 20
_BYTES_PER_CALL = 1000


def deepen_stack() -> None:
    """Raise this process's limits on recursion and on numerals. Call it on the main thread."""
    size, hard = resource.getrlimit(resource.RLIMIT_STACK)
    if size == resource.RLIM_INFINITY:
        size = _STACK_BYTES
    elif sys.platform == "linux" and size < _STACK_BYTES:
        size = _STACK_BYTES if hard == resource.RLIM_INFINITY else min(hard, _STACK_BYTES)
        resource.setrlimit(resource.RLIMIT_STACK, (size, hard))
    sys.setrecursionlimit(max(sys.getrecursionlimit(), size // _BYTES_PER_CALL))
    sys.set_int_max_str_digits(0)
