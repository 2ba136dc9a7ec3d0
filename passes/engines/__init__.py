"""The engines that search for proofs. `chcc.passes.refute` searches for counterexamples."""

from chcc.passes.findings import Attempt
from chcc.passes.pipelines import run_passes
from chcc.passes.workspace import Workspace


def workspace_for(attempt: Attempt, pipeline: str = "none") -> Workspace:
    """A workspace on the attempt's input that its observers watch, after a pipeline has run."""
    workspace = Workspace(attempt.module, attempt.wanted or None)
    workspace.observers = attempt.observers
    run_passes(workspace, pipeline)
    return workspace
