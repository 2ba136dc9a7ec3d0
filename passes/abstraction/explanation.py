"""Reads the invariants of definitions back as contracts of the user's own predicates."""

from collections.abc import Iterable, Iterator

from chcc.ir.module import Clause, Interpretation
from chcc.ir.terms import conjuncts, not_, substitute, variables
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.analysis.presentation import with_helpers
from chcc.passes.invariants.vocabulary import is_evaluable


def explain(abstraction: Abstraction, model: Iterable[Interpretation]) -> list[Clause]:
    """The rules of the catamorphisms that chcc made up, and then the contracts."""
    theory = abstraction.workspace.theory
    lemmas = [lemma for entry in model for lemma in as_contracts(abstraction, entry)]
    return with_helpers(theory, lemmas, lambda name: theory.predicates[name].span is None)


def as_contracts(abstraction: Abstraction, entry: Interpretation) -> Iterator[Clause]:
    """A goal clause for each conjunct of a definition's invariant."""
    definition = abstraction.workspace.theory.statements[entry.predicate]
    assert definition.head
    main, *observations = definition.calls
    subject = [] if abstraction.is_of_sort(entry.predicate) else [main]
    for part in conjuncts(entry.formula) if is_evaluable(entry.formula) else ():
        claim = substitute(part, dict(zip(entry.parameters, definition.head.args)))
        mentioned = variables(claim)
        calls = [
            call
            for call in observations
            if any(
                call.args[i] in mentioned for i in abstraction.catamorphisms[call.predicate].results
            )
        ]
        yield Clause(None, (), (*subject, *calls), conjuncts(not_(claim)))
