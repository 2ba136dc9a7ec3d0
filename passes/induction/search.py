"""The search for one proof by induction, with the lemmas at hand.

Each subgoal is evaluated, given the lemmas and hypotheses that match it, and put to the SMT
solver. If it survives, it is split. A hypothesis may be used wherever the size-change check
allows, so the induction scheme is whatever the splits made it.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chcc.ir.terms import Term
from chcc.passes.induction.functions import Functions
from chcc.passes.induction.lemmas import Lemma
from chcc.passes.induction.matching import Hit, Matcher, inject, mark_rewritten
from chcc.passes.induction.reduction import reduce
from chcc.passes.induction.splits import splits
from chcc.passes.induction.subgoal import Subgoal
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.progress import Edge, descends
from chcc.passes.kernel.steps import Script, Split, Unfold
from chcc.passes.smt import Smt

_ROUNDS = 5  # of matching, in one subgoal
_MAX_CALLS = 90  # in a body, beyond which no lemma may add more
_MAX_HITS = 60  # in one round
_QUERY_COST = 40  # in steps, of which one is about the work of looking at a call


class Effort(NamedTuple):
    depth: int  # nested inductive splits
    tests: int  # nested splits on conditions
    breadth: tuple[int, ...]  # the inductive splits to try at each depth; further down, one
    steps: int  # for each choice of the first split


class Failure(NamedTuple):
    goal: Subgoal
    depth: int
    detours: int


class Oracle:
    """SMT queries about bodies. Attempts repeat each other, so the answers are kept."""

    def __init__(self, smt: Smt) -> None:
        self.steps = 0
        self._smt = smt
        self._answers: dict[tuple[Term, ...], bool] = {}

    def refutes(self, body: Body) -> bool:
        if not body.constraints:
            return False
        data = any(v.sort.kind == "data" for found in body.constraints.values() for v in found)
        query = tuple(body.formulas() if data else body.constraints)
        if query not in self._answers:
            self.steps += _QUERY_COST
            self._answers[query] = self._smt.unsat(query)
        return self._answers[query]


class Search:
    """One attempt on statement `owner`. `edges` are the uses of `hypotheses` made so far."""

    def __init__(
        self,
        functions: Functions,
        oracle: Oracle,
        lemmas: Sequence[Lemma],
        owner: str,
        hypotheses: Sequence[Lemma],
        effort: Effort,
        edges: Iterable[Edge] = (),
    ) -> None:
        self.steps = 0
        self.edges = list(edges)
        self.stuck: list[Failure] = []
        self._detours = 0  # how often the current path took a split that was not the first choice
        self._functions = functions
        self._oracle = oracle
        self._lemmas = lemmas
        self._owner = owner
        self._hypotheses = hypotheses
        self._effort = effort
        self._limit = effort.steps
        self._measure: frozenset[int] = frozenset()  # the calls that the induction is on
        self._descents: dict[frozenset[Edge], bool] = {}

    def prove(self, body: Body) -> Script | None:
        return self._solve(Subgoal(body), 0, 0)

    def _solve(self, goal: Subgoal, depth: int, tests: int) -> Script | None:
        self._saturate(goal)
        if goal.closed:
            return goal.script()
        choices, effort = splits(goal, self._functions), self._effort
        self.steps += len(goal.body.calls)
        if choices.tests and tests < effort.tests:
            rules = choices.tests[:1]
        elif depth < effort.depth:
            rules = choices.inductions[
                : effort.breadth[depth] if depth < len(effort.breadth) else 1
            ]
        else:
            rules = []
        inductive = rules != choices.tests[:1]
        detours = self._detours
        for number, rule in enumerate(rules):
            self._detours = detours + number
            if inductive and depth == 0:
                self._limit = self.steps + effort.steps
                origins = (
                    goal.body.calls[rule.predicate, rule.args] if isinstance(rule, Unfold) else ()
                )
                self._measure = frozenset(origin.call for origin in origins)
            if self.steps > self._limit:
                break
            cases = self._split(goal, rule, depth + inductive, 0 if inductive else tests + 1)
            self._detours = detours
            if cases is not None:
                return goal.script(rule, cases)
        if inductive or not tests:
            self.stuck.append(Failure(goal, depth, detours))
        return None

    def _split(
        self, goal: Subgoal, rule: Split | Unfold, depth: int, tests: int
    ) -> list[Script] | None:
        known, stuck = len(self.edges), len(self.stuck)
        cases, scripts = goal.cases(rule), []
        for case in cases:
            if isinstance(rule, Unfold):
                case.unfolded[rule.predicate, rule.args] = goal.body.calls[
                    rule.predicate, rule.args
                ]
            script = self._solve(case, depth, tests)
            if script is None:
                del self.edges[known:]
                return None
            del self.stuck[stuck:]
            scripts.append(script)
        return scripts

    def _saturate(self, goal: Subgoal) -> None:
        self.steps += 10 + reduce(goal, self._functions)
        for _ in range(_ROUNDS):
            if goal.closed or not self._inject_all(goal):
                break
            self.steps += reduce(goal, self._functions)
        if not goal.closed:
            before = self._oracle.steps
            if self._oracle.refutes(goal.body):
                goal.close()
            self.steps += self._oracle.steps - before

    def _inject_all(self, goal: Subgoal) -> bool:
        """One round of matching. Returns whether it found anything new."""
        matcher = Matcher(goal)
        hits: list[Hit] = []
        roomy = len(goal.body.calls) < _MAX_CALLS
        for lemmas, proved in ((self._hypotheses, False), (self._lemmas, True)):
            for lemma in lemmas:
                for hit in matcher.hits(lemma):
                    instance = hit.instance
                    if instance in goal.instances or len(hits) >= _MAX_HITS:
                        continue
                    if hit.missing and not roomy:
                        continue
                    if matcher.says_nothing(hit):
                        goal.instances.add(instance)
                        if not hit.missing:
                            mark_rewritten(goal, lemma, {n: atom[1] for n, atom in hit.calls()})
                    elif proved or self._admit(Edge(self._owner, lemma.name, hit.arcs(goal.body))):
                        goal.instances.add(instance)
                        hits.append(hit)
        for hit in hits:
            inject(goal, hit)
        self.steps += matcher.work // 2 + 8 * len(hits)
        goal.refresh()
        return bool(hits)

    def _admit(self, edge: Edge) -> bool:
        """Record a use of a hypothesis, if the proof still descends with it."""
        if edge in self.edges:
            return True
        if not any(strict for _, _, strict in edge.arcs):
            return False
        # A descent on other calls alone could rule out the one that the split was made for.
        if self._measure and self._measure.isdisjoint(source for source, _, _ in edge.arcs):
            return False
        edges = frozenset([*self.edges, edge])
        if edges not in self._descents:
            self.steps += 2 * len(edges)
            self._descents[edges] = descends(edges)
        if self._descents[edges]:
            self.edges.append(edge)
        return self._descents[edges]
