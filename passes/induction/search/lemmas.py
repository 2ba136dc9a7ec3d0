"""Compiles a statement for use as a lemma or a hypothesis, choosing the terms that trigger it."""

from collections.abc import Sequence
from typing import NamedTuple

from chcc.ir.module import Clause
from chcc.ir.terms import Var, not_, variables
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.dataflow import DataFlow
from chcc.passes.induction.search.subgoal import equated_data
from chcc.passes.induction.search.triggers import Trigger, Visit, guessing, plan

_LARGEST = 60  # by `difficulty`: planning triggers takes cubic time


class Use(NamedTuple):
    """How to use a lemma. By default, its form decides."""

    root: int | None = None  # the call whose term is its only trigger
    rewrites: bool = True  # whether, as an equation, it takes that call out of the normal form
    eager: bool = False  # whether the calls that build its data are a trigger by themselves
    passive: bool = False  # whether all its calls must be found, so that it adds none


class Lemma(NamedTuple):
    """A statement, compiled for matching."""

    name: str
    clause: Clause
    triggers: tuple[Trigger, ...]
    needs: tuple[tuple[Var, ...], ...]  # the variables of each constraint
    keys: tuple[Var, ...]  # the variables that tell two instances apart
    loose: frozenset[Var]  # results that may differ from the body's, as a condition
    free: tuple[Var, ...]  # the variables of no call and no match
    redex: int | None = None  # the call that an equation rewrites
    reduct: int | None = None  # the call that it rewrites it to, if that is a call


def difficulty(clause: Clause) -> float:
    """A rough measure of how hard a statement is to prove."""
    return len(clause.calls) + (len(clause.matches) + len(clause.constraints)) / 2


def is_tractable(clause: Clause) -> bool:
    """Whether a statement is small enough to match as a hypothesis or a lemma."""
    return difficulty(clause) <= _LARGEST


def compile_lemma(name: str, clause: Clause, functions: Functions, use: Use) -> Lemma:
    """An equation with a larger side is matched by that side alone, and rewrites it."""
    flow, sides = DataFlow(clause, functions), _sides(clause)
    redex = _larger(flow, sides) if use.root is None and sides else use.root
    if use.passive:
        plans = [plan(flow, flow.calls, generous=False)]
    elif redex is None:
        plans = _from_roots(flow, sides)
    else:
        plans = [plan(flow, flow.cone(flow.calls[redex]), generous=True)]
    if use.eager and not sides:
        plans.append(_from_builders(flow))
    for call in flow.calls if use.eager else ():
        if functions[call.symbol].unknown and not flow.consumed.isdisjoint(call.outputs):
            plans.append(guessing(flow, call))
    lemma = _lemma(name, flow, plans)
    if redex is None or not use.rewrites or len(clause.constraints) != 1:
        return lemma
    tops = map(flow.producer.get, sides)
    reducts = (top.position for top in tops if top and top.kind == "call" and top.position != redex)
    return lemma._replace(redex=redex, reduct=next(reducts, None))


def compile_hypothesis(name: str, clause: Clause, functions: Functions, own: bool) -> Lemma:
    """An induction hypothesis. One's `own` may keep the values of variables that it lacks."""
    flow, sides = DataFlow(clause, functions), _sides(clause)
    plans = _from_roots(flow, sides)
    if own:
        plans += (plan(flow, flow.cone(call), generous=True, keep=True) for call in flow.calls)
    elif not sides:
        plans.append(_from_builders(flow))
    return _lemma(name, flow, plans)


def _lemma(name: str, flow: DataFlow, plans: Sequence[Trigger | None]) -> Lemma:
    clause = flow.clause
    # Of the triggers that differ only in order, the first one stays.
    triggers = {frozenset(trigger): trigger for trigger in plans[::-1] if trigger is not None}
    return Lemma(
        name,
        clause,
        triggers=tuple(triggers.values())[::-1],
        needs=tuple(tuple(variables(constraint)) for constraint in clause.constraints),
        keys=tuple(
            v for v in clause.variables if not (v in flow.producer and v in flow.determined)
        ),
        loose=frozenset(v for v in flow.placed - flow.consumed if v.sort.kind != "data"),
        free=tuple(v for v in clause.variables if v not in flow.placed),
    )


def _sides(clause: Clause) -> tuple[Var, ...]:
    """The two values that the lemma says are equal, if it is an equation between data."""
    return next(filter(None, (equated_data(not_(c)) for c in clause.constraints)), ())


def _larger(flow: DataFlow, sides: tuple[Var, ...]) -> int | None:
    """The side of an equation that has more calls, if it is a call."""
    tops = [flow.producer.get(side) for side in sides]
    left, right = (sum(n.kind == "call" for n in flow.cone(top)) if top else 0 for top in tops)
    top = tops[right > left]
    return top.position if top and top.kind == "call" and left != right else None


def _from_roots(flow: DataFlow, sides: tuple[Var, ...]) -> list[Trigger | None]:
    """A plan for each maximal term. Finding one that builds data justifies building more."""
    cones = map(flow.cone, flow.roots()) if flow.calls else [[]]
    return [plan(flow, cone, bool(sides) or any(node.builds for node in cone)) for cone in cones]


def _from_builders(flow: DataFlow) -> Trigger | None:
    """A trigger that finds just the calls that build data, as a contract's subject does."""
    builders = [call for call in flow.calls if call.builds]
    trigger = plan(flow, builders, generous=False) if builders else None
    finds = sum(isinstance(action, Visit) and not action.supply for action in trigger or ())
    return trigger if finds == len(builders) else None
