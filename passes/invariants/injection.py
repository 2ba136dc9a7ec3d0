"""Has the kernel prove learnt invariants, and injects them at the calls of their predicates."""

from collections.abc import Container, Iterable, Mapping, Sequence

from chcc.passes.draft import Draft
from chcc.passes.invariants.relation import Candidate
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.steps import Inject, Occurrence, Rejected, Script, Weaken
from chcc.passes.tactics.invariance import prove_invariants
from chcc.passes.tactics.simplification import tidy
from chcc.passes.workspace import Workspace


def establish(workspace: Workspace, lemmas: Sequence[Candidate]) -> dict[Candidate, str] | None:
    """Have the kernel prove the lemmas, and return the names of their statements."""
    fork = workspace.fork()
    try:
        names = prove_invariants(fork, [lemma.claim for lemma in lemmas], "invariant")
    except Rejected:
        return None
    workspace.adopt(fork)
    workspace.counters["invariants"] += len(lemmas)
    return dict(zip(lemmas, names))


def strengthen(
    workspace: Workspace,
    defined: Iterable[str],
    labels: Iterable[int],
    lemmas: dict[Candidate, str],
    spent: Container[str],
) -> list[tuple[int, Script]]:
    """Inject the lemmas into the goals, and return the scripts that do so for the rules."""
    rules = {rule.label: rule for name in defined for rule in workspace.theory.program[name]}
    scripts = []
    for label in labels:
        rule = rules.get(label)
        draft = Draft(Body(workspace.theory, rule)) if rule else workspace.draft(label)
        inject_invariants(draft, lemmas)
        draft.apply(Weaken(tuple(atom for atom in draft.body.calls if atom[0] in spent)))
        tidy(draft)
        if rule:
            scripts.append((label, draft.script()))
        else:
            workspace.commit(label, draft)
    return scripts


def inject_invariants(draft: Draft, lemmas: Mapping[Candidate, str]) -> None:
    """Inject each lemma at every call of its predicate."""
    for lemma, name in lemmas.items():
        calls = (args for predicate, args in draft.body.calls if predicate == lemma.predicate)
        for args in {tuple([args[i] for i in lemma.positions]): args for args in calls}.values():
            draft.apply(Inject(Occurrence(name, (args,))))
