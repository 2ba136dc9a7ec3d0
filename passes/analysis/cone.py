"""The cone of influence of some clauses: the part of the program that they depend on."""

from collections.abc import Iterable

from chcc.ir.module import Clause
from chcc.ir.sorts import Sort
from chcc.passes.kernel.theory import Theory


def cone(theory: Theory, clauses: Iterable[Clause], roots: Iterable[str] = ()) -> list[Clause]:
    """The clauses, and the rules of the predicates that they or the `roots` lead to."""
    found, seen = list(clauses), dict.fromkeys(roots)
    found += (rule for name in seen for rule in theory.program[name])
    for clause in found:
        for call in clause.calls:
            if call.predicate not in seen:
                seen[call.predicate] = None
                found += theory.program.get(call.predicate, ())
    return found


def data_sorts(clauses: Iterable[Clause]) -> list[Sort]:
    """The datatypes that some clauses compute with."""
    return list({v.sort: None for c in clauses for v in c.variables if v.sort.kind == "data"})
