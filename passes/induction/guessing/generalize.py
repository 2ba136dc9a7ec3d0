"""Conjectures a lemma from a stuck subgoal, by dropping whatever tests show it not to need.

Clauses are flat, so this one move covers the classic heuristics. Dropping one of two calls
that a hypothesis made equal is cross-fertilization. Dropping an inner call or a match turns a
common subterm into a variable. Dropping a constraint removes an irrelevant premise.
"""

from collections.abc import Callable
from functools import partial

from chcc.ir.module import Call, Clause, Match
from chcc.ir.terms import Term
from chcc.passes.induction.guessing.conjectures import canonical, residue, simplified
from chcc.passes.induction.guessing.testing import QUICK, THOROUGH, ConjectureTester
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.subgoal import Subgoal

Part = Call | Match | Term
Test = Callable[[Clause], bool]

VARIANTS = 4  # of `starting_point`
_BUDGET = 6_000  # steps of testing for one clause
_MOST_CALLS = 24  # in a clause worth generalizing


def starting_point(goal: Subgoal, functions: Functions, variant: int) -> tuple[Clause, list[Part]]:
    """A clause to generalize, and the order in which to try dropping its calls and matches.

    The first variants start from the normal form, and drop old calls, new calls or matches
    first. The last undoes evaluation: it prefers calls as they were before they were unfolded.
    """
    if variant < VARIANTS - 1:
        clause = residue(goal, functions, goal.pending())
        calls, matches = list[Part](clause.calls), list[Part](clause.matches)
        return clause, (calls + matches, calls[::-1] + matches, matches + calls)[variant]
    atoms = (a for a in goal.body.calls if a[0] not in goal.split_on or a not in goal.unfolded)
    clause = residue(goal, functions, atoms)
    newest = sorted(clause.calls, key=lambda call: call.predicate in goal.split_on)[::-1]
    return clause, list[Part](newest) + list[Part](clause.matches)


def generalize(
    clause: Clause, order: list[Part], functions: Functions, tester: ConjectureTester
) -> Clause | None:
    """A most general plausible form of the clause."""
    if len(clause.calls) > _MOST_CALLS or not tester.plausible(clause):
        return None
    limit, seeds = tester.steps + _BUDGET, tester.near_misses(clause)

    def plausible(rounds: int, clause: Clause) -> bool:
        return tester.steps < limit and tester.plausible(clause, rounds, seeds)

    for rounds in (QUICK, THOROUGH):
        general = _minimize(clause, order, functions, partial(plausible, rounds))
        if plausible(THOROUGH, general):
            return canonical(general, functions)
    return None


def _minimize(clause: Clause, order: list[Part], functions: Functions, plausible: Test) -> Clause:
    """Drop each part in turn, for good if the rest is still plausible."""
    needed: set[Part] = set()
    while True:
        parts: list[Part] = [part for part in order if part in clause.calls + clause.matches]
        parts += clause.constraints[::-1]
        part = next((part for part in parts if part not in needed), None)
        if part is None:
            return clause
        smaller = simplified(_without(clause, part), functions)
        if smaller.calls and plausible(smaller):
            clause = smaller
        else:
            needed.add(part)


def _without(clause: Clause, part: Part) -> Clause:
    return Clause(
        None,
        tuple(match for match in clause.matches if match != part),
        tuple(call for call in clause.calls if call != part),
        tuple(constraint for constraint in clause.constraints if constraint != part),
    )
