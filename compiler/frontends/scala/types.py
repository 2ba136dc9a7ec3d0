"""Types, and their unification.

A hierarchy is one datatype. Unification therefore ignores which class of it a type names;
`is_subtype` then tells whether a value needs a check to pass as the expected class.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal["basic", "parameter", "abstract", "case", "object"]


class Class:
    """A type constructor. Every class of a hierarchy has the `parameters` of its root."""

    def __init__(self, name: str, kind: Kind, library: bool = False) -> None:
        self.name = name
        self.kind = kind
        self.library = library
        self.qualifier = ""  # `Color.` for a case of the enum `Color`
        self.parameters: tuple[Class, ...] = ()
        self.parent: Class | None = None
        self.children: list[Class] = []
        self.fields: dict[str, Type] = {}

    @property
    def lineage(self) -> "list[Class]":
        """This class, then its ancestors."""
        return [self, *self.parent.lineage] if self.parent else [self]

    @property
    def root(self) -> "Class":
        return self.parent.root if self.parent else self

    @property
    def cases(self) -> "list[Class]":
        """The concrete classes at or below this one."""
        if self.kind in ("case", "object"):
            return [self]
        return [case for child in self.children for case in child.cases]

    @property
    def is_tuple(self) -> bool:
        return self.library and (self.name == "Unit" or self.name.startswith("Tuple"))

    def field_types(self, args: "tuple[Type, ...]") -> "list[Type]":
        binding = dict(zip(self.parameters, args))
        return [substitute(field, binding) for field in self.fields.values()]


class Known(NamedTuple):
    cls: Class
    args: "tuple[Known | Unknown, ...]" = ()


class Unknown:
    """A type that inference has yet to find."""

    def __init__(self) -> None:
        self.solution: Known | Unknown | None = None


Type: TypeAlias = Known | Unknown

BOOLEAN = Known(Class("Boolean", "basic"))
BIGINT = Known(Class("BigInt", "basic"))
NAT = Known(Class("Nat", "basic"))
INT = Known(Class("Int", "basic"))
LONG = Known(Class("Long", "basic"))
UNIT = Known(Class("Unit", "case", library=True))
FUNCTION = Class("=>", "basic")
NUMBERS = (INT, LONG, NAT, BIGINT)
BITS: Mapping[Type, int] = {INT: 32, LONG: 64}


def resolve(type_: Type) -> Type:
    while isinstance(type_, Unknown) and type_.solution is not None:
        type_ = type_.solution
    return type_


def substitute(type_: Type, binding: Mapping[Class, Type]) -> Type:
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        return type_
    if not type_.args:
        return binding.get(type_.cls, type_)
    return Known(type_.cls, tuple(substitute(arg, binding) for arg in type_.args))


def settle(type_: Type) -> Known:
    """Close a type. What nothing constrains, such as the elements of a lone `Nil`, is `BigInt`."""
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        type_.solution = BIGINT
        return BIGINT
    return Known(type_.cls, tuple(map(settle, type_.args))) if type_.args else type_


def widen(type_: Type) -> Type:
    """Replace every class by the root of its hierarchy."""
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        return type_
    return Known(type_.cls.root, tuple(map(widen, type_.args)))


def components(type_: Type) -> list[Type]:
    """A type and all the types written inside it."""
    type_ = resolve(type_)
    args = type_.args if isinstance(type_, Known) else ()
    return [type_, *(part for arg in args for part in components(arg))]


def is_set(type_: Type) -> bool:
    return isinstance(type_, Known) and type_.cls.library and type_.cls.root.name == "Set"


def unify(left: Type, right: Type) -> bool:
    """Make two types equal up to subclasses, or else change nothing."""
    solved: list[Unknown] = []
    pending = [(left, right)]
    while pending:
        left, right = map(resolve, pending.pop())
        if left is right:
            continue
        if isinstance(right, Unknown):
            left, right = right, left
        if isinstance(left, Unknown):
            if left in components(right):
                break
            left.solution = right
            solved.append(left)
        elif isinstance(right, Known):
            if left.cls.root is not right.cls.root or len(left.args) != len(right.args):
                break
            pending += zip(left.args, right.args)
    else:
        return True
    for unknown in solved:
        unknown.solution = None
    return False


def is_subtype(lower: Type, upper: Type) -> bool:
    """Compare unified types. Data is immutable, so every class is covariant."""
    lower, upper = resolve(lower), resolve(upper)
    if isinstance(lower, Unknown) or isinstance(upper, Unknown):
        return lower is upper
    covered = upper.cls in lower.cls.lineage or upper.cls.cases == lower.cls.cases != []
    return covered and all(map(is_subtype, lower.args, upper.args))


def join(left: Type, right: Type) -> Type:
    """The least common supertype of unified types."""
    left, right = resolve(left), resolve(right)
    if isinstance(left, Unknown) or isinstance(right, Unknown):
        return left
    ancestor = next(cls for cls in left.cls.lineage if cls in right.cls.lineage)
    return Known(ancestor, tuple(map(join, left.args, right.args)))


def show(type_: Type) -> str:
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        return "?"
    args = [show(arg) for arg in type_.args]
    if type_.cls is FUNCTION:
        return f"({', '.join(args[:-1])}) => {args[-1]}"
    if not args:
        return type_.cls.name
    return f"({', '.join(args)})" if type_.cls.is_tuple else f"{type_.cls.name}[{', '.join(args)}]"
