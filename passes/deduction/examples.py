"""Values to try where something has to exist, and nothing in the run suggests one."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from chcc.ir.evaluate import Value
from chcc.ir.module import Module
from chcc.ir.procedures import Let, Procedure, operands
from chcc.ir.sorts import Datatype, Sort
from chcc.ir.terms import App, Term, Var, add, apply, lit, sub, subterms
from chcc.ir.unknowns import term_of

_LARGEST_TERM = 6  # in depth


def small_values(sort: Sort, depth: int, datatypes: dict[Sort, Datatype]) -> list[Value]:
    if sort.kind == "bool":
        return [False, True]
    if sort.kind == "int":
        return [n for n in (0, 1, -1, 2, 3, -2, 5)[: 2 * depth + 1] if sort.contains(n)]
    found: list[Value] = []
    for name, fields in datatypes[sort].constructors if sort.kind == "data" else ():
        if depth or not fields:
            choices = product(*(small_values(field.sort, depth - 1, datatypes) for field in fields))
            found += ((name, *values) for values in islice(choices, 4))
    return found


def examples(
    quantifier: Procedure, args: Sequence[Term], sort: Sort, datatypes: dict[Sort, Datatype]
) -> list[Term]:
    """What the quantifier captures and compares with, its neighbours, and small values."""
    if quantifier.generic:
        return []
    found = [arg for arg in args if arg.sort == sort]
    if sort.kind == "int":
        given = dict(zip(quantifier.parameters, args))
        edges = (_outside(quantifier, each, given) for each in _compared(quantifier))
        for edge in (each for each in edges if each is not None):
            found += (edge, add(edge, lit(1)), sub(edge, lit(1)))
    types = Module(tuple(datatypes.values()))
    small = (value for depth in (1, 2, 3) for value in small_values(sort, depth, datatypes))
    found += (term_of(types, value, sort) for value in small)
    return list(dict.fromkeys(found))


def _compared(quantifier: Procedure) -> Iterator[Term]:
    read = [*(term for each in quantifier.body for term in operands(each))]
    for term in subterms(*read, *(quantifier.values or ())):
        if isinstance(term, App) and term.op in ("<", "<=", "="):
            yield from (side for side in term.args if side.sort.kind == "int")


def _outside(
    quantifier: Procedure, term: Term, given: dict[Var, Term], room: int = _LARGEST_TERM
) -> Term | None:
    """The term's value, if it needs no bound variable and no call."""
    if isinstance(term, Var):
        definition = quantifier.definitions.get(term)
        if isinstance(definition, Let):
            return _outside(quantifier, definition.term, given, room)
        return given.get(term)
    if not isinstance(term, App):
        return term
    args = [_outside(quantifier, arg, given, room - 1) if room else None for arg in term.args]
    known = tuple(arg for arg in args if arg is not None)
    return apply(term.op, known, term.sort) if len(known) == len(args) else None
