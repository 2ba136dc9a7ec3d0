"""Carries the IR's sorts into Prolog, whose variables have no declared type."""

import re
from dataclasses import replace

from chcc.ir.callgraph import reachable
from chcc.ir.datatypes import field_sorts
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Call, Clause, Match, Module, Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, INT, Datatype, Sort
from chcc.ir.terms import App, Var, subterms


def list_element(datatype: Datatype) -> Sort | None:
    """The element sort of a datatype that is called a list, and is one."""
    shapes = sorted(([f.sort for f in c.fields] for c in datatype.constructors), key=len)
    match shapes:
        case [[], [element, tail]] if tail == datatype.sort:
            # Longer names further out rule out a list that is its own element.
            nested = element.kind != "data" or len(element.name) < len(tail.name)
            return element if nested and tail.name.lower().startswith(("list(", "list[")) else None
    return None


def type_stem(sort: Sort) -> str:
    return re.sub(r"\W+", "_", sort.name).strip("_")


def with_type_tests(module: Module) -> Module:
    """State with a call `is_T(X)` what the IR says by the sort of `X` alone.

    That is needed where the fields of a datatype have bounds, and where type inference would
    take `X` for an integer because nothing else tells its type.
    """
    return _Membership(module).made_explicit()


class _Membership:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._names = NameSupply(tuple(module.predicate))
        self._tests: dict[Sort, Predicate] = {}
        self._rules: list[Clause] = []
        self._lists = {datatype.sort for datatype in module.datatypes if list_element(datatype)}
        holders: dict[Sort, list[Sort]] = {}
        for datatype in module.datatypes:
            for sort in field_sorts(datatype):
                holders.setdefault(sort, []).append(datatype.sort)
        used = [*holders, *(sort for predicate in module.predicates for sort in predicate.sorts)]
        for sort in (*used, *(v.sort for clause in module.clauses for v in clause.variables)):
            if sort.kind in ("opaque", "array"):
                message = f"Prolog has no type for the sort {sort.name}: use `--emit smt2`"
                raise CompileError("unsupported", message)
        self._bounded = reachable(holders, (s for s in holders if s.kind == "int" and s != INT))

    def made_explicit(self) -> Module:
        clauses = [self._explicit(clause) for clause in self._module.clauses]
        predicates = (*self._module.predicates, *self._tests.values())
        return replace(self._module, predicates=predicates, clauses=(*clauses, *self._rules))

    def _explicit(self, clause: Clause) -> Clause:
        fields: dict[Var, list[Var]] = {}
        for match in clause.matches:
            fields.setdefault(match.subject, []).extend(match.fields)
        called = [arg for call in clause.calls for arg in call.args]
        checked = reachable(fields, called)
        tested = [
            v
            for v in clause.variables
            if v.sort.kind == "data"
            and v.sort in self._bounded
            and v not in checked
            and v not in fields
        ]
        declared = [v for v in fields if v.sort not in self._lists]
        parameters = clause.head.args if clause.head else ()
        typed = reachable(fields, (*parameters, *called, *tested, *declared, *_formulas(clause)))
        for variable in clause.variables:
            if variable.sort.kind != "int" and variable not in typed:
                tested.append(variable)
                typed |= reachable(fields, (variable,))
        return replace(clause, calls=(*clause.calls, *map(self._test, tested)))

    def _test(self, subject: Var) -> Call:
        sort = subject.sort
        if sort not in self._tests:
            name = self._names.fresh("is_" + type_stem(sort))
            self._tests[sort] = Predicate(name, (sort,))
            self._define(Call(name, (Var("_X", sort),)))
        return Call(self._tests[sort].name, (subject,))

    def _define(self, head: Call) -> None:
        (subject,) = head.args
        if subject.sort not in self._bounded:
            self._rules.append(Clause(head))
            return
        for constructor in self._module.datatype[subject.sort].constructors:
            fields = tuple(Var(f"X{n}", f.sort) for n, f in enumerate(constructor.fields, 1))
            self._rules.append(
                self._explicit(Clause(head, (Match(subject, constructor.name, fields),)))
            )


def _formulas(clause: Clause) -> list[Var]:
    """The variables that stand as formulas, and so are plainly Boolean."""
    found = [term for term in clause.constraints if isinstance(term, Var)]
    for term in subterms(*clause.constraints):
        if isinstance(term, App) and _takes_formulas(term):
            found += (arg for arg in term.args if isinstance(arg, Var))
    return found


def _takes_formulas(term: App) -> bool:
    if term.op == "=":
        return any(isinstance(a, App) and a.sort == BOOL and a.op != "ite" for a in term.args)
    return term.op in ("not", "and", "or")
