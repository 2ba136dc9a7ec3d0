"""The search for one proof by induction, with the lemmas at hand.

Each subgoal is evaluated, given the lemmas and hypotheses that match it, and put to the SMT
solver. If it survives, it is split. A hypothesis may be used wherever the size-change check
allows, so the induction scheme is whatever the splits made it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from chcc.ir.terms import Term, Var
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.efforts import Effort
from chcc.passes.induction.search.lemmas import Lemma
from chcc.passes.induction.search.matching import Hit, Matcher, inject, mark_rewritten
from chcc.passes.induction.search.reduction import reduce
from chcc.passes.induction.search.smt_cache import SmtCache
from chcc.passes.induction.search.splits import congruence_splits, splits
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.kernel.body import Atom, Body
from chcc.passes.kernel.progress import Edge, descends
from chcc.passes.kernel.steps import Script, Split, Unfold

_MOST_PATHS = 200  # in the size-change check of a proof's cycles
_MOST_HITS = 60  # in one round
_MOST_GUESSES = 6  # instances of one hypothesis that add calls, after each inductive split
_REWARD, _STRETCH = 150, 4  # more steps for each closed case, up to this many times the effort
_SUBGOAL_COST, _INJECTION_COST = 10, 8  # in steps


class Place(NamedTuple):
    """Where a subgoal is in the tree of cases."""

    depth: int = 0  # the inductive splits above it
    tests: int = 0  # the splits on conditions since the last of those
    detours: int = 0  # how far down the rankings those splits were
    overshoot: int = 0  # how many of them came after a hypothesis had been used
    horizon: int = 0  # the number of variables just after the last inductive split


class Failure(NamedTuple):
    """A subgoal that no split closed."""

    goal: Subgoal
    place: Place


class Search:
    """One attempt on statement `owner`. `edges` are the uses of `hypotheses` made so far."""

    def __init__(
        self,
        functions: Functions,
        smt_cache: SmtCache,
        lemmas: Sequence[Lemma],
        owner: str,
        hypotheses: Sequence[Lemma],
        effort: Effort,
        edges: Iterable[Edge] = (),
    ) -> None:
        self.steps = 0
        self.edges = list(edges)
        self.stuck: list[Failure] = []
        self.has_split = False
        self.was_cut_short = False  # in the first induction, while its hypothesis was in use
        # The variables whose structure would justify a hypothesis that derivations do not.
        self.shrinking: dict[Var, None] = {}
        self._functions = functions
        self._smt_cache = smt_cache
        self._lemmas = lemmas
        self._owner = owner
        self._hypotheses = {hypothesis.name: hypothesis for hypothesis in hypotheses}
        self._effort = effort
        self._limit = effort.steps
        self._measure: frozenset[int] = frozenset()  # the calls that the induction is on
        self._descents: dict[frozenset[Edge], bool] = {}

    def prove(self, goal: Subgoal) -> Script | None:
        return self._solve(goal, Place())

    def _solve(self, goal: Subgoal, place: Place) -> Script | None:
        before = self.steps
        self._saturate(goal)
        if self._is_huge(goal):
            return None
        if goal.closed:
            # While every case of the induction closes, the attempt is long rather than lost.
            if not self.stuck and place.depth < 2 and self._limit < _STRETCH * self._effort.steps:
                self._limit += max(_REWARD, 2 * (self.steps - before))
            return goal.proof()
        if place.depth and not place.tests:
            place = place._replace(horizon=len(goal.body.age))
        rules, inductive = self._choose(goal, place)
        for number, rule in enumerate(rules):
            if inductive and not place.depth:
                self._begin_induction(goal, rule, is_only=len(rules) == 1)
            if self.steps > self._limit:
                if not self.stuck and not inductive and place.depth == 1 and self.edges:
                    self.was_cut_short = True
                break
            if inductive:
                used = not goal.injected.isdisjoint(self._hypotheses)
                inner = Place(place.depth + 1, 0, place.detours + number, place.overshoot + used)
            else:
                inner = place._replace(tests=place.tests + 1)
            if (cases := self._split(goal, rule, inner)) is not None:
                return goal.proof(rule, cases)
        if inductive or not place.tests:
            self.stuck.append(Failure(goal, place))
        return None

    def _choose(self, goal: Subgoal, place: Place) -> tuple[list[Split | Unfold], bool]:
        """The splits to try, and whether they are inductive."""
        choices, effort = splits(goal, self._functions, place.horizon), self._effort
        self.steps += len(goal.body.calls)
        if choices.finite:
            return [*choices.tests, *choices.inductions][:1], False
        if place.tests < effort.tests:
            if choices.tests:
                return choices.tests[:1], False
            # The kernel's SMT queries know nothing of functions, so a split has to tell them.
            twins = dict(congruence_splits(goal, self._functions))
            if twins and self._refutes(goal, twins.values()):
                return [Split(next(iter(twins)))], False
            if place.depth == effort.depth > 0 and choices.endings:
                return choices.endings[:1], False
        return choices.inductions[: effort.breadth_at(place.depth)], True

    def _begin_induction(self, goal: Subgoal, rule: Split | Unfold, is_only: bool) -> None:
        """It is on the call that is split, on those that go in step with it, and on sizes."""
        split = (rule.predicate, rule.args) if isinstance(rule, Unfold) else None
        driver = self._driver(split) if split and self._effort.in_step else None
        self._measure = frozenset(
            origin.call
            for atom, origins in goal.body.calls.items()
            if atom == split
            or (driver and self._driver(atom) == driver)
            or (split and atom[0] in self._functions.helpers and atom[1][0] in split[1])
            for origin in origins
        )
        # A third of the steps is left for the next choice.
        steps = self._effort.steps
        self._limit = steps if is_only else min(self.steps + steps * 2 // 3, steps)

    def _driver(self, atom: Atom) -> Var | None:
        position = self._functions[atom[0]].driver
        return None if position is None else atom[1][position]

    def _split(self, goal: Subgoal, rule: Split | Unfold, place: Place) -> list[Script] | None:
        known, stuck = len(self.edges), len(self.stuck)
        scripts = []
        self.has_split = True
        for case in goal.split(rule):
            case.guessed = goal.guessed.copy() if place.tests else Counter()
            script = self._solve(case, place)
            if script is None:
                del self.edges[known:]
                return None
            del self.stuck[stuck:]
            scripts.append(script)
        return scripts

    def _saturate(self, goal: Subgoal) -> None:
        """Evaluate and inject in turn, and close the subgoal if that makes it absurd."""
        effort = self._effort
        recurs = any(name in goal.split_on for name, _ in goal.folded())
        evaluate = partial(reduce, goal, self._functions, effort.parts, effort.modular and recurs)
        self.steps += _SUBGOAL_COST + evaluate()
        for _ in range(effort.rounds):
            is_over = goal.closed or self._is_huge(goal) or self.steps > self._limit
            if is_over or not self._inject_all(goal):
                break
            self.steps += evaluate()
        if not goal.closed and not self._is_huge(goal) and self._refutes(goal):
            goal.close()

    def _is_huge(self, goal: Subgoal) -> bool:
        return goal.exceeds(self._effort.parts)

    def _refutes(self, goal: Subgoal, hints: Iterable[Term] = ()) -> bool:
        before = self._smt_cache.steps
        refuted = self._smt_cache.refutes(goal.body, hints, self._effort.patience)
        self.steps += self._smt_cache.steps - before
        return refuted

    def _inject_all(self, goal: Subgoal) -> bool:
        """One round of matching. Returns whether it found anything new."""
        matcher = Matcher(goal)
        hypotheses = self._hypotheses.values() if matcher.lower or self._effort.level_uses else ()
        hits = [hit for each in hypotheses for hit in self._assume(goal, matcher, each)]
        for lemma in self._lemmas:
            news = _news(goal, matcher, matcher.hits(lemma), self._effort)
            for hit in islice(news, max(_MOST_HITS - len(hits), 0)):
                goal.instances.add(hit.instance)
                hits.append(hit)
        for hit in hits:
            inject(goal, hit)
        self.steps += matcher.work // 2 + _INJECTION_COST * len(hits)
        goal.refresh()
        return bool(hits)

    def _assume(self, goal: Subgoal, matcher: Matcher, hypothesis: Lemma) -> Iterator[Hit]:
        """The instances of a hypothesis that descend. Only the closest matches may add calls."""
        name, body = hypothesis.name, goal.body
        usable = []
        for hit in matcher.hits(hypothesis):
            if matcher.is_lower(hit) or (self._effort.level_uses and name != self._owner):
                usable.append(hit)
            elif name == self._owner and not hit.missing:
                self.shrinking.update(dict.fromkeys(_shrunk(hit, body)))
        for hit in sorted(_news(goal, matcher, usable, self._effort), key=lambda hit: hit.missing):
            is_excess = hit.missing and goal.guessed[name] >= _MOST_GUESSES
            if is_excess or hit.instance in goal.instances:
                continue
            if self._admit(Edge(self._owner, name, hit.arcs(body))):
                goal.instances.add(hit.instance)
                goal.guessed[name] += hit.missing > 0
                yield hit
            elif name == self._owner and _has_twins(hypothesis, self._functions):
                self.shrinking.update(dict.fromkeys(_shrunk(hit, body)))

    def _admit(self, edge: Edge) -> bool:
        """Record a use of a hypothesis, if the proof still descends with it."""
        if edge in self.edges or not edge.arcs:
            return bool(edge.arcs)
        # A descent on other calls alone could rule out the one that the split was made for.
        if self._measure and self._measure.isdisjoint(source for source, _, _ in edge.arcs):
            return False
        edges = frozenset([*self.edges, edge])
        if edges not in self._descents:
            self.steps += 2 * len(edges) + sum(len(each.arcs) for each in edges) ** 2 // 50
            self._descents[edges] = descends(edges, _MOST_PATHS)
        if self._descents[edges]:
            self.edges.append(edge)
        return self._descents[edges]


def _has_twins(lemma: Lemma, functions: Functions) -> bool:
    """Whether two calls differ only in integers. Their descents clash, where their data's do not."""
    data = [
        (name, *(v for v in functions[name].inputs_of(args) if v.sort.kind == "data"))
        for name, args, _ in lemma.clause.calls
    ]
    return len(set(data)) < len(data)


def _shrunk(hit: Hit, body: Body) -> Iterator[Var]:
    """The variables of a hypothesis that meet a part of the value that they began with."""
    for variable in hit.lemma.keys:
        shape = body.shapes.get(body.find(variable)) if variable in body.age else None
        if shape and hit.binding.get(variable) in shape.fields:
            yield variable


def _news(goal: Subgoal, matcher: Matcher, hits: Iterable[Hit], effort: Effort) -> Iterator[Hit]:
    """The matches that would tell the subgoal something."""
    crowded = len(goal.body.calls) >= effort.calls
    for hit in hits:
        if hit.instance in goal.instances or (crowded and hit.missing):
            continue
        if not matcher.says_nothing(hit):
            yield hit
            continue
        goal.instances.add(hit.instance)
        if not hit.missing:
            mark_rewritten(goal, hit.lemma, {position: atom[1] for position, atom in hit.calls()})
