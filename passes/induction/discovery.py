"""Decides what to guess after a failed attempt, and how soon."""

from collections.abc import Callable, Collection, Iterable
from functools import partial

from chcc.ir.module import Call, Clause
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, NAT
from chcc.ir.terms import TRUE, Term, Var, subterms
from chcc.passes.analysis.calls import callees
from chcc.passes.induction import costs
from chcc.passes.induction.agenda import Agenda, Claim
from chcc.passes.induction.guessing.collisions import cancellations, measurements
from chcc.passes.induction.guessing.conjectures import Conjecture
from chcc.passes.induction.guessing.generalize import VARIANTS
from chcc.passes.induction.guessing.guesser import Guesser
from chcc.passes.induction.guessing.patterns import compositions, computed_counters, patterns
from chcc.passes.induction.guessing.premises import premises
from chcc.passes.induction.program.expressions import is_instance
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.induction.search.lemmas import Use, difficulty
from chcc.passes.induction.search.search import Failure
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.induction.synthesis.bank import operators

_MOST_FAILURES = 6  # learnt from, after one attempt
_PATTERN_STEPS = 2  # for cutting one out of a subgoal


class Discovery:
    """Hands each plausible conjecture to `propose`, with its cost and the claim that needs it."""

    def __init__(
        self,
        functions: Functions,
        helpers: Helpers,
        guesser: Guesser,
        agenda: Agenda,
        propose: Callable[[Conjecture, float, Claim], Claim],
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

    def learn(self, claim: Claim, failures: list[Failure], level: int) -> None:
        """Schedule the guesses that the stuck subgoals of an attempt at some level suggest."""
        schedule = self._agenda.schedule
        for failure in sorted(failures, key=costs.remoteness)[:_MOST_FAILURES]:
            goal = failure.goal
            cost = claim.cost + costs.FAILED_LEVEL * level + costs.remoteness(failure)
            inherited = costs.INHERITED * cost
            for nodes, own in enumerate(costs.PATTERN, 1):
                schedule(inherited + own, claim, partial(self._explore, claim, goal, nodes))
            schedule(inherited + costs.ABSURDITY, claim, partial(self._rule_out, claim, goal))
            schedule(inherited + costs.COLLISION, claim, partial(self._untangle, claim, goal))
            first = cost + costs.GENERALIZING + costs.PENDING_CALL * len(goal.pending())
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
            restated = Conjecture(measured, claim.conjecture.use, restates=True)
            self._propose(restated, claim.cost + costs.MEASURED, claim)

    def survey(self, claim: Claim) -> None:
        """Sooner or later, try how each function acts on the result of each.

        Before that, bound what the claim counts down: a negative number may take another course.
        """

        def run() -> None:
            used = self._functions.used_by(claim.conjecture.clause)
            for term in compositions([self._functions[name] for name in used]):
                self._agenda.defer(0, claim, partial(self._equate, claim, term))

        self._agenda.schedule(costs.BLIND, claim, run)
        for term in computed_counters(claim.conjecture.clause, self._functions):
            self._agenda.schedule(costs.COUNTER, claim, partial(self._bounds, claim, term))

    def count_thresholds(self, claim: Claim) -> None:
        """Soon, see whether a claim is about sorting, and if so go for it by counting."""

        def run() -> None:
            if plan := self._guesser.sorting.plan(claim.conjecture.clause):
                restated = self._propose(plan.restated, self._agenda.now, claim)
                for lemma in plan.lemmas:
                    self._propose(lemma, self._agenda.now, restated)
                for term in plan.patterns:
                    self._agenda.defer(0, restated, partial(self._equate, restated, term))

        self._agenda.schedule(costs.SORTING, claim, run)

    def is_reducible(self, term: Term) -> bool:
        """Whether a proved equation rewrites some part of a term."""
        return _has_instance(subterms(term), self.rewritable)

    def _generalize(self, claim: Claim, goal: Subgoal, variant: int, cost: float) -> None:
        if conjecture := self._guesser.generalization(goal, variant):
            cost = cost + costs.GENERAL + difficulty(conjecture.clause) / 2
            self._propose(conjecture, cost, claim)

    def _rule_out(self, claim: Claim, goal: Subgoal) -> None:
        for conjecture in self._guesser.absurdities(goal):
            self._propose(conjecture, self._agenda.now, claim)

    def _untangle(self, claim: Claim, goal: Subgoal) -> None:
        """Guess what follows from the equations among a subgoal's premises."""
        now, functions, sizes = self._agenda.now, self._functions, self._helpers.sizes
        for formula in cancellations(goal, functions):
            if conjecture := self._guesser.conjecture(formula):
                self._propose(conjecture, now, claim)
        for term in measurements(goal, functions, sizes):
            vocabulary = operators(list(sizes.values()), functions)
            if conjecture := self._guesser.equation(term, TRUE, vocabulary, wide=False):
                # No subgoal speaks of sizes, so the call that is measured must be the trigger.
                use = Use(root=0, rewrites=False)
                self._propose(Conjecture(conjecture.clause, use), now, claim)

    def _explore(self, claim: Claim, goal: Subgoal, nodes: int) -> None:
        """Schedule guesses about the new patterns of one size."""
        for term in patterns(goal, self._functions, nodes):
            self.steps += _PATTERN_STEPS
            is_size = callees(term)[0] in self._helpers.sizes.values()
            if not is_size and (claim, term) not in self._explored:
                self._explored.add((claim, term))
                self._agenda.defer(0, claim, partial(self._consider, claim, goal, term))
                if nodes == 1:
                    self._agenda.defer(costs.BOUND, claim, partial(self._iterate, claim, term))
                if nodes <= 2 and term.sort.kind == "int":
                    self._agenda.defer(costs.BOUND, claim, partial(self._bounds, claim, term))

    def _consider(self, claim: Claim, goal: Subgoal, left: Term) -> None:
        """A pattern can wait if an unproved equation would rewrite a proper part of it."""
        if _has_instance((part for part in subterms(left) if part is not left), self._presumed):
            self._agenda.defer(costs.PRESUMED, claim, partial(self._synthesize, claim, goal, left))
        else:
            self._synthesize(claim, goal, left)

    def _synthesize(self, claim: Claim, goal: Subgoal, left: Term) -> None:
        """Look for a plain equation, and failing that schedule the dearer guesses."""
        if self._equate(claim, left):
            return
        defer = self._agenda.defer
        if left.sort == BOOL:
            defer(costs.BOUND, claim, partial(self._bounds, claim, left))
        defer(costs.WIDE, claim, partial(self._equate, claim, left, wide=True))
        for premise in premises(goal, self._functions, left):
            defer(costs.premise(premise), claim, partial(self._equate, claim, left, premise))

    def _equate(self, claim: Claim, left: Term, premise: Term = TRUE, wide: bool = False) -> bool:
        """Look for an equation, and return whether the term now has one."""
        if self.is_reducible(left):
            return True
        if conjecture := self._guesser.equation(left, premise, claim.vocabulary, wide):
            self._propose(conjecture, self._agenda.now, claim)
            if conjecture.left:
                self._presumed[left] = None
        return conjecture is not None

    def _iterate(self, claim: Claim, term: Term) -> None:
        for conjecture in self._guesser.iterations(term):
            self._propose(conjecture, self._agenda.now, claim)

    def _bounds(self, claim: Claim, term: Term) -> None:
        for conjecture in self._guesser.bounds(term, claim.vocabulary):
            self._propose(conjecture, self._agenda.now, claim)


def _has_instance(terms: Iterable[Term], patterns: Collection[Term]) -> bool:
    return any(is_instance(term, pattern) for term in terms for pattern in patterns)
