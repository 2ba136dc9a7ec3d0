"""Recognizes parameterized catamorphisms: functions that fold one datatype value to basic ones."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Clause, Mode
from chcc.ir.sorts import Sort
from chcc.ir.terms import Var, variables
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.theory import Theory


class Catamorphism(NamedTuple):
    """A catamorphism in normal form, as one coordinate of an abstraction."""

    name: str
    sorts: tuple[Sort, ...]
    mode: Mode
    subject: int  # the position of its datatype argument
    parameters: tuple[int, ...]  # the positions of its other inputs
    results: tuple[int, ...]

    def inputs(self, subject: Var, parameters: Iterable[Var]) -> tuple[Var, ...]:
        given = dict(zip(self.parameters, parameters))
        return tuple(given.get(i, subject) for i in self.mode)


def subject_position(theory: Theory, name: str) -> int | None:
    """The position of a predicate's only datatype argument."""
    data = [i for i, sort in enumerate(theory.predicates[name].sorts) if sort.kind == "data"]
    return data[0] if len(data) == 1 else None


def partial_catamorphisms(theory: Theory) -> list[list[str]]:
    """Functions, perhaps partial, of one datatype value that call only their like, on its parts.

    Mutually recursive ones form a group. Callees come first.
    """
    found: set[str] = set()
    groups = []
    for group in components(call_graph(theory.program)):
        found.update(group)
        if all(_is_partial_catamorphism(theory, name, found) for name in group):
            groups.append(group)
        else:
            found.difference_update(group)
    return groups


def recognize(theory: Theory) -> list[str]:
    """The catamorphisms: those of the partial ones that are total."""
    return [
        name for group in partial_catamorphisms(theory) for name in group if name in theory.total
    ]


def normal_catamorphisms(theory: Theory) -> dict[str, Catamorphism]:
    """The catamorphisms that unfold on a constructor without a case split."""
    found: dict[str, Catamorphism] = {}
    for group in partial_catamorphisms(theory):
        called = {c.predicate for n in group for rule in theory.program[n] for c in rule.calls}
        if called.difference(group) <= found.keys() and all(is_shallow(theory, n) for n in group):
            members = {name: catamorphism_of(theory, name) for name in group}
            found |= members if all(each.results for each in members.values()) else {}
    return found


def catamorphism_of(theory: Theory, name: str) -> Catamorphism:
    sorts, mode = theory.predicates[name].sorts, theory.total[name]
    subject = subject_position(theory, name) or 0
    parameters = tuple([i for i in mode if i != subject])
    results = tuple([i for i in range(len(sorts)) if i not in mode])
    return Catamorphism(name, sorts, mode, subject, parameters, results)


def is_shallow(theory: Theory, name: str) -> bool:
    """Whether a function is total, with one clause for each constructor and no deeper pattern."""
    subject = subject_position(theory, name) or 0
    clauses = theory.program[name]
    datatype = theory.datatypes[theory.predicates[name].sorts[subject]]
    return (
        theory.total.get(name) == theory.functional[name]
        and len(clauses) == len(datatype.constructors)
        and all(len(clause.matches) == 1 for clause in clauses)
    )


def shared(theory: Theory, clause: Clause) -> Clause:
    """The clause with a value that it takes apart and builds again as one variable."""
    return Body(theory, clause).clause()


def _is_partial_catamorphism(theory: Theory, name: str, functions: Container[str]) -> bool:
    position = subject_position(theory, name)
    if position is None or position not in theory.functional.get(name, ()):
        return False
    return not theory.is_unknown(name) and all(
        all(call.predicate in functions for call in clause.calls)
        and (_inspects_only(clause, position) or _inspects_only(shared(theory, clause), position))
        for clause in theory.program[name]
    )


def _inspects_only(clause: Clause, position: int) -> bool:
    """Whether each datatype variable is a part of the subject, and none is compared."""
    assert clause.head
    parts = [clause.head.args[position]]
    fields = {match.subject: match.fields for match in clause.matches}
    for part in parts:
        parts += (field for field in fields.pop(part, ()) if field.sort.kind == "data")
    data = [variable for variable in clause.variables if variable.sort.kind == "data"]
    compared = any(v.sort.kind == "data" for v in variables(*clause.constraints))
    return not compared and len(parts) == len(set(parts)) == len(data)
