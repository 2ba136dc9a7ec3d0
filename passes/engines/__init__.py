"""The engines that search for proofs. `chcc.passes.refute` searches for counterexamples."""

from collections.abc import Iterator

from chcc.passes.analysis.independence import independent_parts
from chcc.passes.findings import Attempt
from chcc.passes.kernel.steps import Prune
from chcc.passes.pipelines import run_passes
from chcc.passes.workspace import Workspace


def workspace_for(attempt: Attempt, pipeline: str = "none") -> Workspace:
    """A workspace on the attempt's input that its observers watch, after a pipeline has run."""
    workspace = Workspace(attempt.module, attempt.wanted or None)
    workspace.observers = attempt.observers
    if attempt.part:
        workspace.apply(Prune(attempt.part))
    run_passes(workspace, pipeline)
    return workspace


def workspaces_for(attempt: Attempt, pipeline: str) -> Iterator[Workspace]:
    """The like for each independent part, since a fork and a proof copy all of their workspace."""
    if len(parts := independent_parts(attempt.module)) == 1:
        yield workspace_for(attempt, pipeline)
        return
    whole, wanted = Workspace(attempt.module), set(attempt.wanted)
    whole.observers = attempt.observers
    for part in parts:
        if goals := tuple(goal for goal in part if goal in wanted or not wanted):
            workspace = whole.fork()
            workspace.goals = goals
            workspace.apply(Prune(part))
            run_passes(workspace, pipeline)
            yield workspace
