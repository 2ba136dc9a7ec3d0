"""Reads a function's clauses as equations that are total and look one constructor deep.

    sorted([], true).                                sorted'([]) = true
    sorted([_], true).                        ==>    sorted'([X|Xs]) =
    sorted([X,Y|_], false) :- X > Y.                     is_nil(Xs) or
    sorted([X,Y|Z], B) :- X =< Y, sorted([Y|Z], B).      (X =< head(Xs) and sorted'(Xs))

A partial function gets a second catamorphism, which says where it is defined.
"""

from collections.abc import Iterable
from typing import NamedTuple

from chcc.ir.linear import solve
from chcc.ir.module import Call, Clause, Match
from chcc.ir.names import NameSupply, result_name
from chcc.ir.sorts import BOOL, INT, Constructor, Sort
from chcc.ir.terms import (
    FALSE,
    SELECT,
    TEST,
    TRUE,
    App,
    Term,
    Var,
    and_,
    conjuncts,
    eq,
    is_a,
    ite,
    lit,
    not_,
    or_,
    select,
    substitute,
    variables,
    within,
)
from chcc.passes.analysis.calls import callee
from chcc.passes.analysis.catamorphisms import shared
from chcc.passes.analysis.dataflow import in_flow_order
from chcc.passes.tactics.algebra import Algebra, default_value, rewrite
from chcc.passes.workspace import Workspace


class Unreadable(Exception):
    """The clauses do not compute their results from their inputs in an evident way."""


class Equations(NamedTuple):
    """A function in terms of catamorphisms: a call holds only if `defined`, with `results`."""

    inputs: tuple[Var, ...]
    defined: Term
    results: tuple[Term, ...]


class Reader:
    """Translates partial catamorphisms, callees first, into equations over total ones."""

    def __init__(self, workspace: Workspace) -> None:
        self.readings: dict[str, Equations] = {}
        self.algebras: dict[str, Algebra] = {}
        self._workspace = workspace
        self._theory = workspace.theory
        self._projections: dict[tuple[object, ...], Algebra] = {}

    def new(self, hint: str, inputs: tuple[Var, ...], sort: Sort, position: int = -1) -> Algebra:
        name = self._workspace.fresh_name(hint, self.algebras)
        self.algebras[name] = Algebra(name, inputs, sort, len(inputs) if position < 0 else position)
        return self.algebras[name]

    def rename(self, old: str, new: str, users: Iterable[Algebra]) -> None:
        renamed = self.algebras[new] = self.algebras.pop(old)
        renamed.name = new

        def change(term: Term) -> Term:
            return rewrite(term, lambda t: renamed(*t.args) if callee(t) == old else t)

        for algebra in users:
            algebra.map(change)
        self.readings[new] = self.readings[new]._replace(
            results=(renamed(*self.readings[new].inputs),)
        )

    def read(self, group: list[str]) -> list[Algebra]:
        """Give each of some mutually recursive functions a reading. Returns their catamorphisms."""
        made = {name: self._open(name) for name in group}
        for name, (defined, results) in made.items():
            clauses = [shared(self._theory, clause) for clause in self._theory.program[name]]
            reading = self.readings[name]
            subject = next(v for v in reading.inputs if v.sort.kind == "data")
            for constructor in self._theory.datatypes[subject.sort].constructors:
                fields = self._fields(name, constructor)
                shape = Match(subject, constructor.name, fields)
                runs = [self._run(clause, shape) for clause in clauses]
                runs = [run for run in runs if run[0] != FALSE]
                if defined:
                    defined.cases[constructor.name] = fields, or_(*(guard for guard, _ in runs))
                for number, algebra in enumerate(results):
                    cases = [(guard, values[number]) for guard, values in runs]
                    algebra.cases[constructor.name] = fields, _select(cases, algebra, not defined)
        return [a for defined, results in made.values() for a in (*results, defined) if a]

    def _open(self, name: str) -> tuple[Algebra | None, list[Algebra]]:
        clauses, mode = self._theory.program[name], self._theory.functional[name]
        if not clauses or any(
            sort.kind in ("opaque", "array") for sort in self._theory.predicates[name].sorts
        ):
            raise Unreadable(name)
        head = max(clauses, key=lambda clause: len(clause.calls)).head
        assert head
        inputs = tuple(head.args[i] for i in mode)
        outputs = [i for i in range(len(head.args)) if i not in mode]
        total = self._theory.total.get(name) == mode
        defined = (
            None if total else self.new(f"{name}_defined" if outputs else f"{name}'", inputs, BOOL)
        )
        results = []
        for i in outputs:
            sort = head.args[i].sort if total or head.args[i].sort == BOOL else INT
            if len(outputs) == 1:
                results.append(self.new(f"{name}'", inputs, sort, i))
            else:
                results.append(self.new(f"{name}_{head.args[i].name}", inputs, sort))
        values = tuple(algebra(*inputs) for algebra in results)
        self.readings[name] = Equations(inputs, defined(*inputs) if defined else TRUE, values)
        return defined, results

    def _fields(self, name: str, constructor: Constructor) -> tuple[Var, ...]:
        """Variables for a constructor's fields, named as in the function's own clauses."""
        names = NameSupply(tuple(variable.name for variable in self.readings[name].inputs))
        hints = [result_name(field.name) for field in constructor.fields]
        for clause in self._theory.program[name]:
            for match in clause.matches:
                outermost = clause.head and match.subject in clause.head.args
                if outermost and match.constructor == constructor.name:
                    hints = [field.name for field in match.fields]
        return tuple(Var(names.fresh(h), f.sort) for h, f in zip(hints, constructor.fields))

    def _run(self, clause: Clause, shape: Match) -> tuple[Term, list[Term]]:
        """When a clause applies to a value of this shape, and what it gives."""
        assert clause.head
        name = clause.head.predicate
        mode = self._theory.functional[name]
        value: dict[Var, Term] = dict(
            zip((clause.head.args[i] for i in mode), self.readings[name][0])
        )
        guards: list[Term] = []

        def assign(variable: Var, term: Term) -> None:
            if variable in value:
                guards.append(eq(value[variable], term))
            elif not variable.sort.includes(value.setdefault(variable, term).sort):
                guards.append(within(term, variable.sort))

        def take(part: Match | Call | Term) -> bool:
            if isinstance(part, Match):
                if (subject := value.get(part.subject)) is None:
                    return False
                guards.append(is_a(part.constructor, subject))
                for i, field in enumerate(part.fields):
                    assign(field, select(part.constructor, i, subject, field.sort))
            elif isinstance(part, Call):
                inputs = self._theory.functional[part.predicate]
                if any(part.args[i] not in value for i in inputs):
                    return False
                reading = self.readings[part.predicate]
                given = dict(zip(reading.inputs, (value[part.args[i]] for i in inputs)))
                guards.append(substitute(reading.defined, given))
                outputs = (arg for i, arg in enumerate(part.args) if i not in inputs)
                for arg, result in zip(outputs, reading.results):
                    assign(arg, substitute(result, given))
            elif unset := [variable for variable in variables(part) if variable not in value]:
                if len(unset) > 1 or (solution := solve(part, unset[0])) is None:
                    return False
                assign(unset[0], substitute(solution, value))
            else:
                guards.append(substitute(part, value))
            return True

        if any(value.get(m.subject) == shape.subject and m[1] != shape[1] for m in clause.matches):
            return FALSE, []
        parts: list[Match | Call | Term] = [*clause.matches, *clause.constraints, *clause.calls]
        if not in_flow_order(parts, take) or any(arg not in value for arg in clause.head.args):
            raise Unreadable(name)
        results = [value[arg] for i, arg in enumerate(clause.head.args) if i not in mode]
        guard, *results = (
            rewrite(term, lambda application: self._shallow(application, shape))
            for term in (and_(*guards), *results)
        )
        return guard, results

    def _shallow(self, term: App, shape: Match) -> Term:
        """Turn a test, a selection or a call, at any depth, into one on a field of `shape`."""
        name = callee(term)
        if name is None and not term.op.startswith((TEST, SELECT)):
            return term
        subject = next(arg for arg in term.args if arg.sort.kind == "data")
        if subject == shape.subject:
            if name is None and term.op.startswith(TEST):
                return lit(term.op == TEST + shape.constructor)
            if name is None:
                return shape.fields[_selector(term)[1]]
            if shape.constructor not in self.algebras[name].cases:
                raise Unreadable(name)
            return self.algebras[name].on(term.args, shape.constructor, shape.fields)
        if term.sort.kind == "data":
            return term
        first, *others = self._theory.datatypes[subject.sort].constructors
        if len(others) == 1 and term.op == TEST + others[0].name:
            return not_(self._shallow(App(TEST + first.name, term.args, BOOL), shape))
        if name is None:
            return self._shallow_call(self._inspector(term, subject.sort), (subject,))
        return self._shallow_call(self.algebras[name], term.args)

    def _shallow_call(self, algebra: Algebra, args: tuple[Term, ...]) -> Term:
        at = algebra.inputs.index(algebra.subject)
        if not isinstance(path := args[at], App):
            return algebra(*args)
        parent = path.args[0]
        through = self._through(algebra, parent.sort, *_selector(path))
        return self._shallow_call(through, (*args[:at], parent, *args[at + 1 :]))

    def _inspector(self, term: App, sort: Sort) -> Algebra:
        """The catamorphism for a tester or a basic field."""
        if (key := (term.op, sort)) not in self._projections:
            if term.op.startswith(TEST):
                constructor = term.op[len(TEST) :]
                hint, value = f"is_{constructor}", TRUE
            else:
                constructor, i = _selector(term)
                hint, value = (
                    self._theory.datatypes[sort].constructor(constructor).fields[i].name,
                    None,
                )
            algebra = self._projections[key] = self.new(hint, (Var("T", sort),), term.sort)
            fields = self._only(algebra, constructor)
            algebra.cases[constructor] = fields, value or fields[_selector(term)[1]]
        return self._projections[key]

    def _through(self, inner: Algebra, sort: Sort, constructor: str, i: int) -> Algebra:
        """The catamorphism that applies `inner` to one field."""
        if (key := (inner.name, sort, constructor, i)) not in self._projections:
            field = self._theory.datatypes[sort].constructor(constructor).fields[i]
            inputs = tuple(Var(v.name, sort) if v == inner.subject else v for v in inner.inputs)
            algebra = self.new(f"{inner.name}_of_{field.name}", inputs, inner.sort)
            fields = self._only(algebra, constructor)
            args = (fields[i] if v == algebra.subject else v for v in inputs)
            algebra.cases[constructor] = fields, inner(*args)
            self._projections[key] = algebra
        return self._projections[key]

    def _only(self, algebra: Algebra, constructor: str) -> tuple[Var, ...]:
        """Make a catamorphism give its default value everywhere, and return one constructor's fields."""
        for case in self._theory.datatypes[algebra.subject.sort].constructors:
            names = NameSupply(tuple(variable.name for variable in algebra.inputs))
            fields = tuple(Var(names.fresh(result_name(f.name)), f.sort) for f in case.fields)
            algebra.cases[case.name] = fields, default_value(algebra.sort)
        return algebra.cases[constructor][0]


def _selector(term: App) -> tuple[str, int]:
    position, _, constructor = term.op[len(SELECT) :].partition(":")
    return constructor, int(position)


def _select(cases: list[tuple[Term, Term]], algebra: Algebra, exhaustive: bool) -> Term:
    """The value of the case whose guard holds."""
    if exhaustive and len(cases) == 1:
        return cases[0][1]
    if algebra.sort == BOOL:
        return or_(*(and_(guard, value) for guard, value in cases))
    # Outside the domain any value will do, so a guard need only tell its case from later ones.
    result = cases[-1][1] if cases else default_value(algebra.sort)
    for number, (guard, value) in reversed(list(enumerate(cases[:-1]))):
        later = [conjuncts(other) for other, _ in cases[number + 1 :]]
        telling = (part for part in conjuncts(guard) if not all(part in rest for rest in later))
        result = ite(and_(*telling), value, result)
    return result
