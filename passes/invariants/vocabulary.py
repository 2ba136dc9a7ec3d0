"""The atoms that the invariants of a definition are made of."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, permutations, product
from typing import NamedTuple

from chcc.ir.linear import solutions
from chcc.ir.module import Call, Clause
from chcc.ir.sorts import BOOL
from chcc.ir.terms import (
    CORE_OPS,
    App,
    Lit,
    Term,
    Var,
    add,
    and_,
    eq,
    ite,
    le,
    lit,
    mul,
    not_,
    substitute,
    variables,
)
from chcc.passes.analysis.formulas import atoms
from chcc.passes.analysis.integer_types import NUMBER, IntegerType, IntegerTypes

_MOST_NUMBERS_FOR_SUMS = 6
_MOST_COMPARED = 12
_LEAST_SIZE = 2


class Vocabulary(NamedTuple):
    atoms: dict[Term, int]  # with costs: an odd atom more often fits the samples by chance
    columns: list[Term]  # the terms that affine equalities may relate
    conditions: list[Term]  # under which to look for more equalities


def vocabulary(definition: Clause, ghosts: list[Var], types: IntegerTypes) -> Vocabulary:
    assert definition.head
    by_key_type: dict[IntegerType, list[Var]] = {}
    for call in definition.calls:
        for i, arg in enumerate(call.args):
            if arg.sort.kind == "int":
                group = by_key_type.setdefault(types.of_argument(call.predicate, i), [])
                group += [arg] * (arg not in group)
    found: dict[Term, int] = {v: 1 for v in definition.head.args if v.sort == BOOL}
    columns: list[Term] = []
    computed = set(definition.head.args).difference(ghosts, definition.calls[0].args)
    for key_type, group in by_key_type.items():
        group = group[:_MOST_COMPARED]
        for one, other in combinations(group, 2):
            cost = 1 + (one in computed and other in computed)
            found |= dict.fromkeys((le(one, other), le(other, one), eq(one, other)), cost)
            if key_type != NUMBER and (one in ghosts) != (other in ghosts):
                columns.append(ite(eq(one, other), lit(1), lit(0)))
        if key_type != NUMBER:
            found |= {le(lit(c), v): 1 for c in types.constants(key_type)[:3] for v in group}
            found |= {
                le(lit(0), v): 2 for v in group if v in computed and le(lit(0), v) not in found
            }
            continue
        for one in group:
            found |= {le(lit(0), one): 1, le(one, lit(0)): 1, le(one, lit(1)): 2}
        for one, other in permutations(group, 2):
            found |= {le(one, add(other, lit(1))): 3, eq(one, add(other, lit(1))): 3}
        for one, other in combinations(group if len(group) <= _MOST_NUMBERS_FOR_SUMS else (), 2):
            for whole in group:
                if whole not in (one, other):
                    found |= {le(whole, add(one, other)): 4, le(add(one, other), whole): 4}
    numbers = [v for v in definition.head.args if v.sort.kind == "int"]
    flags = [v for v in definition.head.args if v.sort == BOOL]
    plain = [a for a in found if variables(a).keys() <= {*ghosts, *definition.calls[0].args}]
    conditions = [c for atom in (*flags, *plain) for c in (atom, not_(atom))]
    return Vocabulary(found, [*columns, *numbers], [*conditions, and_(*flags)] if numbers else [])


def proportions(
    definition: Clause, goals: Iterable[Clause], types: IntegerTypes
) -> dict[Term, int]:
    """What a bound at one size says of all sizes, if it grows in proportion.

    false :- size(L, 13), score(L, S), S > 65.   ==>   S <= 5 * Size,  Size <= 13
    """
    assert definition.head
    kinds = {
        arg: types.of_argument(call.predicate, i)
        for call in definition.calls
        for i, arg in enumerate(call.args)
        if arg.sort.kind == "int" and arg in definition.head.args
    }
    pairs = [(size, total) for size, total in permutations(kinds, 2) if kinds[size] == NUMBER]
    found: dict[Term, int] = {}
    for goal in goals if len(kinds) <= _MOST_NUMBERS_FOR_SUMS else ():
        limits = [limit for constraint in goal.constraints for limit in _limits(constraint)]
        for (one, is_upper, n), (other, is_floor, beyond) in permutations(limits, 2):
            if one == other or not is_upper or n < _LEAST_SIZE:
                continue
            m = beyond + 1 if is_floor else beyond - 1
            for (size, total), slope in product(pairs, dict.fromkeys((m // n, -(-m // n)))):
                line = add(mul(lit(slope), size), lit(m - slope * n))
                found |= {le(line, total) if is_floor else le(total, line): 2, le(size, lit(n)): 2}
    return found


def _limits(formula: Term) -> Iterator[tuple[Term, bool, int]]:
    """The terms that it compares with constants: whether each is an upper limit, and the limit."""
    match formula:
        case App("and" | "or", parts):
            yield from (limit for part in parts for limit in _limits(part))
        case App("=", (term, Lit(value))) if term.sort.kind == "int":
            yield from ((term, True, value), (term, False, value))
        case App("<=" | "<" as op, (term, Lit(value))):
            yield term, True, value - (op == "<")
        case App("<=" | "<" as op, (Lit(value), term)):
            yield term, False, value + (op == "<")


def expressible(clause: Clause, call: Call, parameters: tuple[Var, ...]) -> Term:
    """The clause's constraints that a call's arguments determine, in terms of its parameters."""
    known: dict[Var, Term] = {}
    sharing = [eq(known.setdefault(arg, p), p) for arg, p in zip(call.args, parameters)]
    known |= solutions(clause.constraints, clause.variables, known)
    determined = (c for c in clause.constraints if all(v in known for v in variables(c)))
    return and_(*sharing, *(substitute(constraint, known) for constraint in determined))


def comparisons(formulas: Iterable[Term]) -> Mapping[Term, int]:
    """The atoms of some formulas, as far as they can be evaluated."""
    found = (atom for formula in formulas for atom in atoms(formula))
    return {atom: 1 for atom in found if is_evaluable(atom)}


def is_evaluable(term: Term) -> bool:
    if not isinstance(term, App):
        return term.sort.kind not in ("opaque", "array")
    if term.op in ("div", "mod") and (variables(term.args[1]) or term.args[1] == lit(0)):
        return False
    return term.op in CORE_OPS and all(map(is_evaluable, term.args))
