"""The `induction` engine: proof by induction, with the discovery of lemmas."""

from collections.abc import Iterable, Iterator
from itertools import count, takewhile

from chcc.passes.engines import workspace_for
from chcc.passes.engines.reports import Reporter
from chcc.passes.findings import Attempt, Finding
from chcc.passes.induction.modular import by_subject, prove_modularly
from chcc.passes.induction.prover import Prover
from chcc.passes.manager import running
from chcc.passes.pipelines import run_passes
from chcc.passes.tactics.goals import open_statements
from chcc.passes.workspace import Workspace

_PREPARATION = "totality,recover-counters,totality,recover-cases,recover-permutations,totality"
_SLICE = 5_000  # steps between looks at what other engines have settled
_EARLY = 3  # slices before the search for measures
_WIDE_EVERY = 3  # slices: one of them goes to all open goals, and not just the wanted ones


def prove_by_induction(attempt: Attempt) -> Iterator[Finding]:
    """Try each goal with no new lemma, and then discover lemmas until all are settled."""
    workspace = workspace_for(attempt, "recover-nonlinear")
    reporter = Reporter(workspace)
    yield from reporter.proofs()
    if not reporter.unproved:
        return
    run_passes(workspace, _PREPARATION)
    theory, prover = workspace.theory, None
    # A measure can take seconds to find, and many proofs do without the totality that it shows.
    if partial := theory.functional.keys() - theory.total.keys():
        prover = Prover(workspace)
        yield from attempt_goals(attempt, workspace, prover, reporter)
        yield from search_lemmas(attempt, workspace, prover, reporter, _early(prover))
        if not reporter.unproved:
            return
        run_passes(workspace, "termination")
    if prover is None or not partial.isdisjoint(workspace.theory.total):
        prover = Prover(workspace)
        yield from attempt_goals(attempt, workspace, prover, reporter)
    yield from search_lemmas(attempt, workspace, prover, reporter, count(1))


def _early(prover: Prover) -> Iterator[int]:
    return takewhile(lambda number: number <= _EARLY or prover.is_promising, count(1))


def attempt_goals(
    attempt: Attempt, workspace: Workspace, prover: Prover, reporter: Reporter
) -> Iterator[Finding]:
    """Try each goal with the lemmas at hand."""
    due = 0
    with running(workspace, "induction"):
        for _ in prove_modularly(prover, workspace.theory, _unrefuted(attempt, workspace)):
            # Each proof carries all steps so far, so reports have to grow rarer.
            if prover.steps >= due:
                due = 2 * prover.steps
                yield from reporter.proofs()
    yield from reporter.proofs()


def search_lemmas(
    attempt: Attempt,
    workspace: Workspace,
    prover: Prover,
    reporter: Reporter,
    slices: Iterable[int],
) -> Iterator[Finding]:
    """Guess and prove lemmas, for a slice of steps for each of the numbers."""
    for number in slices:
        settled = attempt.settled()
        wanted = open_statements(workspace, (g for g in reporter.unproved if g not in settled))
        if not wanted:
            return
        # A goal that is not wanted, or that another engine has proved, may still be a lemma.
        widely = number % _WIDE_EVERY == 0 or prover.exhausted
        statements = _unrefuted(attempt, workspace) if widely else wanted
        before = prover.steps
        with running(workspace, "lemma-search"):
            prover.pursue(statements, _SLICE)
            if number.bit_count() == 1:  # ever more rarely, since these attempts start afresh
                for group in by_subject(workspace.theory, statements):
                    prover.prove_jointly(group, level=0 if number <= 2 else 1)
        yield from reporter.proofs()
        yield from reporter.obstacles(prover)
        if widely and (prover.exhausted or prover.steps == before):
            return


def _unrefuted(attempt: Attempt, workspace: Workspace) -> list[str]:
    refuted = attempt.refuted()
    return open_statements(workspace, (g for g in workspace.kernel.goals if g not in refuted))
