"""Finds the contract in a function's body."""

from typing import NamedTuple

from chcc.frontends.scala import syntax as s

RESULT = "res$"


class Outline(NamedTuple):
    """A body, with the blocks and `ensuring`s around its last expression taken off."""

    statements: list[s.Statement]
    result: s.Expr
    postconditions: list[tuple[s.Ensuring, int]]  # with the number of statements in its scope
    blocks: list[int]  # the number of statements before each


def outline(body: s.Expr) -> Outline:
    statements: list[s.Statement] = []
    postconditions, blocks = [], []
    while isinstance(body, s.Ensuring | s.Block) or requirement(body):
        if isinstance(body, s.Ensuring):
            if any(isinstance(each, s.Val) and "var" in each.marks for each in statements):
                break  # it may speak of the variable, which callers cannot see
            postconditions.append((body, len(statements)))
            body = body.body
        else:
            leading, body = split_block(body.statements if isinstance(body, s.Block) else (), body)
            blocks.append(len(statements))
            statements += leading
    return Outline(statements, body, postconditions[::-1], blocks)


def split_block(
    statements: tuple[s.Statement, ...], whole: s.Expr
) -> tuple[tuple[s.Statement, ...], s.Expr]:
    """The statements of a block, and the expression that gives its value."""
    if statements and isinstance(last := statements[-1], s.Expr) and not requirement(last):
        return statements[:-1], last
    return (whole,) if requirement(whole) else statements, s.Tuple((), whole.place)


def requirement(statement: s.Statement) -> s.Expr | None:
    match statement:
        case s.Apply(s.Name("require"), (first, *_)):
            return first
        case s.Apply(s.Member(s.Name(owner) | s.Member(_, owner), "require"), (first, *_)):
            return first if owner in ("StaticChecks", "Predef") else None
    return None


def measures(statement: s.Statement) -> tuple[s.Expr, ...] | None:
    match statement:
        case s.Apply(s.Name("decreases") | s.Member(s.Member(_, "lang"), "decreases"), args):
            return args
    return None


def domain_and_function(written: s.Expr) -> tuple[s.Expr, s.Expr] | None:
    """Where a partial function is defined, and what it is there."""
    place = written.place
    match written:
        case s.Match(None, cases):
            tests = [case._replace(body=s.Literal(True, place)) for case in cases]
            others = s.Case(s.Binder("_", None, place), None, s.Literal(False, place))
            return s.Match(None, (*tests, others), place), written
        case s.Lambda((_,), s.Block((first, *rest))) if condition := requirement(first):
            return written._replace(body=condition), written._replace(body=s.Block((*rest,), place))
        case s.Lambda((_,)):
            return written._replace(body=s.Literal(True, place)), written
    return None


def is_holds(ensuring: s.Ensuring) -> bool:
    """Whether it is `.holds`, or `.ensuring(res => res)`."""
    match ensuring.condition:
        case s.Lambda((result,), s.Name(name)):
            return name == result.name
    return ensuring.condition is None


def claims(condition: s.Expr) -> s.Expr:
    """Turn a Boolean into statements that each claim one of its conjuncts."""
    match condition:
        case s.Apply(s.Member(left, "&&" | "&&&"), (right,), place):
            return s.Block((claims(left), claims(right)), place)
        case s.Block((*leading, last), place) if isinstance(last, s.Expr):
            return s.Block((*leading, claims(last)), place)
        case s.Match(_, (only,)):
            return condition._replace(cases=(only._replace(body=claims(only.body)),))
    return call("$claim", condition)


def postcondition(ensuring: s.Ensuring, is_function: bool) -> s.Lambda:
    """Any spelling of a postcondition, as a lambda that claims its conjuncts."""
    condition, place = ensuring.condition, ensuring.place
    if isinstance(condition, s.Lambda):
        return condition._replace(body=claims(condition.body))
    if condition is None:
        condition = s.Name(RESULT, outline(ensuring.body).result.place)
    elif isinstance(condition, s.Match) and condition.subject is None:
        condition = condition._replace(subject=s.Name(RESULT, place))
    elif is_function:
        condition = s.Apply(condition, (s.Name(RESULT, place),), condition.place)
    return s.Lambda((s.Parameter(RESULT, None, place),), claims(condition), place)


def call(name: str, argument: s.Expr) -> s.Expr:
    place = argument.place
    return s.Apply(s.Name(name, place), (argument,), place)
