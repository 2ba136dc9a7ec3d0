"""Proofs that a group of predicates is functional, or total, in given modes."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import combinations, islice

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.indexing import Demands, overlapping
from chcc.ir.linear import solve
from chcc.ir.module import Call, Clause, Match, Mode, Module
from chcc.ir.procedures import Code, Function
from chcc.ir.terms import (
    FALSE,
    App,
    Term,
    Var,
    and_,
    construct,
    eq,
    implies,
    is_a,
    le,
    lit,
    lt,
    not_,
    or_,
    select,
    substitute,
    variables,
    within,
)
from chcc.passes.kernel.body import Body
from chcc.passes.kernel.contracts.steps import Follow
from chcc.passes.kernel.progress import Arc, Edge, descends
from chcc.passes.kernel.smt import FUNCTION, Backend, Smt
from chcc.passes.kernel.steps import Rejected
from chcc.passes.kernel.theory import Theory

_MOST_PLACES = 16  # of its inputs, by which a clause is indexed


def check_functional(theory: Theory, modes: Mapping[str, Mode], smt: Smt) -> None:
    """Any two clauses agree on the results, given that the calls in their bodies do.

    That is an induction on the heights of the two derivations.
    """
    assumed = theory.copy()
    assumed.functional.update(modes)
    for name, mode in modes.items():
        if len(mode) == len(theory.predicates[name].sorts):
            continue
        for first, second in rivals(assumed, name, mode):
            assert first.head
            both, args = first.copy(), first.head.args
            twins = tuple(both.find(v) if i in mode else both.fresh(*v) for i, v in enumerate(args))
            if both.void or (binding := both.bind(second, twins)) is None:
                continue
            both.include(second, binding)
            differ = both.simplify(not_(and_(*map(eq, args, twins))))
            if both.void or differ == FALSE:
                continue
            if not smt.unsat([*both.formulas(), *congruences(both), differ]):
                raise Rejected(f"{name} may give two results for one input")


def rivals(theory: Theory, name: str, mode: Mode) -> Iterator[tuple[Body, Clause]]:
    """The pairs of a predicate's clauses that may apply to one input, each with itself too."""
    clauses = theory.program[name]
    bodies = [Body(theory, clause) for clause in clauses]
    return ((bodies[j], clauses[i]) for i, j in overlapping([_demands(b, mode) for b in bodies]))


def _demands(body: Body, mode: Mode) -> Demands:
    """The constructor or the value that a clause fixes at each path into its inputs."""
    assert body.head
    demands: dict[Hashable, Hashable] = {}
    places: list[tuple[tuple[Hashable, ...], Var]] = [((i,), body.head.args[i]) for i in mode]
    for path, variable in islice(places, _MOST_PLACES):
        if shape := body.shapes.get(body.find(variable)):
            demands[path] = shape.constructor
            places += (((*path, shape.constructor, i), v) for i, v in enumerate(shape.fields))
        elif value := body.values.get(body.find(variable)):
            demands[path] = value
    return demands


def congruences(body: Body) -> Iterator[Term]:
    """Functionality, for the calls whose inputs only arithmetic could show equal."""
    for (name, one), (other_name, other) in combinations(body.calls, 2):
        if name == other_name and (mode := body.theory.functional.get(name)) is not None:
            same = and_(*(eq(one[i], other[i]) for i in mode))
            yield implies(same, and_(*map(eq, one, other)))


def check_total(
    theory: Theory, modes: Mapping[str, Mode], smt: Smt, known_to_end: bool = False
) -> None:
    """For every input some clause applies, and its recursive calls are on smaller inputs."""
    edges: list[Edge] = []
    domains = {}
    for name, mode in modes.items():
        inputs = [Var(f"input{i}", theory.predicates[name].sorts[i]) for i in mode]
        guards = []
        for clause in theory.program[name]:
            run = _Run(theory, modes, smt, Body(theory, clause).clause(), inputs)
            guards.append(and_(*run.guards))
            edges += run.edges
        domains[name] = or_(*guards)
    if not known_to_end and not descends(edges):
        raise Rejected(f"{', '.join(modes)} may not terminate")
    for name, domain in domains.items():
        if not smt.unsat([not_(domain)]):
            raise Rejected(f"{name} may have no result for some input")


def procedures(theory: Theory, modes: Mapping[str, Mode]) -> Code:
    """The procedures of some predicates, whose other callees are total."""
    from chcc.passes.kernel.contracts.relations import code_of

    known = theory.total | dict(modes)
    if unsure := reachable(call_graph(theory.program), modes).keys() - known.keys():
        raise Rejected(f"{min(unsure)} is not known to be total")
    clauses = tuple(clause for name in known for clause in theory.program[name])
    module = Module(tuple(theory.datatypes.values()), tuple(theory.predicates.values()), clauses)
    return code_of(module, known, (Function(name, name) for name in modes))


def check_descent(
    theory: Theory, modes: Mapping[str, Mode], steps: Iterable[Follow], backend: Backend
) -> None:
    """The steps show that the predicates end, as procedures."""
    from chcc.passes.kernel.contracts.claims import Ends
    from chcc.passes.kernel.contracts.kernel import ContractKernel

    kernel = ContractKernel(procedures(theory, modes), backend)
    for step in steps:
        kernel.apply(step)
    if not all(kernel.claims.established(Ends(name)) for name in modes):
        raise Rejected(f"{', '.join(modes)} may not terminate")


class _Run:
    """Runs a clause on symbolic inputs. If its `guards` hold, it derives a result.

    Every match, call and constraint ends up in a guard or holds by construction, so the
    choice of a variable's value needs no trust. A call's result is an uninterpreted function.
    """

    def __init__(
        self, theory: Theory, group: Mapping[str, Mode], smt: Smt, clause: Clause, inputs: list[Var]
    ) -> None:
        assert clause.head
        self.guards: list[Term] = []
        self.edges: list[Edge] = []
        self._theory, self._group, self._smt, self._clause = theory, group, smt, clause
        self._name = clause.head.predicate
        self._inputs = [clause.head.args[i] for i in group[self._name]]
        self._value: dict[Var, Term] = dict(zip(self._inputs, inputs))
        self._shapes: dict[Var, Match] = {}
        self._finish()

    def _finish(self) -> None:
        matches, calls = list(self._clause.matches), list(self._clause.calls)
        constraints = list(self._clause.constraints)
        while waiting := len(matches) + len(constraints) + len(calls):
            matches = [match for match in matches if not self._match(match)]
            constraints = [formula for formula in constraints if not self._constrain(formula)]
            if len(matches) + len(constraints) + len(calls) < waiting:
                continue
            if ready := next((call for call in calls if self._can_call(call)), None):
                calls.remove(ready)
                self._call(ready)
            else:
                unset = [v for v in self._clause.variables if v not in self._value]
                built = {match.subject for match in matches}
                free = next((v for v in unset if v not in built), unset[0])
                self._value[free] = Var(f"any {free.name}", free.sort)

    def _set(self, variable: Var, value: Term) -> None:
        if variable in self._value:
            self.guards.append(eq(self._value[variable], value))
        else:
            self._value[variable] = value
            if not variable.sort.includes(value.sort):
                self.guards.append(within(value, variable.sort))

    def _match(self, match: Match) -> bool:
        if (subject := self._value.get(match.subject)) is not None:
            self.guards.append(is_a(match.constructor, subject))
            for position, field in enumerate(match.fields):
                self._set(field, select(match.constructor, position, subject, field.sort))
        elif all(field in self._value for field in match.fields):
            fields = (self._value[field] for field in match.fields)
            self._set(match.subject, construct(match.subject.sort, match.constructor, fields))
        else:
            return False
        self._shapes[match.subject] = match
        return True

    def _constrain(self, formula: Term) -> bool:
        unset = [variable for variable in variables(formula) if variable not in self._value]
        if len(unset) == 1 and (value := solve(formula, unset[0])) is not None:
            self._set(unset.pop(), substitute(value, self._value))
        if not unset:
            self.guards.append(substitute(formula, self._value))
        return not unset

    def _mode(self, call: Call) -> Mode:
        mode = self._group.get(call.predicate, self._theory.total.get(call.predicate))
        if mode is None:
            raise Rejected(f"{self._name} calls {call.predicate}, which is not known to be total")
        return mode

    def _can_call(self, call: Call) -> bool:
        return all(call.args[i] in self._value for i in self._mode(call))

    def _call(self, call: Call) -> None:
        mode = self._mode(call)
        if call.predicate in self._group:
            arcs = self._arcs([call.args[i] for i in mode])
            self.edges.append(Edge(self._name, call.predicate, frozenset(arcs)))
        inputs = tuple(self._value[call.args[i]] for i in mode)
        for position, arg in enumerate(call.args):
            if position not in mode:
                self._set(arg, App(f"{FUNCTION}{position}:{call.predicate}", inputs, arg.sort))

    def _arcs(self, args: list[Var]) -> Iterator[Arc]:
        """Data is measured by its constructors, an integer by its distance above -1."""
        for i, old in enumerate(self._inputs):
            for j, new in enumerate(args):
                if old == new:
                    yield i, j, False
                elif old.sort.kind == new.sort.kind == "data":
                    (before, parts), (after, new_parts) = self._size(old), self._size(new)
                    if new_parts <= parts and after <= before:
                        yield i, j, after < before or new_parts != parts
                elif old.sort.kind == new.sort.kind == "int":
                    was, now = self._value[old], self._value[new]
                    if self._smt.unsat([*self.guards, not_(and_(le(lit(0), was), lt(now, was)))]):
                        yield i, j, True

    def _size(self, variable: Var) -> tuple[int, Counter[Var]]:
        """The constructors seen so far in a value, and its parts of unknown size."""
        count, parts, pending = 0, Counter[Var](), [variable]
        while pending:
            if (part := pending.pop()) in self._shapes:
                count += 1
                pending += self._shapes[part].fields
            elif part.sort.kind == "data":
                parts[part] += 1
        return count, parts
