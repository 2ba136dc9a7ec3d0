"""Rebuilds a refutation from the ground atoms of a solver's proof.

A solver names neither the clause of a step nor the values of its local variables, and leaves
out the predicates that it inlined. One SMT query for each step finds them again.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chcc.ir.evaluate import Instance, Refutation, Value
from chcc.ir.module import Clause, Module
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import Term, Var, and_, eq, implies, or_, substitute, variables
from chcc.passes.kernel.smt import Smt, holds
from chcc.passes.outlines import Inference, OpenAtom, completed

_MAX_COPIES = 2000  # of clauses, in one query
_DEPTHS = (1, 2, 3, 5, 8, 16, 64)
_EFFORT = 20_000_000


class _Copy(NamedTuple):
    """A clause with variables of its own, and the ways to derive each of its calls."""

    clause: int
    chosen: Var
    variables: list[Var]
    below: "list[list[_Copy]]"


def rebuild(module: Module, proof: Sequence[Inference]) -> Refutation | None:
    """The refutation that a proof outlines. Its last step derives `false`."""
    args = (arg for step in proof if step.conclusion for arg in step.conclusion.args)
    if module.has_arrays or variables(*args):  # the steps have to agree on what they leave open
        return completed(module, proof)
    search = _Search(module)
    instances: list[Instance] = []
    supports: list[list[OpenAtom]] = []
    for number, (conclusion, premises, _) in enumerate(proof, 1):
        known = [atom for premise in premises for atom in supports[premise]]
        known = list({id(atom): atom for atom in known}.values())
        found = search.derive(conclusion, known) if conclusion or number == len(proof) else None
        instances += found or ()
        supports.append([conclusion] if conclusion and found else known)
    goal = module.clauses[instances[-1].clause].goal if instances else None
    return None if goal is None else Refutation(goal, tuple(instances))


class _Search:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._smt = Smt(module.datatypes, effort=_EFFORT)
        self._clauses: dict[str | None, list[tuple[int, Clause]]] = {}
        for number, clause in enumerate(module.clauses):
            head = clause.head.predicate if clause.head else None
            self._clauses.setdefault(head, []).append((number, clause))
        self._formulas: list[Term] = []
        self._copies: list[_Copy] = []
        self._cut_short = False

    def derive(self, atom: OpenAtom | None, known: list[OpenAtom]) -> list[Instance] | None:
        """Derive `atom`, or `false`, from the `known` atoms in as few levels as it takes."""
        predicate, args = atom or (None, ())
        for depth in _DEPTHS:
            self._formulas, self._copies, self._cut_short = [], [], False
            roots = self._expand([predicate], args, known, depth)
            if depth > 1 and len(self._copies) > _MAX_COPIES:
                break
            with self._smt.scope([*self._formulas, or_(*(root.chosen for root in roots))]):
                wanted = [v for copy in self._copies for v in (copy.chosen, *copy.variables)]
                self._smt.declare(wanted)
                answer = self._smt.check()
                if answer == "sat":
                    return list(self._instances(roots, self._smt.values(wanted)))
            if answer == "unknown" or not self._cut_short:
                break
        return None

    def _expand(
        self, path: list[str | None], args: Sequence[Term], known: list[OpenAtom], depth: int
    ) -> list[_Copy]:
        """Copy the clauses of the last predicate on `path`. No solver inlines one into itself."""
        copies = []
        for number, clause in self._clauses.get(path[-1], ()):
            tag = len(self._copies)
            own = {v: Var(f"{tag}:{v.name}", v.sort) for v in clause.variables}
            copy = _Copy(number, Var(str(tag), BOOL), list(own.values()), [])
            self._copies.append(copy)
            copies.append(copy)
            body = [substitute(f, own) for f in (*map(holds, clause.matches), *clause.constraints)]
            if clause.head:
                body += [eq(own[parameter], arg) for parameter, arg in zip(clause.head.args, args)]
            for call in clause.calls:
                actual = [own[arg] for arg in call.args]
                ways = [
                    and_(*map(eq, actual, a.args)) for a in known if a.predicate == call.predicate
                ]
                if len(path) >= depth or len(self._copies) > _MAX_COPIES:
                    self._cut_short = True
                elif call.predicate not in path[1:]:
                    below = self._expand([*path, call.predicate], actual, known, depth)
                    ways += [option.chosen for option in below]
                    copy.below.append(below)
                body.append(or_(*ways))
            self._formulas.append(implies(copy.chosen, and_(*body)))
        return copies

    def _instances(self, options: list[_Copy], values: dict[Var, Value]) -> Iterator[Instance]:
        copy = next((copy for copy in options if values[copy.chosen]), None)
        if copy:
            for alternatives in copy.below:
                yield from self._instances(alternatives, values)
            own = (self._in_bounds(values[variable], variable.sort) for variable in copy.variables)
            yield Instance(copy.clause, tuple(own))

    def _in_bounds(self, value: Value, sort: Sort) -> Value:
        """Solvers know no bounds inside a value that nothing inspects, where any number does."""
        if sort.kind == "int":
            value = value if sort.low is None else max(value, sort.low)
            return value if sort.high is None else min(value, sort.high)
        if sort.kind != "data":
            return value
        fields = self._module.datatype[sort].constructor(value[0]).fields
        return (value[0], *(self._in_bounds(v, field.sort) for v, field in zip(value[1:], fields)))
