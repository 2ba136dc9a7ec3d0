"""Classes and types."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple, TypeAlias

from chcc.ir.diagnostics import CompileError

Kind: TypeAlias = Literal["basic", "parameter", "abstract", "case", "plain", "object"]


class Class:
    """A type constructor: a class, a trait, an object, a basic type or a type parameter.

    Specialization makes *ground* classes, which have no parameters and name their `origin`.
    """

    def __init__(self, name: str, kind: Kind, library: bool = False) -> None:
        self.name = name
        self.kind = kind
        self.library = library
        self.qualifier = ""  # `Color.` for a case of the enum `Color`
        self.parameters: tuple[Class, ...] = ()
        self.variance = 0  # of a type parameter: 1 for `+T`, -1 for `-T`
        self.parents: list[Known] = []  # of a type parameter: its upper bound
        self.children: list[Class] = []
        self.fields: dict[str, Type] = {}
        self.marks: set[str] = set()  # see docs/scala-frontend.md
        self.error: CompileError | None = None  # why its values cannot be represented
        self.origin: Known | None = None

    @property
    def lineage(self) -> "list[Class]":
        """This class, then its ancestors, in Scala's linearization."""
        found: list[Class] = []
        for parent in self.parents:
            found[:0] = [each for each in parent.cls.lineage if each not in found]
        return [self, *found]

    @property
    def root(self) -> "Class":
        return self.parents[0].cls.root if self.parents else self

    @property
    def cases(self) -> "list[Class]":
        """The concrete classes at or below this one."""
        if self.kind in ("case", "plain", "object"):
            return [self]
        return list(dict.fromkeys(case for child in self.children for case in child.cases))

    @property
    def type(self) -> "Known":
        """The type of `this`."""
        return Known(self, tuple(map(Known, self.parameters)))

    @property
    def is_tuple(self) -> bool:
        return self.library and (self.name == "Unit" or self.name.startswith("Tuple"))

    def binding(self, args: "tuple[Type, ...]") -> "dict[Class, Type]":
        return dict(zip(self.parameters, args))

    def field_types(self, args: "tuple[Type, ...]" = ()) -> "list[Type]":
        binding = self.binding(args)
        return [substitute(field, binding) for field in self.fields.values()]


class Known(NamedTuple):
    cls: Class
    args: "tuple[Known | Unknown, ...]" = ()


class Guess(Known):
    """A type that holds a value, though Scala may give the value a narrower one."""

    __slots__ = ()


class Unknown:
    """A type that inference has yet to find. While it is `open`, its solution may still widen."""

    def __init__(self, is_open: bool = False) -> None:
        self.solution: Known | Unknown | None = None
        self.open = is_open


Type: TypeAlias = Known | Unknown


def _basic(name: str) -> Known:
    return Known(Class(name, "basic"))


BOOLEAN, NOTHING = _basic("Boolean"), _basic("Nothing")
BYTE, SHORT, CHAR, INT, LONG = map(_basic, ("Byte", "Short", "Char", "Int", "Long"))
BIGINT, NAT = _basic("BigInt"), _basic("Nat")
LENGTH = _basic("Int")  # of an array
COUNT = _basic("Int")  # a size in the standard library, which is taken never to overflow
FOREIGN = _basic("Any")  # of an `@extern` field
UNIT = Known(Class("Unit", "case", library=True))
FUNCTION = Class("=>", "basic")  # its arguments are those of the function, then the result

RANGES: Mapping[Type, tuple[int | None, int | None]] = {
    BYTE: (-(2**7), 2**7 - 1),
    SHORT: (-(2**15), 2**15 - 1),
    CHAR: (0, 2**16 - 1),
    INT: (-(2**31), 2**31 - 1),
    LONG: (-(2**63), 2**63 - 1),
    LENGTH: (0, 2**31 - 1),
    NAT: (0, None),
    COUNT: (None, None),
    BIGINT: (None, None),
}
BITS: Mapping[Type, int] = {BYTE: 8, SHORT: 16, CHAR: 16, INT: 32, LONG: 64}  # these wrap around


def resolve(type_: Type) -> Type:
    while isinstance(type_, Unknown) and type_.solution is not None:
        type_ = type_.solution
    return type_


def substitute(type_: Type, binding: Mapping[Class, Type]) -> Type:
    while isinstance(type_, Unknown):
        if type_.solution is None or type_.open:
            return type_
        type_ = type_.solution
    if not type_.args:
        return binding.get(type_.cls, type_)
    return type_._replace(args=tuple([substitute(arg, binding) for arg in type_.args]))


def settle(type_: Type) -> Known:
    """Close a type. What nothing constrains, such as the elements of a lone `Nil`, is `BigInt`."""
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        type_.solution = BIGINT
        return BIGINT
    return type_._replace(args=tuple(map(settle, type_.args))) if type_.args else type_


def ancestor(type_: Known, cls: Class) -> Known | None:
    """What a type is as an instance of `cls`, if it is one: `List[Int]` for `Cons[Int]`."""
    if type_.cls is cls:
        return type_
    for parent in type_.cls.parents:
        if found := ancestor(parent, cls):
            binding = type_.cls.binding(type_.args)
            return Known(cls, tuple(substitute(arg, binding) for arg in found.args))
    return None


def variances(type_: Known) -> list[int]:
    if type_.cls is FUNCTION:
        return [*[-1] * (len(type_.args) - 1), 1]
    return [parameter.variance for parameter in type_.cls.parameters]


def components(type_: Type) -> list[Type]:
    """A type and all the types written inside it."""
    type_ = resolve(type_)
    args = type_.args if isinstance(type_, Known) else ()
    return [type_, *(part for arg in args for part in components(arg))]


def contained_classes(type_: Type) -> Iterator[Class]:
    """The class of a type, and of all that its values may hold."""
    found = [part.cls for part in components(type_) if isinstance(part, Known)]
    for cls in found:
        yield cls
        held = (part for field in cls.fields.values() for part in components(field))
        inner = [*cls.children, *(part.cls for part in held if isinstance(part, Known))]
        found += [each for each in dict.fromkeys(inner) if each not in found]


def class_of(type_: Type | None) -> Class | None:
    type_ = type_ and resolve(type_)
    return type_.cls if isinstance(type_, Known) else None


def is_library(type_: Type | None, name: str) -> bool:
    """Whether a type is the library's class of this name, or a subclass of it."""
    cls = class_of(type_)
    return cls is not None and cls.library and cls.root.name == name


def is_table(type_: Type) -> bool:
    """Whether it is a set, a map or a bag: a value that is known by what each key looks up."""
    return isinstance(type_, Known) and "table" in type_.cls.root.marks


def show(type_: Type) -> str:
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        return "?"
    if type_.cls.origin:
        return show(type_.cls.origin)
    args = [show(arg) for arg in type_.args]
    if type_.cls is FUNCTION and args:
        plain = len(args) == 2 and not args[0].startswith("(") and "=>" not in args[0]
        return f"{args[0] if plain else '(' + ', '.join(args[:-1]) + ')'} => {args[-1]}"
    if not args:
        return type_.cls.name
    return f"({', '.join(args)})" if type_.cls.is_tuple else f"{type_.cls.name}[{', '.join(args)}]"
