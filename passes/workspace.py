"""What a pass works on: a kernel, with the untrusted tools that passes share."""

from collections import Counter
from collections.abc import Callable, Container, Iterable
from copy import copy
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.conjectures import split_conjectures, with_conjectures
from chcc.ir.module import Clause, Mode, Module, Predicate, Slice
from chcc.passes.cache import AnalysisCache
from chcc.passes.draft import Draft
from chcc.passes.instrumentation import Observer
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.smt import Smt
from chcc.passes.kernel.steps import (
    Derive,
    Fold,
    Inject,
    Rejected,
    Replace,
    Revise,
    State,
    Step,
    Weaken,
)
from chcc.passes.kernel.theory import Theory

if TYPE_CHECKING:
    from chcc.passes.sampling.samples import Sampler

_TRIES = 64  # runs that a goal must survive to be tried as a lemma


class Workspace:
    """A derivation under way. `goals` are the ones to keep; others may still serve as lemmas."""

    def __init__(
        self,
        module: Module,
        goals: Iterable[str] | None = None,
        resume: bool = False,
        kernel: Callable[..., Kernel] = Kernel,
    ) -> None:
        module, conjectures = split_conjectures(module) if resume else (module, {})
        module = _with_assumed_needs(module) if resume else module
        self.kernel = kernel(module, resume=resume)
        self.goals = tuple(goal.name for goal in module.goals) if goals is None else tuple(goals)
        # These four are the parts of the IR that the kernel does not hold.
        self.slices: list[Slice] = list(module.slices) if resume else []
        self.catamorphisms = {p.name for p in module.predicates if resume and p.catamorphism}
        self.conjectures: dict[str, Clause] = conjectures
        self._modes: dict[Predicate, Mode] = {}  # once certified, they outlive the proof as advice
        self.exact = True  # whether `unsat` of the current clauses carries back
        self.smt = Smt(module.datatypes)  # for searching, with less patience than the kernel's
        self.cache = AnalysisCache()
        # For a clause that inlining made, the labels of those that it was first made of.
        self.lineage: dict[int | None, frozenset[int | None]] = {}
        self.counters = Counter[str]()
        self.observers: tuple[Observer, ...] = ()
        self._numbers: dict[str, int] = {}  # for each hint, below which its names are taken
        self._shown: tuple[object, Module] | None = None  # the last `module`, and of what state

    def fork(self) -> "Workspace":
        """An independent copy, for steps that may fail. It shares the counters and observers."""
        other = copy(self)
        other.kernel, other.cache = self.kernel.fork(), self.cache.fork()
        other.slices, other.catamorphisms = self.slices.copy(), self.catamorphisms.copy()
        other.conjectures, other._numbers = self.conjectures.copy(), self._numbers.copy()
        other.lineage, other._shown = self.lineage.copy(), None
        return other

    def adopt(self, fork: "Workspace", exact: bool = False) -> None:
        """Take over the state of a fork. With `exact`, the pass vouches that it lost nothing."""
        vars(self).update(vars(fork), exact=self.exact if exact else fork.exact)

    def speculate(self, title: str) -> "Workspace":
        """A fork with counters of its own, whose passes observers see as one attempt."""
        other = self.fork()
        other.counters = Counter()
        other.observers = tuple(filter(None, (each.attempt(title) for each in self.observers)))
        return other

    def note(self, text: str) -> None:
        """Tell the observers how a search fares."""
        for observer in self.observers:
            observer.note(text)

    @property
    def theory(self) -> Theory:
        return self.kernel.theory

    @property
    def sampler(self) -> "Sampler":
        """Runs the current program on concrete values."""
        from chcc.passes.sampling.axioms import fitting_sampler

        # Forks share a sampler, and two of them may give one name to different predicates.
        program, cache = self.theory.program, self.cache
        if not cache.sampler or any(cache.sampled.get(n, c) is not c for n, c in program.items()):
            cache.sampler, cache.sampled = fitting_sampler(self.program()), program.copy()
        elif not program.keys() <= cache.sampler.module.predicate.keys():
            cache.sampler.extend(self.program())
            cache.sampled.update(program)
        return cache.sampler

    def frozen(self) -> set[str]:
        """The predicates to leave as they are: unknown functions, and what axioms speak of."""
        theory, axioms = self.theory, self.kernel.axioms.values()
        called = [call.predicate for axiom in axioms for call in axiom.clause.calls]
        spoken_of = reachable(call_graph(theory.program), called) if called else {}
        return {*spoken_of, *filter(theory.is_unknown, theory.program)}

    def seems_true(self, statement: str) -> bool:
        """Whether one of the goals' statements survives sample runs."""
        if statement not in self.cache.plausible:
            clause = self.theory.statements[statement]
            self.cache.plausible[statement] = self.sampler.falsify(clause, _TRIES) is None
        return self.cache.plausible[statement]

    def program(self) -> Module:
        """The program and the statements of the goals, without what was derived from them."""
        theory, module = self.theory, self.module()
        goals = (theory.statements[s] for names in self.kernel.goals.values() for s in names)
        return Module(
            module.datatypes,
            tuple(p for p in module.predicates if p.name in theory.program),
            (*(clause for clauses in theory.program.values() for clause in clauses), *goals),
            tuple(goal for goal in module.goals if goal.name in self.kernel.goals),
            axioms=module.axioms,
        )

    def module(self) -> Module:
        """The current clauses, with what the analyses proved."""
        kernel, slices = self.kernel, tuple(self.slices)
        # A faulty pass may have changed the kernel with no step, and the verifier has to see that.
        theory = self.theory
        held = *kernel.open.values(), *theory.predicates.values(), *theory.statements.values()
        own = slices, self.catamorphisms.copy(), self.conjectures.copy()
        state = kernel, len(kernel.log), held, list(map(tuple, theory.program.values())), own
        if self._shown is None or self._shown[0] != state:
            module = kernel.module()
            predicates = tuple(map(self._annotated, module.predicates))
            module = replace(module, predicates=predicates, slices=slices)
            self._shown = state, with_conjectures(module, self.conjectures)
        return self._shown[1]

    def _annotated(self, predicate: Predicate) -> Predicate:
        name, functional, total = predicate.name, self.theory.functional, self.theory.total
        mode = functional.get(name, total.get(name))
        return Predicate(
            name,
            predicate.sorts,
            predicate.span,
            self._modes.get(predicate, predicate.inputs) if mode is None else mode,
            name in functional,
            name in total,
            name in self.catamorphisms,
            predicate.unknown,
        )

    def apply(self, step: Step, exact: bool = False) -> tuple[int, ...]:
        """Have the kernel take a step. With `exact`, the pass vouches that it loses nothing."""
        before, axioms = self.theory, len(self.kernel.axioms)
        labels = self.kernel.apply(step)
        self.exact &= (exact or not _may_lose(step)) and len(self.kernel.axioms) == axioms
        if self.theory is not before:
            self.slices, self.catamorphisms, self.conjectures = [], set(), {}
            certified = (before.total | before.functional).items()
            self._modes = self._modes | {before.predicates[name]: mode for name, mode in certified}
            self.cache = AnalysisCache(self.cache.solvers)
            if not self.theory.datatypes.items() <= before.datatypes.items():
                self.smt = Smt(self.theory.datatypes.values())
        return labels

    def attempt(self, step: Step, exact: bool = False) -> bool:
        """Like `apply`, for a guess: whether the kernel took the step."""
        try:
            self.apply(step, exact)
        except Rejected:
            return False
        return True

    def draft(self, label: int) -> Draft:
        return Draft(self.kernel.body(label), self.kernel.open[label].statement or "")

    def commit(self, label: int, draft: Draft, exact: bool = False) -> tuple[int, ...]:
        """Make a draft of an open clause final, and return the labels of its cases."""
        if not draft.rules and draft.cases is None:
            return (label,)
        return self.apply(Derive(label, draft.script()), exact)

    def fresh_name(self, hint: str, planned: Container[str] = ()) -> str:
        """A name that no predicate, statement or goal has, or is `planned` to have."""
        names = ((n, f"{hint}_{n}" if n > 1 else hint) for n in count(self._numbers.get(hint, 1)))
        self._numbers[hint], name = next(each for each in names if not self.is_taken(each[1]))
        while name in planned or self.is_taken(name):
            _, name = next(names)
        return name

    def is_taken(self, name: str) -> bool:
        return self.kernel.is_taken(name)


def _with_assumed_needs(dump: Module) -> Module:
    """A dump does not say which definition leans on which lemma, so assume all in a slice do."""
    statements = {statement.name: statement.clause for statement in dump.statements}
    peers: dict[str, list[str]] = {}
    for slice_ in dump.slices:
        members = [statements[name] for name in slice_.members if name in statements]  # no axiom
        goals = [member.goal for member in members if member.goal]
        if len(goals) < len(members):
            peers.update(dict.fromkeys(goals, goals))
    needs = ((g, dict.fromkeys((*g.needs, *peers.get(g.name, ())))) for g in dump.goals)
    return replace(dump, goals=tuple(replace(g, needs=tuple(names)) for g, names in needs))


def _may_lose(step: Step) -> bool:
    if isinstance(step, Derive | Revise):
        scripts = [step.script] if isinstance(step, Derive) else [s for _, s in step.scripts]
        rules = (rule for script in scripts for rule in script.all_rules())
        return any(isinstance(rule, Weaken | Fold | Inject) for rule in rules)
    return isinstance(step, Replace) or (isinstance(step, State) and not step.clause.head)
