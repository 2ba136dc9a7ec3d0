"""Who calls whom among a program's procedures, and where the checks of each goal are."""

from collections.abc import Iterable
from functools import cached_property

from chcc.ir.callgraph import components, reachable
from chcc.ir.procedures import Code, Invoke
from chcc.passes.kernel.contracts.norms import norms

ProgramPoint = tuple[str, int]  # a procedure, and a position among its instructions


class Outline:
    """`procedures` also has the norms of the datatypes. The other tables do not."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.datatypes = {datatype.sort: datatype for datatype in code.datatypes}
        every = [*norms(code.datatypes), *code.procedures]
        self.procedures = {procedure.name: procedure for procedure in every}
        assert len(self.procedures) == len(every), "two procedures share a name"
        self.callees = {
            procedure.name: list({invoke.procedure: None for _, invoke in procedure.calls()})
            for procedure in code.procedures
        }
        descending = {
            name: [callee for callee in callees if not self.procedures[callee].applies]
            for name, callees in self.callees.items()
        }
        self.groups = components(descending)  # of mutual recursion, callees first
        self.group = {name: group for group in self.groups for name in group}
        self.places: dict[str, list[ProgramPoint]] = {}
        for procedure in code.procedures:
            for position, check in procedure.checks():
                self.places.setdefault(check.goal, []).append((procedure.name, position))

    @cached_property
    def _in_cycles(self) -> set[str]:
        return {name for group in components(self.callees) if group[1:] for name in group}

    def is_recursive(self, name: str) -> bool:
        calls = (invoke.procedure for _, invoke in self.procedures[name].calls())
        return name in self._in_cycles or name in calls

    def recursive_calls(self, group: list[str]) -> list[ProgramPoint]:
        return [
            (name, position)
            for name in group
            for position, invoke in self.procedures[name].calls()
            if self.group.get(invoke.procedure) is group
            if not self.procedures[invoke.procedure].applies
        ]

    def called_before(self, goal: str) -> Iterable[str]:
        """The procedures that may have run by the time that a check of the goal is made."""
        called = []
        for name, position in self.places.get(goal, ()):
            procedure = self.procedures[name]
            before = (*procedure.context, *procedure.instructions[:position])
            called += [each.procedure for each in before if isinstance(each, Invoke)]
        return reachable(self.callees, called)

    def checked_before(self, goal: str) -> list[str]:
        """The goals that the clauses of this one may take for granted: those earlier in a body."""
        found: list[str] = []
        for name, position in self.places.get(goal, ()):
            procedure = self.procedures[name]
            if position < len(procedure.instructions) - len(procedure.ensures):
                found += (check.goal for n, check in procedure.checks() if n < position)
        return found
