"""Tells the portfolio which goals are proved and with which lemmas, and where others stuck."""

from collections.abc import Iterator
from itertools import permutations

from chcc.ir.module import Clause
from chcc.passes.analysis.presentation import with_helpers
from chcc.passes.findings import Proof, Stuck
from chcc.passes.induction.prover import Prover
from chcc.passes.workspace import Workspace

_HINT = "induction needs a stronger property, or a lemma that covers this case"


class Reporter:
    """Tells of each goal once."""

    def __init__(self, workspace: Workspace) -> None:
        self.unproved = list(workspace.goals)
        self._workspace = workspace
        self._given = set(workspace.theory.program)
        self._stuck: set[str] = set()

    def proofs(self) -> Iterator[Proof]:
        kernel = self._workspace.kernel
        if proved := [goal for goal in self.unproved if kernel.proved(goal)]:
            self.unproved = [goal for goal in self.unproved if goal not in proved]
            lemmas = self._lemmas([name for goal in proved for name in kernel.goals[goal]])
            yield Proof(tuple(proved), kernel.steps(), lemmas, self._workspace.program())

    def obstacles(self, prover: Prover) -> Iterator[Stuck]:
        kernel = self._workspace.kernel
        for goal in self.unproved:
            for name in kernel.goals.get(goal, ()):
                if goal not in self._stuck and kernel.labels(name) and (case := prover.stuck(name)):
                    self._stuck.add(goal)
                    hint = self._hint(case) or self._hint(kernel.theory.statements[name]) or _HINT
                    yield Stuck(goal, hint, case, self._workspace.program())

    def _lemmas(self, statements: list[str]) -> tuple[Clause, ...]:
        """The discovered lemmas that these statements lean on, after their helpers' rules."""
        kernel = self._workspace.kernel
        support = {name for statement in statements for name in kernel.support(statement)}
        support.difference_update(*kernel.goals.values())
        lemmas = [c for n, c in kernel.theory.statements.items() if n in support and not c.head]
        if not lemmas:
            return ()
        return tuple(with_helpers(kernel.theory, lemmas, lambda name: name not in self._given))

    def _hint(self, clause: Clause) -> str | None:
        """Name two functions that meet in a clause, one taking what the other returns."""
        modes = self._workspace.sampler.modes
        for outer, inner in permutations(clause.calls, 2):
            taken = [outer.args[i] for i in modes[outer.predicate]]
            given = (v for i, v in enumerate(inner.args) if i not in modes[inner.predicate])
            if any(v in taken and v.sort.kind == "data" for v in given):
                return (
                    f"induction needs a contract on `{inner.predicate}` "
                    f"that says what `{outer.predicate}` makes of its result"
                )
        return None
