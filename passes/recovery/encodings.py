"""Lifts the datatypes that are only numbers, truth values or rows of arguments.

    len([], z).  len([_|T], s(N)) :- len(T, N).   ==>   len([], 0).  len([_|T], N+1) :- len(T, N).

Each new sort is isomorphic to the old one, so nothing is lost.
"""

from collections.abc import Mapping

from chcc.ir.callgraph import components
from chcc.ir.datatypes import field_graph, held_by, is_recursive
from chcc.ir.sorts import BOOL, Datatype, Sort
from chcc.passes.kernel.retype import encoded_sort
from chcc.passes.kernel.steps import Retype
from chcc.passes.workspace import Workspace

_WIDEST = 16  # arguments that one tuple may turn into; nested pairs double them at each level
_WIDEST_RECORD = 512  # where nothing is recursive, and so no search is slowed by them


def lift_datatypes(workspace: Workspace) -> None:
    """Lift successor types to naturals, enumerations to Booleans or ranges, and spread tuples."""
    datatypes = workspace.theory.datatypes
    arrays = (sort for sort in workspace.kernel.module().sorts if sort.parts)
    in_arrays = held_by(arrays, datatypes)  # they hold no bounded integers
    sorts = [
        sort
        for sort, datatype in datatypes.items()
        if (basic := encoded_sort(datatype)) and (basic == BOOL or sort not in in_arrays)
    ]
    if sorts := sorts + _narrow_tuples(datatypes):
        workspace.apply(Retype(tuple(sorts)), exact=True)
        workspace.counters["types-recovered"] += len(sorts)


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
