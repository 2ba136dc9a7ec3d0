"""Compiles a lemma into triggers: the parts to find in a body, and the parts to supply.

    false :- app(X, Y, Z), len(Z, N), len(X, A), len(Y, B), N != A + B.

One trigger finds `len(app(X, Y))`, and then adds `len(X)` and `len(Y)`, which are total.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from chcc.ir.linear import solve
from chcc.ir.module import Clause
from chcc.ir.sorts import BOOL
from chcc.ir.terms import FALSE, App, Term, Var, lit, variables
from chcc.passes.induction.program.functions import Functions
from chcc.passes.sampling.equations import solution


class Node(NamedTuple):
    """A call or a match of a lemma, as an operation from `inputs` to `outputs`."""

    kind: Literal["call", "match"]
    position: int  # among the lemma's calls, or among its matches
    symbol: str
    args: tuple[Var, ...]  # of a match: its subject, then its fields
    inputs: tuple[Var, ...]
    outputs: tuple[Var, ...]
    total: bool


class Step(NamedTuple):
    """Find a node in the body, or supply it."""

    node: Node
    supply: bool


class Choice(NamedTuple):
    """Give a variable a value: that of a term, or else the one it had when the proof began."""

    variable: Var
    value: Term | None
    needs: tuple[Var, ...] = ()  # the variables of `value`


Trigger = tuple[Step | Choice, ...]


class Use(NamedTuple):
    """How to use a lemma. By default, its form decides."""

    root: int | None = None  # the call whose term is its only trigger
    rewrites: bool = True  # whether, as an equation, it takes that call out of the normal form
    eager: bool = False  # whether the calls that build its data are a trigger by themselves


class Lemma(NamedTuple):
    name: str
    clause: Clause
    triggers: tuple[Trigger, ...]
    needs: tuple[tuple[Var, ...], ...]  # the variables of each constraint
    keys: tuple[Var, ...]  # the variables that tell two instances apart
    loose: frozenset[Var]  # results that may differ from the body's, as a condition
    free: tuple[Var, ...]  # the variables of no call and no match
    redex: int | None  # the call that an equation rewrites
    reduct: int | None  # the call that it rewrites it to, if that is a call


def compile_lemma(name: str, clause: Clause, functions: Functions, use: Use) -> Lemma:
    lemma = _Graph(clause, functions).lemma(name, use, hypothesis=False)
    return lemma if use.rewrites else lemma._replace(redex=None)


def compile_hypothesis(name: str, clause: Clause, functions: Functions, own: bool) -> Lemma:
    """An induction hypothesis. One's `own` may keep the values of variables that it lacks."""
    return _Graph(clause, functions).lemma(name, Use(eager=not own), hypothesis=True, own=own)


class _Graph:
    """The data flow of a clause."""

    def __init__(self, clause: Clause, functions: Functions) -> None:
        self._clause = clause
        self._functions = functions
        self._nodes: list[Node] = []
        for position, (predicate, args, _) in enumerate(clause.calls):
            function = functions[predicate]
            inputs = tuple(args[i] for i in function.inputs)
            outputs = tuple(args[i] for i in function.outputs)
            total = function.total and function.functional
            self._nodes.append(Node("call", position, predicate, args, inputs, outputs, total))
        self._calls = self._nodes.copy()
        for position, (subject, constructor, fields) in enumerate(clause.matches):
            args = (subject, *fields)
            self._nodes.append(Node("match", position, constructor, args, fields, (subject,), True))
        self._consumed = {variable for node in self._nodes for variable in node.inputs}
        self._placed = {variable for node in self._nodes for variable in node.args}
        self._producer: dict[Var, Node] = {}
        for node in self._nodes:
            for output in node.outputs:
                if output not in self._producer and not self._feeds(output, node):
                    self._producer[output] = node

    def lemma(self, name: str, use: Use, hypothesis: bool, own: bool = False) -> Lemma:
        sides, redex = self._sides(), use.root
        if redex is None and sides and not hypothesis:
            redex = self._larger(sides)
        if redex is not None:
            plans = [self._plan(self._cone(self._calls[redex]), generous=True)]
        else:
            plans = [self._plan(*seed) for seed in self._seeds(sides)]
        if use.eager and not sides and (builders := list(filter(_builds, self._calls))):
            plan = self._plan(builders, generous=False)
            found = [step for step in plan or () if isinstance(step, Step) and not step.supply]
            plans += [plan] * (len(found) == len(builders))
        if own:
            plans += [
                self._plan(self._cone(call), generous=True, keep=True) for call in self._calls
            ]
        triggers = {frozenset(plan): plan for plan in plans[::-1] if plan is not None}
        results = {
            v for n in self._calls if self._functions[n.symbol].functional for v in n.outputs
        }
        determined = results | {match.subject for match in self._clause.matches}
        others = [self._producer.get(side) for side in sides]
        reducts = [n.position for n in others if n and n.kind == "call" and n.position != redex]
        return Lemma(
            name,
            self._clause,
            tuple(triggers.values())[::-1],
            tuple(tuple(variables(constraint)) for constraint in self._clause.constraints),
            tuple(
                v for v in self._clause.variables if v not in self._producer or v not in determined
            ),
            frozenset(v for v in self._placed - self._consumed if v.sort.kind != "data"),
            tuple(v for v in self._clause.variables if v not in self._placed),
            redex if len(self._clause.constraints) == 1 else None,
            reducts[0] if reducts else None,
        )

    def _feeds(self, variable: Var, node: Node) -> bool:
        return any(variable in part.inputs for part in self._cone(node))

    def _cone(self, root: Node) -> list[Node]:
        """A node and all that feeds it, outermost first."""
        cone = [root]
        for node in cone:
            for variable in node.inputs:
                if (producer := self._producer.get(variable)) and producer not in cone:
                    cone.append(producer)
        return cone

    def _sides(self) -> tuple[Var, ...]:
        """The two values that the lemma says are equal, if it is an equation between data."""
        for constraint in self._clause.constraints:
            match constraint:
                case App("not", (App("=", (Var() as left, Var() as right)),)):
                    if left.sort.kind == "data":
                        return left, right
        return ()

    def _larger(self, sides: tuple[Var, ...]) -> int | None:
        """The side of an equation that has more calls, if it is a call."""
        roots = [self._producer.get(side) for side in sides]
        sizes = [sum(n.kind == "call" for n in self._cone(root)) if root else 0 for root in roots]
        root = roots[sizes[1] > sizes[0]]
        return root.position if root and root.kind == "call" and sizes[0] != sizes[1] else None

    def _seeds(self, sides: tuple[Var, ...]) -> Iterator[tuple[list[Node], bool]]:
        """Each maximal term, and whether finding it justifies building new data."""
        fed = {v for node in self._calls for part in self._cone(node) for v in part.inputs}
        for call in self._calls:
            if fed.isdisjoint(call.outputs) or any(self._feeds(v, call) for v in call.outputs):
                cone = self._cone(call)
                yield cone, bool(sides) or any(map(_builds, cone))
        if not self._calls:
            yield [], False

    def _plan(self, seed: list[Node], generous: bool, keep: bool = False) -> Trigger | None:
        plan: list[Step | Choice] = [Step(node, supply=False) for node in seed]
        known = {variable for node in seed for variable in node.args}
        waiting = [node for node in self._nodes if node not in seed]
        while waiting or not known.issuperset(self._clause.variables):
            step = self._next(waiting, known, generous, keep)
            if step is None:
                return None
            plan.append(step)
            if isinstance(step, Step):
                waiting.remove(step.node)
                known.update(step.node.args)
            else:
                known.add(step.variable)
        return tuple(plan)

    def _next(
        self, waiting: list[Node], known: set[Var], generous: bool, keep: bool
    ) -> Step | Choice | None:
        ready = [node for node in waiting if known.issuperset(node.inputs)]
        for node in ready:
            if not node.total or (_builds(node) and not generous):
                return Step(node, supply=False)
        if ready:
            # A guessed instance is worth having only if its premises about data hold already.
            tested = [v for v in ready[0].outputs if v in known and v.sort.kind == "data"]
            return Step(ready[0], supply=not (keep and tested))
        for node in waiting:
            if node.kind == "match" and node.args[0] in known:
                return Step(node, supply=False)
        sources = [v for v in self._clause.variables if v not in known and v not in self._producer]
        for variable in sources:
            for value in self._values(variable, known):
                return Choice(variable, value, tuple(variables(value)))
        defined = {v for v in sources if self._is_defined(v)}
        if keep and sources:
            return Choice(min(sources, key=lambda v: v in defined), None)
        calls = [node for node in waiting if node.kind == "call"]
        if calls or waiting:
            node = max(calls or waiting, key=lambda n: self._promise(n, known, defined))
            return Step(node, supply=False)
        variable = sources[0]
        default = {"int": lit(variable.sort.low or 0), "bool": FALSE}.get(variable.sort.kind)
        return Choice(variable, default) if default else None

    def _values(self, variable: Var, known: set[Var]) -> Iterable[Term]:
        """The values that an equation gives a variable, in terms of those `known`."""
        exact = variable in self._placed or variable.sort == BOOL
        for constraint in self._clause.constraints:
            if {v for v in variables(constraint) if v not in known} == {variable}:
                value = (solve if exact else solution)(constraint, variable)
                if value is not None and variable.sort.kind != "data":
                    yield value

    def _is_defined(self, variable: Var) -> bool:
        return any(solve(c, variable) is not None for c in self._clause.constraints)

    def _promise(self, node: Node, known: set[Var], defined: set[Var]) -> tuple[bool, bool, bool]:
        """How good a node is to search for next: connected, innermost, and binding much."""
        missing = [variable for variable in node.inputs if variable not in known]
        return (
            not known.isdisjoint(node.args),
            not any(variable in self._producer for variable in missing),
            defined.isdisjoint(missing),
        )


def _builds(node: Node) -> bool:
    return node.kind == "call" and any(output.sort.kind == "data" for output in node.outputs)
