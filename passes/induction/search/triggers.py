"""Plans the matching of a lemma: the parts to find in a body, and the parts to supply.

    false :- app(X, Y, Z), len(Z, N), len(X, A), len(Y, B), N != A + B.

One trigger finds `len(app(X, Y))`, and then adds `len(X)` and `len(Y)`, which are total.
"""

from typing import NamedTuple

from chcc.ir.linear import solve
from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, Term, Var, lit, variables
from chcc.passes.induction.search.dataflow import DataFlow, Node
from chcc.passes.sampling.equations import solution


class Visit(NamedTuple):
    """Find a node in the body, or supply it."""

    node: Node
    supply: bool
    below: tuple[tuple[int, str], ...] = ()  # arguments, with the symbols that must give them


class Choice(NamedTuple):
    """Give a variable a value: that of a term, or else the one it had when the proof began."""

    variable: Var
    value: Term | None
    needs: tuple[Var, ...] = ()  # the variables of `value`


class GuessValue(NamedTuple):
    """Try some likely values for a variable, where a `witness` has found none that will do."""

    variable: Var
    witness: Node


Trigger = tuple[Visit | Choice | GuessValue, ...]


def guessing(flow: DataFlow, witness: Node) -> Trigger | None:
    """A trigger that finds the call of a Skolem function, and guesses the one other integer."""
    sources = [v for v in flow.consumed if v not in flow.producer and v not in witness.inputs]
    if [variable.sort.kind for variable in sources] != ["int"]:
        return None
    trigger = plan(flow, [witness], generous=True, given=sources[0])
    return trigger and (trigger[0], GuessValue(sources[0], witness), *trigger[1:])


def plan(
    flow: DataFlow, seed: list[Node], generous: bool, keep: bool = False, given: Var | None = None
) -> Trigger | None:
    """A trigger that begins by finding the `seed`, if every variable can then be given a value.

    A `generous` one supplies even the calls that build data. With `keep`, a variable that
    nothing determines keeps the value that it had when the proof began.
    """
    trigger: list[Visit | Choice] = [Visit(node, False, _below(flow, node, seed)) for node in seed]
    known = {variable for node in seed for variable in node.args} | ({given} if given else set())
    waiting = [node for node in flow.nodes if node not in seed]
    while waiting or not known.issuperset(flow.clause.variables):
        action = _at_hand(waiting, known, generous, keep) or _further(flow, waiting, known, keep)
        if action is None:
            return None
        trigger.append(action)
        if isinstance(action, Visit):
            waiting.remove(action.node)
            known.update(action.node.args)
        else:
            known.add(action.variable)
    return tuple(trigger)


def _below(flow: DataFlow, node: Node, seed: list[Node]) -> tuple[tuple[int, str], ...]:
    """A look ahead at the next nodes to find, which rules out most candidates for this one."""
    parts = ((node.args.index(v), flow.producer.get(v)) for v in node.inputs)
    return tuple((position, part.symbol) for position, part in parts if part and part in seed)


def _at_hand(waiting: list[Node], known: set[Var], generous: bool, keep: bool) -> Visit | None:
    """A node that the known variables determine. Those that can fail go first."""
    ready = [node for node in waiting if known.issuperset(node.inputs)]
    for node in ready:
        if not node.total or (node.builds and not generous):
            return Visit(node, supply=False)
    if ready:
        # A guessed instance is worth having only if its premises about data hold already.
        is_premise = any(v in known and v.sort.kind == "data" for v in ready[0].outputs)
        return Visit(ready[0], supply=not (keep and is_premise))
    matches = (node for node in waiting if node.kind == "match" and node.args[0] in known)
    return next((Visit(node, supply=False) for node in matches), None)


def _further(
    flow: DataFlow, waiting: list[Node], known: set[Var], keep: bool
) -> Visit | Choice | None:
    """A way to know more variables: solve for one, keep one, search for a node, or pick a value."""
    sources = [v for v in flow.clause.variables if v not in known and v not in flow.producer]
    for variable in sources:
        if value := _solved(flow, variable, known):
            return Choice(variable, value, tuple(variables(value)))
    defined = {v for v in sources if any(solve(c, v) for c in flow.clause.constraints)}
    if keep and sources:
        return Choice(min(sources, key=lambda v: v in defined), None)

    def promise(node: Node) -> tuple[bool, bool, bool]:
        """Whether a node is connected, innermost, and binds only what no equation will."""
        missing = [variable for variable in node.inputs if variable not in known]
        return (
            not known.isdisjoint(node.args),
            not any(variable in flow.producer for variable in missing),
            defined.isdisjoint(missing),
        )

    if waiting:
        calls = [node for node in waiting if node.kind == "call"]
        return Visit(max(calls or waiting, key=promise), supply=False)
    sort = sources[0].sort
    default = {"int": lit(sort.low or 0), "bool": FALSE}.get(sort.kind)
    return Choice(sources[0], default) if default else None


def _solved(flow: DataFlow, variable: Var, known: set[Var]) -> Term | None:
    """The value that an equation gives a variable, in terms of those `known`."""
    if variable.sort.kind == "data":
        return None
    # A quotient may be no solution, which is harmless only where it feeds no call.
    solver = solve if variable in flow.placed or variable.sort == BOOL else solution
    for constraint in flow.clause.constraints:
        is_last = variables(constraint).keys() - known == {variable}
        if is_last and (value := solver(constraint, variable)):
            return value
    return None
