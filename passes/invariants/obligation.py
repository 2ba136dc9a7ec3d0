"""One clause's part in a learner's proof."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager

from chcc.ir.evaluate import Value
from chcc.ir.module import Call, Clause
from chcc.ir.sorts import BOOL
from chcc.ir.terms import Term, Var, and_, implies, not_
from chcc.passes.invariants.relation import Candidate
from chcc.passes.kernel.smt import Answer, Smt

Consequent = Candidate | None  # `None` is the `false` of a goal


class Obligation:
    """The verification condition of one clause, asserted under a guard so that it can stay.

    `stated` tells which of its constraints and lemma instances are in the solver.
    """

    def __init__(self, clause: Clause, smt: Smt, stated: Callable[[Clause], set[Hashable]]) -> None:
        self.clause = clause
        self.callees = {call.predicate: None for call in clause.calls}
        self.shown: dict[Consequent, list[Candidate]] = {}  # with the lemmas that it took
        self._smt, self._stated = smt, stated
        self._guard = Var(f"clause {clause.label}", BOOL)

    def counterexample(
        self, claim: Consequent, assumed: Sequence[Candidate]
    ) -> dict[Var, Value] | None:
        """An instance that violates the claim (empty if the solver gave up), or `None`."""
        with self._checked(claim, assumed) as answer:
            if answer == "unsat":
                return None
            return self._smt.values(self.clause.variables) if answer == "sat" else {}

    def follows(self, claim: Consequent, assumed: Sequence[Candidate]) -> bool:
        with self._checked(claim, [a for a in assumed if a.predicate in self.callees]) as answer:
            return answer == "unsat"

    @contextmanager
    def _checked(self, claim: Consequent, assumed: Sequence[Candidate]) -> Iterator[Answer]:
        self._state(assumed)
        smt, head, guards = self._smt, self.clause.head, [lemma.guard for lemma in assumed]
        with smt.scope([not_(self._instance(claim, head))] if claim and head else []):
            if (answer := smt.check([self._guard, *guards])) == "unsat":
                core = set(smt.core(guards)) if guards else set()
                self.shown[claim] = [lemma for lemma in assumed if lemma.guard in core]
            yield answer

    def _state(self, lemmas: Sequence[Candidate]) -> None:
        smt, clause = self._smt, self.clause
        if not (stated := self._stated(clause)):
            smt.declare(clause.variables)
            smt.add([implies(self._guard, and_(*clause.constraints))])
        for lemma in (lemma for lemma in lemmas if lemma not in stated):
            calls = (call for call in clause.calls if call.predicate == lemma.predicate)
            instances = (self._instance(lemma, call) for call in calls)
            smt.add([implies(and_(self._guard, lemma.guard), and_(*instances))])
        stated.update(lemmas, [self._guard])

    def _instance(self, lemma: Candidate, call: Call) -> Term:
        if lemma.defined is None:
            mentioned = [lemma.parameters[i] for i in lemma.positions]
            lemma.defined = self._smt.define(mentioned, lemma.formula)
        return lemma.defined([call.args[i] for i in lemma.positions])
