"""The `horn` engine: it hands the clauses, datatypes and all, to a Horn solver."""

import time
from collections.abc import Iterator
from dataclasses import replace

from chcc.ir.evaluate import Instance, Refutation
from chcc.ir.module import Module
from chcc.ir.unknowns import relaxed
from chcc.passes.countermodels import justified
from chcc.passes.engines import workspace_for
from chcc.passes.findings import Attempt, Finding, Proof
from chcc.passes.kernel.steps import Solve
from chcc.passes.manager import running
from chcc.passes.pipelines import run_passes
from chcc.passes.workspace import Workspace

# Whether to recover first, the solver's variant, and its share of the time. Spacer answers at
# once or hardly ever, and is sensitive to small changes, so several short tries beat a long one.
_TRIES = (
    (False, 0, 0.12),
    (True, 0, 0.12),
    (False, 2, 0.2),
    (True, 1, 0.2),
    (False, 3, 0.1),
    (False, 0, 1.0),
)


def solve_directly(attempt: Attempt) -> Iterator[Finding]:
    deadline = time.monotonic() + attempt.seconds
    plain = workspace_for(replace(attempt, wanted=()))
    recovered: Workspace | None = None
    done: set[str] = set()
    for recovering, variant, share in _TRIES:
        if recovering and recovered is None:
            run_passes(recovered := plain.fork(), "recover")
        title = f"variant {variant}{' after recover' * recovering}"
        workspace = (recovered if recovering and recovered else plain).speculate(title)
        wanted = attempt.wanted or tuple(goal.name for goal in attempt.module.goals)
        while goals := [
            goal for goal in wanted if goal not in done and goal not in attempt.settled()
        ]:
            seconds = min(share * attempt.seconds, deadline - time.monotonic())
            whole = workspace.kernel.module() if recovering else attempt.module
            problem, origin = _restricted(whole, goals)
            if seconds <= 0:
                return
            with running(workspace, "horn-solver"):
                answer = attempt.solver(problem, seconds, variant)
                if answer.status == "sat":
                    labels = (n for n, c in workspace.kernel.open.items() if c.goal in goals)
                    workspace.attempt(Solve(answer.model, tuple(labels)))
            workspace.note(f"the Horn solver says {answer.status}")
            if answer.status == "sat" and (proved := tuple(filter(workspace.kernel.proved, goals))):
                done.update(proved)
                yield Proof(proved, workspace.kernel.steps())
            if not answer.refutation or recovering:
                break
            goal, instances, _ = answer.refutation
            # The facts by which an unknown function returns anything come after the clauses.
            own = (Instance(origin[n], values) for n, values in instances if n < len(origin))
            if not (finding := justified(attempt.module, Refutation(goal, tuple(own)))):
                break
            done.add(goal)
            yield finding


def _restricted(module: Module, goals: list[str]) -> tuple[Module, list[int]]:
    """The module with only these goals, and where each of its clauses was."""
    origin = [n for n, clause in enumerate(module.clauses) if clause.head or clause.goal in goals]
    clauses = tuple(module.clauses[n] for n in origin)
    return relaxed(replace(module, clauses=clauses, statements=())), origin
