"""The `invariants` pass: once every definition is folded, write their invariants into the clauses.

    n(P, B) :- X < P, n(P, C), n(X, D), B = C.   ==>   n_goal(B) :- n_goal(B).

Where they prove a slice, each goal is left with small clauses of its own. Elsewhere they are
injected, and take the place of the many calls of a datatype's second definition.
"""

from collections.abc import Mapping
from typing import NamedTuple

from chcc.passes.abstraction.definitions import Abstraction, abstractions
from chcc.passes.abstraction.learning import RUNS, learner_for
from chcc.passes.abstraction.stages import under_way
from chcc.passes.invariants.injection import establish, strengthen
from chcc.passes.invariants.learner import BUDGET, LONGEST, Learner
from chcc.passes.invariants.relation import Candidate
from chcc.passes.invariants.specialize import Specializer
from chcc.passes.kernel.steps import Revise, Script
from chcc.passes.manager import Pass
from chcc.passes.workspace import Workspace


def invariants(workspace: Workspace) -> None:
    if not workspace.slices or under_way(workspace):
        return
    results = [_learn(abstraction) for abstraction in abstractions(workspace)]
    workspace.cache.solvers.clear()
    workspace.apply(Revise())
    names = establish(workspace, [lemma for result in results for lemma in result.lemmas])
    scripts = [script for result in results for script in _conclude(workspace, result, names)]
    workspace.apply(Revise(tuple(scripts)))
    workspace.counters["slices with invariants"] += len(results)


class _Learnt(NamedTuple):
    """The invariants of a slice, noted before its definitions become the program."""

    learner: Learner
    lemmas: list[Candidate]
    labels: list[int]
    of_sorts: set[str]  # the definitions of datatypes
    second: set[str]  # those of them that compare parameters


def _learn(abstraction: Abstraction) -> _Learnt:
    learner, definitions = learner_for(abstraction, RUNS), abstraction.definitions()
    if all(name in abstraction.workspace.conjectures for name in definitions):
        learner.houdini()  # nothing is left to learn, and this order of checks is the fastest
    learner.run(BUDGET, LONGEST, abstraction.goals)
    lemmas = learner.needed() if learner.proves_all() else learner.houdini()
    of_sorts = set(filter(abstraction.is_of_sort, definitions))
    second = set(filter(abstraction.compares_parameters, definitions))
    return _Learnt(learner, lemmas, abstraction.labels(), of_sorts, second)


def _conclude(
    workspace: Workspace, learnt: _Learnt, names: Mapping[Candidate, str] | None
) -> list[tuple[int, Script]]:
    """Rewrite the goals, and return the scripts that are left to run on the rules.

    `names` are those of the lemmas' statements, unless the kernel refused some slice's.
    """
    names = establish(workspace, learnt.lemmas) if names is None else names
    lemmas = {lemma: names[lemma] for lemma in learnt.lemmas} if names else {}
    if names is not None and learnt.learner.proves_all():
        Specializer(workspace, learnt.learner, lemmas, learnt.of_sorts).run()
        return []
    return strengthen(workspace, learnt.learner.relations, learnt.labels, lemmas, learnt.second)


PASS = Pass("invariants", "learn invariants of the definitions, and inject them", invariants)
