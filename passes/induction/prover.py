"""The prover: a best-first search over proof attempts, and guesses at the lemmas they lack.

A failed attempt leaves stuck subgoals. Each suggests conjectures, by generalization and by
synthesis; those are attempted in turn, and may get stuck themselves. When one is proved,
whatever suggested it is tried again. The cost of a task grows with its distance from a goal.
"""

from collections.abc import Callable, Iterable
from functools import partial

from chcc.ir.module import Clause
from chcc.passes.induction.agenda import Agenda, Claim, Conjecture, Setback
from chcc.passes.induction.attempts import EFFORTS, Attempts
from chcc.passes.induction.discovery import Discovery, remoteness
from chcc.passes.induction.guessing.conjectures import canonical, is_tractable
from chcc.passes.induction.guessing.generalize import residue
from chcc.passes.induction.guessing.guesser import Guesser
from chcc.passes.induction.library import Library
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.program.helpers import declare_helpers
from chcc.passes.induction.search.search import Failure, Search
from chcc.passes.induction.synthesis.bank import operators
from chcc.passes.workspace import Workspace

_DEEPER = (2.5, 9.0)  # the cost of the next effort, after each
_STEPS_PER_COST = 1_000  # an attempt that was long makes the next one dearer
_DEEP_SHARE = 0.3  # of all steps, for attempts beyond the least effort
_PATIENCE = 20  # the cost up to which they wait for their share
_MUTUAL = 1  # the cost of an attempt on two conjectures together
_CIRCULAR = 4  # the cost of following from a claim that waits for it


class Prover:
    """Proves lemmas about the workspace's program, as it is when the prover is made.

    Budgets are in steps, of which about 30,000 take a second. Lemmas found for one statement
    serve the next, and a failure leaves the workspace as it was.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        scratch = workspace.fork()
        self._helpers = declare_helpers(scratch)
        self._functions = Functions(scratch.theory, scratch.sampler.modes, self._helpers.steps)
        self._library = Library(workspace, self._functions, self._helpers)
        self._attempts = Attempts(workspace, self._functions, self._library)
        self._guesser = Guesser(self._functions, scratch.sampler)
        self._agenda = Agenda()
        self._statements: dict[str, Claim] = {}  # the kernel's own
        self._claims: dict[Clause, Claim] = {}  # by canonical form
        self._failed: list[Claim] = []  # those that a new lemma may help
        self._deep_steps = 0  # spent on attempts beyond the least effort
        self._discovery = Discovery(
            self._functions, self._helpers, self._guesser, self._agenda, self._propose
        )

    @property
    def steps(self) -> int:
        return self._attempts.steps + self._guesser.steps + self._discovery.steps

    @property
    def exhausted(self) -> bool:
        """Whether more steps on the same statements would be of no use."""
        return not self._agenda

    def prove(self, statement: str, budget: int) -> bool:
        """Close the open clauses of a headless statement. Another call goes on from here."""
        self.pursue([statement], budget)
        return self._workspace.kernel.established(statement)

    def prove_conjecture(self, clause: Clause, budget: int) -> str | None:
        """State and prove a new lemma, and return its name."""
        self._focus([])
        claim = self._goal(self._library.state(clause), clause)
        self._run(lambda: claim.settled, budget)
        claim.is_goal = False
        if claim.name in self._library.lemmas and self._library.commit({}, [claim.name]):
            return self._library.kernel_name(claim.name)
        return None

    def pursue(self, statements: Iterable[str], budget: int) -> None:
        """Work on these statements, until one of them is proved or the budget is spent."""
        claims = self._focus(statements)
        self._run(lambda: not claims or any(claim.settled for claim in claims), budget)

    def prove_directly(self, statement: str) -> bool:
        """Make one quick attempt, with no new lemma."""
        for claim in self._focus([statement]):
            self._attempt(claim, 0)
        return statement in self._library.lemmas

    def prove_jointly(self, statements: Iterable[str], effort: int = 0) -> None:
        """Prove those statements that follow from each other's hypotheses, with no new lemma."""
        claims = self._focus(statements)
        if len(claims) > 1:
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
        claims = [self._statements[name] for name in wanted]
        if not all(claim.is_goal for claim in claims):
            self._agenda.revive()
        for claim in self._statements.values():
            claim.is_goal = False
            if claim.name in self._library.lemmas and not claim.settled:
                self._settle(claim)
        for claim in claims:
            claim.is_goal = True
        return claims

    def _goal(self, name: str, clause: Clause) -> Claim:
        used = self._functions.used_by(clause)
        sorts = dict.fromkeys(sort for name in used for sort in self._functions[name].sorts)
        appends = [self._helpers.appends[sort] for sort in sorts if sort in self._helpers.appends]
        vocabulary = operators([*appends, *used], self._functions)
        claim = Claim(name, Conjecture(clause), 0, vocabulary, is_goal=True)
        self._claims.setdefault(canonical(clause, self._functions), claim)
        self._agenda.schedule(0, claim, partial(self._attempt, claim, 0))
        self._discovery.survey(claim)
        return claim

    def _run(self, done: Callable[[], bool], budget: int) -> None:
        limit = self.steps + budget
        while self._agenda and self.steps < limit and not done():
            self._agenda.run_next()

    def _screen(self, claim: Claim) -> None:
        """A special case of what it is meant to prove is seldom any easier."""
        left, waiting = claim.conjecture.left, [other.name for other in claim.ancestors()[1:4]]
        if left and self._discovery.is_reducible(left):
            claim.settled = True
        elif not claim.conjecture.restates and self._attempts.follows(claim.name, waiting):
            claim.cost += _CIRCULAR
            self._agenda.schedule(claim.cost, claim, partial(self._attempt, claim, 0))
        else:
            self._attempt(claim, 0)

    def _attempt(self, claim: Claim, effort: int) -> None:
        known = len(self._library.lemmas)
        if (setback := claim.tried.get(effort)) and not self._library.has_news(*setback):
            claim.tried[effort] = setback._replace(lemmas=known)
            return
        if effort and self._deep_steps > _DEEP_SHARE * self.steps and self._agenda.now < _PATIENCE:
            later = partial(self._attempt, claim, effort)
            self._agenda.schedule(self._agenda.now + 0.25, claim, later)
            return
        proved, search = self._search(claim, effort)
        if effort:
            self._deep_steps += search.steps
        else:
            claim.spent += search.steps
        if proved:
            self._settle(claim)
        else:
            self._follow_up(claim, effort, search)

    def _follow_up(self, claim: Claim, effort: int, search: Search) -> None:
        """After a failure: try harder, restate the claim, and look for lemmas."""
        if not claim.tried:
            self._failed.append(claim)
        if effort not in claim.tried and effort + 1 < len(EFFORTS):
            cost = claim.cost + _DEEPER[effort] + search.steps / _STEPS_PER_COST
            self._agenda.schedule(cost, claim, partial(self._attempt, claim, effort + 1))
        stuck = [failure.goal for failure in search.stuck]
        claim.tried[effort] = Setback(len(self._library.lemmas), stuck)
        for variable in search.shrinking:
            self._discovery.measure(claim, variable)
        if search.stuck:
            if claim.is_goal and not claim.stuck:
                case = min(search.stuck, key=remoteness).goal
                calls = (atom for atom in case.folded() if atom[0] not in self._helpers.steps)
                claim.stuck = residue(case, self._functions, calls)
            learn = partial(self._learn, claim, search.stuck, effort)
            self._agenda.schedule(claim.cost / 2 + 0.5, claim, learn)

    def _attempt_together(self, *claims: Claim) -> None:
        """Each of these conjectures has asked for the other."""
        proofs = self._attempts.on_conjectures([c.name for c in claims if not c.settled])
        for claim in (claim for claim in claims if claim.name in proofs):
            self._library.add(claim.name, proofs[claim.name], claim.conjecture.use)
            self._settle(claim)

    def _search(self, claim: Claim, effort: int) -> tuple[bool, Search]:
        if claim.name in self._statements:
            return self._attempts.on_statement(claim.name, effort)
        script, search = self._attempts.on_conjecture(claim.name, effort)
        # An equation that evaluation and the library already show would only slow matching.
        if script and (search.edges or search.has_split or claim.conjecture.use.root is None):
            self._library.add(claim.name, script, claim.conjecture.use)
        return script is not None, search

    def _settle(self, claim: Claim) -> None:
        claim.settled = True
        if claim.conjecture.left:
            self._discovery.rewritable.append(claim.conjecture.left)
        self._failed = [other for other in self._failed if not other.settled]
        for other in self._failed if claim.name in self._library.lemmas else ():
            self._retry(other, 0.1 if other in claim.parents else 0.3)

    def _retry(self, claim: Claim, delay: float) -> None:
        """Attempt a claim again, once the tasks that cost about as little as this one are done."""
        cost = max(self._agenda.now, claim.cost) + delay + claim.spent / _STEPS_PER_COST / 8
        for effort in claim.tried:
            self._agenda.schedule(cost + 2 * effort, claim, partial(self._attempt, claim, effort))

    def _learn(self, claim: Claim, failures: list[Failure], effort: int) -> None:
        deepest = max(failures, key=lambda failure: failure.place.depth)
        if claim.cost and self._guesser.disproves(claim.conjecture.clause, deepest.goal):
            claim.settled = True
        else:
            self._discovery.learn(claim, failures, effort)

    def _propose(self, conjecture: Conjecture, cost: float, parent: Claim) -> None:
        key = canonical(conjecture.clause, self._functions)
        claim = self._claims.get(key)
        if claim is None:
            name = self._library.state(conjecture.clause)
            claim = self._claims[key] = Claim(name, conjecture, cost, parent.vocabulary)
            self._agenda.schedule(cost, claim, partial(self._screen, claim))
        elif claim.name in self._library.lemmas:
            self._retry(parent, 0.1)
        elif not claim.settled and not claim.wanted:
            self._agenda.revive()
        if claim is not parent and parent not in claim.parents:
            claim.parents.append(parent)
            if claim in parent.parents and claim.cost and parent.cost:
                cost = max(self._agenda.now, claim.cost, parent.cost) + _MUTUAL
                self._agenda.schedule(cost, claim, partial(self._attempt_together, claim, parent))
