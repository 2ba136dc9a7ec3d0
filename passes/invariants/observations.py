"""What the catamorphisms of a slice say about sample values."""

from collections.abc import Sequence
from random import Random

from chcc.ir.evaluate import Value
from chcc.ir.module import Call
from chcc.ir.sorts import Sort
from chcc.ir.terms import Var
from chcc.passes.invariants.compiled import Point
from chcc.passes.sampling.runner import Runner
from chcc.passes.sampling.values import size_of

_LARGEST_KEPT = 20  # constructors in a value of a stratum


class Strata:
    """The values met so far, by the truth of their parameter-free catamorphisms.

    Drawing a stratum first makes a rare kind of value, such as a valid heap, as likely as any.
    """

    def __init__(self) -> None:
        self._values: dict[Sort, dict[Point, list[Value]]] = {}
        self._seen: set[tuple[Sort, Value]] = set()

    def add(self, sort: Sort, value: Value, kind: Point) -> None:
        if (sort, value) not in self._seen:
            self._seen.add((sort, value))
            if size_of(value, _LARGEST_KEPT) < _LARGEST_KEPT:
                self._values.setdefault(sort, {}).setdefault(kind, []).append(value)

    def draw(self, sort: Sort, rng: Random) -> Value | None:
        strata = self._values.get(sort)
        return rng.choice(strata[rng.choice(list(strata))]) if strata else None


class Observer:
    """Runs the calls of catamorphisms on one argument of a definition, and fills the strata."""

    def __init__(
        self, runner: Runner, subject: Var, calls: Sequence[Call], slots: list[Var], strata: Strata
    ) -> None:
        self.results: list[Var] = []
        self._sort, self._strata = subject.sort, strata
        self._run = runner.functions([call.predicate for call in calls])
        self._inputs: list[list[int]] = []  # positions among the subject and the slots
        self._flags: list[int] = []  # positions among the results, of those that name a stratum
        self._known: dict[Point, Point | None] = {}
        for name, args, _ in calls:
            mode = runner.modes[name]
            self._inputs.append([(subject, *slots).index(args[i]) for i in mode])
            for result in (arg for i, arg in enumerate(args) if i not in mode):
                if len(mode) == 1 and result.sort.kind == "bool":
                    self._flags.append(len(self.results))
                self.results.append(result)

    def __call__(self, given: Point) -> Point | None:
        """The results for a value of the subject, followed by those of the slots."""
        if given not in self._known:
            rows = self._run([[given[i] for i in inputs] for inputs in self._inputs])
            found = self._known[given] = None if rows is None else sum(rows, ())
            if found and self._flags:
                self._strata.add(self._sort, given[0], tuple([found[i] for i in self._flags]))
        return self._known[given]
