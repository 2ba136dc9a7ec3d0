"""Replaces datatypes by the isomorphic basic sorts, or rows of arguments, that they encode."""

from collections.abc import Iterable
from dataclasses import replace

from chcc.ir.module import Call, Clause, Match, Module, Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, NAT, Constructor, Datatype, Field, Sort, int_sort
from chcc.ir.terms import App, Lit, Term, Var, add, and_, apply, conjuncts, eq, lit
from chcc.passes.kernel.steps import Rejected, look_up


def encoded_sort(datatype: Datatype) -> Sort | None:
    """The naturals for a successor type; Booleans or a range for an enumeration."""
    shapes = sorted(([f.sort for f in c.fields] for c in datatype.constructors), key=len)
    if shapes == [[], [datatype.sort]]:
        return NAT
    if len(shapes) > 1 and not any(shapes):
        return BOOL if len(shapes) == 2 else int_sort(0, len(shapes) - 1)
    return None


def is_encoding(datatype: Datatype) -> bool:
    return len(datatype.constructors) == 1 or encoded_sort(datatype) is not None


def retype(module: Module, sorts: Iterable[Sort]) -> Module:
    return _Retyping(module, sorts).module()


class _Retyping:
    def __init__(self, module: Module, sorts: Iterable[Sort]) -> None:
        self._module = module
        self._gone = {sort: look_up(module.datatype, sort, "datatype") for sort in sorts}
        if not all(map(is_encoding, self._gone.values())):
            raise Rejected("only naturals, enumerations and tuples can be retyped")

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
        if sort not in self._gone:
            return [Field(name, sort)]
        if basic := encoded_sort(self._gone[sort]):
            return [Field(name, basic)]
        fields = self._gone[sort].constructors[0].fields
        return [part for f in fields for part in self._row(f"{name}_{f.name}", f.sort)]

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
        names = NameSupply(tuple(v.name for v in clause.variables if v.sort not in self._gone))
        rows = {
            v: [Var(names.fresh(n), s) for n, s in self._row(*v)] if v.sort in self._gone else [v]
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
        constraints += (self._term(constraint, rows) for constraint in clause.constraints)
        return replace(
            clause,
            head=clause.head and Call(clause.head.predicate, flat(clause.head.args)),
            matches=tuple(matches),
            calls=tuple(Call(call.predicate, flat(call.args)) for call in clause.calls),
            constraints=conjuncts(and_(*constraints)),
        )

    def _value(self, datatype: Datatype, name: str, fields: tuple[Var, ...]) -> tuple[Term, ...]:
        basic = encoded_sort(datatype)
        if basic is None:
            return fields
        if basic == NAT:
            return (add(fields[0], lit(1)) if fields else lit(0),)
        position = datatype.constructors.index(datatype.constructor(name))
        return (lit(bool(position) if basic == BOOL else position),)

    def _term(self, term: Term, rows: dict[Var, list[Var]]) -> Term:
        match term:
            case App("=", (Var() as left, Var() as right)):
                return and_(*map(eq, rows[left], rows[right]))
            case App(op, args, sort):
                return apply(op, tuple(self._term(arg, rows) for arg in args), sort)
            case Var() | Lit() if term.sort not in self._gone:
                return term
        raise Rejected(f"a value of {term.sort.name} is the operand of an opaque operator")
