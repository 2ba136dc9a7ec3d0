"""Conjectures a lemma from a stuck subgoal, by dropping whatever tests show it not to need.

Clauses are flat, so this one move covers the classic heuristics. Dropping one of two calls
that a hypothesis made equal is cross-fertilization. Dropping an inner call or a match turns a
common subterm into a variable. Dropping a constraint removes an irrelevant premise.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from chcc.ir.module import Call, Clause, Match
from chcc.ir.names import NameSupply
from chcc.ir.terms import Term, Var, and_, conjuncts, eq
from chcc.passes.induction.conjectures import canonical, tidy
from chcc.passes.induction.functions import Functions
from chcc.passes.induction.subgoal import Subgoal
from chcc.passes.induction.testing import QUICK, THOROUGH, Tester

_BUDGET = 6_000  # steps of testing for one clause
_MAX_CALLS = 16  # in a clause worth generalizing
_MAX_OCCURRENCES = 5  # of a variable worth splitting


def residue(goal: Subgoal, functions: Functions, exact: bool = False) -> Clause:
    """A subgoal in normal form, as a clause. If `exact`, the rewritten calls are kept too."""
    body, facts = goal.body, goal.facts
    constraints = [eq(variable, value) for variable, value in body.values.items()]
    constraints += map(facts.simplify_parts, body.constraints)
    atoms = [atom for atom in body.calls if atom not in goal.unfolded] if exact else goal.pending()
    calls = tuple(Call(*atom) for atom in atoms)
    clause = Clause(None, tuple(body.shapes.values()), calls, conjuncts(and_(*constraints)))
    return tidy(clause, functions)


def generalize(clause: Clause, functions: Functions, tester: Tester, variant: int) -> Clause | None:
    """A most general plausible form of the clause. The `variant` is the order of dropping."""
    if len(clause.calls) > _MAX_CALLS or not tester.plausible(clause, QUICK):
        return None
    limit = tester.steps + _BUDGET
    for rounds in (QUICK, THOROUGH):
        general = _minimize(clause, functions, tester, variant, rounds, limit)
        if general is None:
            break
        general = _separate(general, functions, tester, rounds)
        if tester.plausible(general, THOROUGH):
            return canonical(general, functions)
    return None


def _minimize(
    clause: Clause, functions: Functions, tester: Tester, variant: int, rounds: int, limit: int
) -> Clause | None:
    calls = clause.calls[::-1] if variant else clause.calls
    needed: set[Call | Match | Term] = set()
    while tester.steps < limit:
        parts: list[Call | Match | Term] = [call for call in calls if call in clause.calls]
        parts += clause.matches
        parts += clause.constraints[::-1]
        part = next((p for p in parts if p not in needed), None)
        if part is None:
            return clause
        smaller = tidy(_without(clause, part), functions)
        if smaller.calls and tester.plausible(smaller, rounds):
            clause = smaller
        else:
            needed.add(part)
    return None


def _without(clause: Clause, part: Call | Match | Term) -> Clause:
    return Clause(
        None,
        tuple(match for match in clause.matches if match is not part),
        tuple(call for call in clause.calls if call != part),
        tuple(constraint for constraint in clause.constraints if constraint is not part),
    )


def _separate(clause: Clause, functions: Functions, tester: Tester, rounds: int) -> Clause:
    """Give some occurrences of a variable a variable of their own."""
    for candidate in _separations(clause, functions):
        if tester.plausible(candidate, rounds):
            return _separate(tidy(candidate, functions), functions, tester, rounds)
    return clause


def _separations(clause: Clause, functions: Functions) -> Iterator[Clause]:
    places: dict[Var, list[tuple[int, int]]] = {}
    for number, call in enumerate(clause.calls):
        for position in functions[call.predicate].inputs:
            places.setdefault(call.args[position], []).append((number, position))
    names = NameSupply(tuple(variable.name for variable in clause.variables))
    for variable, found in places.items():
        if 2 < len(found) <= _MAX_OCCURRENCES and variable.sort.kind == "data":
            twin = Var(names.fresh(variable.name), variable.sort)
            for chosen in combinations(found, 2):
                calls = (
                    Call(name, tuple(twin if (n, i) in chosen else v for i, v in enumerate(args)))
                    for n, (name, args, _) in enumerate(clause.calls)
                )
                yield replace(clause, calls=tuple(calls))
