"""Carries a trial's invariants, and what each leans on, over to the derivation that counts."""

from collections.abc import Hashable, Sequence

from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.invariants.learner import Learner
from chcc.passes.invariants.relation import Candidate
from chcc.passes.workspace import Hints


def hint_key(abstraction: Abstraction, name: str) -> Hashable:
    """Equal for the definitions that two derivations of one slice give the same call."""
    definition = abstraction.workspace.theory.statements[name]
    assert definition.head
    main = definition.calls[0]
    return main.args if abstraction.is_of_sort(name) else main.predicate, definition.head.args


def record(
    hints: Hints, abstraction: Abstraction, learner: Learner, lemmas: Sequence[Candidate]
) -> None:
    """Write down some inductive lemmas, and the proofs of the goals that need no others."""
    keys = {name: hint_key(abstraction, name) for name in abstraction.definitions()}
    hints.invariants.update({key: [] for key in keys.values()})
    for lemma in lemmas:
        hints.invariants[keys[lemma.predicate]].append(lemma.formula)
    names = {lemma: (keys[lemma.predicate], lemma.formula) for lemma in lemmas}
    for claim, used in learner.argument(lemmas).items():
        name_of_claim = claim if isinstance(claim, str) else names[claim]
        hints.premises[name_of_claim] = [names[lemma] for lemma in used]


def restore(hints: Hints, abstraction: Abstraction, learner: Learner) -> None:
    """Have the learner believe the proofs whose lemmas it has."""
    lemmas = {
        (hint_key(abstraction, name), formula): lemma
        for name, relation in learner.relations.items()
        for formula, lemma in relation.lemmas.items()
    }
    claims: dict[Hashable, Candidate | str] = {name: name for name in abstraction.slice.members}
    claims.update(lemmas.items())
    learner.believe(
        {
            claim: [lemmas[premise] for premise in premises]
            for name, claim in claims.items()
            if (premises := hints.premises.get(name)) is not None
            and all(premise in lemmas for premise in premises)
        }
    )
