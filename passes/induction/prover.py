"""The prover: a best-first search over proof attempts, and guesses at the lemmas they lack.

A failed attempt leaves stuck subgoals. Each suggests conjectures, by generalization and by
synthesis; those are attempted in turn, and may get stuck themselves. When one is proved,
whatever suggested it is tried again. The cost of a task grows with its distance from a goal.
"""

from collections.abc import Iterable
from functools import partial
from itertools import islice, takewhile

from chcc.ir.module import Clause
from chcc.passes.induction import costs
from chcc.passes.induction.agenda import Agenda, Claim, FailedSearch
from chcc.passes.induction.discovery import Discovery
from chcc.passes.induction.guessing.conjectures import Conjecture, canonical, residue
from chcc.passes.induction.guessing.guesser import Guesser
from chcc.passes.induction.library import Library
from chcc.passes.induction.program.helpers import Helpers
from chcc.passes.induction.runner import ProofRunner
from chcc.passes.induction.search.efforts import GLANCE, LEVELS, PLAIN, Effort
from chcc.passes.induction.search.lemmas import is_tractable
from chcc.passes.induction.search.search import Failure, Search
from chcc.passes.induction.synthesis.bank import operators
from chcc.passes.workspace import Workspace

_DEEP_SHARE = 0.3  # of all steps, for attempts beyond the least effort
_NEAREST = 3  # of the claims that wait for a conjecture, those that it is compared with


class Prover:
    """Proves lemmas about the workspace's program, as it is when the prover is made.

    Budgets are in steps, of which about 30,000 take a second. Lemmas found for one statement
    serve the next, and a failure leaves the workspace as it was.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._helpers = Helpers(workspace)
        self._functions = self._helpers.functions
        self._library = Library(workspace, self._functions, self._helpers)
        self._attempts = ProofRunner(workspace, self._functions, self._library)
        self._guesser = Guesser(self._helpers)
        self._agenda = Agenda()
        self._statements: dict[str, Claim] = {}  # the kernel's own
        self._open: list[Claim] = []  # those of them that were unsettled at the last look
        self._claims: dict[Clause, Claim] = {}  # by canonical form
        self._failed: list[Claim] = []  # those that a new lemma may help
        self._deep_steps = 0  # spent on attempts beyond the least effort
        self._discovery = Discovery(self._helpers, self._guesser, self._agenda, self._propose)

    @property
    def steps(self) -> int:
        return self._attempts.steps + self._guesser.steps + self._discovery.steps

    @property
    def exhausted(self) -> bool:
        """Whether more steps on the same statements would be of no use."""
        return not self._agenda

    @property
    def is_promising(self) -> bool:
        """Whether it is still at its cheapest tasks, which most often succeed."""
        return bool(self._agenda) and self._agenda.now < costs.PROMISING

    def prove(self, statement: str, budget: int) -> bool:
        """Close the open clauses of a headless statement. Another call goes on from here."""
        self.pursue([statement], budget)
        return self._workspace.kernel.established(statement)

    def pursue(self, statements: Iterable[str], budget: int) -> None:
        """Work on these statements, until one of them is proved or the budget is spent."""
        claims, limit = self._focus(statements), self.steps + budget
        while claims and self._agenda and self.steps < limit:
            if any(claim.settled for claim in claims):
                return
            self._agenda.run_next()

    def prove_directly(self, statement: str) -> bool:
        """Make one quick attempt, with no new lemma."""
        for claim in self._focus([statement]):
            is_new = not claim.tried
            self._attempt(claim, level=0)
            stuck = claim.tried[0].stuck if is_new and not claim.settled else []
            if any(goal.injected - {statement} for goal in stuck):
                self._attempt_with(claim, (), PLAIN)
        return statement in self._library.lemmas

    def prove_jointly(self, statements: Iterable[str], level: int = 0) -> None:
        """Prove those statements that follow from each other's hypotheses, with no new lemma."""
        claims = self._focus(statements)
        if len(claims) > 1:
            effort = LEVELS[level]._replace(in_step=False)
            self._attempts.on_statements([claim.name for claim in claims], effort)

    def stuck(self, statement: str) -> Clause | None:
        """A case of a statement that the first attempt could not prove."""
        return self._statements[statement].stuck if statement in self._statements else None

    def _focus(self, statements: Iterable[str]) -> list[Claim]:
        """Make these statements the only goals, and return the claims of those still open."""
        self._library.import_established()
        stated = self._functions.theory.statements
        wanted = [
            s for s in statements if s not in self._library.lemmas and is_tractable(stated[s])
        ]
        for name in wanted:
            if name not in self._statements:
                self._statements[name] = self._goal(name, stated[name])
                self._open.append(self._statements[name])
        claims = [self._statements[name] for name in wanted]
        if not all(claim.is_goal for claim in claims):
            self._agenda.revive()
        self._open = [claim for claim in self._open if not claim.settled]
        for claim in self._open:
            claim.is_goal = False
            if claim.name in self._library.lemmas:
                self._settle(claim)
        for claim in claims:
            claim.is_goal = True
        return claims

    def _goal(self, name: str, clause: Clause) -> Claim:
        """The claim of a statement, with its first tasks on the agenda."""
        used = self._functions.used_by(clause)
        sorts = dict.fromkeys(sort for name in used for sort in self._functions[name].sorts)
        appends = (self._helpers.appends[sort] for sort in sorts if sort in self._helpers.appends)
        added = [name for name in appends if name in self._functions.helpers]
        vocabulary = operators([*added, *used], self._functions)
        claim = Claim(name, Conjecture(clause), 0, vocabulary, is_goal=True)
        self._claims.setdefault(canonical(clause, self._functions), claim)
        self._schedule(0, claim, level=0)
        if not any(self._functions[each].recursive for each in used):
            self._schedule(0, claim, level=len(LEVELS) - 1)  # its cases are finite, if many
        self._discovery.survey(claim)
        return claim

    def _schedule(self, cost: float, claim: Claim, level: int) -> None:
        self._agenda.schedule(cost, claim, partial(self._attempt, claim, level))

    def _screen(self, claim: Claim) -> None:
        """Attempt a new conjecture, unless it is already known or begs the question."""
        conjecture = claim.conjecture
        # What a plan needs is bound to follow from its goal.
        nearest = takewhile(lambda other: not other.conjecture.is_plan, claim.ancestors()[1:])
        waiting = [other.name for other in islice(nearest, _NEAREST)]
        if conjecture.left and self._discovery.is_reducible(conjecture.left):
            claim.settled = True
        elif not conjecture.restates and self._attempts.follows(claim.name, waiting):
            # A special case of what it is meant to prove is seldom any easier.
            claim.cost += costs.CIRCULAR
            self._schedule(claim.cost, claim, level=0)
        else:
            self._attempt(claim, level=0)

    def _attempt(self, claim: Claim, level: int) -> None:
        """Search for a proof at a level of effort, unless that would only repeat a failure."""
        if (failed_search := claim.tried.get(level)) and not self._library.has_news(*failed_search):
            claim.tried[level] = failed_search._replace(lemmas=len(self._library.lemmas))
            return
        now = self._agenda.now
        if level and self._deep_steps > _DEEP_SHARE * self.steps and now < costs.PATIENCE:
            self._schedule(now + costs.POSTPONED, claim, level)
            return
        is_doubtful = claim.cost and claim.tried and not claim.conjecture.restates
        if is_doubtful and not self._guesser.survives(claim.conjecture.clause, claim.spent):
            claim.settled = True
            return
        proved, search = self._search(claim, level)
        if level:
            self._deep_steps += search.steps
        else:
            claim.spent += search.steps
        if proved:
            self._settle(claim)
        else:
            self._follow_up(claim, level, search)

    def _attempt_with(self, goal: Claim, lemmas: tuple[str, ...], effort: Effort) -> None:
        """Do without the other lemmas, whose instances may swamp a short proof."""
        if self._attempts.on_statement(goal.name, effort, only=lemmas)[0]:
            self._settle(goal)

    def _follow_up(self, claim: Claim, level: int, search: Search) -> None:
        """After a failure: try harder, restate the claim, and look for lemmas."""
        if not claim.tried:
            self._failed.append(claim)
        if level not in claim.tried and level + 1 < len(claim.conjecture.efforts):
            cost = claim.cost + costs.DEEPER[level] + search.steps / costs.STEPS_PER_COST
            self._schedule(cost, claim, level + 1)
        if search.was_cut_short and not level and len(claim.conjecture.efforts) > 1:
            self._schedule(self._agenda.now + costs.RESUMED, claim, level + 1)
        stuck = [failure.goal for failure in search.stuck]
        claim.tried[level] = FailedSearch(len(self._library.lemmas), stuck)
        for variable in search.shrinking:
            twin = self._discovery.measure(claim, variable)
            claim.measured = claim.measured or twin
        if search.stuck:
            if claim.is_goal and not claim.stuck:
                case = min(search.stuck, key=costs.remoteness).goal
                calls = (atom for atom in case.folded() if atom[0] not in self._functions.helpers)
                claim.stuck = residue(case, self._functions, calls)
            learn = partial(self._learn, claim, search.stuck, level)
            self._agenda.schedule(costs.INHERITED * claim.cost + costs.LEARNING, claim, learn)

    def _attempt_together(self, *claims: Claim) -> None:
        """Each of these conjectures has asked for the other."""
        proofs = self._attempts.on_conjectures([c.name for c in claims if not c.settled])
        for claim in (claim for claim in claims if claim.name in proofs):
            self._library.add(claim.name, proofs[claim.name], claim.conjecture.use)
            self._settle(claim)

    def _search(self, claim: Claim, level: int) -> tuple[bool, Search]:
        effort = claim.conjecture.efforts[level]
        if claim.name in self._statements:
            return self._attempts.on_statement(
                claim.name, effort if claim.tried or level else PLAIN
            )
        script, search = self._attempts.on_conjecture(claim.name, effort)
        # An equation that evaluation and the library already show would only slow matching.
        is_news = search.edges or search.has_split or claim.conjecture.redirects
        if script and (is_news or claim.conjecture.use.root is None):
            self._library.add(claim.name, script, claim.conjecture.use)
        return script is not None, search

    def _settle(self, claim: Claim) -> None:
        claim.settled = True
        if claim.conjecture.left:
            self._discovery.rewritable.append(claim.conjecture.left)
        self._failed = [other for other in self._failed if not other.settled]
        if claim.name in self._library.lemmas:
            for other in self._failed:
                asked = other in claim.parents
                if asked and other.is_goal:
                    glance = partial(self._attempt_with, other, (claim.name,), GLANCE)
                    self._agenda.defer(0, other, glance)
                if asked and claim.conjecture.restates:
                    self._schedule(self._agenda.now, other, level=0)
                elif not other.measured or other.measured.settled:
                    self._retry(other, costs.AFTER_OWN_LEMMA if asked else costs.AFTER_OTHER_LEMMA)

    def _retry(self, claim: Claim, delay: float) -> None:
        """Attempt a claim again, once the tasks that cost about as little as this one are done."""
        cost = max(self._agenda.now, claim.cost) + delay + claim.spent / costs.STEPS_PER_RETRY_COST
        for level in claim.tried:
            self._schedule(cost + costs.RETRY_LEVEL * level, claim, level)

    def _learn(self, claim: Claim, failures: list[Failure], level: int) -> None:
        """Guess lemmas for a claim, unless it is a conjecture that a closer look shows false."""
        deepest = max(failures, key=lambda failure: failure.place.depth)
        if claim.cost and self._guesser.disproves(claim.conjecture.clause, deepest.goal):
            claim.settled = True
        else:
            self._discovery.learn(claim, failures, level)

    def _propose(self, conjecture: Conjecture, cost: float, parent: Claim) -> Claim:
        """Note that a claim may need a conjecture, which may have been guessed before."""
        key = canonical(conjecture.clause, self._functions)
        claim = self._claims.get(key)
        if claim is None:
            name = self._library.state(conjecture.clause)
            vocabulary = tuple(dict.fromkeys([*conjecture.vocabulary, *parent.vocabulary]))
            claim = self._claims[key] = Claim(name, conjecture, cost, vocabulary)
            self._agenda.schedule(cost, claim, partial(self._screen, claim))
        elif claim.name in self._library.lemmas:
            self._retry(parent, costs.AFTER_OWN_LEMMA)
        elif not claim.settled and not claim.wanted:
            self._agenda.revive()
        if claim is not parent and parent not in claim.parents:
            claim.parents.append(parent)
            if claim in parent.parents and claim.cost and parent.cost:
                cost = max(self._agenda.now, claim.cost, parent.cost) + costs.MUTUAL
                self._agenda.schedule(cost, claim, partial(self._attempt_together, claim, parent))
        return claim
