"""The IR's sort for each Scala type."""

from chcc.frontends.scala import types
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.specializing.conformance import contained_types
from chcc.frontends.scala.types import Class, Known, Type, show, widen
from chcc.ir.datatypes import uninhabited
from chcc.ir.names import NameSupply
from chcc.ir.sorts import (
    BOOL,
    INT,
    INT32,
    NAT,
    Constructor,
    Datatype,
    Field,
    Sort,
    data_sort,
    int_sort,
)

_BASIC: dict[Type, Sort] = {
    types.BOOLEAN: BOOL,
    types.BIGINT: INT,
    types.NAT: NAT,
    types.INT: INT32,
    types.LONG: int_sort(-(2**63), 2**63 - 1),
}


def field_types(type_: Type, cls: Class) -> list[Type]:
    assert isinstance(type_, Known)
    return [widen(field) for field in cls.field_types(type_.args)]


def flat_types(type_: Type) -> list[Type]:
    """Predicates take the components of a tuple one by one."""
    if isinstance(type_, Known) and type_.cls.is_tuple:
        return [part for arg in type_.args for part in flat_types(arg)]
    return [type_]


class Sorts:
    def __init__(self, place: Place) -> None:
        self.place = place  # the code being lowered, which gets the blame for errors
        self.datatypes: dict[Sort, Datatype] = {}
        self.types: dict[Sort, Type] = {sort: type_ for type_, sort in _BASIC.items()}
        self.cases: dict[Sort, dict[Class, str]] = {}  # with their constructors' names
        self._sorts = dict(_BASIC)
        self._names = NameSupply(tuple(sort.name for sort in _BASIC.values()))

    def of(self, type_: Type) -> Sort:
        if type_ not in self._sorts:
            self._declare(type_)
        return self._sorts[type_]

    def _declare(self, root: Type) -> None:
        contained = dict.fromkeys(map(widen, contained_types(root, self.place)))
        new = [each for each in contained if isinstance(each, Known) and each not in self._sorts]
        for type_ in new:
            data = bool(type_.cls.cases)
            self._sorts[type_] = data_sort(self._names.fresh(show(type_))) if data else INT
        new = [type_ for type_ in new if type_.cls.cases]
        for type_ in new:
            sort, names = self._sorts[type_], NameSupply()
            self.types[sort] = type_
            self.cases[sort] = {cls: names.fresh(cls.name.lstrip("$")) for cls in type_.cls.cases}
            constructors = [
                Constructor(
                    name, tuple(map(Field, cls.fields, map(self.of, field_types(type_, cls))))
                )
                for cls, name in self.cases[sort].items()
            ]
            self.datatypes[sort] = Datatype(sort, tuple(constructors))
        if empty := uninhabited(self.datatypes[self._sorts[type_]] for type_ in new):
            raise unsupported(f"`{empty[0].name}`, which has no finite value,", self.place)
