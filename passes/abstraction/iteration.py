"""One iteration of CEGAR: abstract a slice on a fork, and look for its invariants."""

from collections.abc import Container
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from chcc.ir.datatypes import needed_by
from chcc.ir.module import Clause, Interpretation, Module
from chcc.ir.sorts import Sort
from chcc.ir.terms import and_, conjuncts, substitute
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.abstraction.explanation import explain
from chcc.passes.abstraction.learning import learner_for
from chcc.passes.analysis.cone import data_sorts
from chcc.passes.invariants.learner import Learner
from chcc.passes.invariants.relation import model_of
from chcc.passes.kernel.steps import Solve
from chcc.passes.manager import running
from chcc.passes.pipelines import run_passes

if TYPE_CHECKING:  # a compile calls no solver
    from chcc.passes.findings import HornSolver

_STEP_EFFORT = 10  # of a sample run, in the solver's units


class Iteration:
    """An abstraction that is under way on a fork of its own, with the learner of its invariants."""

    def __init__(self, abstraction: Abstraction, lemmas: list[str], runs: int) -> None:
        self.workspace = workspace = abstraction.workspace
        workspace.conjectures = {name: workspace.theory.statements[name] for name in lemmas}
        run_passes(workspace, "abstract-slices-jointly" if lemmas else "abstract-slices")
        self.abstraction = Abstraction(workspace, 0)
        self._runs = runs
        self._solved: tuple[Interpretation, ...] = ()  # what the Horn solver found

    @cached_property
    def learner(self) -> Learner:
        return learner_for(self.abstraction, self._runs)

    def learn(self, statements: Container[str], budget: int, longest: int, effort: float) -> int:
        """Close the statements' clauses for which invariants turn up. Returns the effort spent."""
        workspace = self.workspace
        with running(workspace, "learn"):
            runner = workspace.sampler.runner
            steps, learner = runner.steps, self.learner
            spent = _STEP_EFFORT * (runner.steps - steps)
            spent += learner.run(budget, longest, statements, effort - spent)
            proved = [c.label or 0 for c in self.learner.proved()]
            if labels := tuple(label for label in proved if label in workspace.kernel.open):
                workspace.attempt(Solve(model_of(self.learner.needed()), labels))
        return spent

    def outcome(self) -> str:
        """What it proved, and where the counterexamples to the rest came from."""
        kernel, goals = self.workspace.kernel, self.abstraction.goals
        if not (left := [name for name in goals if not kernel.established(name)]):
            return f"proves {', '.join(goals)}"
        through = f" through {', '.join(self.learner.spurious)}" * bool(self.learner.spurious)
        why = f"an abstract counterexample{through}" if self.learner.lost else "no invariant found"
        return f"stuck on {', '.join(left)}: {why}"

    def solve(
        self, statements: Container[str], solver: "HornSolver", seconds: float, variant: int
    ) -> bool:
        """Hand the integer clauses, with what was learnt, to a Horn solver. False on `unsat`."""
        known = {entry.predicate: entry for entry in model_of(self.learner.houdini())}
        clauses = self.abstraction.clauses()
        goals = [c for c in clauses if not c.head and c.statement in statements]
        if not goals:
            return True
        rules = [clause for clause in clauses if clause.head]
        with running(self.workspace, "horn-solver"):
            answer = solver(self._problem([*rules, *goals], known), seconds, variant)
            for name, parameters, formula in answer.model:
                if name in known:
                    renamed = dict(zip(known[name].parameters, parameters))
                    formula = and_(formula, substitute(known[name].formula, renamed))
                known[name] = Interpretation(name, parameters, formula)
            step = Solve(tuple(known.values()), tuple(goal.label or 0 for goal in goals))
            if answer.status == "sat" and self.workspace.attempt(step):
                self._solved += step.model
        self.workspace.note(f"the Horn solver says {answer.status}; {self.outcome()}")
        return answer.status != "unsat"

    def suspects(self) -> list[Sort]:
        """The datatypes that the spurious counterexamples passed through."""
        theory = self.workspace.theory
        names = [*self.learner.spurious, *(c[0] for goal in self.learner.lost for c in goal.calls)]
        mains = [theory.statements[name].calls[0].predicate for name in names]
        clauses = [rule for main in mains for rule in theory.program[main]]
        clauses += (theory.statements[goal.statement or ""] for goal in self.learner.lost)
        return data_sorts(clauses)

    def contracts(self) -> list[Clause]:
        self.learner.trim()
        model = *model_of(self.learner.needed()), *self._solved
        return explain(self.abstraction, model)

    def _problem(self, clauses: list[Clause], known: dict[str, Interpretation]) -> Module:
        """The invariants go in as constraints. For two-ghost definitions they replace the calls."""
        theory = self.workspace.theory
        dropped = {
            name for name in self.learner.relations if self.abstraction.compares_parameters(name)
        }
        strengthened = []
        for clause in clauses:
            if not clause.head or clause.head.predicate not in dropped:
                facts = [
                    substitute(entry.formula, dict(zip(entry.parameters, call.args)))
                    for call in clause.calls
                    if (entry := known.get(call.predicate))
                ]
                calls = tuple(call for call in clause.calls if call.predicate not in dropped)
                constraints = conjuncts(and_(*clause.constraints, *facts))
                strengthened.append(Clause(clause.head, (), calls, constraints, clause.goal))
        predicates = (theory.predicates[n] for n in self.learner.relations if n not in dropped)
        goals = self.workspace.kernel.module().goals
        problem = Module((), tuple(predicates), tuple(strengthened), goals)
        in_arrays = needed_by(problem.sorts, theory.datatypes)
        return replace(problem, datatypes=tuple(in_arrays.values()))
