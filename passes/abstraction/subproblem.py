"""A few goals with the part of the program that they use, for attempts that cost no more."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from chcc.ir.module import Goal, Module
from chcc.passes.abstraction.definitions import inhabitant_name, is_inhabitant
from chcc.passes.analysis.cone import cone
from chcc.passes.cache import AnalysisCache
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.rules import Rewriter
from chcc.passes.kernel.steps import Derive, Script, Solve
from chcc.passes.kernel.theory import Theory
from chcc.passes.workspace import Workspace


class Subproblem(Workspace):
    """The cone of influence of some statements, each as a goal, on a kernel that checks nothing.

    Whatever it shows, the kernel of the `outer` workspace has yet to check.
    """

    def __init__(self, outer: Workspace, statements: Sequence[str]) -> None:
        super().__init__(_module(outer.theory, statements), kernel=partial(_UncheckedKernel, outer))
        self.smt, self.observers, self._outer = outer.smt, outer.observers, outer
        self.cache = AnalysisCache(outer.cache.solvers, plausible=outer.cache.plausible)

    def commit(self, label: int, draft: Draft, exact: bool = False) -> tuple[int, ...]:
        if not draft.rules and draft.cases is None:
            return (label,)
        return self.apply(Derive(label, _Drafted(**vars(draft.script()), draft=draft)), exact)

    def fresh_name(self, hint: str, planned: Container[str] = ()) -> str:
        self._outer.fresh_name(hint)  # it remembers how many such names are taken there
        self._numbers.setdefault(hint, self._outer._numbers[hint])
        return super().fresh_name(hint, planned)

    def is_taken(self, name: str) -> bool:
        return super().is_taken(name) or self._outer.is_taken(name)


@dataclass(frozen=True, kw_only=True)
class _Drafted(Script):
    """A script that brings its result along."""

    draft: Draft


class _UncheckedKernel(Kernel):
    """A kernel that believes drafts and the learner's models, and so proves nothing."""

    def __init__(self, outer: Workspace, module: Module, resume: bool) -> None:
        super().__init__(module, resume=resume, forgetful=outer.kernel.forgetful)
        self._smt = outer.smt
        known, theory = outer.theory, self.theory
        for ours, theirs in ((theory.functional, known.functional), (theory.total, known.total)):
            ours.update({name: theirs[name] for name in module.predicate if name in theirs})

    def proved(self, goal: str) -> bool:
        return False

    def _run(self, body: Body, script: Script, rewriter: Rewriter) -> Iterator[Body]:
        if not isinstance(script, _Drafted):
            return super()._run(body, script, rewriter)
        rewriter.edges += script.draft.edges()
        return (leaf.body for leaf in script.draft.leaves())

    def _solve(self, step: Solve) -> None:
        for label in step.labels:
            self._close(label)


def _module(theory: Theory, statements: Sequence[str]) -> Module:
    goals = (replace(theory.statements[name], goal=name) for name in statements)
    declared = filter(theory.program.__contains__, map(inhabitant_name, theory.datatypes))
    roots = [name for name in declared if is_inhabitant(theory, name)]  # for slices to share
    clauses = cone(theory, goals, roots)
    called = (call.predicate for clause in clauses for call in clause.calls)
    used = {name: theory.predicates[name] for name in (*called, *roots)}
    predicates = (replace(p, inputs=theory.functional.get(n, p.inputs)) for n, p in used.items())
    datatypes = tuple(theory.datatypes.values())
    return Module(datatypes, tuple(predicates), tuple(clauses), tuple(map(Goal, statements)))
