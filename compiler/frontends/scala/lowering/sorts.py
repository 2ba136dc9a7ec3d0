"""The IR's sort for each Scala type."""

from chcc.frontends.scala import types
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.types import Class, Known, Type, show
from chcc.ir.datatypes import uninhabited
from chcc.ir.names import NameSupply
from chcc.ir.sorts import (
    BOOL,
    INT,
    Constructor,
    Datatype,
    Field,
    Sort,
    data_sort,
    int_sort,
)

_BASIC: dict[Type, Sort] = {
    types.BOOLEAN: BOOL,
    **{type_: int_sort(*bounds) for type_, bounds in types.RANGES.items() if type_ != types.COUNT},
}


def flat_types(type_: Type) -> list[Type]:
    """Predicates take the components of a tuple one by one."""
    if isinstance(type_, Known) and type_.cls.is_tuple:
        return [part for field in type_.cls.field_types() for part in flat_types(field)]
    return [type_]


def contained_types(type_: Type) -> list[Known]:
    """A ground type, and the types of all that its values may contain."""
    found: dict[Known, None] = {}
    pending = [type_]
    while pending:
        type_ = pending.pop()
        if isinstance(type_, Known) and type_ not in found:
            found[type_] = None
            pending += [field for case in type_.cls.cases for field in case.field_types()]
    return list(found)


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
        new = [each for each in contained_types(root) if each not in self._sorts]
        for type_ in new:
            data = bool(type_.cls.cases)
            self._sorts[type_] = data_sort(self._names.fresh(show(type_))) if data else INT
        new = [type_ for type_ in new if type_.cls.cases]
        for type_ in new:
            sort, names = self._sorts[type_], NameSupply()
            self.types[sort] = type_
            self.cases[sort] = {cls: names.fresh(cls.name.lstrip("$")) for cls in type_.cls.cases}
            constructors = [
                Constructor(name, tuple(map(Field, _names(cls), map(self.of, cls.field_types()))))
                for cls, name in self.cases[sort].items()
            ]
            self.datatypes[sort] = Datatype(sort, tuple(constructors))
        if empty := uninhabited(self.datatypes[self._sorts[type_]] for type_ in new):
            raise unsupported(f"`{empty[0].name}`, which has no finite value,", self.place)


def _names(cls: Class) -> list[str]:
    names = NameSupply()
    return [names.fresh(each.lstrip("$").partition("$")[0] or "captured") for each in cls.fields]
