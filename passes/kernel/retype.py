"""Replaces datatypes by the isomorphic basic sorts, or rows of arguments, that they encode.

An array of rows becomes a row of arrays, and an array indexed by a row an array of arrays.

A union, such as `num(int) | pair(int, bool)`, becomes the number of its constructor and a row of
slots, of which the unused are 0 or false. Some rows then stand for no value, so the clauses may
derive more. They derive no less, since the encoding keeps equality and every operator.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

from chcc.ir.arrays import CONSTANT, READ, WRITE, constant, read, write
from chcc.ir.datatypes import held_by, is_recursive
from chcc.ir.module import Call, Clause, Match, Module, Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import (
    BOOL,
    INT,
    NAT,
    Constructor,
    Datatype,
    Field,
    Sort,
    array_sort,
    int_sort,
    leaves,
)
from chcc.ir.terms import App, Term, Var, add, and_, apply, conjuncts, eq, ite, lit
from chcc.passes.kernel.steps import Rejected, look_up


def encoded_sort(datatype: Datatype) -> Sort | None:
    """The naturals for a successor type; Booleans or a range for an enumeration."""
    shapes = sorted(([f.sort for f in c.fields] for c in datatype.constructors), key=len)
    if shapes == [[], [datatype.sort]]:
        return NAT
    if len(shapes) > 1 and not any(shapes):
        return BOOL if len(shapes) == 2 else int_sort(0, len(shapes) - 1)
    return None


def is_union(sort: Sort, datatypes: Mapping[Sort, Datatype]) -> bool:
    """Whether it has several constructors, and in the end holds only integers and Booleans."""
    return len(datatypes[sort].constructors) > 1 and all(
        part in (INT, BOOL) or (part in datatypes and not is_recursive(part, datatypes))
        for part in held_by([sort], datatypes)
    )


def is_encoding(datatype: Datatype) -> bool:
    return len(datatype.constructors) == 1 or encoded_sort(datatype) is not None


def retype(module: Module, sorts: Iterable[Sort], unions: Iterable[Sort] = ()) -> Module:
    if (unions := tuple(unions)) and (module.unknowns or module.axioms):
        raise Rejected("an axiom or an unknown function need not extend to the rows of a union")
    return Retyping(module, sorts, unions).module()


class Retyping:
    def __init__(self, module: Module, sorts: Iterable[Sort], unions: Iterable[Sort] = ()) -> None:
        self._module = module
        self._unions = {sort: look_up(module.datatype, sort, "datatype") for sort in unions}
        self._gone = {sort: look_up(module.datatype, sort, "datatype") for sort in sorts}
        self._layouts: dict[Sort, list[tuple[Sort, int]]] = {}
        self._arrays: dict[Sort, list[Field]] = {}
        if not all(map(is_encoding, self._gone.values())):
            raise Rejected("only naturals, enumerations and tuples can be retyped")
        if not all(is_union(sort, module.datatype) for sort in self._unions):
            raise Rejected("a union has several constructors, over integers and Booleans")
        self._gone |= self._unions

    def module(self) -> Module:
        kept = (d for d in self._module.datatypes if d.sort not in self._gone)
        return replace(
            self._module,
            datatypes=tuple(
                Datatype(sort, tuple(map(self._constructor, constructors)))
                for sort, constructors in kept
            ),
            predicates=tuple(map(self._predicate, self._module.predicates)),
            clauses=tuple(map(self._clause, self._module.clauses)),
            axioms=tuple(replace(a, clause=self._clause(a.clause)) for a in self._module.axioms),
        )

    def _row(self, name: str, sort: Sort) -> list[Field]:
        """The parts that stand for one value."""
        if sort.parts:
            return [Field(name + suffix, part) for suffix, part in self._array_row(sort)]
        if sort not in self._gone:
            return [Field(name, sort)]
        if sort in self._unions:
            slots = enumerate(self._slots(sort), 1)
            return [Field(f"{name}_case", INT), *(Field(f"{name}_{n}", s) for n, (s, _) in slots)]
        if basic := encoded_sort(self._gone[sort]):
            return [Field(name, basic)]
        fields = self._gone[sort].constructors[0].fields
        return [part for f in fields for part in self._row(f"{name}_{f.name}", f.sort)]

    def sorts(self, sort: Sort) -> list[Sort]:
        """Those of the parts that stand for one value."""
        return [part.sort for part in self._row("", sort)]

    def places(self, union: Sort, constructor: str) -> list[int]:
        """Where in a union's row the parts of a constructor's fields are."""
        slots = self._slots(union)
        own = self._needs(self._unions[union].constructor(constructor))
        return [1 + slots.index(slot) for slot in own]

    def padded(self, union: Sort, constructor: str, parts: Sequence[Term]) -> list[Term]:
        """The row for a constructor, given the parts of its fields."""
        number = [case.name for case in self._unions[union].constructors].index(constructor)
        row = [lit(number), *(lit(False if s == BOOL else 0) for s, _ in self._slots(union))]
        own = dict(zip(self.places(union, constructor), parts, strict=True))
        return [own.get(place, unused) for place, unused in enumerate(row)]

    def _slots(self, union: Sort) -> list[tuple[Sort, int]]:
        """Constructors share them: each has its first integer in the first slot for one."""
        if union not in self._layouts:
            cases = self._unions[union].constructors
            self._layouts[union] = list({slot: None for c in cases for slot in self._needs(c)})
        return self._layouts[union]

    def _needs(self, constructor: Constructor) -> list[tuple[Sort, int]]:
        sorts = [part for field in constructor.fields for part in self.sorts(field.sort)]
        if not set(sorts) <= {INT, BOOL}:
            raise Rejected(f"the fields of {constructor.name} do not become integers and Booleans")
        return [(sort, sorts[:n].count(sort)) for n, sort in enumerate(sorts)]

    def _array_row(self, sort: Sort) -> list[Field]:
        if sort not in self._arrays:
            held = (
                held_by([sort], self._module.datatype).keys() & self._gone
            ) - self._unions.keys()
            if not self._unions.keys().isdisjoint(held_by(sort.parts[:1], self._module.datatype)):
                raise Rejected(f"a union cannot be flattened in the indices of {sort.name}")
            if any(encoded_sort(self._gone[s]) not in (None, BOOL) for s in held):
                raise Rejected(f"{sort.name} cannot hold bounded integers")
            row = self._row("", sort.parts[1])
            for index in reversed(self.sorts(sort.parts[0])):
                row = [Field(suffix, array_sort(index, element)) for suffix, element in row]
            self._arrays[sort] = row
        return self._arrays[sort]

    def _constructor(self, constructor: Constructor) -> Constructor:
        names = NameSupply()
        parts = (part for field in constructor.fields for part in self._row(*field))
        return Constructor(constructor.name, tuple(Field(names.fresh(n), s) for n, s in parts))

    def _predicate(self, predicate: Predicate) -> Predicate:
        parts = [(i, p.sort) for i, sort in enumerate(predicate.sorts) for p in self._row("", sort)]
        mode = predicate.inputs
        inputs = mode and tuple(j for j, (i, _) in enumerate(parts) if i in mode)
        return Predicate(
            predicate.name,
            tuple(s for _, s in parts),
            predicate.span,
            inputs,
            unknown=predicate.unknown,
        )

    def _clause(self, clause: Clause) -> Clause:
        kept = {v for v in clause.variables if self._gone.keys().isdisjoint(leaves(v.sort))}
        names = NameSupply(tuple(v.name for v in clause.variables if v in kept))
        rows = {
            v: [v] if v in kept else [Var(names.fresh(n), s) for n, s in self._row(*v)]
            for v in clause.variables
        }

        def flat(args: Iterable[Var]) -> tuple[Var, ...]:
            return tuple(part for arg in args for part in rows[arg])

        matches: list[Match] = []
        constraints: list[Term] = []
        for subject, constructor, fields in clause.matches:
            if subject.sort in self._gone:
                value = self._value(self._gone[subject.sort], constructor, flat(fields))
                constraints += map(eq, rows[subject], value)
            else:
                matches.append(Match(subject, constructor, flat(fields)))
        terms = _Terms(rows, self.sorts, names)
        constraints += (terms.parts(constraint)[0] for constraint in clause.constraints)
        return replace(
            clause,
            head=clause.head and Call(clause.head.predicate, flat(clause.head.args)),
            matches=tuple(matches),
            calls=tuple(Call(call.predicate, flat(call.args)) for call in clause.calls),
            constraints=conjuncts(and_(*constraints, *terms.definitions)),
        )

    def _value(self, datatype: Datatype, name: str, fields: tuple[Var, ...]) -> Sequence[Term]:
        if datatype.sort in self._unions:
            return self.padded(datatype.sort, name, fields)
        basic = encoded_sort(datatype)
        if basic is None:
            return fields
        if basic == NAT:
            return (add(fields[0], lit(1)) if fields else lit(0),)
        position = datatype.constructors.index(datatype.constructor(name))
        return (lit(bool(position) if basic == BOOL else position),)


class _Terms:
    """Spreads the terms of one clause. `definitions` are of the variables that it adds."""

    def __init__(
        self, rows: dict[Var, list[Var]], row: Callable[[Sort], list[Sort]], names: NameSupply
    ) -> None:
        self.definitions: list[Term] = []
        self._rows, self._row, self._names = rows, row, names

    def parts(self, term: Term) -> Sequence[Term]:
        """A term for each sort in the row of its sort."""
        if not isinstance(term, App):
            return self._rows[term] if isinstance(term, Var) else [term]
        op, args = term.op, [self.parts(arg) for arg in term.args]
        if op == "=":
            return [and_(*map(eq, *args))]
        if op == "ite":
            return [ite(args[0][0], *branches) for branches in zip(*args[1:])]
        if op == READ:
            return [reduce(read, args[1], array) for array in args[0]]
        if op == WRITE:
            return [self._written(a, args[1], element) for a, element in zip(args[0], args[2])]
        if op == CONSTANT:
            depth = len(self._row(term.sort.parts[0]))
            return [_filled(s, depth, element) for s, element in zip(self._row(term.sort), args[0])]
        # The verifier lets no other operator near a datatype.
        return [apply(op, tuple(part for (part,) in args), term.sort)]

    def _written(self, array: Term, indices: Sequence[Term], element: Term) -> Term:
        if len(indices) <= 1:
            return write(array, indices[0], element) if indices else element
        if not isinstance(array, Var):  # it occurs twice below, so a chain would double each time
            self.definitions.append(eq(named := Var(self._names.fresh("A"), array.sort), array))
            array = named
        inner = self._written(read(array, indices[0]), indices[1:], element)
        return write(array, indices[0], inner)


def _filled(sort: Sort, depth: int, element: Term) -> Term:
    return constant(sort, _filled(sort.parts[1], depth - 1, element)) if depth else element
