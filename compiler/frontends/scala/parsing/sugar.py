"""Spells `for` out, as calls or as a `while` loop."""

from collections.abc import Sequence
from typing import NamedTuple

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.places import Place


class Generator(NamedTuple):
    """`pattern <- source`, with the guards and then the definitions that follow it."""

    pattern: s.Pattern
    source: s.Expr
    guards: list[s.Expr]
    definitions: list[s.Val]


def call(subject: s.Expr, method: str, argument: s.Expr, place: Place) -> s.Expr:
    return s.Apply(s.Member(subject, method, place), (argument,), place)


def comprehension(generators: Sequence[Generator], result: s.Expr, place: Place) -> s.Expr:
    """`for (x <- l if c) yield e` is `l.withFilter(x => c).map(x => e)`."""
    method = "map"
    for pattern, source, guards, definitions in reversed(generators):
        source = _fitting(source, pattern)
        for guard in guards:
            source = call(source, "withFilter", _function(pattern, guard, place), place)
        body = s.Block((*definitions, result), place) if definitions else result
        result, method = call(source, method, _function(pattern, body, place), place), "flatMap"
    return result


def loop(generators: Sequence[Generator], body: s.Expr, place: Place, ranges: bool) -> s.Expr:
    """`for (x <- l) e` is `l.foreach(x => e)`, but a loop over one of the `ranges` counts."""
    for pattern, source, guards, definitions in reversed(generators):
        body = s.Block((*definitions, body), place)
        for guard in reversed(guards):
            body = s.If(guard, body, None, place)
        match source:
            case s.Apply(s.Member(start, "until" | "to" as kind), (end,)) if ranges:
                body = _count(pattern, start, end, kind == "to", body, place)
            case _:
                function = _function(pattern, body, place)
                body = call(_fitting(source, pattern), "foreach", function, place)
    return body


def _count(
    pattern: s.Pattern, start: s.Expr, end: s.Expr, inclusive: bool, body: s.Expr, place: Place
) -> s.Expr:
    index, last, more = (s.Name(f"${name}{place.start}", place) for name in ("i", "end", "more"))

    def variable(name: s.Name, value: s.Expr) -> s.Val:
        return s.Val(s.Binder(name.name, None, place), None, value, place, frozenset({"var"}))

    setup = [variable(index, start), variable(last, end)]
    step: s.Expr = s.Assign(index, call(index, "+", s.Literal(1, place), place), place)
    condition = call(index, "<", last, place)
    if inclusive:  # the index must not step past the largest `Int`
        setup.append(variable(more, call(index, "<=", last, place)))
        step, condition = s.If(condition, step, s.Assign(more, condition, place), place), more
    iteration = s.Block((s.Val(pattern, None, index, place), body, step), place)
    return s.Block((*setup, s.While(condition, iteration, place)), place)


def _function(pattern: s.Pattern, body: s.Expr, place: Place) -> s.Expr:
    if isinstance(pattern, s.Binder) and pattern.inner is None:
        return s.Lambda((s.Parameter(pattern.name, None, pattern.place),), body, place)
    return s.Match(None, (s.Case(pattern, None, body),), pattern.place)


def _is_refutable(pattern: s.Pattern) -> bool:
    match pattern:
        case s.Binder(_, inner):
            return inner is not None and _is_refutable(inner)
        case s.Extractor(("()",), args):
            return any(map(_is_refutable, args or ()))
    return True


def _fitting(source: s.Expr, pattern: s.Pattern) -> s.Expr:
    """A generator skips the elements that its pattern does not fit."""
    if not _is_refutable(pattern):
        return source
    place = source.place
    fits = s.Case(pattern, None, s.Literal(True, place))
    others = s.Case(s.Binder("_", None, place), None, s.Literal(False, place))
    return call(source, "withFilter", s.Match(None, (fits, others), place), place)


def binders(pattern: s.Pattern) -> list[s.Binder]:
    """The variables of a pattern."""
    match pattern:
        case s.Binder(name, inner):
            return [pattern] * (name != "_") + (binders(inner) if inner else [])
        case s.Typed(inner):
            return binders(inner)
        case s.Extractor(_, args):
            return [each for arg in args or () for each in binders(arg)]
    return []
