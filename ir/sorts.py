"""Sorts and datatypes."""

from typing import Literal, NamedTuple


class Sort(NamedTuple):
    """A non-empty set of values.

    An integer sort may have bounds, which every variable and field of that sort obeys.
    An opaque sort (a real, an array) is named by its SMT-LIB text and left to the solver.
    """

    name: str
    kind: Literal["bool", "int", "data", "opaque"]
    low: int | None = None
    high: int | None = None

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
