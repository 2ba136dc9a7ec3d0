"""What a name may stand for."""

from typing import NamedTuple

from chcc.frontends.scala.core import Local
from chcc.frontends.scala.types import Class, Type


class Variable(NamedTuple):
    """A `var`."""

    local: Local


class ByName(NamedTuple):
    """A by-name parameter: a function without arguments, which each use calls."""

    local: Local


class Later(NamedTuple):
    """A `val` that its block defines further on, and that already hides its namesakes."""

    name: str


class Constructor(NamedTuple):
    cls: Class


class MemberOf(NamedTuple):
    """A member of a class, named alone: of `value`, or else of `this` or of the object `cls`."""

    cls: Class
    name: str
    value: Local | None = None


class Intrinsic(NamedTuple):
    """A library function that the checker itself implements."""

    name: str


class Generic(NamedTuple):
    """A class or an alias: the type that it means, over the parameters that it is written with."""

    parameters: tuple[Class, ...]
    type: Type


class Unavailable(NamedTuple):
    """Something that exists in Scala, but not for chcc."""

    message: str
