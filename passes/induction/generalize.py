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
from chcc.passes.sampling.samples import Sampler

_QUICK, _THOROUGH = 60, 400  # tries
_MAX_CALLS = 16  # in a clause worth generalizing
_MAX_OCCURRENCES = 5  # of a variable worth splitting
_COMPILE_COST = 40  # in steps


class Tester:
    """Tests conjectures on samples, each once."""

    def __init__(self, sampler: Sampler) -> None:
        self.steps = 0
        self._sampler = sampler
        self._survived: dict[Clause, int] = {}  # the tries passed, or -1 once falsified

    def plausible(self, clause: Clause, tries: int = _THOROUGH) -> bool:
        if 0 <= self._survived.get(clause, 0) < tries:
            runner = self._sampler.runner
            before = runner.steps
            trial = self._sampler.trial(clause, tries)
            self.steps += _COMPILE_COST + (trial.tries + runner.steps - before) // 10
            self._survived[clause] = tries if trial.counterexample is None else -1
        return self._survived[clause] > 0


def residue(goal: Subgoal, functions: Functions) -> Clause:
    """A subgoal in normal form, as a clause."""
    body, facts = goal.body, goal.facts
    constraints = [eq(variable, value) for variable, value in body.values.items()]
    constraints += map(facts.simplify_parts, body.constraints)
    calls = tuple(Call(*atom) for atom in goal.pending())
    clause = Clause(None, tuple(body.shapes.values()), calls, conjuncts(and_(*constraints)))
    return tidy(clause, functions)


def generalize(clause: Clause, functions: Functions, tester: Tester, variant: int) -> Clause | None:
    """A most general plausible form of the clause. The `variant` is the order of dropping."""
    if len(clause.calls) > _MAX_CALLS or not tester.plausible(clause, _QUICK):
        return None
    for tries in (_QUICK, _THOROUGH):
        general = _minimize(clause, functions, tester, variant, tries)
        general = _separate(general, functions, tester, tries)
        if tester.plausible(general):
            return canonical(general, functions)
    return None


def _minimize(
    clause: Clause, functions: Functions, tester: Tester, variant: int, tries: int
) -> Clause:
    calls = clause.calls[::-1] if variant else clause.calls
    needed: set[Call | Match | Term] = set()
    while True:
        parts: list[Call | Match | Term] = [call for call in calls if call in clause.calls]
        parts += clause.matches
        parts += clause.constraints[::-1]
        part = next((p for p in parts if p not in needed), None)
        if part is None:
            return clause
        smaller = tidy(_without(clause, part), functions)
        if smaller.calls and tester.plausible(smaller, tries):
            clause = smaller
        else:
            needed.add(part)


def _without(clause: Clause, part: Call | Match | Term) -> Clause:
    return Clause(
        None,
        tuple(match for match in clause.matches if match is not part),
        tuple(call for call in clause.calls if call != part),
        tuple(constraint for constraint in clause.constraints if constraint is not part),
    )


def _separate(clause: Clause, functions: Functions, tester: Tester, tries: int) -> Clause:
    """Give some occurrences of a variable a variable of their own."""
    for candidate in _separations(clause, functions):
        if tester.plausible(candidate, tries):
            return _separate(tidy(candidate, functions), functions, tester, tries)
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
