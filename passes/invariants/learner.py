"""Property-directed search for an inductive invariant, with sampled runs as its oracle.

When the lemmas so far let a goal fire, or a clause break one of them, the SMT solver shows an
instance. If one of its calls is unlike every known point of its predicate, a short clause that
says so becomes a lemma. If not, the instance looks real: its head is a new point, which
refutes a lemma, or the goal is lost to this abstraction. A lemma must be proved only once an
unsatisfiable core leans on it.
"""

from collections.abc import Container, Iterable, Sequence
from functools import partial
from math import inf

from chcc.ir.evaluate import Value
from chcc.ir.module import Clause
from chcc.ir.sorts import Datatype
from chcc.ir.terms import Var
from chcc.passes.analysis.solver_cache import SolverCache
from chcc.passes.invariants.obligation import Consequent, Obligation
from chcc.passes.invariants.relation import Candidate, Relation

BUDGET = 400  # queries for each goal
LONGEST = 6  # the cost of a learnt clause
_QUERY_EFFORT = 10_000  # what it costs to put a query and to learn from it
_RULES_PER_BUDGET = 60  # a larger abstraction gets more
_TASKS_PER_STEP = 64  # of a longer agenda, several are done before it is drawn up again
_MOST_TRIMMED = 150  # lemmas: trimming takes quadratic time, and only tidies the output

Task = tuple[Obligation, Consequent]


class Learner:
    """Learns invariants of integer clauses from examples and counterexamples, as ICE does.

    `relations` come callees first, so that a fact is learnt where it is most general.
    """

    def __init__(
        self,
        relations: Sequence[Relation],
        clauses: Sequence[Clause],
        solvers: SolverCache,
        datatypes: Iterable[Datatype],
    ) -> None:
        self.relations = {relation.name: relation for relation in relations}
        self.smt = solvers.solver(clauses, datatypes)
        self.queries = 0
        self.lost: list[Clause] = []
        self.spurious: dict[str, None] = {}  # the predicates with points that no run showed
        self._rank = {name: number for number, name in enumerate(self.relations)}
        self._goals: list[Obligation] = []
        self._rules: dict[str, list[Obligation]] = {name: [] for name in self.relations}
        self._users: dict[str, list[Obligation]] = {name: [] for name in self.relations}
        stated = partial(solvers.stated, object(), self.smt)
        for clause in clauses:
            group = self._rules[clause.head.predicate] if clause.head else self._goals
            group.append(obligation := Obligation(clause, self.smt, stated))
            for name in obligation.callees:
                self._users[name].append(obligation)

    def run(
        self, budget: int, longest: int, statements: Container[str], effort: float = inf
    ) -> int:
        """Work on each clause of some goals, with `budget` queries and lemmas up to a cost.

        It stops once it has spent the `effort`, in the solver's units, and returns what it spent.
        """
        budget *= 1 + sum(map(len, self._rules.values())) // _RULES_PER_BUDGET
        start = self._spent()
        for goal in self._goals:
            limit = self.queries + budget * (goal.clause.statement in statements)
            while goal.clause not in self.lost and self.queries < limit:
                if not (tasks := self._unshown(goal)[0]) or self._spent() - start > effort:
                    break
                for task in tasks[: 1 + len(tasks) // _TASKS_PER_STEP]:
                    if not self._work_on(*task, longest):
                        break
        return self._spent() - start

    def _spent(self) -> int:
        return self.smt.spent() + _QUERY_EFFORT * self.queries

    def houdini(self) -> list[Candidate]:
        """Houdini: learn no more, and retract lemmas until the rest are inductive."""
        while pending := [
            (rule, lemma)
            for name, relation in self.relations.items()
            for rule in self._rules[name]  # one clause at a time, while the solver has it
            for lemma in relation.lemmas.values()
            if lemma not in rule.shown
        ]:
            for rule, lemma in pending:
                if self.relations[lemma.predicate].lemmas.get(lemma.formula) is lemma:
                    self._work_on(rule, lemma, longest=-1)
        return [lemma for relation in self.relations.values() for lemma in relation.lemmas.values()]

    def proved(self) -> list[Clause]:
        return [goal.clause for goal in self._goals if not self._unshown(goal)[0]]

    def proves_all(self) -> bool:
        return len(self.proved()) == len(self._goals)

    def proofs(self) -> list[tuple[Clause, list[Candidate]]]:
        """Each goal's clause, with the lemmas that contradict it."""
        return [(goal.clause, goal.shown[None]) for goal in self._goals]

    def premises(self, lemma: Candidate) -> list[Candidate]:
        """The lemmas that the clauses take to preserve this one."""
        rules = self._rules[lemma.predicate]
        return list({used: None for rule in rules for used in rule.shown[lemma]})

    def needed(self) -> list[Candidate]:
        """The lemmas that the proved goals lean on. Together they are inductive."""
        searches = (self._unshown(goal) for goal in self._goals)
        return list({lemma: None for tasks, used in searches if not tasks for lemma in used})

    def trim(self) -> None:
        """Do without each needed lemma that the others can stand in for."""
        needed = self.needed()
        for lemma in needed[::-1] if len(needed) <= _MOST_TRIMMED else ():
            if lemma in needed:
                rest = [other for other in needed if other is not lemma]
                users = [
                    (obligation, claim)
                    for obligation in self._users[lemma.predicate]
                    for claim, used in obligation.shown.items()
                    if lemma in used and (claim is None or claim in rest)
                ]
                if all(obligation.follows(claim, rest) for obligation, claim in users):
                    needed = self.needed()

    def _unshown(self, goal: Obligation) -> tuple[list[Task], list[Candidate]]:
        """What is left to show for a goal, easiest first, and the lemmas that it leans on so far."""
        if None not in goal.shown:
            return [(goal, None)], []
        used, tasks = list(goal.shown[None]), list[Task]()
        seen = set(used)
        for claim in used:
            for rule in self._rules[claim.predicate]:
                if claim not in rule.shown:
                    tasks.append((rule, claim))
                for lemma in rule.shown.get(claim, ()):
                    if lemma not in seen:
                        seen.add(lemma)
                        used.append(lemma)
        return sorted(tasks, key=lambda task: len(task[0].clause.calls)), used

    def _work_on(self, obligation: Obligation, claim: Consequent, longest: int) -> bool:
        """Show the claim, or else learn from why it fails. Returns whether it is shown."""
        self.queries += 1
        relations = (self.relations[name] for name in obligation.callees)
        assumed = [lemma for relation in relations for lemma in relation.lemmas.values()]
        if (values := obligation.counterexample(claim, assumed)) is None:
            return True
        if not values or not self._strengthen(obligation.clause, values, longest):
            self._give_up(obligation.clause, claim, values)
        return False

    def _give_up(self, clause: Clause, claim: Consequent, values: dict[Var, Value]) -> None:
        if not clause.head or not claim:
            self.lost.append(clause)
            return
        relation = self.relations[clause.head.predicate]
        self.spurious[relation.name] = None
        refuted = relation.add([tuple(values[arg] for arg in clause.head.args)]) if values else []
        relation.lemmas.pop(claim.formula, None)
        gone = {claim, *refuted}
        for other in self._users[relation.name]:
            other.shown = {c: used for c, used in other.shown.items() if gone.isdisjoint(used)}

    def _strengthen(self, clause: Clause, values: dict[Var, Value], longest: int) -> bool:
        objections = []
        for call in clause.calls if longest >= 0 else ():
            relation = self.relations[call.predicate]
            found = relation.objection(tuple([values[arg] for arg in call.args]))
            if found and found[0] <= longest:
                objections.append((found[0], self._rank[relation.name], relation, found[1]))
        best = min((objection[:2] for objection in objections), default=None)
        learnt = [
            relation.rule_out(literals)
            for cost, rank, relation, literals in objections
            if (cost, rank) == best
        ]
        return any(learnt)
