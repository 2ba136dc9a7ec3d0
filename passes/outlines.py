"""Completes the outline of a refutation, which names some of its atoms and some of their values.

A solver's proof is such an outline, and so is a refutation of clauses whose calls were inlined.
One SMT query finds the steps in between, and all the values that are missing.
"""

import time
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from chcc.ir.evaluate import Instance, Refutation, Value
from chcc.ir.module import Clause, Module
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import (
    FALSE,
    TRUE,
    Term,
    Var,
    and_,
    conjuncts,
    construct,
    eq,
    implies,
    lit,
    or_,
    substitute,
    variables,
)
from chcc.passes.kernel.retype import Retyping
from chcc.passes.kernel.smt import Smt, SmtError, holds
from chcc.passes.kernel.steps import Retype
from chcc.passes.sampling.numbers import in_bounds


class _Budget(NamedTuple):
    cases: int  # copies of clauses, in the query
    effort: int


_QUICK, _THOROUGH = _Budget(40, 500_000), _Budget(20_000, 20_000_000)
_DEEPEST = 1000  # levels of calls


class OpenAtom(NamedTuple):
    """A predicate applied to terms. A variable in them stands for any value."""

    predicate: str
    args: tuple[Term, ...]


class Inference(NamedTuple):
    """A step of an outline. Its premises are the positions of earlier steps."""

    conclusion: OpenAtom | None  # `None` for `false`, and for what is not an atom of the module
    premises: tuple[int, ...]
    clauses: frozenset[int] = frozenset()  # those that it takes in, as far as that is known


def completed(module: Module, outline: Sequence[Inference]) -> Refutation | None:
    """The refutation that an outline describes. Its last step derives `false`."""
    named = frozenset(step.conclusion.predicate for step in outline if step.conclusion)
    # It may leave out no step. Or a predicate may have been inlined, perhaps in some places only.
    # Or its values may be wrong.
    ways = [(True, frozenset(module.predicate)), (True, named), (True, frozenset())]
    for pinned, given in dict.fromkeys([*ways, (not named, named)]):
        with suppress(SmtError, RecursionError):
            if refutation := _Query(module, given, _THOROUGH).solve(outline, pinned):
                return refutation
    return None


def shallow_refutation(module: Module) -> Refutation | None:
    """One in which no predicate rests on itself, if a short search finds it."""
    with suppress(SmtError, RecursionError):
        return _Query(module, frozenset(), _QUICK).solve([Inference(None, ())], pinned=False)
    return None


def deep_refutation(module: Module, deadline: float) -> Refutation | None:
    """For clauses that a solver calls unsatisfiable, with no proof that is of use."""
    depth = 2
    with suppress(SmtError, RecursionError):
        while depth <= _DEEPEST and time.monotonic() < deadline:
            query = _Query(module, frozenset(), _THOROUGH, depth)
            if refutation := query.solve([Inference(None, ())], pinned=False):
                return refutation
            depth += depth // 2
    return None


def outline_before(
    module: Module,
    retyped: Retype,
    reduced: Module,
    refutation: Refutation,
    made_of: Callable[[Clause], frozenset[int]],
) -> list[Inference]:
    """What a refutation of `reduced` says of `module`, before it was retyped and inlined."""
    retyping, holes = Retyping(module, retyped.sorts, retyped.unions), count()

    def pattern(sort: Sort, row: Iterator[Value]) -> Term:
        if sort in retyped.sorts and len(cases := module.datatype[sort].constructors) == 1:
            return construct(sort, cases[0].name, [pattern(f.sort, row) for f in cases[0].fields])
        values = [next(row) for _ in retyping.sorts(sort)]
        return lit(*values) if sort.kind in ("int", "bool") else Var(f"?{next(holes)}", sort)

    outline: list[Inference] = []
    position: dict[tuple[str, tuple[Value, ...]], int] = {}
    for number, values in refutation.instances:
        clause, atom = reduced.clauses[number], None
        value = dict(zip(clause.variables, values))
        called = ((c.predicate, tuple(value[arg] for arg in c.args)) for c in clause.calls)
        premises = tuple(position[fact] for fact in called if fact in position)
        if clause.head:
            name, row = clause.head.predicate, tuple(value[arg] for arg in clause.head.args)
            position[name, row] = len(outline)
            if predicate := module.predicate.get(name):
                rest = iter(row)
                atom = OpenAtom(name, tuple([pattern(sort, rest) for sort in predicate.sorts]))
        outline.append(Inference(atom, premises, made_of(clause)))
    return outline


@dataclass(eq=False)
class _Node:
    """An atom that is derived, by one of its `cases`, if it is `used`."""

    predicate: str | None
    args: Sequence[Var]
    used: Term
    cases: "list[_Case]" = field(default_factory=list)


class _Case(NamedTuple):
    clause: int
    chosen: Term
    variables: list[Var]
    sources: list[dict[Term, _Node]]  # for each call: its possible premises, by a flag for each


class _Step(NamedTuple):
    """What the nodes under one step of the outline have in common."""

    known: list[_Node]
    clauses: Container[int]
    shared: dict[tuple[str, _Node | None, int, int], _Node]


class _Query:
    """Calls of the `given` predicates can only be premises of the outline.

    Where there is no choice there is no flag, so that the solver can substitute equalities away.
    """

    def __init__(
        self, module: Module, given: frozenset[str], budget: _Budget, depth: int | None = None
    ) -> None:
        self._module, self._given, self._budget = module, given, budget
        self._depth = depth  # of the calls below a step, if a predicate may rest on itself
        self._clauses: dict[str | None, list[int]] = {}
        for number, clause in enumerate(module.clauses):
            head = clause.head.predicate if clause.head else None
            self._clauses.setdefault(head, []).append(number)
        self._formulas: list[Term] = []
        self._names = count()
        self._cases: list[_Case] = []

    def solve(self, outline: Sequence[Inference], pinned: bool) -> Refutation | None:
        supports: list[list[_Node]] = []
        for number, (atom, premises, clauses) in enumerate(outline, 1):
            known = list({node: None for premise in premises for node in supports[premise]})
            if atom or number == len(outline):
                root = self._node(atom.predicate if atom else None, TRUE)
                self._expand(root, _Step(known, clauses, {}), (), (None, 0))
                self._formulas += map(eq, root.args, atom.args) if atom and pinned else ()
                known = [root]
            supports.append(known)
        if len(self._cases) > self._budget.cases or FALSE in self._formulas:
            return None
        smt = Smt(self._module.datatypes, effort=self._budget.effort)
        smt.add(self._formulas)
        smt.declare(variable for case in self._cases for variable in case.variables)
        return self._derivation(smt, root) if smt.check_once() == "sat" else None

    def _fresh(self, sort: Sort) -> Var:
        return Var(str(next(self._names)), sort)

    def _node(self, predicate: str | None, used: Term) -> _Node:
        sorts = self._module.predicate[predicate].sorts if predicate else ()
        return _Node(predicate, list(map(self._fresh, sorts)), used)

    def _expand(
        self, node: _Node, step: _Step, path: tuple[str, ...], chain: tuple[_Node | None, int]
    ) -> None:
        """Copy the node's clauses. `path` has the predicates between the step and it.

        A `chain` of first calls meets a predicate once, or once on each level, so one node can serve
        all the branches that lead there. Each later call starts a chain of its own.
        """
        numbers = self._clauses.get(node.predicate, [])
        numbers = [number for number in numbers if number in step.clauses] or numbers
        lacking = self._given - {premise.predicate for premise in step.known}
        calls = ((n, self._module.clauses[n].calls) for n in numbers)
        numbers = [n for n, each in calls if lacking.isdisjoint(call.predicate for call in each)]
        for number in numbers if len(self._cases) <= self._budget.cases else ():
            clause = self._module.clauses[number]
            own = dict(zip(clause.head.args, node.args)) if clause.head else {}
            own |= {v: self._fresh(v.sort) for v in clause.variables if v not in own}
            body = [substitute(f, own) for f in (*map(holds, clause.matches), *clause.constraints)]
            chosen = node.used if len(numbers) == 1 else self._fresh(BOOL)
            case = _Case(number, chosen, [own[v] for v in clause.variables], [])
            for position, call in enumerate(clause.calls):
                name, args = call.predicate, [own[arg] for arg in call.args]
                options = [premise for premise in step.known if premise.predicate == name]
                level = len(path) if self._depth else 0
                is_near = level < self._depth if self._depth else name not in path
                if is_near and name not in self._given:
                    below = (node, position) if position else chain
                    if (key := (name, *below, level)) not in step.shared:
                        is_sure = chosen == TRUE and not options
                        new = (
                            _Node(name, args, TRUE)
                            if is_sure
                            else self._node(name, self._fresh(BOOL))
                        )
                        step.shared[key] = new
                        self._expand(new, step, (*path, name), below)
                    options.append(step.shared[key])
                flags = [chosen] if len(options) == 1 else [self._fresh(BOOL) for _ in options]
                case.sources.append(dict(zip(flags, options)))
                body.append(or_(*flags))
                for flag, option in zip(flags, options):
                    passed = and_(option.used, *map(eq, args, option.args))
                    self._formulas.append(implies(flag, passed))
            node.cases.append(case)
            self._cases.append(case)
            self._formulas += conjuncts(implies(chosen, and_(*body)))
        self._formulas.append(implies(node.used, or_(*(case.chosen for case in node.cases))))

    def _derivation(self, smt: Smt, root: _Node) -> Refutation:
        flags = (f for case in self._cases for each in ([case.chosen], *case.sources) for f in each)
        truth = {TRUE, *(v for v, true in smt.values([*variables(*flags)]).items() if true)}
        taken: dict[_Node, _Case] = {}
        ordered: dict[_Node, _Case] = {}
        pending = [root]
        while pending:
            if (node := pending[-1]) in taken:
                ordered.setdefault(pending.pop(), taken[node])
            else:
                taken[node] = next(case for case in node.cases if case.chosen in truth)
                pending += (next(s[f] for f in s if f in truth) for s in taken[node].sources)
        values = smt.values([v for case in ordered.values() for v in case.variables])
        instances = []
        for number, _, own, _ in ordered.values():
            row = in_bounds(self._module, [v.sort for v in own], tuple(values[v] for v in own))
            instances.append(Instance(number, row))
        return Refutation(self._module.clauses[instances[-1].clause].goal or "", tuple(instances))
