"""Takes the parts of a body in an order in which their inputs are known."""

from collections.abc import Callable, Iterable
from typing import TypeVar

_Part = TypeVar("_Part")


def in_flow_order(parts: Iterable[_Part], take: Callable[[_Part], bool]) -> bool:
    """Offer each part until `take` accepts it. Returns whether it accepted them all."""
    pending = list(parts)
    while pending:
        refused = [part for part in pending if not take(part)]
        if len(refused) == len(pending):
            return False
        pending = refused
    return True
