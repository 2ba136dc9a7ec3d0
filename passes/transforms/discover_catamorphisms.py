"""The `discover-catamorphisms` pass: enrich each slice until its abstraction has invariants.

    slice (sorted) for (G5).   ==>   slice (sorted, all_leq, all_geq) for (G5, sort_abs, ...).

It runs CEGAR on a subproblem, and keeps the first abstraction that proves the most goals. Its
catamorphisms, definitions and conjectured invariants go into the IR. Its scripts go into the
cache, so `unfold`, `inject-lemmas` and `fold` need only hand them to the kernel.
"""

from collections.abc import Iterator

from chcc.ir.conjectures import conjecture
from chcc.ir.module import Interpretation, Slice
from chcc.ir.terms import TRUE
from chcc.passes.abstraction.cegar import Cegar, Plan
from chcc.passes.abstraction.iteration import Iteration
from chcc.passes.abstraction.refinement import Level
from chcc.passes.abstraction.slicing import Slicer
from chcc.passes.abstraction.subproblem import Subproblem
from chcc.passes.kernel.steps import Certify, Declare, State
from chcc.passes.manager import Pass
from chcc.passes.tactics.goals import needs_slices
from chcc.passes.tactics.invariance import conjoined, violation
from chcc.passes.workspace import Workspace

_PLANS = (
    Plan(Level.OWN, jointly=True, narrow=True),
    *(Plan(level, jointly=True) for level in (Level.OWN, Level.RELATED, Level.SHAPE)),
)
# For one slice, in the solver's units, of which some four million take a second.
_EFFORT, _EFFORT_PER_CLAUSE = 10_000_000, 30_000


def discover_catamorphisms(workspace: Workspace) -> None:
    workspace.slices = [new for old in workspace.slices for new in _refined(workspace, old)]


def _refined(workspace: Workspace, slice_: Slice) -> Iterator[Slice]:
    statements = workspace.theory.statements
    if any(statements[name].head for name in slice_.members):
        yield slice_  # its definitions have fixed its catamorphisms
        return
    subproblem = Subproblem(workspace, slice_.members)
    wanted = [name for name in slice_.members if statements[name].goal in workspace.goals]
    if false := [name for name in slice_.members if not subproblem.seems_true(name)]:
        # No catamorphism helps a false goal, and a solver refutes it soonest with none.
        yield from (Slice((), (name,)) for name in false if name in wanted)
        slice_ = Slicer(subproblem).slice_of(name for name in slice_.members if name not in false)
    if wanted := [name for name in wanted if name not in false]:
        cegar = Cegar(subproblem, slice_, lambda _: True)
        cegar.allowance = _EFFORT + _EFFORT_PER_CLAUSE * len(subproblem.kernel.module().clauses)
        best = _best(cegar, wanted)
        yield _adopt(workspace, best, wanted) if best else slice_


def _best(cegar: Cegar, wanted: list[str]) -> Iteration | None:
    """The first of those that prove the most."""
    best, most = None, -1
    for plan in _PLANS:
        cegar.forget()
        for iteration in cegar.attempt(plan):
            if (proved := sum(map(iteration.workspace.kernel.established, wanted))) > most:
                best, most = iteration, proved
        if most == len(wanted):
            break
    return best


def _adopt(workspace: Workspace, best: Iteration, wanted: list[str]) -> Slice:
    """Take over what an iteration found. Lemmas that it did not prove leave the slice."""
    abstraction, kernel, learner = best.abstraction, best.workspace.kernel, best.learner
    catamorphisms, definitions = abstraction.slice.catamorphisms, abstraction.definitions()
    new = [name for name in catamorphisms if name not in workspace.theory.program]
    for step in kernel.steps():
        if isinstance(step, Declare | Certify | State):
            workspace.apply(step)
    workspace.catamorphisms.update(new)
    workspace.counters.update(
        {"catamorphisms discovered": len(new), "definitions": len(definitions)}
    )
    workspace.cache.rehearsed.update(best.workspace.cache.scripts)

    statements = workspace.theory.statements
    proved = [name for name in abstraction.goals if kernel.established(name)]
    learner.trim()
    lemmas = learner.needed() if set(wanted) <= set(proved) else learner.houdini()
    trivial = (Interpretation(n, learner.relations[n].parameters, TRUE) for n in definitions)
    model = conjoined([*trivial, *(lemma.claim for lemma in lemmas)])
    believed = {name: statements[name] for name in proved}
    believed |= {entry.predicate: violation(entry) for entry in model}
    workspace.conjectures.update({name: conjecture(name, c) for name, c in believed.items()})
    goals = (name for name in abstraction.goals if name in wanted or name in proved)
    return Slice(catamorphisms, (*goals, *definitions))


PASS = Pass(
    "discover-catamorphisms",
    "add the catamorphisms a slice lacks",
    discover_catamorphisms,
    needs_slices,
)
