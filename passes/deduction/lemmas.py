"""Infers how the size of a function's results is bounded by that of its arguments.

Quicksort ends because `partition` returns nothing longer than it is given. Such lemmas are found
by assuming all candidates of the recursive calls, and dropping those that do not then follow.
"""

from collections.abc import Iterator
from itertools import combinations

from chcc.ir.procedures import Procedure
from chcc.ir.terms import TRUE, Term, add, and_, ite, le, lit, lt, mul, sub
from chcc.passes.deduction.quantities import components, has_length
from chcc.passes.deduction.unfolding import Budget, Prices, Unfolder
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.norms import LENGTH, SIZE, norm
from chcc.passes.kernel.contracts.steps import Follow, Lemma

_BUDGET = Budget(depth=8, expansions=150, rounds=10, effort=1_000_000)
_MOST_CANDIDATES = 120


class SizeLemmas:
    def __init__(self, kernel: ContractKernel, prices: Prices) -> None:
        self._kernel, self._prices = kernel, prices
        self._found: dict[str, Term] = {}

    def of(self, names: list[str]) -> tuple[Lemma, ...]:
        """The lemmas of these procedures, which include all that they call."""
        for group in self._kernel.groups:
            first = group[0]
            if first in names and first not in self._found and self._kernel.is_recursive(first):
                self._infer(group, self._known(names))
        return self._known(names)

    def _known(self, names: list[str]) -> tuple[Lemma, ...]:
        found = (Lemma(name, self._found.get(name, TRUE)) for name in names)
        return tuple(lemma for lemma in found if lemma.formula != TRUE)

    def _infer(self, group: list[str], known: tuple[Lemma, ...]) -> None:
        procedures = [self._kernel.procedures[name] for name in group]
        kept = {
            p.name: list(dict.fromkeys(self._candidates(p)))[:_MOST_CANDIDATES] for p in procedures
        }
        stable = False
        while not stable:
            stable = True
            for procedure in procedures:
                while (
                    kept[procedure.name]
                    and (fewer := self._survivors(procedure, kept, known)) is not None
                ):
                    kept[procedure.name], stable = fewer, len(group) == 1
        lemmas = _lemmas(kept) + known
        for number, lemma in enumerate(_lemmas(kept)):
            with self._kernel.follow(Follow(lemma.procedure, lemmas)) as frame:
                unfolder = Unfolder(frame, self._prices)
                unfolder.advance(len(frame.procedure.instructions))
                if (
                    unfolder.prove(_BUDGET._replace(rounds=20, expansions=400), lemma=number)
                    != "proved"
                ):
                    kept = {name: [] for name in group}
        self._found.update((name, and_(*formulas)) for name, formulas in kept.items())

    def _survivors(
        self, procedure: Procedure, kept: dict[str, list[Term]], known: tuple[Lemma, ...]
    ) -> list[Term] | None:
        """The candidates that a failed proof leaves standing, or `None` if all follow."""
        lemmas, candidates = _lemmas(kept), kept[procedure.name]
        number = [lemma.procedure for lemma in lemmas].index(procedure.name)
        with self._kernel.follow(Follow(procedure.name, lemmas + known)) as frame:
            unfolder = Unfolder(frame, self._prices)
            unfolder.advance(len(procedure.instructions))
            values = unfolder.observe(candidates)
            outcome = unfolder.prove(_BUDGET, lemma=number)
            if outcome != "open":
                return None if outcome == "proved" else []
            fewer = [each for each, holds in zip(candidates, unfolder.model(values)) if holds]
            return fewer if len(fewer) < len(candidates) else []

    def _candidates(self, procedure: Procedure) -> Iterator[Term]:
        datatypes = self._kernel.datatypes
        given, results = (
            [part for each in variables for part in components(each, datatypes)]
            for variables in (procedure.parameters, () if procedure.bound else procedure.results)
        )
        numbers = [each for each in given if each.sort.kind == "int"]
        data = [each for each in (*given, *results) if each.sort.kind == "data"]
        for result in (each for each in results if each.sort.kind == "int"):
            yield from (le(lit(0), result), lt(lit(0), result))
            for number in numbers:
                yield from (le(result, number), lt(result, number))
                yield from (le(number, result), lt(number, result))
        for kind in (SIZE, LENGTH)[: 1 + any(has_length(each.sort, datatypes) for each in data)]:
            inputs, outputs = (
                [norm(kind, each) for each in side if each.sort.kind == "data"]
                for side in (given, results)
            )
            for result in (each for each in results if each.sort.kind == "int"):
                yield from (
                    bound for size in inputs for bound in (le(result, size), le(size, result))
                )
            for output in _sums(outputs):
                for total in _sums(inputs):
                    yield from (le(output, add(total, lit(slack))) for slack in (0, -1, 1))
                for size in inputs:
                    yield le(output, _natural(add(size, lit(-1))))
                    yield le(mul(lit(2), output), add(size, lit(1)))
                    yield from (le(output, _natural(sub(size, number))) for number in numbers)
                yield from (le(output, _natural(number)) for number in numbers)


def _lemmas(kept: dict[str, list[Term]]) -> tuple[Lemma, ...]:
    return tuple(Lemma(name, and_(*formulas)) for name, formulas in kept.items() if formulas)


def _sums(terms: list[Term]) -> list[Term]:
    return list(
        dict.fromkeys([*terms, *(add(*pair) for pair in combinations(terms, 2)), add(*terms)])
    )[: len(terms) ** 2]


def _natural(term: Term) -> Term:
    return ite(le(lit(0), term), term, lit(0))
