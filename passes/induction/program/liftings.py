"""Functions on a container that join what a function of the program gives for each of its parts.

A worklist of trees needs them, and so does a count of the elements that pass through a heap:

    walk(Trees) = concat_flatten(Trees)          count(K, drain(Heap)) = sum_count(K, Heap)
"""

from collections.abc import Callable, Iterator, Sequence

from chcc.ir.datatypes import field_sorts, held_by
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import Term, Var, add, and_
from chcc.passes.analysis.calls import callees
from chcc.passes.induction.program.functions import Function
from chcc.passes.induction.program.helpers import HelperCase, Helpers, Symbol, list_shapes, shapes


def liftings(helpers: Helpers, names: Sequence[str]) -> Iterator[str]:
    """Declare those of these functions, for the containers that they use."""
    functions = [helpers.functions[name] for name in names]
    sorts = dict.fromkeys(s for f in functions for s in f.sorts if s in helpers.sizes)
    for function in functions:
        is_plain = function.total and function.functional and len(function.outputs) == 1
        data = [sort for sort in function.input_sorts if sort.kind == "data"]
        result = function.sorts[function.outputs[0]] if is_plain else None
        joins = result and (result.kind in ("int", "bool") or result in helpers.appends)
        if joins and function.recursive and len(data) == 1:
            lifting = _Lifting(helpers, function, data[0])
            yield from (callees(lifting.to(sort)())[0] for sort in sorts if lifting.suits(sort))


class _Lifting:
    """Of a function on one value of sort `base`, and perhaps on some keys."""

    def __init__(self, helpers: Helpers, function: Function, base: Sort) -> None:
        self._helpers, self._function, self._base = helpers, function, base
        self._datatypes = helpers.functions.theory.datatypes
        self._keys = [Var(f"K{n}", s) for n, s in enumerate(function.input_sorts) if s != base]
        self._result = function.sorts[function.outputs[0]]
        self._parts = {base}
        # A number that depends on a key, as a count does, is also taken of single elements.
        if self._keys and self._result.kind == "int" and base in helpers.appends:
            fields = [sort for sort in field_sorts(self._datatypes[base]) if sort != base]
            self._parts.update(fields if len(fields) == 1 else ())

    def suits(self, sort: Sort) -> bool:
        """Whether a type holds such parts, and is no part of them."""
        return (
            sort.kind == "data"
            and sort not in held_by([self._base], self._datatypes)
            and not self._parts.isdisjoint(held_by([sort], self._datatypes))
            and self._helpers.folds(sort)
        )

    def to(self, sort: Sort) -> Symbol:
        hint, join, result = self._joining()

        def equations(own: Symbol) -> Iterator[HelperCase]:
            for shape in shapes(self._datatypes[sort]):
                values = (
                    own(*self._keys, field) if field.sort == sort else self._of(field)
                    for field in shape.args
                    if field.sort in self._parts or self.suits(field.sort)
                )
                yield HelperCase((*self._keys, shape), join(*values))

        sorts = (*(key.sort for key in self._keys), sort, result)
        return self._helpers.define(f"{hint}_{self._function.name}", sorts, equations)

    def _of(self, part: Term) -> Term:
        if part.sort not in self._parts:
            return self.to(part.sort)(*self._keys, part)
        if part.sort != self._base:
            empty, link = list_shapes(self._datatypes[self._base])
            fields = tuple(empty if field.sort == self._base else part for field in link.args)
            part = link._replace(args=fields)
        keys = iter(self._keys)
        inputs = (part if sort == self._base else next(keys) for sort in self._function.input_sorts)
        return self._helpers.symbol(self._function.name)(*inputs)

    def _joining(self) -> tuple[str, Callable[..., Term], Sort]:
        """The sum, the conjunction or the concatenation, whichever suits the result."""
        if self._result.kind != "data":
            return ("all", and_, BOOL) if self._result == BOOL else ("sum", add, INT)
        append = self._helpers.symbol(self._helpers.appends[self._result])

        def concat(*lists: Term) -> Term:
            if len(lists) > 1:
                return append(lists[0], concat(*lists[1:]))
            return lists[0] if lists else list_shapes(self._datatypes[self._result])[0]

        return "concat", concat, self._result
