"""Reads the invariants of definitions back as contracts of the user's own predicates."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Clause, Interpretation
from chcc.ir.terms import conjuncts, not_, substitute, variables
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.invariants.vocabulary import is_evaluable
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.theory import Theory


def explain(abstraction: Abstraction, model: Iterable[Interpretation]) -> list[Clause]:
    """The rules of the catamorphisms that chcc made up, and then the contracts."""
    theory = abstraction.workspace.theory
    spelling = dict(_aliases(theory))

    def respelt(clause: Clause) -> Clause:
        calls = (c._replace(predicate=spelling.get(c.predicate, c.predicate)) for c in clause.calls)
        return replace(clause, calls=tuple(calls))

    lemmas = [lemma for entry in model for lemma in _contracts(abstraction, entry)]
    graph = {
        name: calls for name, calls in call_graph(theory.program).items() if name not in spelling
    }
    used = reachable(graph, (call.predicate for lemma in lemmas for call in lemma.calls))
    helpers = (name for name in used if name in graph and theory.predicates[name].span is None)
    rules = [rule for name in helpers for rule in theory.program[name]]
    return list(dict.fromkeys(map(respelt, (*rules, *lemmas))))


def _contracts(abstraction: Abstraction, entry: Interpretation) -> Iterator[Clause]:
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


def _aliases(theory: Theory) -> Iterator[tuple[str, str]]:
    """Each normal form that is all there is to one of the user's predicates, with its name."""
    for name, rules in theory.program.items():
        if len(rules) == 1 and len(rules[0].calls) == 1:
            rule = Body(theory, rules[0]).clause()
            passes_on = rule.head and [call.args for call in rule.calls] == [rule.head.args]
            called = rules[0].calls[0].predicate
            if passes_on and not (
                rule.matches or rule.constraints or theory.predicates[called].span
            ):
                yield called, name
