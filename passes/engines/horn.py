"""The engines that hand the clauses, datatypes and all, to a Horn solver."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from chcc.ir.evaluate import Instance, Refutation
from chcc.ir.module import Clause, Module
from chcc.ir.unknowns import relaxed
from chcc.passes.countermodels import justified
from chcc.passes.engines import workspace_for
from chcc.passes.findings import QUANTIFYING, Attempt, Finding, HornAnswer, Proof
from chcc.passes.kernel.steps import Retype, Solve
from chcc.passes.manager import running
from chcc.passes.pipelines import run_passes
from chcc.passes.portfolio import is_flat
from chcc.passes.workspace import Workspace


class Try(NamedTuple):
    """One call of the solver."""

    recovering: bool  # whether `recover` runs first
    variant: int
    share: float  # of the time
    cells: int = 0  # how many of each array the solver sees, if not all
    shallow: bool = False  # whether one SMT query first looks for a refutation with no loop


# Spacer answers at once or hardly ever, and is sensitive to small changes, so several short tries
# beat a long one.
_TRIES = (
    Try(False, 0, 0.12),
    Try(True, 0, 0.12),
    Try(False, 2, 0.2),
    Try(True, 1, 0.2),
    Try(False, 3, 0.1),
    Try(False, 0, 1.0),
)
# Compiled programs have a predicate for each block. Inlining those makes Spacer ten times as fast,
# and where Z3 does it, its models do not check.
_FLAT_TRIES = (
    Try(True, 0, 0.5, shallow=True),
    Try(True, 1, 0.1),
    Try(False, 0, 0.1),
    Try(True, 3, 0.1),
    Try(True, 2, 0.1),
    Try(True, 0, 1.0),
)
_QUANTIFIED_TRIES = (
    Try(True, 0, 0.15, cells=1),
    Try(True, QUANTIFYING, 0.15),
    Try(True, 1, 0.15, cells=1),
    Try(True, 0, 0.2, cells=2),
    Try(True, 1, 1.0, cells=2),
)


def solve_directly(attempt: Attempt) -> Iterator[Finding]:
    return consult(attempt, _FLAT_TRIES if is_flat(attempt.module) else _TRIES)


def solve_with_quantifiers(attempt: Attempt) -> Iterator[Finding]:
    """Look for invariants about all the cells of arrays."""
    return consult(attempt, _QUANTIFIED_TRIES)


def consult(attempt: Attempt, tries: Iterable[Try]) -> Iterator[Finding]:
    """Ask the attempt's solver about the unsettled goals, in each of these ways."""
    deadline = time.monotonic() + attempt.seconds
    plain = workspace_for(replace(attempt, wanted=()))
    recovered: Workspace | None = None
    wanted = attempt.wanted or tuple(goal.name for goal in attempt.module.goals)
    done: set[str] = set()
    for each in tries:
        if each.recovering and recovered is None:
            run_passes(recovered := plain.fork(), "recover")
        title = f"variant {each.variant}{' after recover' * each.recovering}"
        title += f", on {each.cells} of each array's cells" if each.cells else ""
        workspace = (recovered if each.recovering and recovered else plain).speculate(title)
        while goals := [g for g in wanted if g not in done and g not in attempt.settled()]:
            seconds = min(each.share * attempt.seconds, deadline - time.monotonic())
            if seconds <= 0:
                return
            whole = workspace.kernel.module() if each.recovering else attempt.module
            problem, _ = _restricted(whole, goals)
            with running(workspace, "horn-solver"):
                answer = _answer(attempt, problem, each, seconds)
                if answer.status == "sat":
                    labels = (n for n, c in workspace.kernel.open.items() if c.goal in goals)
                    workspace.attempt(Solve(answer.model, tuple(labels)))
            workspace.note(f"the Horn solver says {answer.status}")
            if answer.status == "sat" and (proved := tuple(filter(workspace.kernel.proved, goals))):
                done.update(proved)
                yield Proof(proved, workspace.kernel.steps())
            refutation = answer.refutation
            if refutation and each.recovering:
                refutation = _lifted(attempt.module, workspace, problem, refutation)
            elif refutation:
                refutation = _renumbered(refutation, _restricted(whole, goals)[1])
            if not (refutation and (finding := justified(attempt.module, refutation))):
                break
            done.add(refutation.goal)
            yield finding
        if not goals:
            return


def _answer(attempt: Attempt, problem: Module, each: Try, seconds: float) -> HornAnswer:
    if all(clause.head for clause in problem.clauses):  # loading a solver would take far longer
        return HornAnswer("sat")
    if each.shallow:
        from chcc.passes.outlines import shallow_refutation

        if refutation := shallow_refutation(problem):
            return HornAnswer("unsat", refutation=refutation)
    if each.cells:
        from chcc.passes.cells import by_cells

        return by_cells(attempt.solver, each.cells)(problem, seconds, each.variant)
    deadline = time.monotonic() + seconds
    answer = attempt.solver(problem, seconds, each.variant)
    if answer.status == "unsat" and answer.refutation is None:
        from chcc.passes.outlines import deep_refutation

        return replace(answer, refutation=deep_refutation(problem, deadline))
    return answer


def _lifted(
    module: Module, workspace: Workspace, reduced: Module, refutation: Refutation
) -> Refutation | None:
    """A refutation of the input, from one of the clauses that the workspace made of it."""
    from chcc.passes.outlines import completed, outline_before

    steps = workspace.kernel.steps()
    retyped = next((step for step in steps if isinstance(step, Retype)), Retype(()))
    problem, origin = _restricted(module, [refutation.goal])
    number = {place + 1: n for n, place in enumerate(origin)}  # the kernel labels from 1

    def made_of(clause: Clause) -> frozenset[int]:
        labels = workspace.lineage.get(clause.label, [clause.label])
        return frozenset(number[label] for label in labels if label in number)

    found = completed(problem, outline_before(problem, retyped, reduced, refutation, made_of))
    return found and _renumbered(found, origin)


def _restricted(module: Module, goals: list[str]) -> tuple[Module, list[int]]:
    """The module with only these goals, and where each of its clauses was."""
    origin = [n for n, clause in enumerate(module.clauses) if clause.head or clause.goal in goals]
    clauses = tuple(module.clauses[n] for n in origin)
    return relaxed(replace(module, clauses=clauses, statements=())), origin


def _renumbered(refutation: Refutation, origin: list[int]) -> Refutation:
    """The facts by which an unknown function returns anything come after the clauses, and go."""
    own = (Instance(origin[n], values) for n, values in refutation.instances if n < len(origin))
    return Refutation(refutation.goal, tuple(own))
