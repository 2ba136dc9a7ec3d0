"""Finds each `Check`, and states when it fails: a Boolean expression over its function's inputs.

def f(l) = { require(p(l)); if (c) assert(a) }   ==>   exists l. p(l) && c && violated(a)
"""

from collections import Counter
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import FALSE, POSTCONDITION, TRUE, Call, Expr, Function, Site
from chcc.frontends.scala.lowering.pruning import makes_assumption, prune
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.types import BOOLEAN, is_table

_MOST_WAYS = 1000  # to one check: `lazy val`s that force each other multiply them


class Obligation(NamedTuple):
    site: Site
    functions: tuple[Function, ...]  # a top-level function, then those nested in it
    violation: Expr
    needs: tuple[Site, ...]  # the obligations that `violation` takes for granted
    exact: bool  # whether a run can take every way to the check that `violation` allows


class _Context(NamedTuple):
    """The way to a subexpression, innermost step first."""

    assuming: Container[Function]
    functions: tuple[Function, ...] = ()
    step: Callable[[Expr], Expr] | None = None
    outer: "_Context | None" = None
    earlier_conjunct: bool = False  # which the other conjuncts are proved without
    exact: bool = True

    def then(self, step: Callable[[Expr], Expr], earlier_conjunct: bool = False) -> "_Context":
        return self._replace(step=step, outer=self, earlier_conjunct=earlier_conjunct)

    def given(self, condition: Expr, earlier_conjunct: bool = False) -> "_Context":
        return self.then(lambda rest: core.both(condition, rest), earlier_conjunct)


def is_verified(function: Function) -> bool:
    """Whether its checks are obligations. Those of a `silent` function are stated elsewhere."""
    return function.marks.isdisjoint(("silent", "trusted"))


def obligations(function: Function, assuming: Container[Function]) -> Iterator[Obligation]:
    """A call of one of the `assuming` functions stays in a goal, for what it lets it assume."""
    ways = Counter[Site]()
    for obligation in _function(function, _Context(assuming)):
        ways[obligation.site] += 1
        if ways[obligation.site] > _MOST_WAYS:
            what = f"code that is forced in over {_MOST_WAYS} ways"
            raise unsupported(what, obligation.site.place, "use a `val` or a `def`")
        yield obligation


def _function(function: Function, context: _Context) -> Iterator[Obligation]:
    if not is_verified(function):
        return
    own = function.parameters[len(function.outer) :]
    exact = "guarded" not in function.marks and function.assumed == function.well_typed
    context = context._replace(
        functions=(*context.functions, function), exact=context.exact and exact
    )
    context = context.then(lambda rest: core.exists(own, rest)).given(function.assumed)
    if required := function.precondition:
        yield from _walk(required.body, context)
        context = context.given(required.body)
    yield from _walk(function.body, context)
    if function.postcondition is None:
        return
    if not function.marks.isdisjoint(("assumed", "abstract")):
        return
    if "holds" in function.marks:
        yield _obligation(core.claims(function)[-1], function.body, context)
    else:
        result, claims = function.postcondition.locals[0], function.postcondition.body
        call = Call(function, function.parameters, function.result, function.place)
        yield from _walk(claims, context.then(lambda rest: core.let(result, call, rest)))


def _has_checks(function: Function) -> bool:
    reached = [function]
    for each in reached:
        if any(isinstance(node, core.Check) for node in each.nodes):
            return True
        nested = dict.fromkeys(filter(None, map(traversal.entered, each.nodes)))
        reached += [inner for inner in nested if inner not in reached]
    return False


def _walk(expr: Expr, context: _Context) -> Iterator[Obligation]:
    while isinstance(expr, core.Let):
        yield from _walk(expr.value, context)
        context = _after(expr.local, expr.value, context)
        expr = expr.body
    match expr:
        case core.Check(site, condition):
            yield from _walk(condition, context)
            yield _obligation(site, condition, context)
        case core.If(condition, then, otherwise):
            yield from _walk(condition, context)
            yield from _walk(then, context.given(condition))
            yield from _walk(otherwise, context.given(core.negate(condition)))
        case core.Match(subject, cases):
            yield from _walk(subject, context)
            for position, case in enumerate(cases):
                yield from _walk(case.guard, context.then(_reaching(expr, position, TRUE)))
                yield from _walk(case.body, context.then(_reaching(expr, position, case.guard)))
        case core.Forall(locals_, body) | core.Lambda(locals_, body):
            inner = context.then(lambda rest: core.exists(locals_, rest))
            applied = isinstance(expr, core.Forall)  # a lambda may not meet all its arguments
            yield from _walk(body, inner._replace(exact=inner.exact and applied))
        case core.Assume():
            pass
        case Call(nested, args) | core.Declare(nested, args) if traversal.entered(expr):
            if nested not in context.functions and _has_checks(nested):
                given = [(local, arg) for local, arg in zip(nested.outer, args) if local != arg]
                yield from _function(nested, context.then(lambda rest: core.bind(given, rest)))
        case _:
            for child in core.children(expr):
                yield from _walk(child, context)
                if makes_assumption(child, context.assuming):
                    context = _after(None, child, context)


def _after(local: core.Local | None, value: Expr, context: _Context) -> _Context:
    if local:
        return context.then(lambda rest: core.let(local, value, rest))
    if makes_assumption(value, context.assuming):
        context = context.then(lambda rest: core.let(None, value, rest))
    asserted, claimed = (
        core.established(value, core.ASSERTION),
        core.established(value, POSTCONDITION),
    )
    return context.given(asserted).given(claimed, earlier_conjunct=True)


def _reaching(match: core.Match, position: int, guard: Expr) -> Callable[[Expr], Expr]:
    def step(rest: Expr) -> Expr:
        earlier = [case._replace(body=FALSE) for case in match.cases[:position]]
        reached = core.Case(match.cases[position].pattern, guard, rest)
        return core.Match(match.subject, (*earlier, reached), BOOLEAN)

    return step


def _obligation(site: Site, condition: Expr, context: _Context) -> Obligation:
    violation: Expr = core.Prim("violated", (condition,), BOOLEAN)
    level: _Context | None = context
    while level and level.step:
        if not (level.earlier_conjunct and site.kind == POSTCONDITION):
            violation = level.step(violation)
        level = level.outer
    needs: list[Site] = []

    def summarize(expr: Expr) -> Expr:
        expr = traversal.rebuild(expr, summarize)
        if isinstance(expr, Call) and (summary := _summary(expr)):
            needs.extend(core.claims(expr.function))
            needs.extend([core.precondition_site(expr)] if expr.function.precondition else [])
            return summary
        return expr

    # A summary rests on a call that has returned, but a promise is no part of that call. So an
    # `@opaque` function's promise is proved without summaries, which could lead back to it.
    marks = context.functions[-1].marks
    circular = site.kind == POSTCONDITION and "@opaque" in marks and "holds" not in marks
    violation = prune(violation, context.assuming.__contains__)
    if not circular:
        violation = prune(summarize(violation), context.assuming.__contains__)
    return Obligation(site, context.functions, violation, tuple(needs), context.exact)


def _summary(call: Call) -> Expr | None:
    """A call of a function that `holds` is true, and an `@opaque` one only keeps its promise."""
    function = call.function
    if "holds" in function.marks:
        return TRUE
    own = call.place == function.place  # the call that its postcondition is about
    if "@opaque" not in function.marks or own or is_table(call.type):
        return None
    hidden = Function(function.name, function.place, function.parameters, function.result)
    hidden.inline = True
    hidden.body = core.Prim("arbitrary", function.parameters, function.result, about=function)
    if promise := function.postcondition:
        result, kept = promise.locals[0], core.established(promise.body, POSTCONDITION)
        chosen = core.If(kept, result, core.fail(result.type), result.type)
        hidden.body = core.let(result, hidden.body, chosen)
    return call._replace(function=hidden)
