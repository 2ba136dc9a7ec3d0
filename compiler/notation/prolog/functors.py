"""The names of predicates and constructors."""

from typing import NamedTuple

NIL = "[]"
LIST = "[|]"
ZERO = "$zero"  # `0` as a constructor, as in `s(s(0))`


class Functor(NamedTuple):
    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"
