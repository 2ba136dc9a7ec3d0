"""Finds a lexicographic ranking that falls on some sample calls.

Each component is a small linear combination of each procedure's quantities. It must rise on none
of the samples that are left, and those on which it falls are dealt with.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chcc.ir.sorts import int_sort
from chcc.ir.terms import Term, Var, add, and_, ite, le, lit, lt, mul, neg, or_
from chcc.passes.kernel.contracts.frame import FLOOR
from chcc.passes.kernel.contracts.steps import Measure
from chcc.passes.kernel.smt import Smt

_MOST_COMPONENTS = 6
_MOST_EFFORT = 8_000_000
_WEIGHTS = (1, 2, 3, 5)  # bounds on the sum of a procedure's coefficients, simplest first
_COEFFICIENT = int_sort(-3, 3)


class Sample(NamedTuple):
    """A call, by the values of the caller's quantities and of the callee's."""

    caller: str
    before: tuple[int, ...]
    callee: str
    after: tuple[int, ...]


class RankingSearch:
    """An SMT problem whose unknowns are the coefficients of each procedure's quantities."""

    def __init__(self, quantities: Mapping[str, Sequence[Term]], smt: Smt) -> None:
        self._quantities, self._smt = quantities, smt
        self._coefficients = {
            name: [Var(f"{n} of {number}", _COEFFICIENT) for n in range(len(terms))]
            for number, (name, terms) in enumerate(quantities.items())
        }
        offsets = int_sort(0, 3 * (len(quantities) - 1))
        self._offsets = {name: Var(f"offset {n}", offsets) for n, name in enumerate(quantities)}
        self._effort = 0

    def ranking(self, samples: Sequence[Sample]) -> tuple[Measure, ...] | None:
        """`None` if none is found, or earlier calls have used up the search's effort."""
        if self._effort > _MOST_EFFORT:
            return None
        before = self._smt.spent()
        found = self._ranking(samples)
        # The solver counts a step on long numbers as one, though it takes several times as long.
        bits = max((n.bit_length() for s in samples for n in (*s.before, *s.after)), default=0)
        self._effort += (self._smt.spent() - before) * (1 + (bits // 32) ** 2)
        return found

    def _ranking(self, samples: Sequence[Sample]) -> tuple[Measure, ...] | None:
        measures: dict[str, list[Term]] = {name: [] for name in self._quantities}
        for _ in range(_MOST_COMPONENTS):
            if (found := self._component(samples)) is None:
                return None
            for name, terms in self._quantities.items():
                factors = (lit(found[each]) for each in self._coefficients[name])
                measures[name].append(
                    add(*map(mul, factors, terms), lit(found[self._offsets[name]]))
                )
            samples = [each for each in samples if not self._falls_with(each, found)]
            if not samples:
                return tuple(Measure(name, tuple(terms)) for name, terms in measures.items())
        return None

    def _component(self, samples: Sequence[Sample]) -> dict[Var, int] | None:
        """Of the simplest coefficients that do, some that fall on as many samples as can be."""
        smt, unknowns = self._smt, [*self._offsets.values()]
        unknowns += (each for row in self._coefficients.values() for each in row)
        pairs = [(self._at(s.caller, s.before), self._at(s.callee, s.after)) for s in samples]
        falls = [and_(lt(after, before), le(FLOOR, before)) for before, after in pairs]
        weights = [
            add(*(ite(le(lit(0), c), c, neg(c)) for c in row))
            for row in self._coefficients.values()
        ]
        with smt.scope(le(after, before) for before, after in pairs):
            smt.declare(unknowns)
            for weight in _WEIGHTS:
                best, left = None, list(range(len(samples)))
                with smt.scope(le(each, lit(weight)) for each in weights):
                    while left:
                        smt.add([or_(*(falls[n] for n in left))])
                        if smt.check() != "sat":
                            break
                        best = smt.values(unknowns)
                        fallen = [n for n in left if self._falls_with(samples[n], best)]
                        smt.add(falls[n] for n in fallen)
                        left = [n for n in left if n not in fallen]
                if best is not None:
                    return best
        return None

    def _at(self, name: str, values: tuple[int, ...]) -> Term:
        return add(*map(mul, map(lit, values), self._coefficients[name]), self._offsets[name])

    def _falls_with(self, sample: Sample, found: Mapping[Var, int]) -> bool:
        def value(name: str, values: tuple[int, ...]) -> int:
            factors = (found[each] for each in self._coefficients[name])
            return sum(a * b for a, b in zip(factors, values)) + found[self._offsets[name]]

        before = value(sample.caller, sample.before)
        return FLOOR.value <= before > value(sample.callee, sample.after)
