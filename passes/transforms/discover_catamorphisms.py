"""The `discover-catamorphisms` pass: enrich each slice until its abstraction has invariants.

    slice G5: sorted   ==>   slice G5: sorted, all_leq, all_geq

It tries abstractions on an subproblem, and keeps the first that proves the slice's goals.
"""

from collections.abc import Iterator

from chcc.ir.module import Slice
from chcc.passes.abstraction.cegar import QUICK_PLANS, Cegar
from chcc.passes.abstraction.hints import record
from chcc.passes.abstraction.iteration import Iteration
from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.abstraction.subproblem import Subproblem
from chcc.passes.kernel.steps import Declare
from chcc.passes.workspace import Workspace


def discover_catamorphisms(workspace: Workspace) -> None:
    workspace.slices = [new for old in workspace.slices for new in _refined(workspace, old)]


def _refined(workspace: Workspace, slice_: Slice) -> Iterator[Slice]:
    if any(workspace.theory.statements[name].head for name in slice_.members):
        yield slice_  # its definitions have fixed its catamorphisms
        return
    subproblem, wanted = Subproblem(workspace, slice_.members), _wanted(workspace, slice_)
    if false := [name for name in slice_.members if not subproblem.seems_true(name)]:
        # No catamorphism helps a false goal, and a solver refutes it soonest with none.
        yield from (Slice((), (name,)) for name in false if name in wanted)
        slice_ = Slicer(subproblem).slice_of(name for name in slice_.members if name not in false)
    if wanted := [name for name in wanted if name not in false]:
        trial = _best_trial(Cegar(subproblem, slice_, lambda _: True), wanted)
        yield _adopt(workspace, slice_, trial) if trial else slice_


def _wanted(workspace: Workspace, slice_: Slice) -> list[str]:
    return [n for n in slice_.members if workspace.theory.statements[n].goal in workspace.goals]


def _best_trial(search: Cegar, wanted: list[str]) -> Iteration | None:
    """The first of those that prove the most."""
    best, most = None, -1
    for plan in QUICK_PLANS:
        search.forget()
        for trial in search.attempt(plan):
            if (proved := sum(map(trial.workspace.kernel.established, wanted))) > most:
                best, most = trial, proved
        if most == len(wanted):
            break
    return best


def _adopt(workspace: Workspace, slice_: Slice, trial: Iteration) -> Slice:
    """Take a trial's catamorphisms and invariants, and leave out lemmas that it did not prove."""
    abstraction, kernel = trial.abstraction, trial.workspace.kernel
    theory, names = kernel.theory, abstraction.slice.catamorphisms
    if new := [name for name in names if name not in workspace.theory.program]:
        rules = tuple(rule for name in new for rule in theory.program[name])
        workspace.apply(Declare(tuple(theory.predicates[name] for name in new), rules))
        workspace.catamorphisms.update(new)
        workspace.counters["catamorphisms discovered"] += len(new)
    wanted = _wanted(workspace, slice_)
    proved = [name for name in slice_.members if kernel.established(name)]
    workspace.abstracted.update(proved)
    learner = trial.learner
    learner.trim()
    lemmas = learner.needed() if set(wanted) <= set(proved) else learner.settle()
    record(workspace.hints, abstraction, learner, lemmas)
    return Slice(names, tuple(n for n in slice_.members if n in wanted or n in proved))
