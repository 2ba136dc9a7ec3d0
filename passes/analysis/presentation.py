"""Prepares the lemmas of a proof for a user, who has not seen what the passes added."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Clause
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.theory import Theory


def with_helpers(
    theory: Theory, lemmas: Sequence[Clause], is_helper: Callable[[str], bool]
) -> list[Clause]:
    """The rules of the helpers that lemmas use, and the lemmas, with no normal form in them."""
    spelling = dict(_aliases(theory))

    def respelt(clause: Clause) -> Clause:
        calls = (c._replace(predicate=spelling.get(c.predicate, c.predicate)) for c in clause.calls)
        return replace(clause, calls=tuple(calls))

    graph = {n: calls for n, calls in call_graph(theory.program).items() if n not in spelling}
    used = reachable(graph, (call.predicate for lemma in lemmas for call in lemma.calls))
    rules = [rule for n in used if n in graph and is_helper(n) for rule in theory.program[n]]
    return list(dict.fromkeys(map(respelt, (*rules, *lemmas))))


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
