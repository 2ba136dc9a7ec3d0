"""Runs predicates on ground inputs, by compiling each to a memoised Python function."""

import weakref
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from chcc.ir.evaluate import Instance, Table, Value
from chcc.ir.module import Mode, Module
from chcc.ir.sorts import Sort
from chcc.passes.sampling.bodies import Rules, SlotBody
from chcc.passes.sampling.codegen import (
    OutOfFuel,
    Printer,
    TooDeep,
    code_of,
    give_up,
    runtime,
    tuple_of,
)
from chcc.passes.sampling.functions import random_function
from chcc.passes.sampling.modes import modes_of
from chcc.passes.sampling.schedule import Scheduler
from chcc.passes.sampling.values import Values
from chcc.passes.sampling.witnesses import firing_source, witness

Row: TypeAlias = tuple[Value, ...]

FUEL = 3000  # calls in one run
DEPTH = 320  # a multiple of 8: values are weighed at the top, and on every eighth level
MAX_ANSWERS = 32  # kept for one call
_CHOICES = 3  # values tried for a free variable
_STEPS_REMEMBERED = 500_000

_FUNCTION = """\
def {name}({parameters}depth):
 global fuel
 fuel -= 1
 if fuel < 0: raise OutOfFuel
 key = {key}
 found = {name}_memo.get(key)
 if found is not None: return found
 if {calls} and not depth & 7:
  if not depth: raise TooDeep({name}, ({parameters}))
  fuel -= weigh(key)
 depth -= 1
 found = []
 try:
  if {reachable}:
{clauses}
 except TooDeep:
  if not found: raise
 if {calls} and depth & 7 == 7: fuel -= weigh(found)
 elif {doubles}: weigh(found)
 if len(found) > 1: found = list(dict.fromkeys(found))[:{limit}]
 {name}_memo[key] = found
 return found
"""


class Runner:
    """Runs predicates as Python. Each answer is a true atom; free variables can hide some.

    After each run, `exhausted` says whether it was abandoned; `steps` counts all calls so far.
    With `record`, `derivations` maps each atom found to the first instance that derived it.
    An unknown function follows its table, or with none is drawn at random by the `seed`.
    """

    def __init__(
        self,
        module: Module,
        modes: Mapping[str, Mode] | None = None,
        fuel: int = FUEL,
        record: bool = False,
        tables: Sequence[Table] = (),
        seed: int = 0,
    ) -> None:
        self.rules = Rules(module)
        self.modes = modes_of(self.rules, modes or {})
        self.scheduler = Scheduler(self.rules, self.modes)
        self.fuel = fuel
        self.exhausted = False
        self.steps = 0
        self.derivations: dict[tuple[str, Row], Instance] = {}
        self.tables = tables
        self.seed = seed
        self._record = record
        self._values = Values(module)
        self._globals: dict[str, Any] = runtime()
        self._globals["record"] = partial(_remember, self.derivations)
        # Functions and their globals form a cycle, which would keep the memos until a collection.
        weakref.finalize(self, self._globals.clear).atexit = False
        self._names: dict[tuple[str, Mode] | Sort, str] = {}
        self._memos: list[dict[Any, list[Row]]] = []
        self._forget_at = _STEPS_REMEMBERED

    def extend(self, module: Module, modes: Mapping[str, Mode] | None = None) -> None:
        """Move to a module with more predicates. The old ones must mean what they did."""
        self.rules.extend(module)
        self._values.extend(module)
        self.modes.update(modes_of(self.rules, {**(modes or {}), **self.modes}))

    def run(self, predicate: str, inputs: Row) -> Row | None:
        """The outputs of the first answer, or `None` if there is none or the fuel ran out."""
        found = self.answers(predicate, inputs, 1)
        return found[0] if found else None

    def answers(self, predicate: str, inputs: Row, limit: int = MAX_ANSWERS) -> list[Row]:
        """The outputs of up to `limit` distinct answers."""
        function = self._globals[self._callee(predicate, self.modes[predicate])]
        return (self.call(function, inputs) or [])[:limit]

    def function(self, predicate: str) -> Callable[..., Row | None]:
        """`run` for one predicate, which takes the inputs as separate arguments."""
        name, namespace = self._callee(predicate, self.modes[predicate]), self._globals
        call = self.call

        def run(*inputs: Value) -> Row | None:
            found = call(namespace[name], inputs)
            return found[0] if found else None

        return run

    def functions(self, calls: Sequence[tuple[str, Sequence[int]]]) -> Callable[[Row], Row | None]:
        """`run` for several predicates, each on some positions of a row, with the outputs joined.

        They share their fuel, and skip the size check.
        """
        lines = ["def joined(row, depth):", " depth -= 2"]
        for number, (predicate, positions) in enumerate(calls):
            inputs = "".join(f"row[{position}], " for position in positions)
            lines.append(
                f" r{number} = {self._callee(predicate, self.modes[predicate])}({inputs}depth)"
            )
        results = [f"r{number}" for number in range(len(calls))]
        lines.append(f" if {' and '.join(results)}: return {tuple_of(f'*{r}[0]' for r in results)}")
        joined = self.define("joined", lambda: "\n".join(lines))
        return lambda row: self.call(joined, (row,))

    def call(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        """Run compiled code on a full tank. An abandoned run gives `None`."""
        namespace = self._globals
        namespace["fuel"] = self.fuel
        try:
            try:
                result = function(*arguments, DEPTH)
            except TooDeep as deepest:
                result = self._in_stages([(function, arguments), deepest.args])
            self.exhausted = False
        except (OutOfFuel, RecursionError):
            result = None
            self.exhausted = True
        self.steps += self.fuel - namespace["fuel"] + 1
        if self.steps > self._forget_at:
            self._forget_at = self.steps + _STEPS_REMEMBERED
            for memo in self._memos:
                memo.clear()
        return result

    def printer(self, body: SlotBody) -> Printer:
        return Printer(body, self._callee, self._choices)

    def define(self, name: str, source: Callable[[], str]) -> Callable[..., Any]:
        """Compile a function. One that is nested too deeply for Python always gives up."""
        try:
            exec(code_of(source(), "exec"), self._globals)  # noqa: S102 - our own printed code
        except (SyntaxError, RecursionError, MemoryError):
            self._globals[name] = give_up
        function: Callable[..., Any] = self._globals[name]
        return function

    def _in_stages(self, calls: list[Any]) -> Any:
        """Finish the deepest call first, so that its callers find it in memory when they rerun."""
        while len(calls) * FUEL <= self.fuel:
            function, arguments = calls[-1]
            try:
                result = function(*arguments, DEPTH)
            except TooDeep as deepest:
                calls.append(deepest.args)
                continue
            calls.pop()
            if not calls:
                return result
        raise OutOfFuel

    def _callee(self, predicate: str, mode: Mode) -> str:
        name = self._names.get((predicate, mode))
        if name is None:
            name = self._names[predicate, mode] = f"p{len(self._names)}"
            self._memos.append({})
            self._globals[f"{name}_memo"] = self._memos[-1]
            stub = partial(Runner._compile_and_run, weakref.proxy(self), predicate, mode)
            is_unknown = self.rules.module.predicate[predicate].unknown
            self._globals[name] = self._stand_in(predicate, mode) if is_unknown else stub
        return name

    def _stand_in(self, name: str, mode: Mode) -> Callable[..., Any]:
        module = self.rules.module
        predicate = module.predicate[name]
        if mode != predicate.inputs:
            return give_up
        if axiom := next((axiom for axiom in module.axioms if axiom.witness == name), None):
            fires = self.define("fires", lambda: firing_source(axiom, self.scheduler, self._callee))
            return witness(module, name, self._values, fires)
        chosen = (table.at for table in self.tables if table.predicate == name)
        function = next(chosen, None) or random_function(predicate, self._values, self.seed)
        return lambda *args: [function(args[:-1])]

    def _compile_and_run(self, predicate: str, mode: Mode, *arguments: Any) -> Any:
        name = self._names[predicate, mode]
        if isinstance(self._globals[name], partial):
            self.define(name, lambda: self._source(name, predicate, mode))
        return self._globals[name](*arguments)

    def _choices(self, sort: Sort) -> str:
        if sort not in self._names:
            self._names[sort] = f"c{len(self._names)}"
            self._globals[self._names[sort]] = self._values.small(sort, _CHOICES)
        return self._names[sort] if self._globals[self._names[sort]] else "give_up()"

    def _source(self, name: str, predicate: str, mode: Mode) -> str:
        parameters = [f"a{position}" for position in mode]
        bodies = sorted(self.rules[predicate], key=lambda body: len(body.atoms))
        floors = self.rules.floors(predicate)
        reachable = [f"a{position} >= {floor}" for position, floor in floors.items()]
        lines = [line for body in bodies for line in self._clause(predicate, body, mode)]
        return _FUNCTION.format(
            name=name,
            parameters="".join(f"{parameter}, " for parameter in parameters),
            key=parameters[0] if len(parameters) == 1 else tuple_of(parameters),
            reachable=" or ".join(reachable) if floors and set(floors) <= set(mode) else "True",
            clauses="\n".join(lines) or "   pass",
            calls=any(body.atoms for body in bodies),
            doubles=any(_may_double(body, mode) for body in bodies),
            limit=MAX_ANSWERS,
        )

    def _clause(self, predicate: str, body: SlotBody, mode: Mode) -> list[str]:
        outputs = [slot for position, slot in enumerate(body.head) if position not in mode]
        printer = self.printer(body)
        if not outputs:
            printer.require("not found")
        printer.take([body.head[p] for p in mode], [f"a{position}" for position in mode])
        for action in self.scheduler.schedule(body, mode):
            printer.add(action)
        answer = f"found.append({printer.values(outputs)})"
        if self._record:
            values = printer.values(body.slots(body.clause.variables))
            atom = f"{predicate!r}, {printer.values(body.head)}"
            answer = f"({answer}, record({atom}, {body.index}, {values}))"
        return printer.render(answer, 3)


def _may_double(body: SlotBody, mode: Mode) -> bool:
    """Whether a result may hold one value twice. Built on unweighed, it would soon be vast."""
    given = {body.variables[body.head[position]].sort for position in mode}
    for subject, _, fields in body.patterns:
        sort = body.variables[subject].sort
        children = [slot for slot in fields if body.variables[slot].sort == sort]
        if len(children) > (len(set(children)) if sort in given else 1):
            return True
    return False


def _remember(
    derivations: dict[tuple[str, Row], Instance],
    predicate: str,
    args: Row,
    clause: int,
    values: Row,
) -> None:
    derivations.setdefault((predicate, args), Instance(clause, values))
