"""The `invariants` and `affine` passes: write what a solver would have to find into its input.

    n(X, Y, Z) :- n(X - 1, Y, Z - 1).   ==>   n(X, Y, Z) :- n(X - 1, Y, Z - 1), Z - 1 = X - 1 + Y.

The kernel checks that the invariants are inductive before it lets them be injected.
"""

from collections.abc import Mapping

from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.learning import RUNS, learner_for
from chcc.passes.abstraction.stages import under_way
from chcc.passes.analysis.integer_types import IntegerTypes
from chcc.passes.invariants.injection import establish, strengthen
from chcc.passes.invariants.learner import BUDGET, LONGEST
from chcc.passes.invariants.relation import Candidate
from chcc.passes.invariants.specialize import Specializer
from chcc.passes.kernel.steps import Revise, Script
from chcc.passes.workspace import Workspace


def invariants(workspace: Workspace) -> None:
    """Once every definition is folded, learn their invariants.

    Where they prove a slice, each goal is left with small clauses of its own. Elsewhere they
    are injected, and take the place of the many calls of two-ghost definitions.
    """
    if not workspace.slices or under_way(workspace):
        return
    types = IntegerTypes(workspace.theory)
    studies = [_Study(abstraction, types) for abstraction in abstractions(workspace)]
    workspace.apply(Revise())
    names = establish(workspace, [lemma for study in studies for lemma in study.lemmas])
    scripts = [script for study in studies for script in study.conclude(workspace, names)]
    workspace.apply(Revise(tuple(scripts)))
    workspace.counters["slices with invariants"] += len(studies)


class _Study:
    """What there is to know of a slice, noted before its definitions become the program."""

    def __init__(self, abstraction: Abstraction, types: IntegerTypes) -> None:
        self._learner = learner_for(abstraction, types, RUNS)
        self._members, self._labels = abstraction.slice.members, abstraction.labels()
        self._of_sorts = set(filter(abstraction.is_of_sort, abstraction.definitions()))
        self._two_ghost = set(filter(abstraction.compares_parameters, abstraction.definitions()))
        self.lemmas = self._learn()

    def conclude(
        self, workspace: Workspace, names: Mapping[Candidate, str] | None
    ) -> list[tuple[int, Script]]:
        """Rewrite the goals, and return the scripts that are left to run on the rules.

        `names` are those of the lemmas' statements, unless the kernel refused some slice's.
        """
        if names is None:
            self._learner.believe({})  # a trial's proof may not have carried over
            self.lemmas = self._learn()
            names = establish(workspace, self.lemmas)
        workspace.solvers.clear()
        lemmas = {lemma: names[lemma] for lemma in self.lemmas} if names else {}
        if names is not None and self._learner.proves_all():
            Specializer(workspace, self._learner, lemmas, self._of_sorts).run()
            return []
        return strengthen(workspace, self._learner.relations, self._labels, lemmas, self._two_ghost)

    def _learn(self) -> list[Candidate]:
        learner = self._learner
        learner.run(BUDGET, LONGEST, self._members)
        return learner.needed() if learner.proves_all() else learner.settle()
