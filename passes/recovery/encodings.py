"""Lifts the datatypes that are only numbers, truth values or rows of arguments.

    len([], z).  len([_|T], s(N)) :- len(T, N).   ==>   len([], 0).  len([_|T], N+1) :- len(T, N).

Each new sort is isomorphic to the old one, so nothing is lost.
"""

from collections.abc import Mapping

from chcc.ir.callgraph import components
from chcc.ir.sorts import Datatype, Sort
from chcc.passes.kernel.retype import encoded_sort
from chcc.passes.kernel.steps import Retype
from chcc.passes.workspace import Workspace

_WIDEST = 16  # arguments that one tuple may turn into; nested pairs double them at each level


def lift_datatypes(workspace: Workspace) -> None:
    """Lift successor types to naturals, enumerations to Booleans or ranges, and spread tuples."""
    datatypes = workspace.theory.datatypes
    sorts = [sort for sort, datatype in datatypes.items() if encoded_sort(datatype)]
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
    for (sort,) in components(fields):  # a cycle of tuples would have no finite value
        if (width := sum(widths.get(part, 1) for part in fields[sort])) <= _WIDEST:
            widths[sort] = width
    return list(widths)
