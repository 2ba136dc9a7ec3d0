"""Puts conjectures, which are headless clauses, in a small and nearly canonical form."""

from collections import Counter
from collections.abc import Iterable

from chcc.ir.linear import combination, linear
from chcc.ir.module import Call, Clause, Match
from chcc.ir.names import NameSupply
from chcc.ir.sorts import Sort
from chcc.ir.terms import (
    App,
    Term,
    Var,
    and_,
    apply,
    conjuncts,
    eq,
    le,
    lit,
    substitute,
    variables,
)
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.program.projection import eliminate

_LARGEST = 60


def size(clause: Clause) -> float:
    """A rough measure of how hard a conjecture is to prove."""
    return len(clause.calls) + (len(clause.matches) + len(clause.constraints)) / 2


def is_tractable(clause: Clause) -> bool:
    """Whether a statement is small enough to match as a hypothesis or a lemma."""
    return size(clause) <= _LARGEST


def tidy(clause: Clause, functions: Functions) -> Clause:
    """Drop the terms whose values nothing uses, and the variables that only name a term."""
    calls, matches = [Call(*call[:2]) for call in clause.calls], list(clause.matches)
    constraints = list(clause.constraints)
    while True:
        placed = Counter(v for call in calls for v in call.args)
        placed.update(v for match in matches for v in (match.subject, *match.fields))
        constraints = list(conjuncts(and_(*map(_collected, eliminate(constraints, placed)))))
        uses = placed + Counter(variables(*constraints).keys())
        before = len(calls) + len(matches)
        matches = [match for match in matches if uses[match.subject] > 1]
        calls = [
            call
            for call in calls
            if not (function := functions[call.predicate]).total
            or any(uses[call.args[i]] > 1 for i in function.outputs)
        ]
        if len(calls) + len(matches) == before:
            return Clause(None, tuple(matches), tuple(calls), tuple(constraints))


def _collected(formula: Term) -> Term:
    """A formula with like terms collected in its comparisons, and no negative coefficient."""
    if not isinstance(formula, App) or formula.sort.kind != "bool":
        return formula
    if formula.op not in ("=", "<=", "<") or formula.args[0].sort.kind != "int":
        return apply(formula.op, tuple(map(_collected, formula.args)), formula.sort)
    form = linear(formula.args[1], -1, linear(formula.args[0]))
    left = combination({term: factor for term, factor in form.items() if factor > 0})
    right = combination({term: -factor for term, factor in form.items() if factor < 0})
    if formula.op == "<=" and left == lit(0) and right.sort.low == 0:
        return le(left, left)
    return eq(left, right) if formula.op == "=" else apply(formula.op, (left, right), formula.sort)


def canonical(clause: Clause, functions: Functions) -> Clause:
    """The same conjecture, inner calls first and with plain names, so that variants coincide."""
    producers: dict[Var, Call | Match] = {match.subject: match for match in clause.matches}
    for call in clause.calls:
        producers.update({call.args[i]: call for i in functions[call.predicate].outputs})

    def outline(node: Call | Match | None, depth: int = 4) -> str:
        if node is None or not depth:
            return ""
        if isinstance(node, Match):
            symbol, inputs = node.constructor, node.fields
        else:
            symbol = node.predicate
            inputs = tuple(node.args[i] for i in functions[symbol].inputs)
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


def stem(sort: Sort) -> str:
    """What to call a variable: `L` for a list, `T` for a tree."""
    initial = sort.name[0].upper() if sort.name[0].isascii() and sort.name[0].isalpha() else "X"
    return {"int": "N", "bool": "B", "data": initial}.get(sort.kind, "X")


def _oriented(formula: Term) -> Term:
    match formula:
        case App("not", (operand,)):
            return apply("not", (_oriented(operand),), formula.sort)
        case App("=", (Var() as left, Var() as right)):
            return eq(*sorted((left, right)))
    return formula
