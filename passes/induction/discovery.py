"""Decides what to guess after a failed attempt, and how soon.

The costs below order the agenda. A guess at an equation costs mostly by its own size, since
small terms are few and their equations serve many proofs. A generalization inherits the whole
cost of its parent, since a chain of them may go on for ever.
"""

from collections.abc import Callable
from functools import partial

from chcc.ir.module import Call, Clause
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, NAT
from chcc.ir.terms import TRUE, Term, Var
from chcc.passes.induction.agenda import Agenda, Claim, Conjecture
from chcc.passes.induction.guessing.collisions import cancellations, measurements
from chcc.passes.induction.guessing.conjectures import size
from chcc.passes.induction.guessing.generalize import VARIANTS
from chcc.passes.induction.guessing.guesser import Guesser
from chcc.passes.induction.guessing.patterns import compositions, patterns
from chcc.passes.induction.guessing.premises import premises
from chcc.passes.induction.program.expressions import called, is_instance, subterms
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.induction.search.lemmas import Use
from chcc.passes.induction.search.search import Failure
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.induction.synthesis.bank import operators

_PATTERN = (1.0, 2.0, 4.5, 8.0)  # by the number of its calls and constructors
_BOUND = 2  # on top of the pattern's, as are the next three
_PREMISE = 3
_PRESUMED = 4  # for a pattern that would go if some unproved equation held
_WIDER = 7  # for the second level of synthesis
_COLLISION = 3
_GENERALIZATION = 3
_BLIND = 4.6  # for a pattern that no subgoal has
_EFFORT = 3.5  # for each further effort that the attempt made
_FAILURES = 6  # learnt from, after one attempt


class Discovery:
    """Hands each plausible conjecture to `propose`, with its cost and the claim that needs it."""

    def __init__(
        self,
        functions: Functions,
        helpers: Helpers,
        guesser: Guesser,
        agenda: Agenda,
        propose: Callable[[Conjecture, float, Claim], None],
    ) -> None:
        self.steps = 0
        self.rewritable: list[Term] = []  # the left sides of the proved equations
        self._presumed: dict[Term, None] = {}  # and of all the plausible ones
        self._explored: set[tuple[Claim, Term]] = set()
        self._functions = functions
        self._helpers = helpers
        self._guesser = guesser
        self._agenda = agenda
        self._propose = propose

    def learn(self, claim: Claim, failures: list[Failure], effort: int) -> None:
        """Schedule the guesses that an attempt's stuck subgoals suggest."""
        schedule = self._agenda.schedule
        for failure in sorted(failures, key=remoteness)[:_FAILURES]:
            goal, cost = failure.goal, claim.cost + _EFFORT * effort + remoteness(failure)
            for nodes, distance in enumerate(_PATTERN, 1):
                schedule(cost / 2 + distance, claim, partial(self._explore, claim, goal, nodes))
            schedule(cost / 2 + _COLLISION, claim, partial(self._untangle, claim, goal))
            first = cost + _GENERALIZATION + len(goal.pending()) / 4
            for variant in range(VARIANTS):
                task = partial(self._generalize, claim, goal, variant, cost)
                schedule(first + variant, claim, task)

    def measure(self, claim: Claim, variable: Var) -> None:
        """Restate a claim with the size of a variable, which allows induction on its structure."""
        clause, size = claim.conjecture.clause, self._helpers.sizes.get(variable.sort)
        if size and all(call.predicate != size for call in clause.calls):
            number = Var(NameSupply(tuple(v.name for v in clause.variables)).fresh("N"), NAT)
            calls = (*clause.calls, Call(size, (variable, number)))
            measured = Clause(None, clause.matches, calls, clause.constraints)
            self._propose(
                Conjecture(measured, claim.conjecture.use, restates=True), claim.cost + 1, claim
            )

    def survey(self, claim: Claim) -> None:
        """Sooner or later, try how each function acts on the result of each."""

        def run() -> None:
            used = self._functions.used_by(claim.conjecture.clause)
            for term in compositions([self._functions[name] for name in used]):
                self._soon(0, claim, partial(self._equate, claim, term, TRUE, 0))

        self._agenda.schedule(_BLIND, claim, run)

    def is_reducible(self, term: Term) -> bool:
        parts = list(subterms(term))
        return any(is_instance(part, left, {}) for left in self.rewritable for part in parts)

    def _soon(self, delay: float, claim: Claim, task: Callable[[], object]) -> None:
        self._agenda.schedule(self._agenda.now + delay, claim, task)

    def _generalize(self, claim: Claim, goal: Subgoal, variant: int, cost: float) -> None:
        if conjecture := self._guesser.generalization(goal, variant):
            self._propose(conjecture, cost + 2 + size(conjecture.clause) / 2, claim)

    def _untangle(self, claim: Claim, goal: Subgoal) -> None:
        now, functions, sizes = self._agenda.now, self._functions, self._helpers.sizes
        for formula in cancellations(goal, functions):
            if conjecture := self._guesser.implication(formula):
                self._propose(conjecture, now, claim)
        for term in measurements(goal, functions, sizes):
            vocabulary = operators(list(sizes.values()), functions)
            if conjecture := self._guesser.equation(term, TRUE, vocabulary, 0):
                # No subgoal speaks of sizes, so the call that is measured must be the trigger.
                self._propose(Conjecture(conjecture.clause, Use(0, rewrites=False)), now, claim)

    def _explore(self, claim: Claim, goal: Subgoal, nodes: int) -> None:
        for term in patterns(goal, self._functions, nodes):
            self.steps += 2
            is_ours = called(term)[0] in self._helpers.sizes.values()
            if not is_ours and (claim, term) not in self._explored:
                self._explored.add((claim, term))
                self._soon(0, claim, partial(self._consider, claim, goal, term))
                if nodes == 1 and term.sort.kind == "int":
                    self._soon(_BOUND, claim, partial(self._bounds, claim, term))

    def _consider(self, claim: Claim, goal: Subgoal, left: Term) -> None:
        inner = [part for part in subterms(left) if part is not left]
        if any(is_instance(part, side, {}) for side in self._presumed for part in inner):
            self._soon(_PRESUMED, claim, partial(self._synthesize, claim, goal, left))
        else:
            self._synthesize(claim, goal, left)

    def _synthesize(self, claim: Claim, goal: Subgoal, left: Term) -> None:
        if not self._equate(claim, left, TRUE, 0):
            if left.sort == BOOL:
                self._soon(_BOUND, claim, partial(self._bounds, claim, left))
            self._soon(_WIDER, claim, partial(self._equate, claim, left, TRUE, 1))
            for premise in premises(goal, self._functions, left):
                self._soon(_PREMISE, claim, partial(self._equate, claim, left, premise, 0))

    def _equate(self, claim: Claim, left: Term, premise: Term, level: int) -> bool:
        """Look for an equation, and return whether the term now has one."""
        if self.is_reducible(left):
            return True
        if conjecture := self._guesser.equation(left, premise, claim.vocabulary, level):
            self._propose(conjecture, self._agenda.now, claim)
            if conjecture.left:
                self._presumed[left] = None
        return conjecture is not None

    def _bounds(self, claim: Claim, term: Term) -> None:
        for conjecture in self._guesser.bounds(term, claim.vocabulary):
            self._propose(conjecture, self._agenda.now, claim)


def remoteness(failure: Failure) -> float:
    """Where the likeliest induction first uses its hypothesis, it shows best what is missing."""
    place = failure.place
    return 3 * place.overshoot + 2 * place.detours + (place.depth - 1 if place.depth else 0.1)
