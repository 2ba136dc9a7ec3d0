"""The `discover-catamorphisms` pass: enrich each slice until its abstraction has invariants.

    slice (sorted) for (G5).   ==>   slice (sorted, all_leq, all_geq) for (G5, sort_abs, ...).

It runs CEGAR on a subproblem, and keeps the first abstraction that proves the most goals. Its
catamorphisms, definitions and conjectured invariants go into the IR. Its scripts go into the
cache, so `unfold`, `inject-lemmas` and `fold` need only hand them to the kernel.
"""

from collections.abc import Iterator
from itertools import islice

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
_EFFORT, _EFFORT_PER_CLAUSE = 8_000_000, 30_000


def discover_catamorphisms(workspace: Workspace) -> None:
    workspace.slices = [new for old in workspace.slices for new in _refined(workspace, old)]


def _refined(workspace: Workspace, slice_: Slice) -> Iterator[Slice]:
    statements = workspace.theory.statements
    if any(statements[name].head for name in slice_.members):
        yield slice_  # its definitions have fixed its catamorphisms
        return
    subproblem = Subproblem(workspace, slice_.members)
    wanted = [name for name in slice_.members if statements[name].goal in workspace.goals]
    search = _Search(subproblem, slice_, wanted)
    if not search.succeeds_at_once():
        if false := [name for name in slice_.members if not subproblem.seems_true(name)]:
            # No catamorphism helps a false goal, and a solver refutes it soonest with none.
            yield from (Slice((), (name,)) for name in false if name in wanted)
            slice_ = Slicer(subproblem).slice_of(n for n in slice_.members if n not in false)
            search = _Search(subproblem, slice_, wanted := [n for n in wanted if n not in false])
        search.go_on()
    if wanted:
        yield _adopt(workspace, search.best, wanted) if search.best else slice_


class _Search:
    """CEGAR within an allowance. The `best` iteration is the first of those that prove the most."""

    def __init__(self, subproblem: Subproblem, slice_: Slice, wanted: list[str]) -> None:
        self.best: Iteration | None = None
        self._subproblem, self._wanted, self._most = subproblem, wanted, -1
        self._cegar = Cegar(subproblem, slice_, lambda _: True)
        self._plans = iter(_PLANS)
        clauses = sum(map(len, subproblem.theory.program.values()))
        self._cegar.allowance = _EFFORT + _EFFORT_PER_CLAUSE * clauses

    def succeeds_at_once(self) -> bool:
        """Try the first plan before any goal is tested: a proof makes the test needless."""
        cache, members = self._subproblem.cache, self._cegar.slice.members
        cache.sampler = self._subproblem.sampler  # made before any fork, it serves them all
        known, cache.plausible = cache.plausible, dict.fromkeys(members, True)
        self.go_on(1)
        cache.plausible = known
        proved = filter(self.best.workspace.kernel.established, members) if self.best else ()
        known.update(dict.fromkeys(proved, True))
        return all(map(known.get, members))

    def go_on(self, plans: int = len(_PLANS)) -> None:
        for plan in islice(self._plans, plans):
            if not self._wanted or self._most == len(self._wanted):
                return
            self._cegar.forget()
            for iteration in self._cegar.attempt(plan):
                proved = sum(map(iteration.workspace.kernel.established, self._wanted))
                if proved > self._most:
                    self.best, self._most = iteration, proved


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
