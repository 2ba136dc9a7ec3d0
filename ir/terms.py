"""Terms: the constraint language.

Terms are named tuples, so they hash, compare and pickle at C speed. Build them with the
functions below, which fold constants. `div` and `mod` are Euclidean, as in SMT-LIB.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from chcc.ir.sorts import BOOL, INT, Sort


class Var(NamedTuple):
    name: str
    sort: Sort


class Lit(NamedTuple):
    value: int | bool
    sort: Sort


class App(NamedTuple):
    op: str
    args: "tuple[Var | Lit | App, ...]"
    sort: Sort


Term: TypeAlias = Var | Lit | App

TRUE = Lit(True, BOOL)
FALSE = Lit(False, BOOL)

CORE_OPS = frozenset({"not", "and", "or", "ite", "=", "<=", "<", "+", "-", "*", "div", "mod"})
# `smt:bvadd` is SMT-LIB's `bvadd`: an operator of a theory that chcc leaves to the solver.
OPAQUE = "smt:"
# Clauses inspect and build data with `Match` alone. These occur only in models and SMT
# queries, as do `exists` and `forall`, whose arguments are the variables and then the body.
CONSTRUCT = "new:"
TEST = "is:"
SELECT = "get:"  # followed by the field's position, a colon and the constructor
QUANTIFIERS = ("exists", "forall")


def lit(value: int | bool) -> Lit:
    return Lit(value, BOOL if isinstance(value, bool) else INT)


def not_(term: Term) -> Term:
    if isinstance(term, Lit):
        return lit(not term.value)
    if isinstance(term, App):
        if term.op == "not":
            return term.args[0]
        if term.op in ("<=", "<"):
            return App("<" if term.op == "<=" else "<=", term.args[::-1], BOOL)
    return App("not", (term,), BOOL)


def _connective(op: str, unit: Lit, terms: Iterable[Term]) -> Term:
    parts: dict[Term, None] = {}
    for term in terms:
        if isinstance(term, Lit):
            if term != unit:
                return term
        elif isinstance(term, App) and term.op == op:
            parts.update(dict.fromkeys(term.args))
        else:
            parts[term] = None
    return App(op, tuple(parts), BOOL) if len(parts) > 1 else next(iter(parts), unit)


def and_(*terms: Term) -> Term:
    return _connective("and", TRUE, terms)


def or_(*terms: Term) -> Term:
    return _connective("or", FALSE, terms)


def implies(premise: Term, conclusion: Term) -> Term:
    return or_(not_(premise), conclusion)


def ite(condition: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, Lit):
        return then if condition.value else otherwise
    if then == otherwise:
        return then
    if then.sort == BOOL:
        if isinstance(then, Lit):
            return or_(condition, otherwise) if then.value else and_(not_(condition), otherwise)
        if isinstance(otherwise, Lit):
            return implies(condition, then) if otherwise.value else and_(condition, then)
    return App("ite", (condition, then, otherwise), INT if then.sort.kind == "int" else then.sort)


def eq(left: Term, right: Term) -> Term:
    """Equality at any sort. Integers of different ranges compare freely."""
    if left == right:
        return TRUE
    if isinstance(left, Lit):
        if isinstance(right, Lit):
            return FALSE
        left, right = right, left
    if isinstance(right, Lit) and right.sort == BOOL:
        return left if right.value else not_(left)
    return App("=", (left, right), BOOL)


def ne(left: Term, right: Term) -> Term:
    return not_(eq(left, right))


def le(left: Term, right: Term) -> Term:
    if isinstance(left, Lit) and isinstance(right, Lit):
        return lit(left.value <= right.value)
    return TRUE if left == right else App("<=", (left, right), BOOL)


def lt(left: Term, right: Term) -> Term:
    return not_(le(right, left))


def ge(left: Term, right: Term) -> Term:
    return le(right, left)


def gt(left: Term, right: Term) -> Term:
    return lt(right, left)


def add(*terms: Term) -> Term:
    parts: list[Term] = []
    constant = 0
    for term in terms:
        for part in term.args if isinstance(term, App) and term.op == "+" else (term,):
            if isinstance(part, Lit):
                constant += part.value
            else:
                parts.append(part)
    if constant or not parts:
        parts.append(lit(constant))
    return App("+", tuple(parts), INT) if len(parts) > 1 else parts[0]


def sub(left: Term, right: Term) -> Term:
    if isinstance(right, Lit):
        return add(left, lit(-right.value))
    return App("-", (left, right), INT)


def mul(left: Term, right: Term) -> Term:
    if isinstance(right, Lit):
        if isinstance(left, Lit):
            return lit(left.value * right.value)
        left, right = right, left
    if isinstance(left, Lit) and left.value in (0, 1):
        return right if left.value else left
    return App("*", (left, right), INT)


def neg(term: Term) -> Term:
    return mul(lit(-1), term)


def div(left: Term, right: Term) -> Term:
    if isinstance(left, Lit) and isinstance(right, Lit) and right.value:
        return lit((left.value - left.value % abs(right.value)) // right.value)
    return App("div", (left, right), INT)


def mod(left: Term, right: Term) -> Term:
    if isinstance(left, Lit) and isinstance(right, Lit) and right.value:
        return lit(left.value % abs(right.value))
    return App("mod", (left, right), INT)


def construct(sort: Sort, constructor: str, fields: Iterable[Term]) -> Term:
    return App(CONSTRUCT + constructor, tuple(fields), sort)


def is_a(constructor: str, subject: Term) -> Term:
    return App(TEST + constructor, (subject,), BOOL)


def select(constructor: str, position: int, subject: Term, sort: Sort) -> Term:
    return App(f"{SELECT}{position}:{constructor}", (subject,), sort)


def within(term: Term, sort: Sort) -> Term:
    """The condition under which `term` lies in the bounds of `sort`."""
    low = TRUE if sort.low is None else le(lit(sort.low), term)
    return low if sort.high is None else and_(low, le(term, lit(sort.high)))


def apply(op: str, args: tuple[Term, ...], sort: Sort) -> Term:
    """Build an application through its constant-folding function, if it has one."""
    match op:
        case "=":
            return eq(*args)
        case "not":
            return not_(*args)
        case "and":
            return _connective(op, TRUE, args)
        case "or":
            return _connective(op, FALSE, args)
        case "<=":
            return le(*args)
        case "<":
            return lt(*args)
        case "+":
            return add(*args)
        case "ite":
            return ite(*args)
        case "-":
            return sub(*args)
        case "*":
            return mul(*args)
        case "div":
            return div(*args)
        case "mod":
            return mod(*args)
    return App(op, args, sort)


def substitute(term: Term, mapping: Mapping[Var, Term]) -> Term:
    """Replace variables in a quantifier-free term, folding constants on the way."""
    if isinstance(term, Var):
        return mapping.get(term, term)
    if isinstance(term, Lit):
        return term
    args = tuple([substitute(arg, mapping) for arg in term.args])
    return term if args == term.args else apply(term.op, args, term.sort)


def variables(*terms: Term) -> dict[Var, None]:
    """The variables of the terms as an ordered set: a `set` would order them by hash seed."""
    found: dict[Var, None] = {}
    pending = list(terms[::-1])
    while pending:
        term = pending.pop()
        if type(term) is Var:  # `isinstance` is slow to say no
            found[term] = None
        elif type(term) is App:
            pending += term.args[::-1]
    return found


def subterms(*terms: Term) -> Iterator[Term]:
    """The terms and all their parts, outermost first, with repeats."""
    pending = list(terms[::-1])
    while pending:
        yield (term := pending.pop())
        if isinstance(term, App):
            pending += term.args[::-1]


def conjuncts(term: Term) -> tuple[Term, ...]:
    if isinstance(term, App):
        if term.op == "and":
            return tuple(part for arg in term.args for part in conjuncts(arg))
        if term.op == "not" and isinstance(inner := term.args[0], App) and inner.op == "or":
            return tuple(part for arg in inner.args for part in conjuncts(not_(arg)))
    return () if term == TRUE else (term,)


def term_size(term: Term) -> int:
    return sum(1 for _ in subterms(term))
