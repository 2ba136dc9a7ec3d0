"""Theory exploration, on demand: given the left side of an equation, finds a right side.

rev(app(X, Y))   ==>   app(rev(Y), rev(X))
count(A, insert(B, X))   ==>   count(A, X) + (1 if A = B else 0)
"""

from collections.abc import Iterator
from itertools import combinations, compress, islice, permutations

from chcc.ir.terms import TRUE, Term, Var, and_, eq, implies, le, lit, substitute, variables
from chcc.passes.induction.program.expressions import called, is_flat, subterms, weight
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.synthesis.bank import Bank, Operator
from chcc.passes.induction.synthesis.columns import ROWS, Column, Columns
from chcc.passes.induction.synthesis.fitting import Feature, fit_boolean, fit_integer, implications
from chcc.passes.induction.synthesis.ordering import simplifies
from chcc.passes.sampling.samples import Sampler

_REACH = ((5, 60), (7, 300))  # at each level: the heaviest right side, and the bank's width
_MAX_VARIABLES = 5
_MAX_FEATURES = 40
_MIN_ROWS = ROWS // 3  # on which the left side must be defined


class Synthesizer:
    """Level 0 looks for small right sides that simplify; level 1 for any."""

    def __init__(self, functions: Functions, sampler: Sampler) -> None:
        self._functions = functions
        self._columns = Columns(functions, sampler)
        self._banks: dict[object, Bank] = {}
        self._work = 0

    @property
    def steps(self) -> int:
        return self._work + self._columns.steps

    def right_sides(
        self, left: Term, premise: Term, operators: tuple[Operator, ...], level: int
    ) -> Iterator[Term]:
        """Terms that agree with `left` where the premise holds, the most promising first."""
        if len(variables(left)) > _MAX_VARIABLES:
            return
        column = self._columns.of(left, premise)
        if ROWS - column.count(None) < _MIN_ROWS:
            return
        find = self._look_up if left.sort.kind == "data" else self._fit
        yield from find(self._bank(left, premise, operators, level), left, column, level)

    def implications(self, term: Term, operators: tuple[Operator, ...]) -> Iterator[Term]:
        """Implications between a Boolean term and smaller ones, or itself at another threshold."""
        for old in (v for v in variables(term) if v.sort.kind == "int" and is_flat(term)):
            new = Var(f"{old.name}'", old.sort)
            moved = substitute(term, {old: new})
            yield from (implies(and_(moved, le(*pair)), term) for pair in permutations((old, new)))
        column = self._columns.of(term)
        if len(variables(term)) <= _MAX_VARIABLES and ROWS - column.count(None) >= _MIN_ROWS:
            rows = [entry is not None for entry in column]
            bank = self._bank(term, TRUE, operators, 0)
            features = list(
                islice(self._features(bank, term, rows, weight(term) - 1), _MAX_FEATURES)
            )
            yield from implications(term, tuple(e for e in column if e is not None), features)

    def bounds(self, term: Term) -> Iterator[Term]:
        """Inequalities between an integer term and its own variables, or zero or one."""
        column = self._columns.of(term)
        values = [entry for entry in column if entry is not None]
        if len(values) < _MIN_ROWS:
            return
        if (floor := min(*values, 1)) >= 0 and floor != term.sort.low:
            yield le(lit(floor), term)
        for variable in (v for v in variables(term) if v.sort.kind == "int"):
            pairs = zip(column, self._columns.of(variable))
            signs = {a < b for a, b in pairs if a is not None and b is not None and a != b}
            if len(signs) == 1:
                yield le(term, variable) if True in signs else le(variable, term)

    def _bank(self, term: Term, premise: Term, operators: tuple[Operator, ...], level: int) -> Bank:
        inputs = tuple(sorted(variables(term)))
        key = inputs, premise, operators, level
        if key not in self._banks:
            self._banks[key] = Bank(inputs, premise, operators, self._columns, _REACH[level][1])
        self._work += 5
        return self._banks[key]

    def _look_up(self, bank: Bank, left: Term, column: Column, level: int) -> Iterator[Term]:
        for size in range(1, max(_REACH[level][0], min(weight(left), 7)) + 1):
            equal = bank.equal_to(left.sort, column, size)
            yield from sorted((t for t in equal if self._suits(left, t, level)), key=self._cost)

    def _fit(self, bank: Bank, left: Term, column: Column, level: int) -> Iterator[Term]:
        rows = [entry is not None for entry in column]
        target = tuple(entry for entry in column if entry is not None)
        fit = fit_integer if left.sort.kind == "int" else fit_boolean
        known = -1
        for size in (weight(left) - 1, weight(left) + level):
            found = self._features(bank, left, rows, size)
            features = [*islice(found, _MAX_FEATURES)]
            if len(features) > known:
                known = len(features)
                self._work += 10 + 2 * known
                yield from fit(target, features, self._tests(bank, left, rows))

    def _features(self, bank: Bank, left: Term, rows: list[bool], size: int) -> Iterator[Feature]:
        """Terms of the same kind of sort as `left`, the smallest first."""
        for members, column in bank.smallest(left.sort.kind, size):
            values = tuple(entry for entry in compress(column, rows) if entry is not None)
            if len(values) == sum(rows) and len(set(values)) > 1:
                suited = (term for term in members if self._suits(left, term, 1))
                yield from ((term, values) for term in islice(suited, 1))

    def _tests(self, bank: Bank, left: Term, rows: list[bool]) -> list[Feature]:
        """Comparisons between the variables."""
        inputs, tests = list(variables(left)), list[Feature]()
        of = {v: tuple(e or 0 for e in compress(bank.leaves[v], rows)) for v in inputs}
        for one, other in combinations(inputs, 2):
            if one.sort == other.sort or one.sort.kind == other.sort.kind == "int":
                tests.append((eq(one, other), tuple(a == b for a, b in zip(of[one], of[other]))))
        for one, other in permutations([v for v in inputs if v.sort.kind == "int"], 2):
            tests.append((le(one, other), tuple(a <= b for a, b in zip(of[one], of[other]))))
        return tests

    def _suits(self, left: Term, right: Term, level: int) -> bool:
        if left in subterms(right):
            return False
        if simplifies(left, right, self._functions):
            return True
        return level > 0 and not is_flat(left) and weight(right) <= weight(left) + 1

    def _cost(self, term: Term) -> tuple[int, int]:
        names = called(term)
        return sum(self._functions[name].accumulating for name in names), len(names)
