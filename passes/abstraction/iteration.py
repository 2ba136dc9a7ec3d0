"""One attempt: abstract a slice on a fork, and look for its invariants."""

from collections.abc import Container

from chcc.ir.module import Clause, Interpretation, Module, Slice
from chcc.ir.sorts import Sort
from chcc.ir.terms import and_, conjuncts, substitute
from chcc.passes.abstraction.definitions import Abstraction
from chcc.passes.abstraction.explanation import explain
from chcc.passes.abstraction.learning import learner_for
from chcc.passes.analysis.integer_types import IntegerTypes
from chcc.passes.findings import HornSolver
from chcc.passes.invariants.relation import model_of
from chcc.passes.kernel.steps import Solve
from chcc.passes.transforms.fold import fold_slice
from chcc.passes.transforms.inject_lemmas import inject_into_slice
from chcc.passes.transforms.unfold import unfold_slice
from chcc.passes.workspace import Workspace


class Iteration:
    """Runs the loop of `list-elim` on one slice, with the given goals as lemmas."""

    def __init__(self, workspace: Workspace, slice_: Slice, lemmas: list[str], runs: int) -> None:
        self.workspace = workspace = workspace.fork()
        workspace.slices = [slice_]
        self.abstraction = abstraction = Abstraction(workspace, 0)
        types = IntegerTypes(workspace.theory)
        steps = -1
        while steps < (steps := len(workspace.kernel.log)):
            unfold_slice(abstraction)
            inject_into_slice(abstraction, types, lemmas)
            fold_slice(abstraction, types)
        self.learner = learner_for(abstraction, types, runs)
        self._solved: tuple[Interpretation, ...] = ()  # what the Horn solver found

    def learn(self, statements: Container[str], budget: int, longest: int) -> None:
        """Close those clauses of the statements for which invariants turn up."""
        learner = self.learner
        learner.run(budget, longest, statements)
        if proved := [
            c.label or 0 for c in learner.proved() if c.label in self.workspace.kernel.open
        ]:
            self.workspace.attempt(Solve(model_of(learner.needed()), tuple(proved)))

    def solve(
        self, statements: Container[str], solver: HornSolver, seconds: float, variant: int
    ) -> bool:
        """Hand the integer clauses, with what was learnt, to a Horn solver. False on `unsat`."""
        known = {entry.predicate: entry for entry in model_of(self.learner.settle())}
        clauses = self.abstraction.clauses()
        goals = [c for c in clauses if not c.head and c.statement in statements]
        if not goals:
            return True
        rules = [clause for clause in clauses if clause.head]
        answer = solver(self._problem([*rules, *goals], known), seconds, variant)
        for name, parameters, formula in answer.model:
            if name in known:
                renamed = dict(zip(known[name].parameters, parameters))
                formula = and_(formula, substitute(known[name].formula, renamed))
            known[name] = Interpretation(name, parameters, formula)
        if answer.status == "sat":
            step = Solve(tuple(known.values()), tuple(goal.label or 0 for goal in goals))
            if self.workspace.attempt(step):
                self._solved += step.model
        return answer.status != "unsat"

    def suspects(self) -> list[Sort]:
        """The datatypes that the spurious counterexamples passed through."""
        theory = self.workspace.theory
        names = [*self.learner.spurious, *(c[0] for goal in self.learner.lost for c in goal.calls)]
        mains = [theory.statements[name].calls[0].predicate for name in names]
        clauses = [rule for main in mains for rule in theory.program[main]]
        clauses += (theory.statements[goal.statement or ""] for goal in self.learner.lost)
        return list({v.sort: None for c in clauses for v in c.variables if v.sort.kind == "data"})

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
        return Module(
            (), tuple(predicates), tuple(strengthened), self.workspace.kernel.module().goals
        )
