"""What is known and guessed about one predicate: its points, and the lemmas that fit them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from math import inf

from chcc.ir.linear import ONE, combination
from chcc.ir.module import Interpretation
from chcc.ir.sorts import BOOL
from chcc.ir.terms import TRUE, App, Lit, Term, Var, eq, not_, or_, variables
from chcc.passes.invariants.affine import AffineHull, Equation
from chcc.passes.invariants.cubes import CubeSet, Literal
from chcc.passes.invariants.vocabulary import Vocabulary
from chcc.passes.sampling.compiled import Point, compiled
from chcc.passes.tactics.invariance import conjoined

_SUPPORT = 2  # points for each dimension, below which an equality is likely a coincidence
_LARGEST_FACTOR = 3  # in an equality that holds only under a condition
# A hull through a solver's stray points has large ones. Its next points are larger still.
_LARGEST_COEFFICIENT = 100


@dataclass(eq=False)
class Candidate:
    """A candidate invariant of a predicate. It is assumed wherever its `guard` is."""

    predicate: str
    parameters: tuple[Var, ...]
    formula: Term
    positions: tuple[int, ...]  # of the parameters that it mentions
    guard: Var
    defined: Callable[[Sequence[Term]], Term] | None = None  # its name in the learner's solver

    @property
    def claim(self) -> Interpretation:
        return Interpretation(self.predicate, self.parameters, self.formula)

    def holds(self, points: Sequence[Point]) -> bool:
        return all(self._test(point)[0] for point in points)

    @cached_property
    def _test(self) -> Callable[[Point], Point]:
        return compiled([self.formula], self.parameters)


def model_of(lemmas: Iterable[Candidate]) -> tuple[Interpretation, ...]:
    return conjoined(lemma.claim for lemma in lemmas)


class Relation:
    """The known points of a predicate, and the candidate invariants that hold of them all."""

    def __init__(
        self, name: str, parameters: tuple[Var, ...], vocabulary: Vocabulary, points: list[Point]
    ) -> None:
        self.name = name
        self.parameters = parameters
        self.lemmas: dict[Term, Candidate] = {}
        self._position = {parameter: i for i, parameter in enumerate(parameters)}
        self._columns = vocabulary.columns
        self._coordinates = compiled(self._columns, self.parameters)
        atoms = self._partial_equalities(vocabulary.conditions, points) | vocabulary.atoms
        self._atoms = list(atoms)
        self._cube = compiled(self._atoms, self.parameters)
        self._cubes = CubeSet(list(atoms.values()))
        self._hull = AffineHull(len(self._columns))
        self._points: list[Point] = []
        self._guessed = 0
        self.add(points, largest=inf)

    def add(
        self, points: Sequence[Point], largest: float = _LARGEST_COEFFICIENT
    ) -> list[Candidate]:
        """Take in points, and return the lemmas that they refute."""
        self._points += points
        self._cubes.add([self._cube(point) for point in points])
        refuted = [lemma for lemma in self.lemmas.values() if not lemma.holds(points)]
        for lemma in refuted:
            del self.lemmas[lemma.formula]
        self._hull.cover(map(self._coordinates, points))
        for row in self._hull.rows:
            if max(map(abs, row[1:]), default=0) <= largest:
                self._assume(self._equation(row))
        return refuted

    def assume(self, formulas: Iterable[Term]) -> None:
        for formula in formulas:
            self._assume(formula)

    def guess(self, formulas: Iterable[Term]) -> None:
        """Assume those of the formulas that fit the points."""
        formulas = [formula for formula in formulas if formula != TRUE]
        truths = zip(*map(compiled(formulas, self.parameters), self._points))
        self.assume(compress(formulas, map(all, truths)))

    def objection(self, point: Point) -> tuple[int, tuple[Literal, ...]] | None:
        """The cost and the literals of a short clause that rules out a point."""
        literals = self._cubes.conflict(self._cube(point))
        return None if literals is None else (self._cubes.cost(literals), literals)

    def rule_out(self, literals: Iterable[Literal]) -> bool:
        """Assume that the literals never hold together. Returns whether that is news."""
        atoms, known = self._atoms, len(self.lemmas)
        self._assume(or_(*(not_(atoms[i]) if value else atoms[i] for i, value in literals)))
        return len(self.lemmas) > known

    def _partial_equalities(self, conditions: list[Term], points: list[Point]) -> dict[Term, int]:
        """The affine equalities that hold under some condition, and not always."""
        coordinates = list(map(self._coordinates, points))
        always = AffineHull(len(self._columns)).cover(dict.fromkeys(coordinates))
        found: dict[Term, int] = {}
        for truths in zip(*map(compiled(conditions, self.parameters), points)):
            chosen = dict.fromkeys(compress(coordinates, truths))
            if len(chosen) > _SUPPORT * len(self._columns):
                rows = AffineHull(len(self._columns)).cover(chosen, len(always))
                simple = (
                    r for r in rows if r not in always and max(map(abs, r)) <= _LARGEST_FACTOR
                )
                found.update({self._equation(row): 1 for row in simple if len(rows) > len(always)})
        return {equation: cost for equation, cost in found.items() if _is_informative(equation)}

    def _assume(self, formula: Term) -> Candidate:
        if formula not in self.lemmas:
            self._guessed += 1
            guard = Var(f"lemma {self._guessed} of {self.name}", BOOL)
            positions = tuple(self._position[variable] for variable in variables(formula))
            self.lemmas[formula] = Candidate(self.name, self.parameters, formula, positions, guard)
        return self.lemmas[formula]

    def _equation(self, row: Equation) -> Term:
        terms = list(zip((ONE, *self._columns), row))[::-1]
        left = combination({term: factor for term, factor in terms if factor > 0})
        return eq(left, combination({term: -factor for term, factor in terms if factor < 0}))


def _is_informative(equation: Term) -> bool:
    """Not just the value of one column, which the condition itself is likely to say."""
    return isinstance(equation, App) and not any(isinstance(side, Lit) for side in equation.args)
