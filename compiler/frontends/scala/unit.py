"""A compilation unit: what the checker hands to the phases, and each phase to the next."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeAlias

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Expr, Function, Local, Site
from chcc.frontends.scala.places import Place, Source
from chcc.frontends.scala.types import Class, Known, Type
from chcc.ir.diagnostics import Note

LARGEST_TUPLE = 8


@dataclass
class Members:
    """The methods of a class that matter though no code calls them."""

    place: Place | None = None  # of the class, if the user wrote it
    invariants: list[Function] = field(default_factory=list)
    initializers: list[Function] = field(default_factory=list)  # its `val`s and `require`s
    laws: list[Function] = field(default_factory=list)
    helpers: dict[str, Function] = field(default_factory=dict)  # of a collection, by name


class Field(NamedTuple):
    cls: Class
    name: str

    def of(self, subject: Expr, type_: Known) -> core.Select:
        position = list(self.cls.fields).index(self.name)
        return core.Select(subject, self.cls, position, self.cls.field_types(type_.args)[position])


# For each concrete class, what implements a method in it: the winner, then what that overrides.
Implementations: TypeAlias = dict[Class, list[Function | Field]]


@dataclass
class Unit:
    """`roots` are the functions whose obligations become goals."""

    source: Source
    library_class: Callable[[str], Class]
    strict_arithmetic: bool = False
    roots: list[Function] = field(default_factory=list)
    copies: list[Function] = field(default_factory=list)  # further instances of generic roots
    appliers: list[Function] = field(default_factory=list)  # one for each function type
    members: dict[Class, Members] = field(default_factory=dict)
    implementations: dict[Function, Implementations] = field(default_factory=dict)
    # The `val`s that are set, in order, before a member of an object is first used.
    statics: dict[Function, tuple[Function, ...]] = field(default_factory=dict)
    laws: dict[Function, tuple[Site, ...]] = field(default_factory=dict)  # with their obligations
    warnings: list[Note] = field(default_factory=list)
    _numbers: Iterator[int] = field(default_factory=count)

    def local(self, name: str, type_: Type) -> Local:
        return Local("" if "$" in name else name, next(self._numbers), type_)

    @property
    def functions(self) -> list[Function]:
        """Every function that the roots may need."""
        kept = [*self.roots, *self.copies]
        for members in self.members.values():
            kept += (*members.invariants, *members.initializers, *members.laws)
            kept += members.helpers.values()
        for table in self.implementations.values():
            kept += (
                each for found in table.values() for each in found if isinstance(each, Function)
            )
        return traversal.reachable(kept)

    def pack(self, items: Sequence[Expr]) -> Expr:
        """The items as one value: one item is itself, and very many are nested."""
        if len(items) < 2:
            return items[0] if items else core.NOTHING
        if len(items) > LARGEST_TUPLE:
            items = [*items[: LARGEST_TUPLE - 1], self.pack(items[LARGEST_TUPLE - 1 :])]
        cls = self.library_class(f"Tuple{len(items)}")
        return core.New(cls, (*items,), Known(cls, (*(item.type for item in items),)))

    def unpack(self, locals_: Sequence[Local], value: Expr, body: Expr) -> Expr:
        """Bind the items that `pack` made one value."""
        if len(locals_) < 2:
            return core.let(locals_[0] if locals_ else None, value, body)

        def pattern(packed: Expr) -> core.Pattern:
            if isinstance(packed, Local):
                return core.Pattern(packed)
            assert isinstance(packed, core.New)
            return core.Pattern(None, packed.cls, (*map(pattern, packed.args),))

        case = core.Case(pattern(self.pack(locals_)), core.TRUE, body)
        return core.Match(value, (case,), body.type)
