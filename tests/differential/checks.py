"""Compares what chcc does to a module with the module's bounded least model."""

import time
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import count
from pkgutil import resolve_name
from random import Random

from chcc.ir.evaluate import Refutation
from chcc.ir.verifier import verify
from chcc.passes.findings import Attempt, Proof
from chcc.passes.instrumentation import Observer
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.steps import Rejected
from chcc.passes.manager import run_pipeline
from chcc.passes.pipelines import PASSES, PIPELINES
from chcc.passes.portfolio import ELDARICA, ENGINES
from chcc.passes.workspace import Workspace
from chcc.proving.processes import Exit, Nursery
from chcc.solvers import horn_solver
from tests.differential.bounded import BoundedModel, is_derivation
from tests.differential.steps import Monkey

STEPS = 60
CRASHING = ("bounded",)  # Z3's bounded engine now and then takes its process down
PATIENCE_SECONDS = 60


class Wrong(AssertionError):
    """chcc claimed something false."""


def require(condition, claim):
    if not condition:
        raise Wrong(claim)


class Comparison(Observer):
    """All checks on one module. What any of them proves or refutes binds the others."""

    def __init__(self, module, seed=0, seconds=0.2, polls=5):
        self.module, self.rng = module, Random(seed)
        self.seconds, self.polls = seconds, polls
        self.false = BoundedModel(module).false_goals()
        self.true = set()
        self.counts = Counter({"goals": len(module.goals), "false goals": len(self.false)})

    def agree(self, who, true=(), false=()):
        self.true.update(true)
        self.false.update(false)
        require(not self.true & self.false, f"{who}: {self.true & self.false} is true and false")

    def strategy(self, name):
        search = partial(findings, name, self.module, self.seconds, self.polls)
        for finding in self.in_a_child(search) if name in CRASHING else search():
            if isinstance(finding, Proof):
                self.agree(name, true=finding.goals)
                self.replay(name, finding)
                self.counts["proofs"] += len(finding.goals)
            elif isinstance(finding, Refutation):
                require(is_derivation(self.module, finding), f"{name}: {finding} does not replay")
                self.agree(name, false=[finding.goal])
                self.counts["refutations"] += 1

    def in_a_child(self, search):
        """What it finds before it ends. A crash of the solver claims nothing; an exception fails."""
        with Nursery() as nursery:
            nursery.start(search)
            deadline = time.monotonic() + PATIENCE_SECONDS
            while (left := deadline - time.monotonic()) > 0:
                for _, message in nursery.listen(left):
                    if isinstance(message, Exit):
                        assert "Traceback" not in (message.fault or ""), message.fault
                        self.counts["crashes"] += bool(message.fault)
                        return
                    yield message

    def replay(self, who, proof):
        kernel = Kernel(self.module)
        for step in proof.steps:
            kernel.apply(step)
        require(all(map(kernel.proved, proof.goals)), f"{who}: the proof leaves a goal open")

    def pipeline(self, names):
        self.workspace = Workspace(self.module)
        run_pipeline(self.workspace, names, PASSES, [self])
        self.keeps_false_goals(",".join(map(str, names)), self.workspace.kernel.module())

    def after(self, run):
        if run.changed:
            self.counts[f"pass {run.name}"] += 1
            self.compare(run.name, self.workspace.kernel, self.workspace.exact)

    def list_elim(self):
        self.pipeline(PIPELINES["list-elim"])

    def shuffled_passes(self):
        """Some passes in any order, as `--passes` allows."""
        names = self.rng.sample(list(PASSES), 6)
        names.insert(self.rng.randrange(3), "totality")
        self.pipeline(names)

    def random_steps(self):
        kernel = Kernel(self.module)
        monkey = Monkey(kernel, self.rng)
        for step in filter(None, (monkey.step() for _ in range(STEPS))):
            before = kernel.fork()
            try:
                kernel.apply(step)
            except Rejected:
                require(kernel.module() == before.module(), f"the rejected {step} left a trace")
                continue
            self.counts[f"step {type(step).__name__}"] += 1
        self.compare("random steps", kernel, exact=False)
        self.keeps_false_goals("random steps", kernel.module())

    def compare(self, who, kernel, exact):
        module = kernel.module()
        verify(module)
        model = BoundedModel(module)
        self.agree(who, true=filter(kernel.proved, kernel.goals))
        for statement in module.statements:
            wrong = statement.proved and model.solutions(statement.clause)
            require(not wrong, f"{who}: the lemma {statement.name} fails at {wrong}")
        for name, mode in kernel.theory.functional.items():
            inputs = {tuple(atom[i] for i in mode) for atom in model.atoms[name]}
            require(len(inputs) == len(model.atoms[name]), f"{who}: {name} is not functional")
        if exact:
            self.agree(f"{who}, said to be exact", false=model.false_goals())

    def keeps_false_goals(self, who, module):
        """One that no longer fires has outgrown the bounds, or is lost: Spacer tells which."""
        firing = BoundedModel(module).false_goals()
        for goal in (goal.name for goal in module.goals if goal.name in self.false):
            if firing.isdisjoint(needed := needs(module, goal)):
                self.counts["left to Spacer"] += 1
                clauses = tuple(c for c in module.clauses if c.head or c.goal in needed)
                answer = horn_solver("z3")(replace(module, clauses=clauses), self.seconds, 0)
                require(answer.status != "sat", f"{who}: the false goal {goal} became true")

    def run(self, check):
        if check in OWN_CHECKS:
            getattr(self, check)()
        else:
            self.strategy(check)


def findings(name, module, seconds, polls):
    """Run an engine until it has asked `polls` times whether to go on."""
    (engine,) = (engine for engine in ENGINES if engine.name == name)
    asked, everything = count(), frozenset(goal.name for goal in module.goals)

    def settled():
        return everything if next(asked) >= polls else frozenset()

    attempt = Attempt(module, horn_solver("z3"), seconds, settled, settled)
    return resolve_name(engine.strategy)(attempt)


def needs(module, name):
    table = {goal.name: goal.needs for goal in module.goals}
    found = [name]
    for goal in found:
        found += (other for other in table[goal] if other not in found)
    return found


OWN_CHECKS = ("list_elim", "shuffled_passes", "random_steps")
# Java starts too slowly for so many small runs.
CHECKS = (*(entrant.name for entrant in ENGINES if entrant != ELDARICA), *OWN_CHECKS)
