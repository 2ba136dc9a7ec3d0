"""How datatypes contain one another."""

from collections.abc import Iterable, Mapping

from chcc.ir.sorts import Constructor, Datatype, Sort


def field_sorts(datatype: Datatype) -> list[Sort]:
    return [field.sort for constructor in datatype.constructors for field in constructor.fields]


def field_graph(datatypes: Iterable[Datatype]) -> dict[Sort, list[Sort]]:
    """The sorts that each datatype's fields have, as a graph for `chcc.ir.callgraph`."""
    return {datatype.sort: field_sorts(datatype) for datatype in datatypes}


def needed_by(sorts: Iterable[Sort], declared: Mapping[Sort, Datatype]) -> dict[Sort, Datatype]:
    """The datatypes among `sorts`, and all that their values may contain."""
    found: dict[Sort, Datatype] = {}
    pending = list(sorts)
    for sort in pending:
        if sort in declared and sort not in found:
            found[sort] = declared[sort]
            pending += field_sorts(declared[sort])
    return found


def uninhabited(datatypes: Iterable[Datatype]) -> list[Sort]:
    """Those that have no finite value, in their order. Any other sort is taken to have one."""
    empty = {datatype.sort: datatype for datatype in datatypes}
    holders: dict[Sort, list[Sort]] = {}
    for holder, sorts in field_graph(empty.values()).items():
        for sort in dict.fromkeys(sorts):
            holders.setdefault(sort, []).append(holder)
    pending = list(empty)
    for sort in pending:
        cases = empty[sort].constructors if sort in empty else ()
        if any(all(field.sort not in empty for field in case.fields) for case in cases):
            del empty[sort]
            pending += holders.get(sort, ())
    return list(empty)


def children(constructor: Constructor, sort: Sort) -> int:
    """How many fields of a constructor are of the given sort."""
    return sum(field.sort == sort for field in constructor.fields)


def is_chain(datatype: Datatype) -> bool:
    """Whether one constructor ends a value, and the only other one has one recursive field."""
    return sorted(children(each, datatype.sort) for each in datatype.constructors) == [0, 1]


def is_list(datatype: Datatype) -> bool:
    return is_chain(datatype) and not all(each.fields for each in datatype.constructors)
