"""Finds invariants of the form "for every index", with a solver that knows no quantifier.

    inv(store(A, I, 9), I + 1) :- inv(A, I).
    ==>  inv(K, select(store(A, I, 9), K), I + 1) :- inv(K, select(A, K), I), inv(I, select(A, I), I).

Each array that a predicate takes gives way to its cell at an arbitrary index, which is a new
parameter. A body may assume its calls at any indices, and takes those of the head and those that
it uses. A model `inv(K, V, I)` of these clauses gives `forall K. inv(K, select(A, K), I)`, which
the kernel checks like any other model.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import TypeAlias

from chcc.ir.arrays import READ, WRITE, read
from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Call, Clause, Interpretation, Module, Predicate
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import App, Term, Var, substitute, subterms
from chcc.passes.findings import HornAnswer, HornSolver

_MOST_INSTANCES = 12  # of one call

# An index that all arrays share: its sort, its level in nested arrays, and which cell it is for.
Index: TypeAlias = tuple[Sort, int, int]


def by_cells(solver: HornSolver, cells: int) -> HornSolver:
    """A solver that sees so many cells of each array. Two can say that an array is sorted."""

    def solve(module: Module, seconds: float, variant: int = 0) -> HornAnswer:
        view = _View(module, cells)
        answer = solver(view.module(), seconds, variant)
        if answer.status != "sat":
            return HornAnswer("unknown")
        return HornAnswer("sat", tuple(map(view.quantified, answer.model)))

    return solve


def _indices(sort: Sort) -> list[Sort]:
    return [sort.parts[0], *_indices(sort.parts[1])] if sort.parts else []


class _View:
    def __init__(self, module: Module, cells: int) -> None:
        self._module, self._cells = module, cells
        self._places: dict[str, list[Index]] = {}
        self._predicates: dict[str, Predicate] = {}
        for predicate in module.predicates:
            levels = (level for sort in predicate.sorts for level in enumerate(_indices(sort)))
            places = {(sort, n, cell): None for n, sort in levels for cell in range(cells)}
            self._places[predicate.name] = list(places)
            sorts = tuple(arg.sort for arg in self._general(predicate)[2])
            self._predicates[predicate.name] = Predicate(predicate.name, sorts)

    def module(self) -> Module:
        clauses = tuple(map(self._clause, self._module.clauses))
        return replace(self._module, predicates=tuple(self._predicates.values()), clauses=clauses)

    def quantified(self, entry: Interpretation) -> Interpretation:
        parameters, at, args = self._general(self._module.predicate[entry.predicate])
        formula = substitute(entry.formula, dict(zip(entry.parameters, args)))
        if at and isinstance(formula, App):
            formula = App("forall", (*at.values(), formula), BOOL)
        return Interpretation(entry.predicate, parameters, formula)

    def _general(
        self, predicate: Predicate
    ) -> tuple[tuple[Var, ...], dict[Index, Var], list[Term]]:
        """Variables for its parameters and its indices, and its new arguments in terms of those."""
        parameters = tuple(Var(f"a{n}", sort) for n, sort in enumerate(predicate.sorts))
        at = {place: Var(f"k{n}", place[0]) for n, place in enumerate(self._places[predicate.name])}
        return parameters, at, self._arguments(Call(predicate.name, parameters), at)

    def _arguments(self, call: Call, at: Mapping[Index, Term]) -> list[Term]:
        args = [at[place] for place in self._places[call.predicate]]
        for arg in call.args:
            for cell in range(self._cells if arg.sort.parts else 1):
                args.append(arg)
                for level, sort in enumerate(_indices(arg.sort)):
                    args[-1] = read(args[-1], at[sort, level, cell])
        return args

    def _clause(self, clause: Clause) -> Clause:
        body = BlockBuilder(clause.variables)
        body.matches, body.constraints = list(clause.matches), list(clause.constraints)
        places = self._places[clause.head.predicate] if clause.head else []
        own = {place: body.variable("K", place[0]) for place in places}
        used = [
            term.args[1]
            for term in subterms(*clause.constraints)
            if isinstance(term, App) and term.op in (READ, WRITE)
        ]
        for call in clause.calls:
            for at in islice(self._instances(call, own, used, body), _MOST_INSTANCES):
                body.call(self._predicates[call.predicate], self._arguments(call, at))
        if clause.head is None:
            return body.goal(clause.goal or "")
        return body.rule(self._predicates[clause.head.predicate], self._arguments(clause.head, own))

    def _instances(
        self, call: Call, own: Mapping[Index, Term], used: Sequence[Term], body: BlockBuilder
    ) -> Iterator[dict[Index, Term]]:
        """The head's own indices come first."""
        places, columns = self._places[call.predicate], []
        for place in places:
            terms = (own.get(place), *own.values(), *used)
            fitting = {term: None for term in terms if term and _widened(term.sort) == place[0]}
            columns.append(list(fitting) or [body.variable("K", place[0])])
        for row in product(*columns):
            yield dict(zip(places, row))


def _widened(sort: Sort) -> Sort:
    return INT if sort.kind == "int" else sort
