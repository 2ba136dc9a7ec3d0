"""Infers how the size of a function's results is bounded by that of its arguments.

Quicksort ends because `partition` returns nothing longer than it is given. Such lemmas are found
by assuming all candidates of the recursive calls, and dropping those that do not then follow.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, permutations, product
from typing import TypeAlias

from chcc.ir.procedures import Procedure
from chcc.ir.sorts import Datatype, Sort
from chcc.ir.terms import TRUE, Term, add, and_, eq, implies, ite, le, lit, lt, mul, ne, not_, sub
from chcc.passes.deduction.prices import Prices
from chcc.passes.deduction.quantities import components, has_length, integer_lists
from chcc.passes.deduction.unfolding import Budget, Unfolder
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.contracts.norms import LENGTH, MAGNITUDE, MOMENT, SIZE, SUM, norm
from chcc.passes.kernel.contracts.steps import Follow, Guarantee

_BUDGET = Budget(depth=8, expansions=150, rounds=25, effort=1_000_000)
_MOST_CANDIDATES = 120


Datatypes: TypeAlias = dict[Sort, Datatype]
Template: TypeAlias = Callable[[list[Term], list[Term], Datatypes], Iterator[Term]]


class Lemmas:
    """A `template` gives the candidates, from the parts of the parameters and of the results."""

    def __init__(self, kernel: ContractKernel, prices: Prices, template: Template) -> None:
        self._kernel, self._prices, self._template = kernel, prices, template
        self._found: dict[str, Term] = {}

    def of(self, names: list[str]) -> tuple[Guarantee, ...]:
        """The lemmas of these procedures, which include all that they call."""
        for group in self._kernel.groups:
            first = group[0]
            if first in names and first not in self._found and self._kernel.is_recursive(first):
                self._infer(group, self._known(names))
        return self._known(names)

    def _known(self, names: list[str]) -> tuple[Guarantee, ...]:
        found = (Guarantee(name, self._found.get(name, TRUE)) for name in names)
        return tuple(lemma for lemma in found if lemma.formula != TRUE)

    def _infer(self, group: list[str], known: tuple[Guarantee, ...]) -> None:
        procedures = [self._kernel.procedures[name] for name in group]
        kept = {procedure.name: self._candidates(procedure) for procedure in procedures}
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
                    unfolder.prove(_BUDGET._replace(rounds=60, expansions=400), lemma=number)
                    != "proved"
                ):
                    kept = {name: [] for name in group}
        self._found.update((name, and_(*formulas)) for name, formulas in kept.items())

    def _survivors(
        self, procedure: Procedure, kept: dict[str, list[Term]], known: tuple[Guarantee, ...]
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

    def _candidates(self, procedure: Procedure) -> list[Term]:
        datatypes = self._kernel.datatypes
        given, results = (
            [part for each in variables for part in components(each, datatypes)]
            for variables in (procedure.parameters, () if procedure.bound else procedure.results)
        )
        return list(dict.fromkeys(self._template(given, results, datatypes)))[:_MOST_CANDIDATES]


def bounds(given: list[Term], results: list[Term], datatypes: Datatypes) -> Iterator[Term]:
    """That results are no larger than arguments, in one way or another."""
    numbers, counts = _of_kind("int", given), _of_kind("int", results)
    for count in counts:
        yield from (le(lit(0), count), lt(lit(0), count))
        for number in numbers:
            yield from (le(count, number), lt(count, number), le(number, count), lt(number, count))
            yield implies(le(lit(0), number), le(count, number))
            yield implies(lt(lit(1), number), and_(lt(lit(0), count), lt(count, number)))
    data = _of_kind("data", [*given, *results])
    for kind in (SIZE, LENGTH)[: 1 + any(has_length(each.sort, datatypes) for each in data)]:
        inputs = [norm(kind, each) for each in _of_kind("data", given)]
        outputs = [norm(kind, each) for each in _of_kind("data", results)]
        for count, size in product(counts, inputs):
            yield from (le(count, size), le(size, count))
        for output, total in product(_sums(outputs), _sums(inputs)):
            yield from (le(output, add(total, lit(slack))) for slack in (0, -1, 1))
        for output, size in product(outputs, inputs):
            yield le(output, _natural(add(size, lit(-1))))
            yield le(mul(lit(2), output), add(size, lit(1)))
            yield from (le(output, _natural(sub(size, number))) for number in numbers)
        for output, number in product(outputs, numbers):
            yield from (
                le(output, _natural(number)),
                implies(le(lit(0), number), le(output, number)),
            )
        for old, new in product(_of_kind("data", given), results):
            for sign in _signs_of_change(old, new, results) if old.sort == new.sort else ():
                yield implies(sign, lt(norm(kind, new), norm(kind, old)))


def reorderings(given: list[Term], results: list[Term], datatypes: Datatypes) -> Iterator[Term]:
    """That a list of integers comes back rearranged, and no less sorted."""
    before, after = integer_lists(given, datatypes), integer_lists(results, datatypes)
    for old, new in product(before, after):
        yield from (eq(norm(kind, new), norm(kind, old)) for kind in (LENGTH, SUM, MAGNITUDE))
        for low, high in permutations((norm(MOMENT, old), norm(MOMENT, new))):
            yield le(low, high)
            yield from (
                implies(each, lt(low, high)) for each in _signs_of_change(old, new, results)
            )


def _signs_of_change(old: Term, new: Term, results: list[Term]) -> Iterator[Term]:
    """That a result differs from an argument, or that a flag among the results says so."""
    yield ne(old, new)
    yield from (each for flag in _of_kind("bool", results) for each in (flag, not_(flag)))


def _natural(term: Term) -> Term:
    return ite(le(lit(0), term), term, lit(0))


def _of_kind(kind: str, terms: list[Term]) -> list[Term]:
    return [term for term in terms if term.sort.kind == kind]


def _lemmas(kept: dict[str, list[Term]]) -> tuple[Guarantee, ...]:
    return tuple(Guarantee(name, and_(*formulas)) for name, formulas in kept.items() if formulas)


def _sums(terms: list[Term]) -> list[Term]:
    pairs = (add(*pair) for pair in combinations(terms, 2))
    return list(dict.fromkeys([*terms, *pairs, *([add(*terms)] if terms else [])]))
