"""Refutation by bounded execution: one formula says that a body holds of some input up to a depth.

What does not depend on the input is computed outright, and the formula has no datatype. So the
solver learns from its conflicts, as a puzzle needs: a colouring of a graph, or a tour.
"""

from collections import Counter
from typing import NamedTuple

from chcc.ir.callgraph import reachable
from chcc.ir.datatypes import field_graph, field_sorts
from chcc.ir.evaluate import Value, evaluate
from chcc.ir.module import Module
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import CORE_OPS, FALSE, TRUE, App, Term, Var, and_, not_, subterms
from chcc.passes.kernel.smt import Answer, Smt
from chcc.passes.refute.circuit import Circuit, Symbolic, TooLarge, Union, Variant
from chcc.passes.refute.execution import Execution
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.runner import Row
from chcc.passes.sampling.samples import Sampler

_FIRST_DEPTH, _DEEPEST = 2, 150
_TREE_DISCOUNT = 6  # of the effort: narrowing does better on trees, whose size soon explodes here
_SOLVER_STEPS = 20  # of Z3's, for one unit of effort


class _Inputs:
    """Makes the most general values of one depth. Constructors share their fields."""

    def __init__(self, sampler: Sampler, circuit: Circuit, depth: int) -> None:
        self.made: list[Symbolic] = []
        self.branches = False  # whether some value is a tree, which one more level would double
        self._datatypes = sampler.module.datatype
        self._circuit = circuit
        self._depth = depth
        graph = field_graph(sampler.module.datatypes)
        self._below = {sort: reachable(graph, [sort]) for sort in graph}

    def make(self, sort: Sort) -> Symbolic | None:
        if (value := self._value(sort, self._depth)) is not None:
            self.made.append(value)
        return value

    def _value(self, sort: Sort, depth: int) -> Symbolic | None:
        circuit = self._circuit
        if sort.kind != "data":
            return circuit.input(sort)
        shared: dict[tuple[Sort, int], Symbolic | None] = {}
        rows: dict[str, tuple[Symbolic, ...]] = {}
        for name, fields in self._datatypes[sort].constructors:
            seen, row = Counter[Sort](), list[Symbolic]()
            for field in fields:
                seen[field.sort] += 1
                if (key := (field.sort, seen[field.sort])) not in shared:
                    shared[key] = self._field(sort, field.sort, depth)
                if (part := shared[key]) is not None:
                    row.append(part)
            if len(row) == len(fields):
                rows[name] = tuple(row)
        self.branches |= sum(sort in self._below.get(inner, ()) for inner, _ in shared) > 1
        cases: dict[str, Variant] = {}
        rest: Term = TRUE
        for number, name in enumerate(sorted(rows), 1):
            taken = circuit.input(BOOL) if number < len(rows) else TRUE
            cases[name] = and_(rest, taken), rows[name]
            rest = and_(rest, not_(taken))
        return circuit.union(cases) if cases else None

    def _field(self, owner: Sort, sort: Sort, depth: int) -> Symbolic | None:
        """The elements of a long list are short, unless they are numbers in unary."""
        if owner in self._below.get(sort, ()):
            return self._value(sort, depth - 1) if depth else None
        is_unary = sort.kind == "data" and field_sorts(self._datatypes[sort]) == [sort]
        return self._value(sort, self._depth if is_unary else self._depth.bit_length())


class _Problem(NamedTuple):
    """The question at one depth."""

    circuit: Circuit
    inputs: _Inputs
    holds: Term


class BoundedSearch:
    """Looks for values of the free variables of `goal`, at ever greater depths."""

    def __init__(self, sampler: Sampler, goal: SlotBody) -> None:
        self._sampler = sampler
        self._goal = goal
        self._depth = _FIRST_DEPTH if _is_plain(sampler.module) else _DEEPEST + 1
        self._branches = False
        self._saved = 0  # effort that was too little to start on a depth
        self._needed = 0  # the least effort worth starting with
        self._problem: _Problem | None = None  # one that the solver has yet to answer

    def search(self, effort: int) -> Row | None:
        """Go on for about `effort` units."""
        effort //= _TREE_DISCOUNT if self._branches else 1
        self._saved += effort
        while self._depth <= _DEEPEST and self._saved > self._needed:
            if not (problem := self._problem or self._execute()):
                return None
            circuit, inputs, holds = self._problem = problem
            self._branches = inputs.branches
            smt = Smt((), effort=_SOLVER_STEPS * max(effort, self._needed))
            if (answer := "unsat" if holds == FALSE else _solve(smt, circuit, holds)) == "unknown":
                self._saved = 0
                return None
            self._problem = None
            self._depth += 1 if inputs.branches else self._depth // 2
            if answer == "sat":
                model = smt.values(circuit.inputs)
                return tuple(_read(value, model) for value in inputs.made)
        return None

    def _execute(self) -> _Problem | None:
        """An execution cannot be resumed, so it may run into debt rather than be lost."""
        circuit = Circuit(budget := 2 * self._saved)
        try:
            inputs = _Inputs(self._sampler, circuit, self._depth)
            holds = Execution(self._sampler, circuit, self._depth).query(self._goal, inputs.make)
        except TooLarge:
            return None
        finally:
            self._needed = budget - circuit.budget
            self._saved -= self._needed
        return _Problem(circuit, inputs, holds)


def _is_plain(module: Module) -> bool:
    """Whether it calls no unknown function, and needs no theory but integers and datatypes."""
    terms = list(subterms(*(term for clause in module.clauses for term in clause.constraints)))
    sorts = {variable.sort for clause in module.clauses for variable in clause.variables}
    sorts.update(*map(field_sorts, module.datatypes))
    return (
        not module.unknowns
        and all(sort.kind in ("bool", "int", "data") for sort in sorts)
        and all(term.op in CORE_OPS for term in terms if isinstance(term, App))
    )


def _solve(smt: Smt, circuit: Circuit, holds: Term) -> Answer:
    smt.declare(circuit.inputs)
    for term, name in circuit.names.items():
        smt.abbreviate(name, term)
    smt.add([holds])
    return smt.check_circuit()


def _read(value: Symbolic, model: dict[Var, Value]) -> Value:
    if not isinstance(value, Union):
        return evaluate(value, model)
    name, fields = next((n, fs) for n, (guard, fs) in value.cases.items() if evaluate(guard, model))
    return (name, *(_read(field, model) for field in fields))
