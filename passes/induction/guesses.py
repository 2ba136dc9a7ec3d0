"""Turns stuck clauses and their terms into tested conjectures, remembering each answer."""

from collections.abc import Iterable
from itertools import islice

from chcc.ir.module import Clause
from chcc.ir.terms import TRUE, Term, eq, implies
from chcc.passes.induction.agenda import Conjecture
from chcc.passes.induction.bank import Operator
from chcc.passes.induction.conjectures import canonical
from chcc.passes.induction.expressions import flatten
from chcc.passes.induction.functions import Functions
from chcc.passes.induction.generalize import generalize, residue
from chcc.passes.induction.subgoal import Subgoal
from chcc.passes.induction.synthesis import Synthesizer
from chcc.passes.induction.testing import THOROUGH, Tester
from chcc.passes.sampling.samples import Sampler

_CANDIDATES = 3  # tested for one term


class Guesser:
    def __init__(self, functions: Functions, sampler: Sampler) -> None:
        self._functions = functions
        self._tester = Tester(sampler)
        self._synthesizer = Synthesizer(functions, sampler)
        self._answers: dict[object, Conjecture | None] = {}

    @property
    def steps(self) -> int:
        return self._tester.steps + self._synthesizer.steps

    def disproves(self, clause: Clause, cases: Iterable[Subgoal]) -> bool:
        """Whether a conjecture fails a closer look. The cases where it stuck focus the tests."""
        residues = (residue(case, self._functions, exact=True) for case in cases)
        return not self._tester.plausible(clause, THOROUGH) or not all(
            map(self._tester.plausible, residues)
        )

    def generalization(self, clause: Clause, variant: int) -> Conjecture | None:
        key = canonical(clause, self._functions), variant
        if key not in self._answers:
            general = generalize(clause, self._functions, self._tester, variant)
            self._answers[key] = Conjecture(general) if general else None
        return self._answers[key]

    def equation(
        self, left: Term, premise: Term, vocabulary: tuple[Operator, ...], level: int
    ) -> Conjecture | None:
        key = left, premise, vocabulary, level
        if key not in self._answers:
            rights = self._synthesizer.right_sides(left, premise, vocabulary, level)
            formulas = (implies(premise, eq(left, right)) for right in rights)
            found = self._first_plausible(formulas, left)
            self._answers[key] = found and Conjecture(
                found[0], left if premise == TRUE else None, found[1]
            )
        return self._answers[key]

    def bound(self, term: Term) -> Conjecture | None:
        if term not in self._answers:
            found = self._first_plausible(self._synthesizer.bounds(term), term)
            self._answers[term] = found and Conjecture(found[0])
        return self._answers[term]

    def _first_plausible(self, formulas: Iterable[Term], term: Term) -> tuple[Clause, int] | None:
        lemmas = (flatten(f, term, self._functions) for f in islice(formulas, _CANDIDATES))
        return next((lemma for lemma in lemmas if self._tester.plausible(lemma[0])), None)
