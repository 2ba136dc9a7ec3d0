"""Runs procedures on values, to confirm a loop: a call that, before it returns, is made again."""

from collections.abc import Mapping
from itertools import product

from chcc.ir.evaluate import Undefined, Value, evaluate, has_sort
from chcc.ir.module import Module
from chcc.ir.procedures import Assume, Block, Check, Code, Invoke, Let, Procedure, operands
from chcc.ir.records import record
from chcc.ir.terms import CONSTRUCT, SELECT, TEST, App, Lit, Term, Var, variables

_FUEL = 20_000  # instructions
_DEEPEST = 100  # calls
_LARGEST_NUMBER = 1 << 1000


@record
class Run:
    """A call of a procedure, on values."""

    procedure: str
    args: tuple[Value, ...]


class _Repeated(Exception):
    pass


class Machine:
    """It gives up on an unknown function, a quantifier, or a choice among infinitely many."""

    def __init__(self, code: Code) -> None:
        self._procedures = {procedure.name: procedure for procedure in code.procedures}
        self._types = Module(code.datatypes)
        self._choices: dict[str, list[Var]] = {}
        self._stack: list[Run] = []
        self._fuel = 0

    def loop(self, run: Run, fuel: int = _FUEL) -> list[Run]:
        """If a run is found to loop, the calls under way: the last is one of those before it."""
        procedure = self._procedures.get(run.procedure)
        if procedure is None or len(run.args) != len(procedure.parameters):
            return []
        if not all(
            has_sort(self._types, a, p.sort) for a, p in zip(run.args, procedure.parameters)
        ):
            return []
        self._stack, self._fuel = [], fuel
        try:
            given = dict(zip(procedure.parameters, run.args))
            if self._block(procedure, procedure.context, given):
                self._call(run)
        except _Repeated:
            return self._stack
        except (Undefined, RecursionError):
            pass
        return []

    def results(self, run: Run, fuel: int = _FUEL) -> list[tuple[Value, ...]]:
        """What a call returns, as far as that can be told."""
        self._stack, self._fuel = [], fuel
        try:
            return self._call(run)
        except (_Repeated, Undefined, RecursionError):
            return []

    def _call(self, run: Run) -> list[tuple[Value, ...]]:
        """All results. A failed check or assumption ends a run with none."""
        procedure, repeated = self._procedures[run.procedure], run in self._stack
        self._stack.append(run)
        if repeated:
            raise _Repeated
        if procedure.values is None or procedure.bound or len(self._stack) > _DEEPEST:
            raise Undefined(procedure.name)
        results = []
        choices = self._finite_choices(procedure)
        for chosen in product(*(range(v.sort.low or 0, (v.sort.high or 0) + 1) for v in choices)):
            given = dict(zip((*procedure.parameters, *choices), (*run.args, *chosen)))
            for values in self._block(procedure, procedure.instructions, given):
                results.append(tuple(self._value(r, procedure, values) for r in procedure.results))
        self._stack.pop()
        return results

    def _block(
        self, procedure: Procedure, block: Block, given: dict[Var, Value]
    ) -> list[dict[Var, Value]]:
        runs = [given]
        for each in block:
            if isinstance(each, Let) or each.role == "probe":
                continue
            self._fuel -= len(runs)
            if self._fuel < 0:
                raise Undefined("fuel")
            runs = [after for values in runs for after in self._step(each, procedure, values)]
        return runs

    def _step(
        self, each: Invoke | Check | Assume, procedure: Procedure, values: dict[Var, Value]
    ) -> list[dict[Var, Value]]:
        if not self._value(each.guard, procedure, values):
            return [values]
        if isinstance(each, Invoke):
            args = tuple([self._value(arg, procedure, values) for arg in each.args])
            results = self._call(Run(each.procedure, args))
            return [values | dict(zip(each.results, result)) for result in results]
        match each.condition:
            case App("=", (Var() as output, value)) if procedure.relation and output in (
                procedure.values or ()
            ):
                return [values | {output: self._value(value, procedure, values)}]
        return [values] if self._value(each.condition, procedure, values) else []

    def _value(self, term: Term, procedure: Procedure, values: dict[Var, Value]) -> Value:
        if isinstance(term, Lit):
            return term.value
        if isinstance(term, Var):
            if term not in values:
                if not isinstance(definition := procedure.definitions.get(term), Let):
                    raise Undefined(term.name)
                values[term] = self._value(definition.term, procedure, values)
            return values[term]
        args = (self._value(arg, procedure, values) for arg in term.args)
        if term.op == "ite":
            return self._value(term.args[1 if next(args) else 2], procedure, values)
        if term.op in ("and", "or"):
            return all(args) if term.op == "and" else any(args)
        if term.op.startswith(CONSTRUCT):
            return (term.op[len(CONSTRUCT) :], *args)
        if term.op.startswith(TEST):
            return next(args)[0] == term.op[len(TEST) :]
        if term.op.startswith(SELECT):
            _, position, name = term.op.split(":", 2)
            if (subject := next(args))[0] != name:
                raise Undefined(term.op)
            return subject[int(position) + 1]
        holes: Mapping[Var, Value] = {Var(str(n), term.sort): arg for n, arg in enumerate(args)}
        value = evaluate(App(term.op, tuple(holes), term.sort), holes)
        if isinstance(value, int) and abs(value) > _LARGEST_NUMBER:
            raise Undefined(term.op)
        return value

    def _finite_choices(self, procedure: Procedure) -> list[Var]:
        """Of a relation: which clause to try."""
        if procedure.name not in self._choices:
            guards = (operands(each)[0] for each in procedure.body if not isinstance(each, Let))
            read = variables(*guards) if procedure.relation else {}
            self._choices[procedure.name] = [v for v in read if v.sort.kind == "int"]
        return self._choices[procedure.name]
