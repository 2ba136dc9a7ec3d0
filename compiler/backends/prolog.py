"""Writes a module as typed Prolog, which the Prolog frontend reads back with the same meaning."""

import re
from collections.abc import Sequence
from dataclasses import replace

from chcc.frontends.prolog.builtins import is_reserved
from chcc.frontends.prolog.outline import goal_comment
from chcc.frontends.prolog.syntax import LIST, NIL, Functor
from chcc.frontends.prolog.writer import Spelling, atom, compound, write_clause
from chcc.ir.callgraph import reachable
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Call, Clause, Match, Module, Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, INT, Datatype, Sort
from chcc.ir.terms import FALSE, App, Term, Var, eq

_MAX_DEPTH = 50  # of a constraint: well within what the reader takes


def emit(module: Module, header: Sequence[str] = ()) -> str:
    """Raise `CompileError` if the module uses an opaque sort or operator."""
    module = _Membership(module).made_explicit()
    notation = _Notation(module)
    sections = [
        [f"% {line}".rstrip() for text in header for line in text.splitlines() or [""]],
        [notation.declaration(d) for d in module.datatypes if d.sort not in notation.elements],
    ]
    for predicate in module.predicates:
        # The frontend takes a predicate without clauses for a mistake.
        args = tuple(Var(f"_{n}", sort) for n, sort in enumerate(predicate.sorts))
        empty = Clause(Call(predicate.name, args), constraints=(FALSE,))
        clauses = module.clauses_of[predicate.name] or [empty]
        sections.append([*notation.signature(predicate), *map(notation.clause, clauses)])
    claims: dict[str | None, list[str]] = {goal.name: [] for goal in module.goals}
    for clause in module.clauses:
        if not clause.head:
            claims[clause.goal].append(notation.clause(clause))
    trivial = ["false :- false."]
    goals = [
        f"{c} % {goal_comment(g.name)}" for g in module.goals for c in claims[g.name] or trivial
    ]
    sections.append(goals or trivial)
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


class _Notation:
    """Prolog names for a module's sorts, constructors and predicates."""

    def __init__(self, module: Module) -> None:
        self.elements = {d.sort: element for d in module.datatypes if (element := _element(d))}
        self.spelling = Spelling({}, {})
        self._types: dict[Sort, str] = {}
        types, constructors = NameSupply(("int", "integer", "bool", "boolean")), NameSupply()
        for sort, alternatives in module.datatypes:
            if sort in self.elements:
                names = [LIST if constructor.fields else NIL for constructor in alternatives]
            else:
                stem = re.sub(r"\W+", "_", sort.name).strip("_")
                self._types[sort] = atom(types.fresh(stem or "data"))
                names = [_unreserved(c.name, len(c.fields), constructors) for c in alternatives]
            for constructor, name in zip(alternatives, names):
                self.spelling.constructors[sort, constructor.name] = name
        predicates = NameSupply()
        for predicate in module.predicates:
            name = _unreserved(predicate.name, len(predicate.sorts), predicates)
            self.spelling.predicates[predicate.name] = name

    def type(self, sort: Sort) -> str:
        if sort in self.elements:
            return f"list({self.type(self.elements[sort])})"
        return self._types[sort] if sort.kind == "data" else sort.kind

    def declaration(self, datatype: Datatype) -> str:
        alternatives = (
            compound(
                self.spelling.constructor(datatype.sort, name), [self.type(f.sort) for f in fields]
            )
            for name, fields in datatype.constructors
        )
        return f":- type {self.type(datatype.sort)} ---> {' ; '.join(alternatives)}."

    def signature(self, predicate: Predicate) -> list[str]:
        name = self.spelling.predicate(predicate.name)
        lines = [f":- pred {compound(name, [self.type(sort) for sort in predicate.sorts])}."]
        if predicate.inputs is not None:
            flows = ["in" if n in predicate.inputs else "out" for n in range(len(predicate.sorts))]
            lines.append(f":- mode {compound(name, flows)}.")
        return lines

    def clause(self, clause: Clause) -> str:
        return write_clause(_shallow(clause), self.spelling)


def _element(datatype: Datatype) -> Sort | None:
    """The element sort of a datatype that is called a list, and is one."""
    shapes = sorted(([f.sort for f in c.fields] for c in datatype.constructors), key=len)
    match shapes:
        case [[], [element, tail]] if tail == datatype.sort:
            # Longer names further out rule out a list that is its own element.
            nested = element.kind != "data" or len(element.name) < len(tail.name)
            return element if nested and tail.name.lower().startswith(("list(", "list[")) else None
    return None


def _unreserved(name: str, arity: int, names: NameSupply) -> str:
    """`name`, unless Prolog would take it for syntax or it is in use."""
    while is_reserved(Functor(fresh := names.fresh(name), arity)):
        name += "_"
    return fresh


def _shallow(clause: Clause) -> Clause:
    """The clause with a variable for each subterm that is nested too deeply."""
    names = NameSupply(tuple(variable.name for variable in clause.variables))
    constraints = list(clause.constraints)

    def cut(term: Term, depth: int) -> Term:
        if not isinstance(term, App):
            return term
        if depth:
            return term._replace(args=tuple([cut(arg, depth - 1) for arg in term.args]))
        variable = Var(names.fresh("V"), term.sort)
        constraints.append(eq(variable, term))
        return variable

    for position, constraint in enumerate(constraints):  # it grows on the way
        constraints[position] = cut(constraint, _MAX_DEPTH)
    return replace(clause, constraints=tuple(constraints))


class _Membership:
    """States with a call `is_T(X)` what the IR says by the sort of `X` alone.

    That is needed where the fields of a datatype have bounds, and where type inference would
    take `X` for an integer because nothing else tells its type.
    """

    def __init__(self, module: Module) -> None:
        self._module = module
        self._names = NameSupply(tuple(module.predicate))
        self._tests: dict[Sort, Predicate] = {}
        self._rules: list[Clause] = []
        holders: dict[Sort, list[Sort]] = {}
        for datatype in module.datatypes:
            for constructor in datatype.constructors:
                for field in constructor.fields:
                    holders.setdefault(field.sort, []).append(datatype.sort)
        used = [*holders, *(sort for predicate in module.predicates for sort in predicate.sorts)]
        for sort in (*used, *(v.sort for clause in module.clauses for v in clause.variables)):
            if sort.kind == "opaque":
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
        declared = [v for v in fields if not _element(self._module.datatype[v.sort])]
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
            name = self._names.fresh("is_" + re.sub(r"\W+", "_", sort.name).strip("_"))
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
    pending = list(clause.constraints)
    while pending:
        if isinstance(term := pending.pop(), App):
            pending += term.args
            if term.op in ("not", "and", "or") or (term.op == "=" and _is_formula(term.args)):
                found += (arg for arg in term.args if isinstance(arg, Var))
    return found


def _is_formula(sides: tuple[Term, ...]) -> bool:
    return any(isinstance(s, App) and s.sort == BOOL and s.op != "ite" for s in sides)
