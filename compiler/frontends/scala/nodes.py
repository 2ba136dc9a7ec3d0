"""The base class of tree nodes: a named tuple, which is far quicker to define than a dataclass.

Type checkers see a frozen dataclass instead. They compare tuples by structure, which takes
minutes for a recursive union of many.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Self, dataclass_transform

if TYPE_CHECKING:

    @dataclass_transform(frozen_default=True)
    class Node:
        def _replace(self, **changes: object) -> Self: ...
        def __iter__(self) -> Iterator[Any]: ...

else:
    Node = NamedTuple
