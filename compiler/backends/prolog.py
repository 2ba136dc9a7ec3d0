"""Writes a module as typed Prolog, which the Prolog frontend reads back with the same meaning."""

from collections.abc import Sequence
from dataclasses import replace

from chcc.backends.prolog_types import list_element, type_stem, with_type_tests
from chcc.ir.module import Call, Clause, Module, Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import Datatype, Sort
from chcc.ir.terms import FALSE, App, Term, Var, eq
from chcc.ir.unknowns import relaxed
from chcc.notation.prolog.builtins import is_reserved
from chcc.notation.prolog.functors import LIST, NIL, Functor
from chcc.notation.prolog.goal_names import goal_comment
from chcc.notation.prolog.spelling import Spelling, atom, compound
from chcc.notation.prolog.writer import write_clause

_MAX_DEPTH = 50  # of a constraint: well within what the reader takes


def emit(module: Module, header: Sequence[str] = ()) -> str:
    """Raise `CompileError` if the module uses an opaque sort or operator."""
    module = with_type_tests(relaxed(module))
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
        self.elements = {d.sort: element for d in module.datatypes if (element := list_element(d))}
        self.spelling = Spelling({}, {})
        self._types: dict[Sort, str] = {}
        types, constructors = NameSupply(("int", "integer", "bool", "boolean")), NameSupply()
        for sort, alternatives in module.datatypes:
            if sort in self.elements:
                names = [LIST if constructor.fields else NIL for constructor in alternatives]
            else:
                self._types[sort] = atom(types.fresh(type_stem(sort) or "data"))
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
