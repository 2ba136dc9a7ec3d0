"""Conjectures, which are headless clauses, and their small and nearly canonical form."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from chcc.ir.linear import combination, difference
from chcc.ir.module import Call, Clause, Match
from chcc.ir.names import NameSupply
from chcc.ir.projection import project
from chcc.ir.terms import (
    TRUE,
    App,
    Term,
    Var,
    and_,
    apply,
    conjuncts,
    eq,
    lit,
    substitute,
    variables,
)
from chcc.passes.induction.program.expressions import stem
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.efforts import LEVELS, Effort
from chcc.passes.induction.search.lemmas import Use
from chcc.passes.induction.search.subgoal import Subgoal
from chcc.passes.induction.synthesis.bank import Production
from chcc.passes.kernel.body import Atom

_OUTLINE_DEPTH = 4  # to which terms are compared, in putting calls in order


class Conjecture(NamedTuple):
    """A guessed lemma."""

    clause: Clause
    use: Use = Use()
    left: Term | None = None  # of an equation: the side that it always rewrites away
    restates: bool = False  # whether it is its parent again, in a form that is easier to prove
    efforts: tuple[Effort, ...] = LEVELS  # with which to attempt it, in turn
    vocabulary: tuple[Production, ...] = ()  # for its lemmas, beside that of its parent
    redirects: bool = False  # whether its trigger is worth having, even if it says nothing new

    @property
    def is_plan(self) -> bool:
        """Whether it is to be proved in other terms than its parent's."""
        return bool(self.vocabulary)


def residue(goal: Subgoal, functions: Functions, atoms: Iterable[Atom]) -> Clause:
    """A subgoal as a clause, with only these of its calls."""
    body, facts = goal.body, goal.facts
    constraints = [eq(variable, value) for variable, value in body.values.items()]
    constraints += map(facts.simplify_parts, body.constraints)
    calls = tuple(Call(*atom) for atom in atoms)
    clause = Clause(None, tuple(body.shapes.values()), calls, conjuncts(and_(*constraints)))
    return simplified(clause, functions)


def simplified(clause: Clause, functions: Functions) -> Clause:
    """Drop the terms whose values nothing uses, and the variables that only name a term."""
    calls, matches = [Call(*call[:2]) for call in clause.calls], list(clause.matches)
    constraints = list(clause.constraints)
    while True:
        placed = Counter(v for call in calls for v in call.args)
        placed.update(v for match in matches for v in (match.subject, *match.fields))
        constraints = list(conjuncts(and_(*map(_collected, project(constraints, placed)))))
        uses = placed + Counter(variables(*constraints).keys())
        before = len(calls) + len(matches)
        matches = [match for match in matches if uses[match.subject] > 1]
        calls = [
            call
            for call in calls
            if not (function := functions[call.predicate]).total
            or any(uses[output] > 1 for output in function.outputs_of(call.args))
        ]
        if len(calls) + len(matches) == before:
            return Clause(None, tuple(matches), tuple(calls), tuple(constraints))


def _collected(formula: Term) -> Term:
    """A formula with like terms collected in its comparisons, and no negative coefficient."""
    if not isinstance(formula, App) or formula.sort.kind != "bool":
        return formula
    if formula.op not in ("=", "<=", "<") or formula.args[0].sort.kind != "int":
        return apply(formula.op, tuple(map(_collected, formula.args)), formula.sort)
    form = difference(*formula.args)
    left = combination({term: factor for term, factor in form.items() if factor > 0})
    right = combination({term: -factor for term, factor in form.items() if factor < 0})
    if formula.op == "<=" and left == lit(0) and right.sort.low == 0:
        return TRUE
    return eq(left, right) if formula.op == "=" else apply(formula.op, (left, right), formula.sort)


def canonical(clause: Clause, functions: Functions) -> Clause:
    """The same conjecture, inner calls first and with plain names, so that variants coincide."""
    producers: dict[Var, Call | Match] = {match.subject: match for match in clause.matches}
    for call in clause.calls:
        producers.update(dict.fromkeys(functions[call.predicate].outputs_of(call.args), call))

    def outline(node: Call | Match | None, depth: int = _OUTLINE_DEPTH) -> str:
        if node is None or not depth:
            return ""
        if isinstance(node, Match):
            symbol, inputs = node.constructor, node.fields
        else:
            symbol, inputs = node.predicate, functions[node.predicate].inputs_of(node.args)
        return f"{symbol}({','.join(outline(producers.get(v), depth - 1) for v in inputs)})"

    def order(node: Call | Match) -> tuple[int, str]:
        text = outline(node)
        return text.count("("), text

    calls, matches = sorted(clause.calls, key=order), sorted(clause.matches, key=order)
    in_order = Clause(None, calls=tuple(calls)).variables
    in_order += Clause(None, tuple(matches), constraints=clause.constraints).variables
    renaming = _plain_names(dict.fromkeys(in_order))
    return Clause(
        None,
        tuple(Match(renaming[s], c, tuple(renaming[v] for v in vs)) for s, c, vs in matches),
        tuple(Call(name, tuple(renaming[v] for v in args)) for name, args, _ in calls),
        tuple(sorted((_oriented(substitute(c, renaming)) for c in clause.constraints), key=repr)),
    )


def _plain_names(old: Iterable[Var]) -> dict[Var, Var]:
    names = NameSupply()
    return {variable: Var(names.fresh(stem(variable.sort)), variable.sort) for variable in old}


def _oriented(formula: Term) -> Term:
    """An equation between variables, or its negation, with the two in order of name."""
    match formula:
        case App("not", (operand,)):
            return apply("not", (_oriented(operand),), formula.sort)
        case App("=", (Var() as left, Var() as right)):
            return eq(*sorted((left, right)))
    return formula
