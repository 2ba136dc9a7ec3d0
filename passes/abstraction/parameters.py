"""Chooses the values at which a clause needs its definitions and lemmas."""

from collections.abc import Sequence
from itertools import islice, product

from chcc.ir.sorts import Sort
from chcc.ir.terms import Var
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.analysis.integer_types import NUMBER
from chcc.passes.draft import Draft
from chcc.passes.tactics.algebra import default_value

_MOST_VALUES = 6
_MOST_TUPLES = 20


class Parameters:
    """The parameters of a clause's catamorphisms, and the other keys that it has in hand."""

    def __init__(self, abstraction: Abstraction, draft: Draft) -> None:
        self._draft = draft
        body, catamorphisms, types = draft.body, abstraction.catamorphisms, abstraction.types
        wanted = {
            types.of_argument(f.name, i) for f in catamorphisms.values() for i in f.parameters
        }
        wanted.discard(NUMBER)
        definition = body.theory.statements[draft.rewriter.owner]
        own = abstraction.ghosts(definition) if definition.head else []
        found = dict.fromkeys(map(body.find, own))
        for name, args in body.calls:
            if name in catamorphisms:
                found.update(dict.fromkeys(args[i] for i in catamorphisms[name].parameters))
        for name, args in body.calls:
            if name not in catamorphisms:
                found.update(
                    {v: None for i, v in enumerate(args) if types.of_argument(name, i) in wanted}
                )
        for subject, constructor, fields in body.shapes.values():
            for i, field in enumerate(fields):
                if types.of_field(subject.sort, constructor, i) in wanted:
                    found[field] = None
        self._values = list(found)

    def tuples(self, sorts: Sequence[Sort], distinct: bool = False) -> list[tuple[Var, ...]]:
        rows = product(*map(self._of_sort, sorts))
        kept = (row for row in rows if not distinct or len(set(row)) == len(row))
        return list(islice(kept, _MOST_TUPLES))

    def _of_sort(self, sort: Sort) -> list[Var]:
        find = self._draft.body.find
        values = list({find(value): None for value in self._values if value.sort == sort})
        if not values and sort.kind in ("int", "bool"):
            values.append(self._draft.value(default_value(sort), sort))
            self._values += values
        return values[:_MOST_VALUES]
