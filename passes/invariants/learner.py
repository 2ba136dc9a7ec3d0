"""Property-directed search for an inductive invariant, with sampled runs as its oracle.

When the lemmas so far let a goal fire, or a clause break one of them, the SMT solver shows an
instance. If one of its calls is unlike every known point of its predicate, a short clause that
says so becomes a lemma. If not, the instance looks real: its head is a new point, which
refutes a lemma, or the goal is lost to this abstraction. A lemma must be proved only once an
unsatisfiable core leans on it.
"""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from chcc.ir.evaluate import Value
from chcc.ir.module import Call, Clause, Interpretation
from chcc.ir.sorts import BOOL
from chcc.ir.terms import CORE_OPS, App, Lit, Term, Var, and_, implies, not_, subterms
from chcc.passes.invariants.relation import Lemma, Relation
from chcc.passes.smt import Answer, Smt

BUDGET = 400
LONGEST = 6
_EFFORT = 2_000_000
Claim = Lemma | None  # `None` is the `false` of a goal
Argument = dict[Lemma | str, list[Lemma]]  # the premises of lemmas, and of goals' statements


def solver_for(clauses: Iterable[Clause]) -> Smt:
    """A solver for clauses with no data."""
    terms = (term for c in clauses for term in subterms(*c.variables, *c.constraints))
    return Smt((), effort=_EFFORT, logic="QF_UFLIA" if all(map(_is_linear, terms)) else "ALL")


def _is_linear(term: Term) -> bool:
    match term:
        case App("*", (factor, _)) | App("div" | "mod", (_, factor)):
            return isinstance(factor, Lit)
        case App(op):
            return op in CORE_OPS
    return term.sort.kind != "opaque"


class Obligation:
    """One clause. Its constraints and its lemmas' instances stay in the solver, under a guard."""

    def __init__(self, clause: Clause, relations: Mapping[str, Relation], smt: Smt) -> None:
        self.clause = clause
        self.shown: dict[Claim, list[Lemma]] = {}  # with the lemmas that it took
        self._body = [relations[name] for name in {call.predicate: None for call in clause.calls}]
        self._asserted: set[Lemma] = set()
        self._smt = smt
        self._guard = Var(f"clause {clause.label}", BOOL)
        self._is_stated = False

    def instance(self, lemma: Lemma, call: Call) -> Term:
        if lemma.defined is None:
            mentioned = [lemma.parameters[i] for i in lemma.positions]
            lemma.defined = self._smt.define(mentioned, lemma.formula)
        return lemma.defined([call.args[i] for i in lemma.positions])

    def counterexample(self, claim: Claim) -> dict[Var, Value] | None:
        """An instance that violates the claim (empty if the solver gave up), or `None`."""
        assumed = [lemma for relation in self._body for lemma in relation.lemmas.values()]
        with self._checked(claim, assumed) as answer:
            if answer == "unsat":
                return None
            return self._smt.values(self.clause.variables) if answer == "sat" else {}

    def follows(self, claim: Claim, assumed: Sequence[Lemma]) -> bool:
        with self._checked(claim, assumed) as answer:
            return answer == "unsat"

    @contextmanager
    def _checked(self, claim: Claim, assumed: Sequence[Lemma]) -> Iterator[Answer]:
        if not self._is_stated:  # each clause in the solver slows every check down
            self._is_stated = True
            self._smt.declare(self.clause.variables)
            self._smt.add([implies(self._guard, and_(*self.clause.constraints))])
        for lemma in assumed:
            self._assert(lemma)
        smt, head, guards = self._smt, self.clause.head, [lemma.guard for lemma in assumed]
        with smt.scope([not_(self.instance(claim, head))] if claim and head else []):
            if (answer := smt.check([self._guard, *guards])) == "unsat":
                core = set(smt.core(guards)) if guards else set()
                self.shown[claim] = [lemma for lemma in assumed if lemma.guard in core]
            yield answer

    def _assert(self, lemma: Lemma) -> None:
        if lemma not in self._asserted:
            self._asserted.add(lemma)
            calls = (call for call in self.clause.calls if call.predicate == lemma.predicate)
            instances = (self.instance(lemma, call) for call in calls)
            self._smt.add([implies(and_(self._guard, lemma.guard), and_(*instances))])


class Learner:
    """`relations` come callees first, so that a fact is learnt where it is most general."""

    def __init__(self, relations: Sequence[Relation], clauses: Iterable[Clause], smt: Smt) -> None:
        self.relations = {relation.name: relation for relation in relations}
        self.queries = 0
        self.lost: list[Clause] = []
        self.spurious: dict[str, None] = {}  # the predicates with points that no run showed
        self._rank = {name: number for number, name in enumerate(self.relations)}
        self._goals: list[Obligation] = []
        self._rules: dict[str, list[Obligation]] = {name: [] for name in self.relations}
        for clause in clauses:
            group = self._rules[clause.head.predicate] if clause.head else self._goals
            group.append(Obligation(clause, self.relations, smt))

    def run(self, budget: int, longest: int, statements: Container[str]) -> None:
        """Work on each clause of some goals, with `budget` queries and lemmas up to a cost."""
        for goal in self._goals:
            limit = self.queries + budget * (goal.clause.statement in statements)
            while goal.clause not in self.lost and self.queries < limit:
                if (task := self._unshown(goal)[0]) is None:
                    break
                self._work_on(*task, longest)

    def settle(self) -> list[Lemma]:
        """Learn no more, and retract lemmas until the rest are inductive."""
        while task := next(
            (
                (rule, lemma)
                for name, relation in self.relations.items()
                for lemma in relation.lemmas.values()
                for rule in self._rules[name]
                if lemma not in rule.shown
            ),
            None,
        ):
            self._work_on(*task, longest=-1)
        return [lemma for relation in self.relations.values() for lemma in relation.lemmas.values()]

    def proved(self) -> list[Clause]:
        return [goal.clause for goal in self._goals if self._unshown(goal)[0] is None]

    def proves_all(self) -> bool:
        return len(self.proved()) == len(self._goals)

    def proofs(self) -> list[tuple[Clause, list[Lemma]]]:
        """Each goal's clause, with the lemmas that contradict it."""
        return [(goal.clause, goal.shown[None]) for goal in self._goals]

    def premises(self, lemma: Lemma) -> list[Lemma]:
        """The lemmas that the clauses take to preserve this one."""
        rules = self._rules[lemma.predicate]
        return list({used: None for rule in rules for used in rule.shown[lemma]})

    def needed(self) -> list[Lemma]:
        """The lemmas that the proved goals lean on. Together they are inductive."""
        searches = (self._unshown(goal) for goal in self._goals)
        return list({lemma: None for task, used in searches if task is None for lemma in used})

    def argument(self, lemmas: Sequence[Lemma]) -> Argument:
        """The premises of some inductive lemmas, and of the statements that they prove."""
        argument: Argument = {lemma: self.premises(lemma) for lemma in lemmas}
        for statement in dict.fromkeys(goal.clause.statement or "" for goal in self._goals):
            own = [
                goal.shown.get(None) for goal in self._goals if goal.clause.statement == statement
            ]
            used = list({lemma: None for premises in own for lemma in premises or ()})
            if None not in own and all(lemma in argument for lemma in used):
                argument[statement] = used
        return argument

    def believe(self, argument: Argument) -> None:
        """Take this much as shown, and nothing else."""
        for goal in self._goals:
            statement = goal.clause.statement or ""
            goal.shown = {None: argument[statement]} if statement in argument else {}
        for name, rules in self._rules.items():
            own = [lemma for lemma in self.relations[name].lemmas.values() if lemma in argument]
            for rule in rules:
                rule.shown = {lemma: argument[lemma] for lemma in own}

    def trim(self) -> None:
        """Do without each needed lemma that the others can stand in for."""
        obligations = self._obligations()
        for lemma in (needed := self.needed())[::-1]:
            if lemma in needed:
                rest = [other for other in needed if other is not lemma]
                users = [
                    (obligation, claim)
                    for obligation in obligations
                    for claim, used in obligation.shown.items()
                    if lemma in used and (claim is None or claim in rest)
                ]
                if all(obligation.follows(claim, rest) for obligation, claim in users):
                    needed = self.needed()

    def model(self, lemmas: Sequence[Lemma]) -> tuple[Interpretation, ...]:
        return tuple(
            Interpretation(name, relation.parameters, and_(*formulas))
            for name, relation in self.relations.items()
            if (formulas := [lemma.formula for lemma in lemmas if lemma.predicate == name])
        )

    def _obligations(self) -> list[Obligation]:
        return [*self._goals, *(rule for rules in self._rules.values() for rule in rules)]

    def _unshown(self, goal: Obligation) -> tuple[tuple[Obligation, Claim] | None, list[Lemma]]:
        """The next thing to show for a goal, and the lemmas that it leans on so far."""
        if None not in goal.shown:
            return (goal, None), []
        used, tasks = list(goal.shown[None]), []
        seen = set(used)
        for claim in used:
            for rule in self._rules[claim.predicate]:
                if claim not in rule.shown:
                    tasks.append((rule, claim))
                for lemma in rule.shown.get(claim, ()):
                    if lemma not in seen:
                        seen.add(lemma)
                        used.append(lemma)
        return min(tasks, key=lambda task: len(task[0].clause.calls), default=None), used

    def _work_on(self, obligation: Obligation, claim: Claim, longest: int) -> None:
        self.queries += 1
        clause, values = obligation.clause, obligation.counterexample(claim)
        if values is None or (values and self._strengthen(clause, values, longest)):
            return
        if not clause.head or not claim:
            self.lost.append(clause)
            return
        relation = self.relations[clause.head.predicate]
        self.spurious[relation.name] = None
        refuted = relation.add([tuple(values[arg] for arg in clause.head.args)]) if values else []
        relation.lemmas.pop(claim.formula, None)
        gone = {claim, *refuted}
        for other in self._obligations():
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
