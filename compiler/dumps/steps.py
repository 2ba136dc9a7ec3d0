"""Kernel steps in words."""

import re
from collections.abc import Iterable, Iterator

from chcc.passes.kernel.kernel import Entry
from chcc.passes.kernel.steps import (
    AddCall,
    Certify,
    Declare,
    Derive,
    Fold,
    Inject,
    Revise,
    Rule,
    Script,
    State,
    Step,
    Unfold,
)


def narrate(log: Iterable[Entry]) -> Iterator[str]:
    """A line for each step, such as `2, 3 from 1: unfold append`."""
    for step, parents, children in log:
        made, used = (", ".join(map(str, labels)) for labels in (children, parents))
        if used:
            yield f"{f'{made} from {used}' if made else f'{used} deleted'}: {describe(step)}"
        else:
            yield f"{made}: {describe(step)}" if made else describe(step)


def describe(step: Step) -> str:
    match step:
        case Derive(script=script):
            return _scripts([script])
        case Revise(scripts=scripts) if scripts:
            return _scripts(script for _, script in scripts)
        case State(name=name, clause=clause):
            return f"{'define' if clause.head else 'conjecture'} {name}"
        case Declare(predicates=predicates):
            return f"declare {', '.join(predicate.name for predicate in predicates)}"
        case Certify(modes=modes, total=total):
            names = ", ".join(name for name, _ in modes)
            return f"certify {names} {'total' if total else 'functional'}"
    return _words(step)


def _scripts(scripts: Iterable[Script]) -> str:
    rules = dict.fromkeys(_rule(rule) for script in scripts for rule in script.all_rules())
    return ", ".join(rules) or "simplify"


def _rule(rule: Rule) -> str:
    match rule:
        case Unfold(predicate=name) | AddCall(predicate=name):
            return f"{_words(rule)} {name}"
        case Inject(lemma=occurrence) | Fold(definition=occurrence):
            return f"{_words(rule)} {occurrence.statement}"
    return _words(rule)


def _words(step: Step | Rule) -> str:
    return re.sub(r"(?<=.)(?=[A-Z])", " ", type(step).__name__).lower()
