"""A few goals with the part of the program that they use, for trials whose cost is theirs alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chcc.ir.module import Goal, Module, Predicate
from chcc.passes.draft import Draft
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.rules import Rewriter
from chcc.passes.kernel.smt import Smt
from chcc.passes.kernel.steps import Script, Solve
from chcc.passes.workspace import Workspace


class Subproblem(Workspace):
    """Each statement is a goal here. Whatever it shows must be derived again outside."""

    def __init__(self, outer: Workspace, statements: Sequence[str]) -> None:
        module = _module(outer, statements)
        super().__init__(module)
        self.kernel = _UncheckedKernel(module, outer.smt)
        self.smt, self.solvers = outer.smt, outer.solvers
        self.counters, self._tested = outer.counters, outer._tested
        self._outer = outer
        for name in module.predicate:
            if name in outer.theory.functional:
                self.theory.functional[name] = outer.theory.functional[name]
            if name in outer.theory.total:
                self.theory.total[name] = outer.theory.total[name]

    def commit(self, label: int, draft: Draft, exact: bool = False) -> tuple[int, ...]:
        assert isinstance(self.kernel, _UncheckedKernel)
        self.kernel.draft = draft
        labels = super().commit(label, draft, exact)
        self.kernel.draft = None
        return labels

    def is_taken(self, name: str) -> bool:
        return super().is_taken(name) or self._outer.is_taken(name)


class _UncheckedKernel(Kernel):
    """Believes drafts and the learner's models, and so proves nothing."""

    def __init__(self, module: Module, smt: Smt) -> None:
        super().__init__(module)
        self.draft: Draft | None = None  # the one that is being committed
        self._smt = smt

    def proved(self, goal: str) -> bool:
        return False

    def _run(self, body: Body, script: Script, rewriter: Rewriter) -> Iterator[Body]:
        if (draft := self.draft) is None:
            return super()._run(body, script, rewriter)
        rewriter.edges += draft.edges()
        return (leaf.body for leaf in draft.leaves())

    def _solve(self, step: Solve) -> None:
        for label in step.labels:
            self._close(label)


def _module(outer: Workspace, statements: Sequence[str]) -> Module:
    theory = outer.theory
    clauses = [replace(theory.statements[name], goal=name) for name in statements]
    used: dict[str, Predicate] = {}
    for clause in clauses:
        for name in (call.predicate for call in clause.calls if call.predicate not in used):
            mode = theory.functional.get(name, theory.predicates[name].inputs)
            used[name] = replace(theory.predicates[name], inputs=mode)
            clauses += theory.program[name]
    datatypes = tuple(theory.datatypes.values())
    return Module(datatypes, tuple(used.values()), tuple(clauses), tuple(map(Goal, statements)))
