"""Recognizes the assertions that define functions.

    (= (len nil) 0)   (forall (x t) (= (len (cons x t)) (+ 1 (len t))))
    ==>   len(l) = (ite (is-nil l) 0 (ite (is-cons l) (+ 1 (len (tail l))) (len? l)))

The cases are tried in turn, and an unknown function gives the value where none applies. Every
model of the assertions obeys this definition, whichever of them were taken for cases. One that
may disagree with an earlier case also stays an assertion.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from chcc.frontends.smtlib.conjectures.theory import (
    Formula,
    Function,
    Theory,
    outline,
    variables_in,
)
from chcc.frontends.smtlib.expressions import LITERAL, VARIABLE, Expr, free_variables, literal
from chcc.ir.sorts import BOOL, INT
from chcc.ir.terms import CONSTRUCT

_DEEPEST = 50  # pattern


class Equation(NamedTuple):
    """`guards => call = value`, for all values of its variables."""

    guards: tuple[Expr, ...]
    call: Expr
    value: Expr


def conjuncts(theory: Theory, formula: Formula) -> Iterator[Formula]:
    """The parts of an assertion, each under the quantifiers and premises around it."""
    pending: list[tuple[list[Expr], Expr]] = [([], formula.term)]
    while pending:
        around, term = pending.pop()
        if term.op == "and":
            pending += ((around, arg) for arg in term.args[::-1])
        elif term.op == "not" and not around and term.args[0].op in ("or", "=>", "not"):
            *earlier, last = (denied := term.args[0]).args
            parts = earlier if denied.op == "=>" else list(map(theory.negation, earlier))
            parts.append(last if denied.op == "not" else theory.negation(last))
            pending += (([], part) for part in parts[::-1])
        elif term.op == "forall" or (term.op == "=>" and around):
            pending.append(([*around, term], term.args[-1]))
        else:
            for outer in reversed(around):
                term = theory.node(outer.op, [*outer.args[:-1], term], BOOL, outer.form)
            yield replace(formula, term=term)


def readings(theory: Theory, term: Expr) -> Iterator[Equation]:
    """The ways to read an assertion as a value of a declared function, left to right first."""
    guards: list[Expr] = []
    while term.op in ("forall", "=>"):
        guards += term.args[:-1] if term.op == "=>" else ()
        term = term.args[-1]
    if term.op == "=":
        sides = [term.args, term.args[::-1]]
    elif term.op == "not":
        sides = [(term.args[0], literal(False, term.form))]
    else:
        sides = [(term, literal(True, term.form))]
    for call, value in sides:
        if (function := theory.callee(call)) and function.body is None:
            yield Equation(tuple(guards), call, value)


def define(theory: Theory, formulas: Sequence[Formula]) -> list[Formula]:
    """Give functions the bodies that the formulas define, and return the other formulas."""
    cases: dict[Function, list[Equation]] = {}
    spent: set[Formula] = set()
    # A fact about given values may be the conjecture, so the general equations go first.
    closed = (each for each in formulas if not free_variables(each.term)[each.term])
    pending = sorted(closed, key=lambda formula: formula.term.op != "forall")
    # An equation that overlaps a case is likelier a lemma, so it waits for the other cases.
    for is_last in (False, True):
        waiting, pending = pending, []
        for formula in waiting:
            for equation in filter(_is_case, readings(theory, formula.term)):
                function = theory.callee(equation.call)
                assert function
                earlier = cases.get(function, [])
                rivals = [e for e in earlier if _unifier(e.call, equation.call) is not None]
                if _is_circular(theory, equation, cases):
                    continue
                if rivals and _covered([*equation.call.args], _unguarded(earlier), theory):
                    continue
                agrees = all(_agree(theory, other, equation) for other in rivals)
                if agrees or equation.guards or is_last:
                    cases[function] = [*earlier, equation]
                    spent.update([formula] if agrees else ())
                else:
                    pending.append(formula)
                break
    for function, equations in cases.items():
        function.body = _body(theory, function, equations)
    return [formula for formula in formulas if formula not in spent]


def _is_case(equation: Equation) -> bool:
    """Whether the arguments are patterns, which bind every variable."""
    bound = set(variables_in(equation.call))
    free = (v for term in (*equation.guards, equation.value) for v in free_variables(term)[term])
    return all(_is_pattern(arg, 0) for arg in equation.call.args) and bound.issuperset(free)


def _is_pattern(term: Expr, depth: int) -> bool:
    if term.op.startswith(CONSTRUCT):
        return depth < _DEEPEST and all(_is_pattern(arg, depth + 1) for arg in term.args)
    return term.op in (VARIABLE, LITERAL) or _offset(term) is not None


def _offset(term: Expr) -> tuple[Expr, int] | None:
    """`x` and `k`, if the term is `x + k`."""
    operators = [arg.op for arg in term.args]
    if term.op == "+" and operators in ([VARIABLE, LITERAL], [LITERAL, VARIABLE]):
        base, amount = term.args if operators[0] == VARIABLE else term.args[::-1]
        return base, amount.value
    if term.op == "-" and operators == [VARIABLE, LITERAL]:
        return term.args[0], -term.args[1].value
    return None


def _is_circular(theory: Theory, equation: Equation, cases: dict[Function, list[Equation]]) -> bool:
    """Whether it only passes its arguments back to the function, as commutativity does."""
    given = {outline(arg) for arg in equation.call.args}
    value, seen = equation.value, set[Function]()
    if not given.issuperset(map(outline, value.args)):
        return False
    while (function := theory.callee(value)) and function not in seen:
        if value.op == equation.call.op:
            return True
        seen.add(function)
        forwards = [
            e.value for e in cases.get(function, ()) if set(e.value.args) <= set(e.call.args)
        ]
        value = forwards[0] if forwards else value
    return False


def _unguarded(equations: Iterable[Equation]) -> list[list[Expr | None]]:
    """The patterns of the cases that apply whenever they match."""
    return [[*e.call.args] for e in equations if not e.guards and _is_linear(e.call)]


def _is_linear(call: Expr) -> bool:
    leaves = list(call.args)
    for leaf in leaves:
        leaves += leaf.args
    found = [leaf for leaf in leaves if leaf.op == VARIABLE]
    return len(found) == len(set(found))


def _covered(row: list[Expr | None], rows: list[list[Expr | None]], theory: Theory) -> bool:
    """Whether all that matches `row` matches one of the `rows`. `None` matches anything."""
    if not row or not rows:
        return bool(rows)
    heads = [first for first, *_ in rows if first and first.op.startswith(CONSTRUCT)]
    if not heads:
        rest = [other[1:] for other in rows if not other[0] or other[0].op != LITERAL]
        return _covered(row[1:], rest, theory)
    for name, fields in theory.signature.datatypes[heads[0].sort].constructors:

        def opened(
            patterns: list[Expr | None], op: str = CONSTRUCT + name, count: int = len(fields)
        ) -> list[list[Expr | None]]:
            first, *rest = patterns
            if not first or first.op == VARIABLE:
                return [[*[None] * count, *rest]]
            return [[*first.args, *rest]] if first.op == op else []

        inner = [each for other in rows for each in opened(other)]
        if not all(_covered(each, inner, theory) for each in opened(row)):
            return False
    return True


def _unifier(one: Expr, other: Expr) -> list[tuple[Expr, Expr]] | None:
    """The parts of two patterns that have to be equal, or `None` if no value matches both."""
    meetings, pending = [], list(zip(one.args, other.args))
    for left, right in pending:
        if left.op == right.op == LITERAL and left.value != right.value:
            return None
        if not (left.op.startswith(CONSTRUCT) and right.op.startswith(CONSTRUCT)):
            meetings.append((left, right))
        elif left.op == right.op:
            pending += zip(left.args, right.args)
        else:
            return None
    return meetings


def _agree(theory: Theory, one: Equation, other: Equation) -> bool:
    """Whether two cases plainly give the same value where both apply."""
    if not set(variables_in(one.call)).isdisjoint(variables_in(other.call)):
        return False
    values = [one.value, other.value]
    for left, right in _unifier(one.call, other.call) or ():
        name, value = (left, right) if left.op == VARIABLE else (right, left)
        if name.op == VARIABLE:
            values = [theory.substituted(each, {name: value}) for each in values]
    return outline(values[0]) == outline(values[1])


def _body(theory: Theory, function: Function, equations: Sequence[Equation]) -> Expr:
    names = (
        next((e.call.args[n].value for e in equations if e.call.args[n].op == VARIABLE), "x")
        for n in range(len(function.parameters))
    )
    for parameter, name in zip(function.parameters, names):
        parameter.value = name
    body = theory.call(theory.gap(function), function.parameters, function.form)
    for guards, call, value in reversed(equations):
        tests, binding = _match(theory, call.args, function.parameters)
        tests += (theory.substituted(guard, binding) for guard in guards)
        applies = theory.conjunction(tests, call.form)
        parts = [applies, theory.substituted(value, binding), body]
        body = theory.node("ite", parts, function.sort, call.form)
    return body


def _match(
    theory: Theory, patterns: Sequence[Expr], subjects: Sequence[Expr]
) -> tuple[list[Expr], dict[Expr, Expr]]:
    """The tests that the subjects must pass, and the values of the patterns' variables."""
    tests, comparisons, binding = [], [], dict[Expr, Expr]()
    pending = list(zip(patterns, subjects))
    for pattern, subject in pending:
        if pattern.op.startswith(CONSTRUCT):
            constructor = pattern.op[len(CONSTRUCT) :]
            tests.append(theory.test(constructor, subject))
            pending += zip(pattern.args, theory.fields(constructor, subject))
        elif offset := _offset(pattern):
            parts = [subject, literal(-offset[1], pattern.form)]
            pending.append((offset[0], theory.node("+", parts, INT, pattern.form)))
        elif pattern.op == VARIABLE and pattern not in binding:
            binding[pattern] = subject
        else:
            sides = [subject, binding.get(pattern, pattern)]
            comparisons.append(theory.node("=", sides, BOOL, pattern.form))
    return tests + comparisons, binding
