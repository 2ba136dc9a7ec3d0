"""Finds the catamorphisms that a goal can need of each datatype argument of each predicate.

    false :- partition(X, L, Small, Big), all_leq(X, Big, false).     all_leq of Big alone

Arguments between which values flow form a class. If no clause applies a catamorphism to a class,
nor tells a callee anything else about it, its values are arbitrary, and it needs none.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from itertools import pairwise

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Clause
from chcc.ir.terms import Var, variables
from chcc.passes.analysis.union_find import UnionFind
from chcc.passes.kernel.theory import Theory

Argument = tuple[str, int]  # a predicate, and one of its arguments


def irrelevant(
    theory: Theory, clauses: Iterable[Clause], catamorphisms: Collection[str], narrow: bool = False
) -> dict[Argument, frozenset[str]]:
    """The catamorphisms that each argument in a cone of influence can do without.

    With `narrow`, a class also lacks those that only other classes are asked for: a guess.
    """
    classes, positions = UnionFind(), dict[Argument, None]()
    applied: list[tuple[Hashable, str]] = []
    constrained: list[Hashable] = []
    for n, clause in enumerate(clauses):
        if clause.head and clause.head.predicate in catamorphisms:
            continue
        for call in filter(None, (clause.head, *clause.calls)):
            for i, arg in enumerate(call.args):
                if arg.sort.kind == "data" and call.predicate in catamorphisms:
                    applied.append(((n, arg), call.predicate))
                elif arg.sort.kind == "data":
                    classes.join((call.predicate, i), (n, arg))
                    positions[call.predicate, i] = None
        groups = [(match.subject, *match.fields) for match in clause.matches]
        for group in (*groups, *map(variables, clause.constraints)):
            for one, other in pairwise(v for v in group if v.sort.kind == "data"):
                classes.join((n, one), (n, other))
        constrained += ((n, variable) for variable in _constrained(clause))
    graph = call_graph({name: theory.program[name] for name in catamorphisms})
    asked: dict[Hashable, set[str]] = {}
    for node, name in applied:
        asked.setdefault(classes.find(node), set()).update(reachable(graph, [name]))
    anywhere = frozenset[str]().union(*asked.values()) if narrow else frozenset()
    spare = {classes.find(node): frozenset[str]() for node in constrained}
    spare |= {root: anywhere - names for root, names in asked.items()}
    found = {each: spare.get(classes.find(each), frozenset(catamorphisms)) for each in positions}
    return {each: names for each, names in found.items() if names}


def _constrained(clause: Clause) -> list[Var]:
    """The arguments of calls of which the body says more than that they are parts of a value."""
    passed = [arg for call in clause.calls for arg in call.args]
    uses = Counter([*passed, *(m.subject for m in clause.matches), *variables(*clause.constraints)])
    return [arg for arg in passed if uses[arg] > 1]
