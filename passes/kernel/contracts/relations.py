"""Reads clauses as procedures, so that one checker proves the termination of both.

A predicate runs in its mode. It tries each clause, makes each test as soon as its variables are
known, and makes each call, in the order of the clause, as soon as its inputs are.
"""

from collections.abc import Iterable, Mapping

from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.linear import solve
from chcc.ir.module import Call, Clause, Match, Mode, Module
from chcc.ir.procedures import Assume, Code, Function, Instruction, Invoke, Let, Procedure, argument
from chcc.ir.sorts import BOOL, int_sort
from chcc.ir.terms import (
    TRUE,
    Term,
    Var,
    and_,
    construct,
    eq,
    is_a,
    lit,
    select,
    substitute,
    variables,
    within,
)


def code_of(
    module: Module,
    modes: Mapping[str, Mode],
    functions: Iterable[Function],
    searching: bool = False,
) -> Code:
    """The procedures of some predicates, and of all that they call.

    A variable that nothing determines has any one value. If `searching`, values are tried in turn.
    """
    functions = tuple(functions)
    names = reachable(call_graph(module.clauses_of), (each.procedure for each in functions))
    return Code(
        module.datatypes, tuple(_procedure(module, modes, n, searching) for n in names), functions
    )


def _procedure(module: Module, modes: Mapping[str, Mode], name: str, searching: bool) -> Procedure:
    predicate, mode, clauses = module.predicate[name], modes[name], module.clauses_of[name]
    formals = [argument(n, sort) for n, sort in enumerate(predicate.sorts)]
    parameters = tuple(each for n, each in enumerate(formals) if n in mode)
    results = tuple(each for n, each in enumerate(formals) if n not in mode)
    if predicate.unknown:
        return Procedure(name, parameters, results)
    chosen = Var("clause", int_sort(0, max(len(clauses) - 1, 0)))
    values = tuple(Var(f"value of {each.name}", each.sort) for each in results)
    body: list[Instruction] = [] if clauses else [Assume(TRUE, lit(False))]
    for number, clause in enumerate(clauses):
        run = _Run(modes, clause, number, eq(chosen, lit(number)), parameters)
        body += run.finish(values, searching)
    return Procedure(name, parameters, results, tuple(body), values, relation=True)


class _Run:
    """Every match, call and constraint becomes an instruction, or holds by construction."""

    def __init__(
        self,
        modes: Mapping[str, Mode],
        clause: Clause,
        number: int,
        guard: Term,
        given: tuple[Var, ...],
    ) -> None:
        assert clause.head
        self._modes, self._clause, self._guard = modes, clause, guard
        self._head, self._prefix = clause.head, f"{number}."
        self._instructions: list[Instruction] = []
        self._value: dict[Var, Term] = dict(zip(self._inputs(clause.head), given))

    def finish(self, values: tuple[Var, ...], searching: bool) -> list[Instruction]:
        matches, calls = list(self._clause.matches), list(self._clause.calls)
        constraints = list(self._clause.constraints)
        while waiting := len(matches) + len(constraints) + len(calls):
            matches = [match for match in matches if not self._match(match)]
            constraints = [formula for formula in constraints if not self._constrain(formula)]
            if len(matches) + len(constraints) + len(calls) < waiting:
                continue
            known = (c for c in calls if all(arg in self._value for arg in self._inputs(c)))
            if ready := next(known, None):
                calls.remove(ready)
                self._call(ready)
                continue
            unset = [v for v in self._clause.variables if v not in self._value]
            built = {match.subject for match in matches}
            free = next((v for v in unset if v not in built), unset[0])
            infinite = free.sort.kind == "data" or (free.sort.kind == "int" and bool(calls))
            self._choose(free, endless=searching and infinite)
        outputs = [arg for arg in self._head.args if arg not in self._inputs(self._head)]
        for output, value in zip(outputs, values):
            if output not in self._value:
                self._choose(output, endless=searching and output.sort.kind == "data")
            self._assume(eq(value, self._value[output]))
        return self._instructions

    def _inputs(self, call: Call) -> list[Var]:
        return [call.args[n] for n in self._modes[call.predicate]]

    def _choose(self, variable: Var, endless: bool) -> None:
        """A search among infinitely many values may not end: say so by a call that cannot descend."""
        self._value[variable] = Var(self._prefix + variable.name, variable.sort)
        if endless:
            mode, name = self._modes[self._head.predicate], f"{self._prefix}{variable.name} again"
            again = [Var(f"{name}{n}", arg.sort) for n, arg in enumerate(self._head.args)]
            inputs = tuple(each for n, each in enumerate(again) if n in mode)
            outputs = tuple(each for n, each in enumerate(again) if n not in mode)
            guard = and_(self._guard, Var(name, BOOL))
            self._instructions.append(Invoke(guard, self._head.predicate, inputs, outputs))

    def _assume(self, formula: Term) -> None:
        if formula != TRUE:
            self._instructions.append(Assume(self._guard, formula))

    def _set(self, variable: Var, value: Term) -> None:
        if variable in self._value:
            self._assume(eq(self._value[variable], value))
            return
        named = self._value[variable] = Var(self._prefix + variable.name, value.sort)
        self._instructions.append(Let(named, value))
        if not variable.sort.includes(value.sort):
            self._assume(within(named, variable.sort))

    def _match(self, match: Match) -> bool:
        if (subject := self._value.get(match.subject)) is not None:
            self._assume(is_a(match.constructor, subject))
            for position, field in enumerate(match.fields):
                self._set(field, select(match.constructor, position, subject, field.sort))
        elif all(field in self._value for field in match.fields):
            fields = (self._value[field] for field in match.fields)
            self._set(match.subject, construct(match.subject.sort, match.constructor, fields))
        else:
            return False
        return True

    def _constrain(self, formula: Term) -> bool:
        unset = [variable for variable in variables(formula) if variable not in self._value]
        if len(unset) == 1 and (value := solve(formula, unset[0])) is not None:
            self._set(unset.pop(), substitute(value, self._value))
        if not unset:
            self._assume(substitute(formula, self._value))
        return not unset

    def _call(self, call: Call) -> None:
        mode, name = self._modes[call.predicate], f"{self._prefix}call{len(self._instructions)}"
        outputs = [arg for n, arg in enumerate(call.args) if n not in mode]
        results = tuple(Var(f"{name} {n}", arg.sort) for n, arg in enumerate(outputs))
        args = tuple(self._value[arg] for arg in self._inputs(call))
        self._instructions.append(Invoke(self._guard, call.predicate, args, results))
        for output, result in zip(outputs, results):
            self._set(output, result)
