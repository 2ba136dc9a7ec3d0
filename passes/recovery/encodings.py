"""Lifts the datatypes that are only numbers, truth values or rows of arguments.

    len([], z).  len([_|T], s(N)) :- len(T, N).   ==>   len([], 0).  len([_|T], N+1) :- len(T, N).

Each new sort is isomorphic to the old one, so nothing is lost, except with a union in an array.
"""

from collections.abc import Mapping

from chcc.ir.callgraph import components
from chcc.ir.datatypes import field_graph, held_by, is_recursive
from chcc.ir.sorts import BOOL, INT, Datatype, Sort
from chcc.passes.kernel.retype import encoded_sort, is_union
from chcc.passes.kernel.steps import Retype
from chcc.passes.workspace import Workspace

_WIDEST = 16  # arguments that one tuple may turn into; nested pairs double them at each level
_WIDEST_RECORD = 512  # where nothing is recursive, and so no search is slowed by them


def lift_datatypes(workspace: Workspace) -> None:
    """Lift successor types to naturals, enumerations to Booleans or ranges, and spread tuples."""
    datatypes = workspace.theory.datatypes
    module = workspace.kernel.module()
    arrays = [sort for sort in module.sorts if sort.parts]
    in_arrays = held_by(arrays, datatypes)  # they hold no bounded integers
    sorts = [
        sort
        for sort, datatype in datatypes.items()
        if (basic := encoded_sort(datatype)) and (basic == BOOL or sort not in in_arrays)
    ]
    sorts += _narrow_tuples(datatypes)
    unions = [] if module.unknowns or module.axioms else _unions(arrays, sorts, datatypes)
    if sorts or unions:
        workspace.apply(Retype(tuple(sorts), tuple(unions)), exact=True)
        workspace.exact &= not unions
        workspace.counters["types-recovered"] += len(sorts) + len(unions)


def _unions(
    arrays: list[Sort], lifted: list[Sort], datatypes: Mapping[Sort, Datatype]
) -> list[Sort]:
    """Those in the elements of arrays, where no catamorphism would reach them."""
    indices = held_by((array.parts[0] for array in arrays), datatypes)
    elements = held_by(arrays, datatypes)
    widths: dict[Sort, int] = {INT: 1, BOOL: 1}  # at most, of the sorts that become plain rows
    for sort, *_ in components(field_graph(datatypes[s] for s in elements if s in datatypes)):
        cases = (
            [widths.get(f.sort, _WIDEST_RECORD) for f in c.fields]
            for c in datatypes[sort].constructors
        )
        fits = sort in lifted or (sort not in indices and is_union(sort, datatypes))
        if fits and (width := 1 + sum(map(sum, cases))) < _WIDEST_RECORD:
            widths[sort] = width
    return [sort for sort in widths if sort.kind == "data" and sort not in lifted]


def _narrow_tuples(datatypes: Mapping[Sort, Datatype]) -> list[Sort]:
    fields = {
        sort: [field.sort for field in constructors[0].fields]
        for sort, constructors in datatypes.values()
        if len(constructors) == 1
    }
    widths: dict[Sort, int] = {}

    def width_of(sort: Sort) -> int:
        return width_of(sort.parts[1]) if sort.parts else widths.get(sort, 1)

    graph = field_graph(datatypes[sort] for sort in fields)
    is_flat = not any(is_recursive(sort, datatypes) for sort in datatypes)
    for (sort,) in components(graph):  # a cycle of tuples would have no finite value
        if (width := sum(map(width_of, fields[sort]))) <= (_WIDEST_RECORD if is_flat else _WIDEST):
            widths[sort] = width
    return list(widths)
