"""Turns a predicate that is a table of cases into one clause, which inlines without branching.

    max(X, Y, X) :- X > Y.  max(X, Y, Y) :- X =< Y.   ==>   max(X, Y, R) :- R = ite(X > Y, X, Y).

A test becomes a disjunction. Anything else keeps its cases, which show its structure better.
"""

from collections.abc import Sequence
from itertools import combinations

from chcc.ir.module import Interpretation
from chcc.ir.projection import eliminate
from chcc.ir.sorts import BOOL
from chcc.ir.terms import (
    FALSE,
    TRUE,
    App,
    Term,
    Var,
    and_,
    conjuncts,
    eq,
    ite,
    not_,
    or_,
    substitute,
    variables,
)
from chcc.passes.kernel.smt import Smt
from chcc.passes.recovery.forms import ClosedFormRewriter, Guess, formula_over, parameters_of

_MOST_CASES = 24  # each pair of them is compared


def guess_table(rewriter: ClosedFormRewriter, group: list[str]) -> Guess | None:
    """As a function of its inputs in its mode, or else with any Boolean as the result."""
    name, workspace = group[0], rewriter.workspace
    clauses = workspace.theory.program[name]
    if len(clauses) > _MOST_CASES or any(clause.calls or clause.matches for clause in clauses):
        return None
    parameters = parameters_of(workspace, name)
    bodies = [formula_over(parameters, clause, and_(*clause.constraints)) for clause in clauses]
    cases = list(dict.fromkeys(body for body in bodies if body))
    if None in bodies or any(v.sort.kind == "data" for v in variables(*cases)):
        return None
    results = [v for i, v in enumerate(parameters) if i not in rewriter.modes[name]]
    choices = [results, *([v] for v in parameters if v.sort == BOOL)]
    functions = (_as_function(cases, outputs, workspace.smt) for outputs in choices if outputs)
    formula = next(filter(None, functions), None if results else or_(*cases))
    return Guess((Interpretation(name, parameters, formula),), exact=True) if formula else None


def _as_function(cases: Sequence[Term], outputs: Sequence[Var], smt: Smt) -> Term | None:
    """`domain and output = value`, if the cases agree and cover a conjunctive domain."""
    parts, rows = [], []
    for case in cases:
        guard, values = eliminate(conjuncts(case), outputs)
        if len(values) < len(outputs):
            return None
        for output in reversed(outputs):
            values[output] = substitute(values[output], values)
        parts.append(guard)
        rows.append([values[output] for output in outputs])
    first, *others = parts
    domain = [part for part in first if all(part in other for other in others)]
    guards = [and_(*(part for part in guard if part not in domain)) for guard in parts]
    clashes = (
        and_(one, other, not_(and_(*map(eq, row, other_row))))
        for (one, row), (other, other_row) in combinations(zip(guards, rows), 2)
    )
    if not smt.unsat([*domain, or_(not_(or_(*guards)), *clashes)]):
        return None
    terms = (_by_cases(guards, column) for column in zip(*rows))
    return and_(*domain, *map(eq, outputs, terms))


def _by_cases(guards: Sequence[Term], values: Sequence[Term]) -> Term:
    """One term for the values under their guards. The commonest value needs no test."""
    tests: dict[Term, list[Term]] = {}
    for guard, value in zip(guards, values):
        tests.setdefault(value, []).append(guard)
    *rare, result = sorted(tests, key=lambda value: (len(tests[value]), value == FALSE))
    if (rare, result) == ([FALSE], TRUE):
        return and_(*map(_opposite, tests[FALSE]))
    for value in rare[::-1]:
        result = ite(or_(*tests[value]), value, result)
    return result


def _opposite(guard: Term) -> Term:
    """The negation, moved inside a conjunction."""
    is_conjunction = isinstance(guard, App) and guard.op == "and"
    return or_(*map(not_, conjuncts(guard))) if is_conjunction else not_(guard)
