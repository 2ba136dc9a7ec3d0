"""Theory exploration, on demand: given the left side of an equation, finds a right side.

rev(app(X, Y))   ==>   app(rev(Y), rev(X))
count(A, insert(B, X))   ==>   count(A, X) + (1 if A = B else 0)
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, compress, permutations

from chcc.ir.terms import App, Term, Var, eq, ite, le, lit, variables
from chcc.passes.induction.bank import Bank, Operator
from chcc.passes.induction.columns import ROWS, Column, Columns
from chcc.passes.induction.expressions import called, is_flat, subterms, weight
from chcc.passes.induction.fitting import Feature, fit_boolean, fit_integer
from chcc.passes.induction.functions import Functions
from chcc.passes.sampling.samples import Sampler

_REACH = ((5, 400), (7, 2500))  # at each level: the largest right side, and the most terms
LEVELS = len(_REACH)
_MAX_VARIABLES = 5
_MAX_FEATURES = 40
_MIN_ROWS = ROWS // 3  # on which the left side must be defined


class Synthesizer:
    def __init__(self, functions: Functions, sampler: Sampler) -> None:
        self._functions = functions
        self._columns = Columns(functions, sampler)
        self._banks: dict[object, Bank] = {}
        self._work = 0

    @property
    def steps(self) -> int:
        return self._work + self._columns.evaluations // 2

    def right_sides(self, left: Term, operators: Sequence[Operator], level: int) -> Iterator[Term]:
        """Terms that agree with `left` on the samples, the most promising first."""
        inputs = tuple(sorted(variables(left)))
        column = self._columns.of(left)
        if len(inputs) > _MAX_VARIABLES or ROWS - column.count(None) < _MIN_ROWS:
            return
        bank = self._bank(inputs, operators, level)
        if left.sort.kind == "data":
            equal = self._equal(bank, left, column)
            yield from sorted((t for t in equal if self._is_simpler(t, left)), key=self._cost)
            return
        rows = [entry is not None for entry in column]
        target = tuple(entry for entry in column if entry is not None)
        features, tests = self._features(bank, left, rows, level), self._tests(left, rows)
        smaller = [feature for feature in features if weight(feature[0]) < weight(left)]
        fit = fit_integer if left.sort.kind == "int" else fit_boolean
        self._work += 20 + 2 * len(features)
        yield from fit(target, [*smaller, *tests])
        if len(features) > len(smaller):
            yield from fit(target, [*smaller, *tests, *features[len(smaller) :]])

    def bounds(self, left: Term) -> Iterator[Term]:
        """Formulas that seem to bound an integer term from below."""
        values = [entry for entry in self._columns.of(left) if entry is not None]
        if len(values) >= _MIN_ROWS:
            floors = [n for n in (1, 0) if min(values) >= n and (left.sort.low or -1) < n]
            yield from (le(lit(n), left) for n in floors if left.sort.low != n)

    def _bank(self, inputs: tuple[Var, ...], operators: Sequence[Operator], level: int) -> Bank:
        key = inputs, tuple(operators)
        if key not in self._banks:
            self._banks[key] = Bank(inputs, operators, self._columns)
        bank = self._banks[key]
        before = bank.count
        bank.grow(*_REACH[level])
        self._work += bank.count - before
        return bank

    def _equal(self, bank: Bank, left: Term, column: Column) -> list[Term]:
        classes = bank.classes.get(left.sort, {})
        if None not in column:
            return classes.get(column, [])
        self._work += len(classes) // 10
        rows = [(row, entry) for row, entry in enumerate(column) if entry is not None]
        agreeing = (c for c in classes if all(c[row] in (entry, None) for row, entry in rows))
        return [term for other in agreeing for term in classes[other]]

    def _features(self, bank: Bank, left: Term, rows: list[bool], level: int) -> list[Feature]:
        """Simpler terms of the same kind of sort, the smallest first."""
        kind, features = left.sort.kind, list[Feature]()
        for term, column in bank.smallest(kind, weight(left) + level):
            values = tuple(entry for entry in compress(column, rows) if entry is not None)
            if len(values) == sum(rows) and len(set(values)) > 1:
                equal = bank.classes[term.sort][column]
                if simpler := next((t for t in equal if self._is_simpler(t, left)), None):
                    features.append((simpler, values))
            if len(features) == _MAX_FEATURES:
                break
        return sorted(features, key=lambda feature: weight(feature[0]))

    def _tests(self, left: Term, rows: list[bool]) -> list[Feature]:
        """Comparisons between the variables; as 0 or 1, if `left` is an integer."""
        inputs, tests = list(variables(left)), list[Feature]()
        of = {v: tuple(e or 0 for e in compress(self._columns.of(v), rows)) for v in inputs}
        for one, other in combinations(inputs, 2):
            if one.sort == other.sort or one.sort.kind == other.sort.kind == "int":
                tests.append((eq(one, other), tuple(a == b for a, b in zip(of[one], of[other]))))
        for one, other in permutations([v for v in inputs if v.sort.kind == "int"], 2):
            tests.append((le(one, other), tuple(a <= b for a, b in zip(of[one], of[other]))))
        if left.sort.kind == "int":
            return [(ite(test, lit(1), lit(0)), values) for test, values in tests]
        return tests

    def _is_simpler(self, right: Term, left: Term) -> bool:
        """Whether rewriting `left` to `right` is progress, or at least no step back."""
        if any(part == left for part in subterms(right)):
            return False
        if weight(right) < weight(left) or _symbols(right) == _symbols(left):
            return True
        old, new = called(left), called(right)
        if is_flat(left):
            return all(self._precedence(name) < self._precedence(old[0]) for name in new)
        return not any(self._functions[name].accumulating for name in new if name not in old)

    def _precedence(self, name: str) -> tuple[bool, int]:
        function = self._functions[name]
        return function.accumulating, function.height

    def _cost(self, term: Term) -> tuple[int, int, int]:
        names = called(term)
        return sum(self._functions[n].accumulating for n in names), weight(term), len(names)


def _symbols(term: Term) -> Counter[object]:
    return Counter(part.op if isinstance(part, App) else part for part in subterms(term))
