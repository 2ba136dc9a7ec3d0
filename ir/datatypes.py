"""How datatypes contain one another."""

from collections.abc import Iterable, Mapping

from chcc.ir.sorts import Constructor, Datatype, Sort, leaves
from chcc.ir.strings import STRING


def field_sorts(datatype: Datatype) -> list[Sort]:
    return [field.sort for constructor in datatype.constructors for field in constructor.fields]


def field_graph(datatypes: Iterable[Datatype]) -> dict[Sort, list[Sort]]:
    """What each datatype's fields hold, in arrays too, as a graph for `chcc.ir.callgraph`."""
    return {d.sort: [leaf for sort in field_sorts(d) for leaf in leaves(sort)] for d in datatypes}


def held_by(sorts: Iterable[Sort], declared: Mapping[Sort, Datatype]) -> dict[Sort, None]:
    """The sorts, and those of all that their values may contain."""
    found: dict[Sort, None] = {}
    pending = list(sorts)
    for sort in pending:
        if sort not in found:
            found[sort] = None
            pending += field_sorts(declared[sort]) if sort in declared else sort.parts
    return found


def needed_by(sorts: Iterable[Sort], declared: Mapping[Sort, Datatype]) -> dict[Sort, Datatype]:
    """The datatypes among `sorts`, and all that their values may contain."""
    return {sort: declared[sort] for sort in held_by(sorts, declared) if sort in declared}


def is_recursive(sort: Sort, declared: Mapping[Sort, Datatype]) -> bool:
    return sort in declared and sort in held_by(field_sorts(declared[sort]), declared)


def holding_themselves_in_arrays(
    sorts: Iterable[Sort], declared: Mapping[Sort, Datatype]
) -> list[Sort]:
    """Values of these would have no size to induct on, so the IR has none."""
    arrays = {sort: [part for part in field_sorts(declared[sort]) if part.parts] for sort in sorts}
    return [sort for sort, held in arrays.items() if held and sort in held_by(held, declared)]


def is_canonical(sort: Sort, declared: Mapping[Sort, Datatype]) -> bool:
    """Whether the arrays in its values have infinitely many indices, and so one form each."""
    arrays = (part for part in held_by([sort], declared) if part.parts)
    return all(_is_infinite(array.parts[0], declared) for array in arrays)


def _is_infinite(sort: Sort, declared: Mapping[Sort, Datatype]) -> bool:
    """It errs towards `False`."""
    seen, pending = set(), [sort]
    for part in pending:
        if part not in seen:
            seen.add(part)
            if part.kind == "int" and None in (part.low, part.high):
                return True
            if part == STRING or is_recursive(part, declared):
                return True
            pending += field_sorts(declared[part]) if part in declared else part.parts[1:]
    return False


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
