"""Sorts and datatypes."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

if TYPE_CHECKING:
    _Parts: TypeAlias = tuple["Sort", ...]
else:  # typeguard would try to resolve the name, and fail, for each sort that it checks
    _Parts = tuple


class Sort(NamedTuple):
    """A non-empty set of values.

    An integer sort may have bounds, which every variable and field of that sort obeys.
    An opaque sort (a real, a bit-vector) is named by its SMT-LIB text and left to the solver.
    """

    name: str
    kind: Literal["bool", "int", "data", "opaque", "array"]
    low: int | None = None
    high: int | None = None
    parts: _Parts = ()  # of an array: the sorts of its indices and of its elements

    def contains(self, number: int) -> bool:
        return self.includes(Sort("", "int", number, number))

    def includes(self, other: "Sort") -> bool:
        """Whether every value of `other` is a value of this sort."""
        if self.kind != "int" or other.kind != "int":
            return self == other
        return (self.low is None or (other.low is not None and self.low <= other.low)) and (
            self.high is None or (other.high is not None and other.high <= self.high)
        )


BOOL = Sort("bool", "bool")
INT = Sort("int", "int")
NAT = Sort("nat", "int", 0)
INT32 = Sort("int32", "int", -(2**31), 2**31 - 1)
_NAMED_RANGES = {(sort.low, sort.high): sort for sort in (INT, NAT, INT32)}


def int_sort(low: int | None, high: int | None) -> Sort:
    """The integers from `low` to `high`, both included; `None` is no bound."""
    name = f"int[{'' if low is None else low}..{'' if high is None else high}]"
    return _NAMED_RANGES.get((low, high), Sort(name, "int", low, high))


def data_sort(name: str) -> Sort:
    return Sort(name, "data")


def opaque_sort(smtlib: str) -> Sort:
    return Sort(smtlib, "opaque")


def array_sort(index: Sort, element: Sort) -> Sort:
    return Sort(f"array<{index.name}, {element.name}>", "array", parts=(index, element))


def stored_sort(smtlib: str) -> Sort:
    """An opaque sort from a file. Version 1 of the formats has arrays among those."""
    sorts: list[Sort] = []
    for token in reversed(re.findall(r"\(Array |\([^()]*\)|[^ ()]+", smtlib)):
        if token == "(Array " and len(sorts) > 1:
            sorts.append(array_sort(sorts.pop(), sorts.pop()))
        else:
            sorts.append({"Int": INT, "Bool": BOOL}.get(token) or opaque_sort(token))
    is_array = len(sorts) == 1 and sorts[0].parts and theory_name(sorts[0]) == smtlib
    return sorts[0] if is_array else opaque_sort(smtlib)


def theory_name(sort: Sort, datatypes: Mapping[Sort, str] | None = None) -> str:
    """How SMT-LIB writes a sort, given how it writes the datatypes in it."""
    if sort.parts:
        return f"(Array {' '.join([theory_name(part, datatypes) for part in sort.parts])})"
    if sort.kind == "data" and datatypes is not None:
        return datatypes[sort]
    return sort.kind.capitalize() if sort.kind in ("int", "bool") else sort.name


def leaves(sort: Sort) -> list[Sort]:
    """The sort itself or, for an array, the sorts that it is made of and that are no arrays."""
    return [leaf for part in sort.parts for leaf in leaves(part)] if sort.parts else [sort]


class Field(NamedTuple):
    name: str
    sort: Sort


class Constructor(NamedTuple):
    """Its name is unique in its datatype only: two instances of `list` both have a `cons`."""

    name: str
    fields: tuple[Field, ...] = ()


class Datatype(NamedTuple):
    """A monomorphic algebraic datatype, with at least one finite value."""

    sort: Sort
    constructors: tuple[Constructor, ...]

    def constructor(self, name: str) -> Constructor:
        for constructor in self.constructors:
            if constructor.name == name:
                return constructor
        raise KeyError(name)
