"""Refutation by bounded execution: one circuit says that a body holds of an input within bounds.

What does not depend on the input is computed outright, and the rest is propositional. So a SAT
solver learns from its conflicts, as a puzzle needs: a tour of a graph, or an attack on a protocol.
"""

from contextlib import suppress

from chcc.ir.datatypes import field_sorts
from chcc.ir.evaluate import Instance
from chcc.ir.module import Module
from chcc.ir.terms import CORE_OPS, App, subterms
from chcc.passes.refute.circuit import OFF, Circuit, Question, TooLarge
from chcc.passes.refute.derivations import without_repeats
from chcc.passes.refute.execution import ClauseRun, Execution
from chcc.passes.refute.inputs import Bounds, Inputs
from chcc.passes.refute.unions import Unions
from chcc.passes.sampling.bodies import SlotBody
from chcc.passes.sampling.samples import Sampler

_DEEPEST = 150
_ALL_GATES = 600_000  # shared among the goals: each gate takes about 500 bytes
_OWN_GATES = 50_000  # for one goal, at least
_SOLVER_STEPS = 20  # of Z3's, for one unit of effort
_QUESTION, _GATE = 4000, 3  # the effort of starting the solver, and of handing it a gate
_OPEN = 2  # questions at once: to show that a bound is just too small can take very long


class BoundedSearch:
    """Looks for a derivation that ends in `goal`, within ever wider bounds."""

    def __init__(self, sampler: Sampler, goal: SlotBody) -> None:
        self._module = sampler.module
        self._goal = goal
        goals = sum(not clause.head for clause in sampler.module.clauses)
        self._circuit = Circuit(max(_ALL_GATES // goals, _OWN_GATES))
        self._unions = Unions(self._circuit)
        self._inputs = Inputs(sampler, self._unions)
        self._execution = Execution(sampler.runner.scheduler, self._unions, self._inputs)
        self._bounds = self._bounds_at(1) if _is_plain(sampler.module) else None
        self._open: list[tuple[ClauseRun, Question]] = []

    def search(self, effort: int) -> list[Instance] | None:
        """Go on for about `effort` units."""
        circuit = self._circuit
        circuit.budget += effort
        waiting, self._open = self._open, []
        found = None
        while not found and circuit.budget > 0 and len(self._open) < _OPEN:
            if not (problem := waiting.pop(0) if waiting else self._execute()):
                break
            run, question = problem
            answer = question.ask(_SOLVER_STEPS * effort // _OPEN)
            circuit.budget -= _QUESTION + _GATE * question.size + question.steps // _SOLVER_STEPS
            if answer == "unknown":
                self._open.append(problem)
            elif answer != "unsat":
                found = without_repeats(self._module, run.derivation(answer))
        self._open += waiting
        return found

    def _execute(self) -> tuple[ClauseRun, Question] | None:
        """The next question. If the effort runs out first, the calls that ended are not lost."""
        with suppress(TooLarge):
            while self._bounds:
                run, depth = self._execution.query(self._goal, self._bounds), self._bounds.depth
                depth += 1 if self._inputs.branches else max(depth // 3, 1)
                self._bounds = self._bounds_at(depth) if depth <= _DEEPEST else None
                if run.holds != OFF:
                    return run, Question(self._circuit, run.holds)
        return None

    def _bounds_at(self, depth: int) -> Bounds:
        """Numbers and elements stay small, but reach the constants that they are compared with."""
        inner = depth.bit_length()
        return Bounds(depth, inner, 1 + max(inner, min(self._unions.largest, 2**inner - 1)))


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
