"""The portfolio's entrant: proof by induction, with the discovery of lemmas."""

from collections.abc import Iterator

from chcc.ir.module import Clause
from chcc.passes.findings import Attempt, Finding, Proof, Stuck
from chcc.passes.induction.goals import open_statements, prove_modularly
from chcc.passes.induction.prover import Prover
from chcc.passes.recovery import recover
from chcc.passes.totality import totality
from chcc.passes.workspace import Workspace

_SLICE = 5_000  # steps between looks at what others have settled


def prove(attempt: Attempt) -> Iterator[Finding]:
    workspace = Workspace(attempt.module)
    recover(workspace, nonlinear=True)
    totality(workspace)
    prover, reporter = Prover(workspace), _Reporter(workspace)

    def remaining() -> list[str]:
        # A goal that another entrant has proved is still worth having as a lemma.
        refuted = attempt.refuted()
        return open_statements(workspace, tuple(g for g in workspace.goals if g not in refuted))

    yield from reporter.proofs()
    for _ in prove_modularly(prover, workspace, remaining):
        yield from reporter.proofs()
    while statements := remaining():
        prover.pursue(statements, _SLICE)
        yield from reporter.proofs()
        yield from reporter.obstacles(prover)
        if prover.exhausted:
            return


class _Reporter:
    """Tells of each goal once."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._unproved = list(workspace.goals)
        self._stuck: set[str] = set()
        self._steps = -1  # the length of the kernel's log at the last look

    def proofs(self) -> Iterator[Proof]:
        kernel = self._workspace.kernel
        if len(kernel.log) == self._steps:
            return
        self._steps = len(kernel.log)
        if proved := [goal for goal in self._unproved if kernel.proved(goal)]:
            self._unproved = [goal for goal in self._unproved if goal not in proved]
            stated = {name for names in kernel.goals.values() for name in names}
            used = (
                s for goal in proved for name in kernel.goals[goal] for s in kernel.support(name)
            )
            found = dict.fromkeys(name for name in used if name not in stated)
            lemmas = tuple(kernel.theory.statements[name] for name in found)
            yield Proof(tuple(proved), kernel.steps(), lemmas, self._workspace.program())

    def obstacles(self, prover: Prover) -> Iterator[Stuck]:
        for goal in self._unproved:
            clauses = map(prover.stuck, self._workspace.kernel.goals.get(goal, ()))
            if goal not in self._stuck and (clause := next(filter(None, clauses), None)):
                self._stuck.add(goal)
                yield Stuck(goal, _hint(self._workspace, clause), clause, self._workspace.program())


def _hint(workspace: Workspace, clause: Clause) -> str:
    """Name two functions that meet in the stuck clause, one taking what the other returns."""
    modes = workspace.sampler.modes
    for outer in clause.calls:
        taken = [outer.args[i] for i in modes[outer.predicate]]
        for inner in clause.calls:
            given = (v for i, v in enumerate(inner.args) if i not in modes[inner.predicate])
            if inner is not outer and any(v in taken and v.sort.kind == "data" for v in given):
                return (
                    f"induction needs a contract on `{inner.predicate}` "
                    f"that says what `{outer.predicate}` makes of its result"
                )
    return "induction needs a stronger property, or a lemma that covers this case"
