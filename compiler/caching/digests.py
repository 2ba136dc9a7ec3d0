"""Digests of a program's parts, which change only if the part or something under it does.

Places do not count, nor the numbers in names: frontends number instances and helpers in the order
in which they meet them, so an edit anywhere may shift those.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Literal, NamedTuple

from chcc.caching.store import digest
from chcc.ir.callgraph import components, reachable
from chcc.ir.module import Clause, Module
from chcc.ir.procedures import Assume, Check, Code, Invoke, Let, Procedure, callee_of, operands
from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Lit, Term, Var

Kind = Literal["sort", "predicate", "goal", "procedure"]
KINDS: tuple[Kind, ...] = ("sort", "predicate", "goal")  # of the parts of clauses
_NUMBER = re.compile("[0-9]+")


class Part(NamedTuple):
    kind: Kind
    name: str


def owner_of(clause: Clause) -> Part:
    return (
        Part("predicate", clause.head.predicate) if clause.head else Part("goal", clause.goal or "")
    )


def stem(name: str) -> str:
    return _NUMBER.sub("", name)


class _Text:
    """What one part says, with the parts that it refers to as numbers."""

    def __init__(self, *words: object) -> None:
        self.words = list(words)
        self.refers: dict[Part, int] = {}
        self._variables: dict[Var, int] = {}

    def refer(self, kind: Kind, name: str) -> None:
        if (part := Part(kind, name)) not in self.refers:
            self.refers[part] = len(self.refers)
            self.words.append(stem(name) if kind != "goal" else "")
        self.words.append(self.refers[part])

    def sort(self, sort: Sort) -> None:
        if sort.kind == "data":
            self.refer("sort", sort.name)
        else:
            self.words.append(sort.kind if sort.parts else sort.name)
            for part in sort.parts:
                self.sort(part)

    def terms(self, terms: Iterable[Term]) -> None:
        words, numbers = self.words, self._variables
        for term in terms:
            if isinstance(term, Var):
                if term not in numbers:
                    numbers[term] = len(numbers)
                    self.sort(term.sort)
                words.append(numbers[term])
            elif isinstance(term, Lit):
                words.append(term[:1])
            else:
                self._application(term)
        words.append(None)

    def _application(self, term: App) -> None:
        if callee := callee_of(term):
            self.refer("procedure", callee)
        else:
            self.words.append(term.op)
            self.sort(term.sort)
        self.terms(term.args)

    def clause(self, clause: Clause) -> None:
        """Its variables' names count, since kernel steps use them."""
        self._variables = {}
        self.words.append([variable.name for variable in clause.variables])
        self.terms(clause.head.args if clause.head else ())
        for subject, constructor, fields in clause.matches:
            self.words.append(constructor)
            self.terms((subject, *fields))
        for call in clause.calls:
            self.refer("predicate", call.predicate)
            self.terms(call.args)
        self.terms(clause.constraints)

    def procedure(self, procedure: Procedure) -> None:
        sizes = map(len, (procedure.context, procedure.requires, procedure.body, procedure.needs))
        self.words += [*sizes, procedure.relation, procedure.values is None, procedure.unfolding]
        self.words += [procedure.generic, procedure.applies]
        for terms in (procedure.parameters, procedure.results, procedure.bound):
            self.terms(terms)
        for each in (*procedure.context, *procedure.instructions):
            match each:
                case Let(variable):
                    self.terms([variable])
                case Invoke(_, callee, _, results, role, reveals):
                    self.refer("procedure", callee)
                    self.terms(results)
                    self.words += [role, reveals]
                case Check(role=role):
                    self.words += ["check", role]
                case Assume(_, _, needs, role):
                    self.words += ["assume", len(needs), role]
            self.terms(operands(each))
        self.terms(procedure.measure)


class Digests:
    """`shallow` covers a part's own text, and `deep` also all that it refers to."""

    def __init__(self, module: Module, code: Code) -> None:
        self._module = module
        texts = _texts(module, code)
        self.graph = {part: [p for p in text.refers if p in texts] for part, text in texts.items()}
        self.shallow = {part: digest(text.words) for part, text in texts.items()}
        self.deep: dict[Part, str] = {}
        for group in components(self.graph):
            own = {
                part: digest(self.shallow[part], [self._known(p) for p in self.graph[part]])
                for part in group
            }
            whole = digest(sorted(own.values()))
            self.deep.update((part, digest(own[part], whole)) for part in group)
        self._assume_axioms()

    def _known(self, part: Part) -> str:
        return self.deep.get(part) or self.shallow[part]

    def _of(self, kind: Kind) -> dict[str, str]:
        return {part.name: found for part, found in self.deep.items() if part.kind == kind}

    def under(self, kind: Kind, roots: Iterable[Part]) -> list[str]:
        """The parts of one kind that the roots lead to, in an order that only those decide."""
        return [part.name for part in reachable(self.graph, roots) if part.kind == kind]

    @cached_property
    def table(self) -> dict[str, dict[str, str]]:
        """What an entry keeps in order to find the clauses' parts again, under other names."""
        return {kind: self._of(kind) for kind in KINDS}

    def _assume_axioms(self) -> None:
        """A goal also depends on the axioms about its unknown functions, and those about none."""
        unknown, axioms = {each.name for each in self._module.unknowns}, []
        for axiom in self._module.axioms:
            (text := _Text()).clause(axiom.clause)
            about = unknown.intersection(self.under("predicate", text.refers))
            axioms.append((about, digest(text.words, [self.deep.get(p) for p in text.refers])))
        for goal in self._module.goals if axioms else ():
            part = Part("goal", goal.name)
            under = self.under("predicate", [part])
            assumed = (each for about, each in axioms if not about or not about.isdisjoint(under))
            self.deep[part] = digest(self.deep[part], sorted(assumed))


def _texts(module: Module, code: Code) -> dict[Part, _Text]:
    texts: dict[Part, _Text] = {}
    for sort, constructors in (*code.datatypes, *module.datatypes):
        text = texts[Part("sort", sort.name)] = _Text(stem(sort.name))
        for name, fields in constructors:
            text.words += [name, [field.name for field in fields]]
            for field in fields:
                text.sort(field.sort)
    for predicate in module.predicates:
        text = texts[Part("predicate", predicate.name)] = _Text(stem(predicate.name))
        text.words += [predicate.inputs, predicate.unknown]
        for sort in predicate.sorts:
            text.sort(sort)
    for goal in module.goals:
        text = texts[Part("goal", goal.name)] = _Text()
        for need in goal.needs:
            text.refer("goal", need)
    for clause in module.clauses:
        texts[owner_of(clause)].clause(clause)
    for procedure in code.procedures:
        text = texts[Part("procedure", procedure.name)] = _Text(stem(procedure.name))
        text.procedure(procedure)
    return texts


def correspondence(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    """For the old names that have one, a new name of the same digest: the same, or the next."""
    found = {name: name for name, each in old.items() if new.get(name) == each}
    free: dict[str, list[str]] = {}
    for name, each in reversed(list(new.items())):
        if name not in found:
            free.setdefault(each, []).append(name)
    for name, each in old.items():
        if name not in found and free.get(each):
            found[name] = free[each].pop()
    return found
