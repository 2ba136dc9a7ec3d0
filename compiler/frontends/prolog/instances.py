"""Monomorphisation: one IR datatype or predicate for each instance that the program uses."""

from collections import Counter
from collections.abc import Iterable
from typing import TypeAlias

from chcc.frontends.conventions import BUILT_IN_SORTS
from chcc.frontends.prolog.core import CoreClause
from chcc.frontends.prolog.declarations import Declarations
from chcc.frontends.prolog.generics import fields_of, inferred_name
from chcc.frontends.prolog.inference import Typing
from chcc.frontends.prolog.types import BOOLEAN, INTEGER, Family, Type, Unknown, resolve
from chcc.ir.datatypes import uninhabited
from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.module import Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, INT, Constructor, Datatype, Field, Sort, data_sort
from chcc.notation.prolog.functors import LIST, NIL, Functor

MAX_TYPE_LENGTH = 1000
MAX_INSTANCES = 1000

# The sorts of type variables. Any other variable is `int`: the program cannot tell, as it
# only copies and compares such values, and there are enough integers to keep them apart.
Binding: TypeAlias = dict[Unknown, Sort]

# Stands for the terms that the program never writes.
OTHER = Functor("$other", 1)
_BUILTIN_NAMES = {
    Functor(NIL, 0): ("nil",),
    Functor(LIST, 2): ("cons", "head", "tail"),
    Functor(",", 2): ("pair", "first", "second"),
    Functor("-", 2): ("entry", "key", "value"),
}


class Sorts:
    """Gives each type its sort, and collects the datatypes."""

    def __init__(self, declarations: Declarations, typing: Typing, compares_data: bool) -> None:
        self._builtin = declarations.builtin
        self._undeclared = typing.undeclared
        self._compares_data = compares_data
        self._names = NameSupply(BUILT_IN_SORTS)
        self._sorts: dict[tuple[Family | Unknown, tuple[Sort, ...]], Sort] = {}
        self._origins: dict[Sort, tuple[Family | Unknown, tuple[Sort, ...]]] = {}
        self._constructors: dict[Sort, dict[Functor, Constructor]] = {}
        self._incomplete: list[Sort] = []  # not yet known to have a finite value
        self._count: Counter[Family] = Counter()

    def of(self, type_: Type, binding: Binding, span: Span) -> Sort:
        type_ = resolve(type_)
        if type_ in (INTEGER, BOOLEAN):
            return INT if type_ is INTEGER else BOOL
        if isinstance(type_, Unknown):
            if not type_.constructors:
                return binding.get(type_, BOOL if type_.is_boolean else INT)
            known = self._sorts.get((type_, ()))
            return known or self._new(type_, (), inferred_name(type_.members))
        family = type_.family
        args = tuple([self.of(arg, binding, span) for arg in type_.args])
        if (family, args) in self._sorts:
            return self._sorts[family, args]
        name = f"{family.name}({','.join(arg.name for arg in args)})" if args else family.name
        self._count[family] += 1
        if len(name) > MAX_TYPE_LENGTH or self._count[family] > MAX_INSTANCES:
            message = f"the instances of type `{family.name}` grow too large, or without end"
            raise CompileError("too-large", message, family.span or span)
        if family.span and any(name.startswith(f"{own.name}(") for own in self._builtin):
            name = f"user_{name}"  # a sort named `list(...)` is written with brackets
        return self._new(family, args, name)

    def _new(self, origin: Family | Unknown, args: tuple[Sort, ...], name: str) -> Sort:
        sort = self._sorts[origin, args] = data_sort(self._names.fresh(name))
        self._origins[sort] = origin, args
        self._incomplete.append(sort)
        return sort

    def bind(self, type_: Type, sort: Sort, binding: Binding) -> None:
        """Extend `binding` so that `type_` has the given sort."""
        type_ = resolve(type_)
        if isinstance(type_, Unknown):
            binding[type_] = sort
        elif type_.args:
            for arg, arg_sort in zip(type_.args, self._origins[sort][1]):
                self.bind(arg, arg_sort, binding)

    def constructors(self, sort: Sort, span: Span) -> dict[Functor, Constructor]:
        if sort not in self._constructors:
            origin, args = self._origins[sort]
            binding: Binding = {}
            if isinstance(origin, Family):
                fields, binding = origin.constructors, dict(zip(origin.parameters, args))
            else:
                fields = {f: fields_of(f, self._undeclared) for f in origin.members}
                if self._compares_data and not any(fields.values()):
                    fields[OTHER] = (INTEGER,)  # `dif(X, a)` holds, even if only `a` is written
            names = NameSupply()
            table = self._constructors[sort] = {}
            for functor, types in fields.items():
                sorts = [self.of(type_, binding, span) for type_ in types]
                table[functor] = _constructor(functor, sorts, origin in self._builtin, names)
        return self._constructors[sort]

    def cases(self, sort: Sort, span: Span) -> dict[Functor, Constructor]:
        """The constructors, with the one that a type gains for having no finite value."""
        self._complete(span)
        return self._constructors[sort]

    def datatypes(self, span: Span) -> tuple[Datatype, ...]:
        """All datatypes met so far, with those of their fields."""
        self._complete(span)
        return tuple(map(self._datatype, self._origins))

    def _datatype(self, sort: Sort) -> Datatype:
        return Datatype(sort, tuple(self._constructors[sort].values()))

    def _complete(self, span: Span) -> None:
        for sort in self._incomplete:  # grows with the sorts of fields
            self.constructors(sort, span)
        while empty := uninhabited(map(self._datatype, self._incomplete)):
            own = [sort for sort in empty if self._origins[sort][0] not in self._builtin]
            origins = [self._origins[sort][0] for sort in own]
            declared = [o for o in origins if isinstance(o, Family) and o.span]
            if len(declared) == len(own):
                message = f"type `{declared[0].name}` has no finite value"
                raise CompileError("bad-type", message, declared[0].span)
            inferred = next(sort for sort, origin in zip(own, origins) if origin not in declared)
            self._constructors[inferred][OTHER] = _constructor(OTHER, [INT], False, NameSupply())
        self._incomplete.clear()

    def spellings(self) -> dict[tuple[Sort, str], str]:
        """How the source writes each constructor."""
        return {
            (sort, constructor.name): functor.name
            for sort, table in self._constructors.items()
            for functor, constructor in table.items()
        }


def _constructor(
    functor: Functor, sorts: list[Sort], builtin: bool, names: NameSupply
) -> Constructor:
    if builtin:
        name, *fields = _BUILTIN_NAMES[functor]
    else:
        name = names.fresh(str(functor) if functor.name in names else functor.name)
        fields = [f"{name}_{position + 1}" for position in range(functor.arity)]
    return Constructor(name, tuple(map(Field, fields, sorts)))


class Predicates:
    """Names the instances of predicates. `pending` holds those whose clauses are yet to lower."""

    def __init__(
        self, rules: dict[Functor, list[CoreClause]], modes: dict[Functor, tuple[int, ...]]
    ) -> None:
        self._rules = rules
        self._modes = modes
        self._names = NameSupply()
        self._written = frozenset(functor.name for functor in rules)
        self.instances: dict[Functor, dict[tuple[Sort, ...], Predicate]] = {}
        self.pending: list[tuple[Functor, Predicate]] = []

    def instance(self, functor: Functor, sorts: Iterable[Sort]) -> Predicate:
        """The first instance keeps the user's name; the next are `append_2` and so on."""
        known, key = self.instances.setdefault(functor, {}), tuple(sorts)
        if key not in known:
            span = self._rules[functor][0].span
            if len(known) == MAX_INSTANCES:
                message = f"`{functor}` is used at more than {MAX_INSTANCES} types"
                raise CompileError("too-large", message, span)
            name, number = functor.name, 1
            while name in self._names or (number > 1 and name in self._written):
                number += 1
                name = f"{functor.name}_{number}"
            inputs = self._modes.get(functor)
            known[key] = Predicate(self._names.fresh(name), key, span, inputs)
            self.pending.append((functor, known[key]))
        return known[key]
