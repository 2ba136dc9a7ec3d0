"""Templates of catamorphisms for any datatype, in families that are tried together."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce

from chcc.ir.callgraph import reachable
from chcc.ir.datatypes import children, field_graph, is_chain
from chcc.ir.linear import ONE
from chcc.ir.names import NameSupply, result_name, stem
from chcc.ir.sorts import BOOL, INT, Constructor, Sort
from chcc.ir.terms import Term, Var, add, and_, eq, ite, le, lit, lt, or_
from chcc.passes.analysis.integer_types import IntegerType, IntegerTypes
from chcc.passes.tactics.algebra import Algebra, default_value
from chcc.passes.workspace import Workspace

_Binary = Callable[[Term, Term], Term]
_BOUNDS: dict[str, _Binary] = {  # of a key and the bound
    "all_leq": le,
    "all_geq": lambda key, bound: le(bound, key),
    "all_lt": lt,
    "all_gt": lambda key, bound: lt(bound, key),
}


class Templates:
    """Makes catamorphisms from templates, each once. A key is an integer field of some type."""

    def __init__(self, workspace: Workspace, types: IntegerTypes) -> None:
        self.algebras: dict[str, Algebra] = {}
        self.order_names: set[str] = set()
        self._workspace, self._types = workspace, types
        self._datatypes = workspace.theory.datatypes
        self._made: dict[tuple[str, Sort, IntegerType], Algebra] = {}
        self._parts = field_graph(self._datatypes.values())

    def is_recursive(self, sort: Sort) -> bool:
        return sort in reachable(self._parts, self._parts[sort])

    def keys(self, sort: Sort) -> dict[IntegerType, Sort]:
        """The types of the integers in a value, at any depth."""
        return {
            self._types.of_field(part, constructor.name, i): field.sort
            for part in reachable(self._parts, [sort])
            if part.kind == "data"
            for constructor in self._datatypes[part].constructors
            for i, field in enumerate(constructor.fields)
            if field.sort.kind == "int"
        }

    def bounds(self, sort: Sort, key_type: IntegerType, strict: bool) -> list[Algebra]:
        return [self._bound(name, sort, key_type) for name in list(_BOUNDS)[2 * strict :][:2]]

    def orders(self, sort: Sort, key_type: IntegerType, strict: bool) -> list[Algebra]:
        """Sorted lists, heaps and search trees: each child is bounded by its parent's key."""
        below, above = list(_BOUNDS)[2 * strict :][:2]
        strictly = "strictly_" * strict
        orders = {f"{strictly}ascending": [above] * 2, f"{strictly}descending": [below] * 2}
        if any(children(c, sort) == 2 for c in self._datatypes[sort].constructors):
            orders[f"{strictly}search_ordered"] = [below, above]
        made = [self._order(name, sort, key_type, sides) for name, sides in orders.items()]
        self.order_names.update(algebra.name for algebra in made)
        return made

    def count(self, sort: Sort, key_type: IntegerType) -> Algebra:
        return self._over_keys(
            "count", sort, key_type, add, lambda k, a: ite(eq(k, a), ONE, lit(0))
        )

    def member(self, sort: Sort, key_type: IntegerType) -> Algebra:
        return self._over_keys("member", sort, key_type, or_, eq)

    def total(self, sort: Sort, key_type: IntegerType) -> Algebra:
        return self._over_keys("sum", sort, key_type, add, lambda key: key, parameters=0)

    def population(self, sort: Sort, key_type: IntegerType) -> Algebra:
        return self._over_keys("keys", sort, key_type, add, lambda _: ONE, parameters=0)

    def size(self, sort: Sort) -> Algebra:
        return self._over_children("size", sort, add)

    def height(self, sort: Sort) -> Algebra:
        return self._over_children("height", sort, lambda a, b: ite(le(a, b), b, a))

    def tags(self, sort: Sort) -> list[Algebra]:
        """Tests for the outermost constructor. Of two, one will do."""
        constructors = self._datatypes[sort].constructors
        return [self._tag(sort, c) for c in constructors[: -1 if len(constructors) == 2 else None]]

    def fields(self, sort: Sort) -> list[Algebra]:
        """The basic fields of the outermost constructor, such as a list's head."""
        return [
            self._field(sort, constructor, i)
            for constructor in self._datatypes[sort].constructors
            for i, field in enumerate(constructor.fields)
            if field.sort.kind in ("int", "bool")
        ]

    def last(self, sort: Sort) -> list[Algebra]:
        """The last element of a list."""
        if not is_chain(self._datatypes[sort]):
            return []
        return [self._last(sort, first) for first in self.fields(sort)]

    def through(self, sort: Sort, inner: Algebra) -> list[Algebra]:
        """A catamorphism of each field of its sort, for a type such as an optional list."""
        return [
            self._through(sort, constructor, i, inner)
            for constructor in self._datatypes[sort].constructors
            for i, field in enumerate(constructor.fields)
            if field.sort == inner.subject.sort
        ]

    def _tag(self, sort: Sort, own: Constructor) -> Algebra:
        return self._make(f"is_{own.name}", sort, None, BOOL, lambda _, c, __: lit(c == own))

    def _field(self, sort: Sort, own: Constructor, i: int) -> Algebra:
        name, result = own.fields[i]

        def case(_: Algebra, constructor: Constructor, fields: Sequence[Var]) -> Term:
            return fields[i] if constructor == own else default_value(result)

        return self._make(name, sort, (own.name, i), result, case)

    def _last(self, sort: Sort, first: Algebra) -> Algebra:
        def case(itself: Algebra, constructor: Constructor, fields: Sequence[Var]) -> Term:
            own = first.on([itself.subject], constructor.name, fields)
            for tail in (field for field in fields if field.sort == sort):
                return ite(le(self.size(sort)(tail), lit(0)), own, itself(tail))
            return own

        return self._make("last", sort, first.name, first.sort, case)

    def _through(self, sort: Sort, own: Constructor, i: int, inner: Algebra) -> Algebra:
        parameters = [variable for variable in inner.inputs if variable != inner.subject]

        def case(_: Algebra, constructor: Constructor, fields: Sequence[Var]) -> Term:
            if constructor != own:
                return default_value(inner.sort)
            return inner(*(fields[i] if v == inner.subject else v for v in inner.inputs))

        self.algebras.setdefault(inner.name, inner)
        name = f"{inner.name}_of_{own.fields[i].name}"
        return self._make(name, sort, (own.name, i), inner.sort, case, parameters)

    def _bound(self, name: str, sort: Sort, key_type: IntegerType) -> Algebra:
        return self._over_keys(name, sort, key_type, and_, _BOUNDS[name])

    def _order(self, name: str, sort: Sort, key_type: IntegerType, sides: list[str]) -> Algebra:
        def case(_: Algebra, constructor: Constructor, fields: Sequence[Var]) -> Term:
            keys = self._keys_in(sort, constructor, fields, key_type)
            carriers = [field for field in fields if self._carries(field.sort, key_type)]
            children = zip(sides, (field for field in fields if field.sort == sort))
            bounded = [
                self._bound(side, sort, key_type)(k, child)
                for side, child in children
                for k in keys[:1]
            ]
            return and_(
                *bounded, *(self._order(name, c.sort, key_type, sides)(c) for c in carriers)
            )

        return self._make(name, sort, key_type, BOOL, case)

    def _over_keys(
        self,
        name: str,
        sort: Sort,
        key_type: IntegerType,
        combine: Callable[..., Term],
        measure: Callable[..., Term],
        parameters: int = 1,
    ) -> Algebra:
        """`combine` what `measure` gives for each key, and the parameter if there is one."""
        given = [Var("A", self.keys(sort)[key_type])] * parameters

        def case(_: Algebra, constructor: Constructor, fields: Sequence[Var]) -> Term:
            parts = [
                measure(key, *given) for key in self._keys_in(sort, constructor, fields, key_type)
            ]
            for field in (field for field in fields if self._carries(field.sort, key_type)):
                inner = self._over_keys(name, field.sort, key_type, combine, measure, parameters)
                parts.append(inner(*given, field))
            return combine(*parts)

        return self._make(name, sort, key_type, combine().sort, case, given)

    def _over_children(self, name: str, sort: Sort, combine: _Binary) -> Algebra:
        """One more than what `combine` makes of the parts that lead back to this sort."""

        def case(_: Algebra, constructor: Constructor, fields: Sequence[Var]) -> Term:
            kin = (field for field in fields if sort in reachable(self._parts, [field.sort]))
            parts = [self._over_children(name, field.sort, combine)(field) for field in kin]
            return add(reduce(combine, parts), ONE) if parts else lit(0)

        return self._make(name, sort, None, INT, case)

    def _make(
        self,
        name: str,
        sort: Sort,
        variant: IntegerType,
        result: Sort,
        case: Callable[[Algebra, Constructor, Sequence[Var]], Term],
        parameters: Iterable[Var] = (),
    ) -> Algebra:
        if (name, sort, variant) not in self._made:
            inputs = (*parameters, Var("Data", sort))
            hint = name if len(self._datatypes) == 1 else f"{name}_{stem(sort.name)}"
            algebra = Algebra(
                self._workspace.fresh_name(hint, self.algebras), inputs, result, len(inputs)
            )
            self.algebras[algebra.name] = self._made[name, sort, variant] = algebra
            for constructor in self._datatypes[sort].constructors:
                names = NameSupply(tuple(variable.name for variable in inputs))
                fields = tuple(Var(names.fresh(result_name(n)), s) for n, s in constructor.fields)
                algebra.cases[constructor.name] = fields, case(algebra, constructor, fields)
        return self._made[name, sort, variant]

    def _keys_in(
        self, sort: Sort, constructor: Constructor, fields: Sequence[Var], key_type: IntegerType
    ) -> list[Var]:
        return [
            field
            for i, field in enumerate(fields)
            if field.sort.kind == "int"
            and self._types.of_field(sort, constructor.name, i) == key_type
        ]

    def _carries(self, sort: Sort, key_type: IntegerType) -> bool:
        return sort.kind == "data" and key_type in self.keys(sort)
