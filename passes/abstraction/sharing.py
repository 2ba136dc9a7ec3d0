"""Leaves what abstraction finds in the kernel as proved lemmas, for another search to use."""

from collections.abc import Iterable
from dataclasses import replace

from chcc.ir.module import Clause, Slice
from chcc.ir.terms import App, Term
from chcc.passes.abstraction.cegar import Cegar, Plan
from chcc.passes.abstraction.explanation import as_contracts
from chcc.passes.abstraction.iteration import Iteration
from chcc.passes.abstraction.slicing import Slicer, anchors
from chcc.passes.invariants.relation import model_of
from chcc.passes.kernel.steps import Solve, State
from chcc.passes.pipelines import run_passes
from chcc.passes.workspace import Workspace


def abstract_to_lemmas(
    workspace: Workspace, slice_: Slice, plan: Plan, lemmas: Iterable[str]
) -> list[str]:
    """Abstract a slice with the help of proved `lemmas`, and return the new ones.

    Folding loses information, so it is done to copies of the open goals.
    """
    fork, statements = workspace.fork(), workspace.theory.statements
    known = [name for name in slice_.members if not fork.kernel.labels(name)]
    known += (name for name in lemmas if len(anchors(slice_, statements[name])) == 1)
    copies = _state(fork, (statements[name] for name in slice_.members if name not in known))
    cegar = Cegar(fork, Slicer(fork).slice_of([*copies, *known]), copies.__contains__)
    if not (iterations := list(cegar.attempt(plan))):
        return []
    done = iterations[-1].workspace
    found = list(filter(done.kernel.established, [*copies, *_state_invariants(iterations[-1])]))
    if found:
        done.slices, done.conjectures, done.observers = [], {}, workspace.observers
        workspace.adopt(done)
    return found


def _state(workspace: Workspace, clauses: Iterable[Clause]) -> list[str]:
    names = []
    for clause in clauses:
        names.append(workspace.fresh_name("lemma"))
        workspace.apply(State(names[-1], clause))
    return names


def _state_invariants(iteration: Iteration) -> list[str]:
    """State the plain invariants as contracts, and prove them by folding and the model."""
    workspace, abstraction = iteration.workspace, iteration.abstraction
    invariants = iteration.learner.houdini()
    facts = (
        each.claim
        for each in invariants
        if _is_plain(each.formula) and not abstraction.is_of_sort(each.predicate)
    )
    names = _state(workspace, (c for each in facts for c in as_contracts(abstraction, each)))
    workspace.slices = [replace(abstraction.slice, members=(*abstraction.slice.members, *names))]
    run_passes(workspace, "abstract-slices")
    labels = tuple(label for name in names for label in workspace.kernel.labels(name))
    workspace.attempt(Solve(model_of(invariants), labels))
    return names


def _is_plain(invariant: Term) -> bool:
    """Whether it is a test or an equation. Implications and bounds swamp an induction."""
    return not isinstance(invariant, App) or invariant.op == "="
