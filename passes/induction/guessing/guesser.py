"""Turns stuck clauses and their terms into tested conjectures, remembering each answer."""

from collections.abc import Iterator
from itertools import islice

from chcc.ir.module import Clause
from chcc.ir.sorts import INT
from chcc.ir.terms import (
    TRUE,
    App,
    Term,
    Var,
    add,
    and_,
    eq,
    implies,
    le,
    lit,
    mul,
    not_,
    substitute,
    variables,
)
from chcc.passes.analysis.calls import call_of
from chcc.passes.induction.guessing.absurdities import lone_calls
from chcc.passes.induction.guessing.conjectures import Conjecture, canonical, residue
from chcc.passes.induction.guessing.generalize import Part, generalize, starting_point
from chcc.passes.induction.guessing.numerals import numeral_plan
from chcc.passes.induction.guessing.plans import ProofPlan
from chcc.passes.induction.guessing.premises import counters
from chcc.passes.induction.guessing.sorting import SortingPlanner
from chcc.passes.induction.guessing.testing import QUICK, THOROUGH, ConjectureTester
from chcc.passes.induction.program.expressions import Block, as_lemma, is_flat
from chcc.passes.induction.program.helpers import Helpers, list_shapes
from chcc.passes.induction.search.facts import conditions
from chcc.passes.induction.search.lemmas import Use
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.induction.synthesis.bank import Production
from chcc.passes.induction.synthesis.ordering import swaps
from chcc.passes.induction.synthesis.synthesizer import Synthesizer
from chcc.passes.kernel.body import Body

_STEPS_PER_ROUND = 300
_MOST_CANDIDATES = 6  # tested for one term


class Guesser:
    """The source of conjectures, each tested on samples."""

    def __init__(self, helpers: Helpers) -> None:
        self._helpers = helpers
        self._functions = helpers.functions
        self._tester = ConjectureTester(helpers.sampler)
        self._synthesizer = Synthesizer(helpers.functions, helpers.sampler)
        self._sorting = SortingPlanner(helpers, self._tester)
        self._generalizations: dict[tuple[Clause, int], Conjecture | None] = {}
        self._equations: dict[object, Conjecture | None] = {}
        self._bounds: dict[Term, list[Conjecture]] = {}

    @property
    def steps(self) -> int:
        return self._tester.steps + self._synthesizer.steps

    def disproves(self, clause: Clause, case: Subgoal) -> bool:
        """Whether a conjecture fails a closer look. A case where it stuck focuses the tests."""
        if not self._tester.plausible(clause, THOROUGH):
            return True
        return not self._tester.plausible(residue(case, self._functions, case.folded()))

    def survives(self, clause: Clause, spent: int) -> bool:
        """Whether a conjecture passes more tests, in proportion to the steps spent on its proof."""
        return self._tester.plausible(clause, THOROUGH + spent // _STEPS_PER_ROUND)

    def plan(self, goal: Clause) -> ProofPlan | None:
        """For a goal about sorting, or about numerals."""
        return self._sorting.plan(goal) or numeral_plan(goal, self._helpers)

    def generalization(self, goal: Subgoal, variant: int) -> Conjecture | None:
        return self._generalized(*starting_point(goal, self._functions, variant), variant)

    def absurdities(self, goal: Subgoal) -> Iterator[Conjecture]:
        """That single calls of a subgoal never hold."""
        for clause in lone_calls(goal, self._functions):
            if conjecture := self._generalized(clause, list(clause.matches[::-1]), 0):
                yield conjecture

    def _generalized(self, clause: Clause, order: list[Part], variant: int) -> Conjecture | None:
        key = canonical(clause, self._functions), variant
        if key not in self._generalizations:
            general = generalize(clause, order, self._functions, self._tester)
            self._generalizations[key] = Conjecture(general) if general else None
        return self._generalizations[key]

    def equation(
        self, left: Term, premise: Term, vocabulary: tuple[Production, ...], wide: bool
    ) -> Conjecture | None:
        """The first plausible equation `left = ...`, under a premise."""
        key = left, premise, vocabulary, wide
        if key not in self._equations:
            self._equations[key] = None
            for right in islice(self._synthesizer.right_sides(*key), _MOST_CANDIDATES):
                if conjecture := self.rewriting(left, right, premise):
                    self._equations[key] = conjecture
                    break
        return self._equations[key]

    def rewriting(self, left: Term, right: Term, premise: Term = TRUE) -> Conjecture | None:
        """That one term may be rewritten to another, if it is plausible."""
        clause, redex = as_lemma(implies(premise, eq(left, right)), left, self._functions)
        # Among so many conditionals, some fit the samples by chance.
        if not self._tester.plausible(clause, THOROUGH if conditions(right) else QUICK):
            return None
        removes = premise == TRUE and not swaps(left, right)
        return Conjecture(clause, Use(redex), left if removes else None)

    def accumulations(self, term: Term) -> Iterator[Conjecture]:
        """That a list which a function accumulates in is only appended to its result."""
        append, found = self._helpers.appends.get(term.sort), call_of(term)
        if append and found and self._functions[found[0]].accumulating:
            join = self._helpers.symbol(append)
            empty, _ = list_shapes(self._functions.theory.datatypes[term.sort])
            for variable in (v for v in variables(term) if v.sort == term.sort):
                start = substitute(term, {variable: empty})
                if conjecture := self.rewriting(term, join(start, variable)):
                    use = conjecture.use._replace(rewrites=False)
                    yield Conjecture(conjecture.clause, use, redirects=True)

    def conjecture(self, formula: Term) -> Conjecture | None:
        """That a formula holds, if it is plausible."""
        clause = Block(self._functions).clause(not_(formula))
        clause = Body(self._functions.theory, clause).clause()  # equal results become one variable
        return Conjecture(clause) if self._tester.plausible(clause, THOROUGH) else None

    def iterations(self, term: Term) -> Iterator[Conjecture]:
        """That a sum of counters gives the product of two results, or one call after another."""
        for counter in counters(term, self._functions):
            other = Var(f"{counter.name}'", counter.sort)
            whole, part = (substitute(term, {counter: n}) for n in (add(counter, other), other))
            natural = and_(*(le(lit(0), n) for n in (counter, other) if n.sort.low != 0))
            inputs = [v for v in variables(term) if v.sort == term.sort]
            if term.sort.kind == "int":
                left, right, use = whole, mul(term, part), Use(passive=True)
            elif len(inputs) == 1 and counter.sort == INT:  # over naturals, synthesis finds it
                left, right, use = substitute(term, {inputs[0]: part}), whole, Use()
            else:
                continue
            clause, _ = as_lemma(implies(natural, eq(left, right)), left, self._functions)
            if self._tester.plausible(clause, THOROUGH):
                yield Conjecture(clause, use)

    def bounds(self, term: Term, vocabulary: tuple[Production, ...]) -> list[Conjecture]:
        """What seems to bound an integer or a Boolean, where nothing equals it."""
        if term not in self._bounds:
            found: list[Term] = []
            if term.sort.kind != "int":
                found += self._synthesizer.implications(term, vocabulary)
            elif isinstance(term, App) and is_flat(term):
                found += self._synthesizer.accumulations(term)
                found += self._synthesizer.bounds(term)
            self._bounds[term] = [
                Conjecture(clause, Use(root, rewrites=False))
                for clause, root in (as_lemma(formula, term, self._functions) for formula in found)
                if self._tester.plausible(clause)
            ]
        return self._bounds[term]
