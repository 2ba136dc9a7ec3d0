"""A clause's body, compiled as a function of its free variables."""

from collections.abc import Sequence

from chcc.ir.evaluate import Value
from chcc.ir.module import Clause
from chcc.ir.terms import Var
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.runner import Row, Runner
from chcc.passes.sampling.schedule import Action, Check, Choose, Destructure, Invoke


class Query:
    """Runs the body of `clause` on one input for each of its `free` variables.

    With `given`, the calls are taken to hold, and the values of those variables follow the inputs.
    """

    def __init__(self, runner: Runner, clause: Clause, given: Sequence[Var] = ()) -> None:
        self.clause = clause
        self._runner = runner
        self._body = body = SlotBody(clause)
        self._given = body.slots(given)
        self._actions = runner.scheduler.schedule_query(body, self._given)
        self.free = [body.variables[a.slot] for a in self._actions if isinstance(a, Choose)]
        self.sorts = [variable.sort for variable in self.free]
        self.found: list[Row] = []
        self._function = runner.define("query", self._source)

    def run(self, inputs: Sequence[Value]) -> int:
        """Put the solutions in `found`, and say how far the run came.

        That is the number of inputs that it used, or one more than all if it reached its last test.
        """
        self.found = []
        return self._runner.call(self._function, (inputs, self.found)) or 0

    def _source(self) -> str:
        texts = [f"inputs[{len(self.free) + number}]" for number in range(len(self._given))]
        printer = self._runner.printer(self._body)
        printer.take(self._given, texts)
        tests = [n for n, action in enumerate(self._actions) if _may_fail(action)]
        choices = [n for n, action in enumerate(self._actions) if isinstance(action, Choose)]
        last = max(tests[-1:] + [n + 1 for n in choices[-1:]], default=0)
        stage = 0
        for number, action in enumerate([*self._actions, None]):
            if number == last:
                printer.require(f"(stage := {len(choices) + 1})")
            if isinstance(action, Choose):
                stage += 1
                printer.require(f"(stage := {stage})")
                printer.take([action.slot], [f"inputs[{stage - 1}]"])
            elif action is not None:
                printer.add(action)
        solution = printer.values(self._body.slots(self.clause.variables))
        lines = printer.render(f"found.append({solution})", 1)
        return "\n".join(
            ["def query(inputs, found, depth):", " stage = 0", *lines, " return stage"]
        )


def _may_fail(action: Action) -> bool:
    return isinstance(action, Check | Destructure | Invoke)
