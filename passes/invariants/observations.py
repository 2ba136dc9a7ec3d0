"""What the catamorphisms of a slice say about sample values."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import compress
from random import Random

from chcc.ir.evaluate import Value
from chcc.ir.module import Call
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import Var
from chcc.passes.sampling.compiled import Point
from chcc.passes.sampling.samples import Sampler
from chcc.passes.sampling.values import size_of
from chcc.passes.workspace import Workspace

_LARGEST_KEPT = 12  # constructors in a value of a stratum

Probe = Callable[..., Point | None]  # takes the subject, and then the ghosts
_Question = tuple[str, tuple[int, ...]]  # a catamorphism, and which of those it takes


class StratifiedSamples:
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


class Observations:
    """Runs catamorphisms for all the definitions of a slice, and fills the strata on the way."""

    def __init__(self, workspace: Workspace) -> None:
        self.strata = StratifiedSamples()
        self._workspace = workspace
        self._probes: dict[tuple[_Question, ...], Probe] = {}

    @cached_property
    def sampler(self) -> Sampler:
        return self._workspace.sampler

    def probe(self, subject: Var, ghosts: list[Var], calls: Sequence[Call]) -> Probe:
        """The results of some calls on `subject`, in their order."""
        modes, given = self.sampler.modes, (subject, *ghosts)
        questions = tuple(
            (name, tuple(given.index(args[i]) for i in modes[name])) for name, args, _ in calls
        )
        if questions not in self._probes:
            self._probes[questions] = cache(self._compile(subject.sort, questions))
        return self._probes[questions]

    def results(self, calls: Sequence[Call]) -> list[Var]:
        modes = self.sampler.modes
        return [v for name, args, _ in calls for i, v in enumerate(args) if i not in modes[name]]

    def _compile(self, sort: Sort, questions: Sequence[_Question]) -> Probe:
        run = self.sampler.runner.functions(questions)
        strata = self.strata  # `observe` must not refer to `self`: the cycle would keep it alive
        predicates = self.sampler.module.predicate
        flags = [  # for each output, whether it is a truth that no parameter bears on
            inputs == (0,) and its_sort == BOOL
            for name, inputs in questions
            for position, its_sort in enumerate(predicates[name].sorts)
            if position not in self.sampler.modes[name]
        ]
        has_flags = any(flags)

        def observe(*given: Value) -> Point | None:
            if (results := run(given)) is not None and has_flags:
                strata.add(sort, given[0], tuple(compress(results, flags)))
            return results

        return observe
