"""Decides what to guess after a failed attempt, and how soon."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import starmap

from chcc.ir.module import Call, Clause
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, NAT
from chcc.ir.terms import TRUE, Term, Var, subterms
from chcc.passes.analysis.calls import callees
from chcc.passes.induction import costs
from chcc.passes.induction.agenda import Agenda, Claim
from chcc.passes.induction.guessing.collisions import cancellations, measurements
from chcc.passes.induction.guessing.conjectures import Conjecture
from chcc.passes.induction.guessing.constructors import smart_contexts, smart_laws, unevaluated
from chcc.passes.induction.guessing.generalize import VARIANTS
from chcc.passes.induction.guessing.guesser import Guesser
from chcc.passes.induction.guessing.patterns import compositions, computed_counters, patterns
from chcc.passes.induction.guessing.premises import premises
from chcc.passes.induction.program.expressions import is_instance
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.induction.program.liftings import liftings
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
        helpers: Helpers,
        guesser: Guesser,
        agenda: Agenda,
        propose: Callable[[Conjecture, float, Claim], Claim],
    ) -> None:
        self.steps = 0
        self.rewritable: list[Term] = []  # the left sides of the proved equations
        self._presumed: dict[Term, None] = {}  # and of all the plausible ones
        self._explored: set[tuple[Claim, Term]] = set()
        self._functions = helpers.functions
        self._helpers = helpers
        self._guesser = guesser
        self._agenda = agenda
        self._propose = propose
        self._templates = (  # for a single call, each with its cost
            (costs.BOUND, guesser.iterations),
            (costs.ACCUMULATOR, guesser.accumulations),
        )

    def learn(self, claim: Claim, failures: list[Failure], level: int) -> None:
        """Schedule the guesses that the stuck subgoals of an attempt at some level suggest."""
        schedule = self._agenda.schedule
        for failure in sorted(failures, key=costs.remoteness)[:_MOST_FAILURES]:
            goal = failure.goal
            cost = claim.cost + costs.FAILED_LEVEL * level + costs.remoteness(failure)
            inherited = costs.INHERITED * cost
            for nodes, own in enumerate(costs.PATTERN, 1):
                schedule(inherited + own, claim, partial(self._explore, claim, goal, nodes))
            schedule(inherited + costs.SMART, claim, partial(self._see_through, claim, goal))
            absurd = self._guesser.absurdities(goal)
            schedule(inherited + costs.ABSURDITY, claim, partial(self._offer, claim, absurd))
            schedule(inherited + costs.COLLISION, claim, partial(self._untangle, claim, goal))
            first = cost + costs.GENERALIZING + costs.PENDING_CALL * len(goal.pending())
            for variant in range(VARIANTS):
                task = partial(self._generalize, claim, goal, variant, cost)
                schedule(first + variant, claim, task)

    def measure(self, claim: Claim, variable: Var) -> Claim | None:
        """Restate a claim with the size of a variable, which allows induction on its structure."""
        clause, size = claim.conjecture.clause, self._helpers.sizes.get(variable.sort)
        if size and all(call.predicate != size for call in clause.calls):
            number = Var(NameSupply(tuple(v.name for v in clause.variables)).fresh("N"), NAT)
            calls = (*clause.calls, Call(size, (variable, number)))
            measured = Clause(None, clause.matches, calls, clause.constraints)
            restated = Conjecture(measured, claim.conjecture.use, restates=True)
            return self._propose(restated, claim.cost + costs.MEASURED, claim)
        return None

    def survey(self, claim: Claim) -> None:
        """Schedule the guesses that a goal suggests by itself, wherever it may get stuck."""
        schedule, clause = self._agenda.schedule, claim.conjecture.clause
        used = self._functions.used_by(clause)
        schedule(costs.LIFTING, claim, partial(self._lift, claim, used))
        blind = compositions([self._functions[name] for name in used])
        schedule(costs.BLIND, claim, partial(self._equate_each, claim, blind))
        laws = smart_laws(used, self._functions)
        schedule(costs.SMART, claim, partial(self._offer, claim, self._rewritings(laws)))
        plain = unevaluated(used, self._functions)
        schedule(costs.SMART, claim, partial(self._equate_each, claim, plain))
        for term in computed_counters(clause, self._functions):
            schedule(costs.COUNTER, claim, partial(self._bounds, claim, term))
        schedule(costs.PLAN, claim, partial(self._plan, claim))

    def is_reducible(self, term: Term) -> bool:
        """Whether a proved equation rewrites some part of a term."""
        return _has_instance(subterms(term), self.rewritable)

    def _generalize(self, claim: Claim, goal: Subgoal, variant: int, cost: float) -> None:
        if conjecture := self._guesser.generalization(goal, variant):
            cost = cost + costs.GENERAL + difficulty(conjecture.clause) / 2
            self._propose(conjecture, cost, claim)

    def _offer(self, claim: Claim, conjectures: Iterable[Conjecture]) -> None:
        """Guessers are generators, so they do their work only here, when its turn has come."""
        for conjecture in conjectures:
            self._propose(conjecture, self._agenda.now, claim)

    def _lift(self, claim: Claim, used: Sequence[str]) -> None:
        lifted = operators(list(liftings(self._helpers, used)), self._functions)
        claim.vocabulary = tuple(dict.fromkeys([*claim.vocabulary, *lifted]))

    def _plan(self, claim: Claim) -> None:
        if plan := self._guesser.plan(claim.conjecture.clause):
            restated = self._propose(plan.restated, self._agenda.now, claim)
            self._offer(restated, plan.lemmas)
            self._equate_each(restated, plan.patterns)
            if plan.closing:
                self._propose(plan.closing, self._agenda.now + costs.CLOSING, claim)

    def _see_through(self, claim: Claim, goal: Subgoal) -> None:
        """Put plain constructors for smart ones, and look for equations about the outcome."""
        for term, plain in smart_contexts(goal, self._functions):
            if not self.is_reducible(term):
                self._offer(claim, self._rewritings([(term, plain)]))
                self._agenda.defer(costs.SMART, claim, partial(self._equate, claim, plain))

    def _rewritings(self, equations: Iterable[tuple[Term, Term]]) -> Iterator[Conjecture]:
        return filter(None, starmap(self._guesser.rewriting, equations))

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
            is_smart = any(self._functions[name].imitated for name in callees(term))
            if not is_size and not is_smart and (claim, term) not in self._explored:
                self._explored.add((claim, term))
                self._agenda.defer(0, claim, partial(self._consider, claim, goal, term))
                for delay, guess in self._templates if nodes == 1 else ():
                    self._agenda.defer(delay, claim, partial(self._offer, claim, guess(term)))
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

    def _equate_each(self, claim: Claim, terms: Iterable[Term]) -> None:
        for term in dict.fromkeys(terms):
            self._agenda.defer(0, claim, partial(self._equate, claim, term))

    def _bounds(self, claim: Claim, term: Term) -> None:
        self._offer(claim, self._guesser.bounds(term, claim.vocabulary))


def _has_instance(terms: Iterable[Term], patterns: Collection[Term]) -> bool:
    return any(is_instance(term, pattern) for term in terms for pattern in patterns)
