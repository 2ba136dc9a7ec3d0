"""A flat clause read as terms: which of its calls and matches feeds which."""

from typing import Literal, NamedTuple

from chcc.ir.module import Clause
from chcc.ir.terms import Var
from chcc.passes.induction.program.functions import Functions


class Node(NamedTuple):
    """A call or a match of a lemma, as an operation from `inputs` to `outputs`."""

    kind: Literal["call", "match"]
    position: int  # among the lemma's calls, or among its matches
    symbol: str
    args: tuple[Var, ...]  # of a match: its subject, then its fields
    inputs: tuple[Var, ...]
    outputs: tuple[Var, ...]
    total: bool  # whether a body that has the inputs may be given the node

    @property
    def builds(self) -> bool:
        """Whether it is a call that returns data."""
        return self.kind == "call" and any(output.sort.kind == "data" for output in self.outputs)


class DataFlow:
    """The data-flow graph of a clause: a variable has at most one `producer`, and no cycle."""

    def __init__(self, clause: Clause, functions: Functions) -> None:
        self.clause = clause
        self.calls: list[Node] = []
        self.determined = {match.subject for match in clause.matches}  # by their nodes' inputs
        for position, (predicate, args, _) in enumerate(clause.calls):
            function = functions[predicate]
            inputs, outputs = function.inputs_of(args), function.outputs_of(args)
            total = function.total and function.functional
            self.calls.append(Node("call", position, predicate, args, inputs, outputs, total))
            self.determined.update(outputs if function.functional else ())
        self.nodes = self.calls.copy()
        for position, (subject, constructor, fields) in enumerate(clause.matches):
            args = (subject, *fields)
            self.nodes.append(Node("match", position, constructor, args, fields, (subject,), True))
        self.placed = {variable for node in self.nodes for variable in node.args}
        self.consumed = {variable for node in self.nodes for variable in node.inputs}
        self.producer: dict[Var, Node] = {}
        for node in self.nodes:
            for output in node.outputs:
                if output not in self.producer and not self._feeds(output, node):
                    self.producer[output] = node

    def cone(self, root: Node) -> list[Node]:
        """A node and all that feeds it, outermost first."""
        cone = [root]
        for node in cone:
            for variable in node.inputs:
                if (producer := self.producer.get(variable)) and producer not in cone:
                    cone.append(producer)
        return cone

    def roots(self) -> list[Node]:
        """The calls that feed no call, or else feed themselves."""
        fed = {v for call in self.calls for part in self.cone(call) for v in part.inputs}
        return [
            call
            for call in self.calls
            if fed.isdisjoint(call.outputs) or any(self._feeds(v, call) for v in call.outputs)
        ]

    def _feeds(self, variable: Var, node: Node) -> bool:
        return any(variable in part.inputs for part in self.cone(node))
