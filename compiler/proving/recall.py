"""A job's use of the cache: what to replay before any search, and what to keep."""

import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from chcc.caching.deductions import Deductions
from chcc.caching.digests import Digests
from chcc.caching.failures import Failures
from chcc.caching.proofs import Recorder, recall_proofs
from chcc.caching.refutations import keep_refutation, recall_refutations
from chcc.caching.store import Store
from chcc.options import Options
from chcc.passes.findings import Finding, Proof
from chcc.passes.kernel.contracts.claims import Ends
from chcc.passes.kernel.contracts.kernel import ContractKernel
from chcc.passes.kernel.steps import Rejected
from chcc.proving.processes import Task
from chcc.proving.verdicts import VerdictTable

# A search that timed out has failed only if nothing was settled in this last share of its time.
_QUIET_SHARE = 0.25


class Recall:
    """It travels to the engines' processes, and is their `Memory`."""

    def __init__(self, directory: str, verdicts: VerdictTable, options: Options) -> None:
        conclusions = verdicts.conclusions
        self._store, self._module = Store(directory), conclusions.module
        self._digests = Digests(conclusions.module, conclusions.code)
        self._deductions = Deductions(self._store, self._digests)
        self._failures = Failures(self._store, self._digests, conclusions, options)
        self._explain = options.explain  # which shows what only a search knows
        names = [goal.name for goal in conclusions.goals]
        self.abandoned = {} if options.explain else self._failures.abandoned(names)
        verdicts.abandoned = self.abandoned
        self._refutations: set[int] = set()
        self._settled = 0
        self._started = self._progressed = time.monotonic()

    def restore(self, kernel: ContractKernel, names: Iterable[str], goals: Collection[str]) -> None:
        self._deductions.restore(kernel, names, goals)

    def rounds(self, procedure: str) -> int:
        return self._failures.rounds(procedure)

    def findings(self, goals: list[str], lemmas: Collection[str]) -> Iterator[Finding]:
        """What the cache has on these goals' clauses. The `lemmas` are the goals known to hold."""
        yield from recall_refutations(self._store, self._digests, self._module, goals)
        if not self._explain:
            yield from recall_proofs(self._store, self._digests, self._module, goals, lemmas)

    def keeping(self, engine: Task, given: tuple[str, ...]) -> Iterator[object]:
        """An engine's findings. A proof is kept first: once it is out, the engine may be ended."""
        recorder = Recorder(self._store, self._digests, self._module, given)
        for finding in engine():
            if isinstance(finding, Proof):
                with suppress(Rejected):
                    recorder.keep(finding)
            yield finding

    def keep(self, verdicts: VerdictTable) -> None:
        """Keep what is new among the deduction's steps and the refutations."""
        if steps := verdicts.deduction.steps:
            known = verdicts.deduction.recalled
            self._deductions.keep(verdicts.conclusions.outline, steps, known)
        for model in verdicts.evidence().countermodels:
            if id(model) not in self._refutations:
                self._refutations.add(id(model))
                keep_refutation(self._store, self._digests, self._module, model)
        if (settled := len(verdicts.closed())) > self._settled:
            self._settled, self._progressed = settled, time.monotonic()

    def finish(self, verdicts: VerdictTable, reason: str) -> None:
        """Keep the failures of a run that has ended for this reason, if it gave them a fair try."""
        deduction, now = verdicts.deduction, time.monotonic()
        if deduction.passes and not deduction.loops:
            procedures = (each.name for each in verdicts.conclusions.code.procedures)
            unending = (name for name in procedures if not deduction.claims.concluded(Ends(name)))
            self._failures.note_rounds(unending, deduction.passes)
        stalled = now - self._progressed >= _QUIET_SHARE * (now - self._started)
        followed = deduction.passes or not verdicts.conclusions.has_checks
        sound = "memory" not in reason and "crashed" not in reason
        if followed and sound and (stalled or reason != "timed out"):
            unknown = (each.name for each in verdicts.results(reason) if each.status == "unknown")
            left = dict.fromkeys([*unknown, *verdicts.open()])
            self._failures.abandon(goal for goal in left if goal not in self.abandoned)
