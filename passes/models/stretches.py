"""Cuts a proof at the steps that change the program, and notes what each stretch relies on."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from chcc.ir.callgraph import reachable
from chcc.ir.module import Interpretation, Module
from chcc.passes.findings import Proof
from chcc.passes.kernel.kernel import Kernel
from chcc.passes.kernel.steps import (
    Certify,
    Declare,
    Derive,
    Inject,
    Replace,
    Revise,
    Script,
    Solve,
    State,
    Step,
    Unfold,
)
from chcc.passes.kernel.theory import Theory


@dataclass(frozen=True)
class Stretch:
    """The steps about one program."""

    theory: Theory
    added: list[str]  # the predicates that its own steps declare or define
    change: Step | None  # the step that ends it, unless it is the last
    used: list[str]  # the lemmas and definitions that the goals or the change lean on
    solved: list[Interpretation]  # by the models that closed clauses of those, or of the goals
    unfolded: Counter[str]  # how often in one clause at most, but for a lemma's own calls


def stretches_of(module: Module, proof: Proof) -> Iterator[Stretch]:
    kernel = Kernel(module)
    needs = {goal.name: goal.needs for goal in module.goals}
    goals = list(reachable(needs, proof.goals))
    taken: list[tuple[Step, list[str]]] = []  # with the statements whose clauses each is about
    for step in proof.steps:
        if isinstance(step, Derive | Solve):
            labels = step.labels if isinstance(step, Solve) else (step.label,)
            taken.append((step, [kernel.open[label].statement or "" for label in labels]))
        elif isinstance(step, Declare | Certify | State):
            taken.append((step, []))
        else:
            yield _stretch(kernel, goals, taken, step)
            taken = []
        kernel.apply(step)
    yield _stretch(kernel, goals, taken, None)


def _stretch(
    kernel: Kernel, goals: list[str], taken: list[tuple[Step, list[str]]], change: Step | None
) -> Stretch:
    revisions = [script for _, script in change.scripts] if isinstance(change, Revise) else []
    lemmas = list(change.lemmas) if isinstance(change, Replace) else []
    rules = (rule for script in revisions for rule in script.all_rules())
    lemmas += (rule.lemma.statement for rule in rules if isinstance(rule, Inject))
    claims = [name for goal in goals for name in kernel.goals.get(goal, ())]
    targets = (edge.target for name in (*claims, *lemmas) for edge in kernel.edges(name))
    used = dict.fromkeys([*lemmas, *targets])
    relevant, plain = {*used, *claims}, set(claims).difference(used)
    solved: list[Interpretation] = []
    added, deeper = list[str](), Counter[str]()
    for step, owners in taken:
        if isinstance(step, Declare):
            added += (predicate.name for predicate in step.predicates)
        elif isinstance(step, State) and step.clause.head:
            added.append(step.name)
        elif isinstance(step, Solve) and not relevant.isdisjoint(owners):
            solved += step.model
        elif isinstance(step, Derive) and owners[0] in plain:
            revisions.append(step.script)
        elif isinstance(step, Derive) and owners[0] in used:
            # A model is inductive in one step. If it takes two, one goes into the formulas.
            lemma = kernel.theory.statements[owners[0]]
            own = Counter(call.predicate for call in lemma.calls)
            deeper |= Counter() if lemma.head else _unfoldings([step.script]) - own
    return Stretch(
        kernel.theory.copy(), added, change, list(used), solved, _unfoldings(revisions) | deeper
    )


def _unfoldings(scripts: Iterable[Script]) -> Counter[str]:
    most = Counter[str]()
    for script in scripts:
        own = Counter(rule.predicate for rule in script.rules if isinstance(rule, Unfold))
        most |= own + _unfoldings(script.cases)
    return most
