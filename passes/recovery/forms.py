"""Closed forms: a guessed formula takes the place of a predicate, once the kernel has proved it.

The lemma `false :- p(X), not(formula)` is proved with the formula as a model of p's clauses.
That the formula is no weaker than p is the guesser's concern: it costs proofs, never soundness.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from chcc.ir.callgraph import call_graph, components
from chcc.ir.module import Clause, Interpretation, Mode, Module
from chcc.ir.names import NameSupply
from chcc.ir.projection import eliminate
from chcc.ir.terms import Term, Var, and_, conjuncts, substitute, variables
from chcc.passes.kernel.steps import Rejected, Replace
from chcc.passes.recovery.inlining import inline_constraints
from chcc.passes.tactics.certification import certify
from chcc.passes.tactics.invariance import prove_invariants
from chcc.passes.workspace import Workspace


class Guess(NamedTuple):
    """A formula for each predicate of a group. If `exact`, they are known to lose nothing."""

    forms: tuple[Interpretation, ...]
    exact: bool = False


class ClosedFormRewriter:
    """Replaces predicates by constraints, callees first, and inlines those."""

    def __init__(self, workspace: Workspace, guessers: "Sequence[FormGuesser]") -> None:
        self.workspace = workspace
        self._guessers = guessers
        self._tried: set[tuple[int | None, ...]] = set()

    @cached_property
    def modes(self) -> Mapping[str, Mode]:
        from chcc.passes.sampling.modes import infer_modes

        return infer_modes(self.workspace.program())

    def module(self, group: Sequence[str]) -> Module:
        """The clauses of a group that calls nothing else."""
        theory = self.workspace.theory
        clauses = tuple(clause for name in group for clause in theory.program[name])
        predicates = tuple(theory.predicates[name] for name in group)
        return Module(tuple(theory.datatypes.values()), predicates, clauses)

    def close(self) -> None:
        """Go on until no guess is proved: a closed callee may make a leaf of its caller."""
        while True:
            inline_constraints(self.workspace)
            guesses = [guess for group in self._leaves() if (guess := self._guess(group))]
            # Each replacement restarts the kernel, so all are tried at once before each alone.
            if len(guesses) > 1 and replace_by(self.workspace, guesses):
                continue
            replaced = [replace_by(self.workspace, [guess]) for guess in guesses]
            if not any(replaced):
                return

    def _leaves(self) -> Iterable[list[str]]:
        """The groups that call nothing else, and have changed since they were last tried."""
        program = self.workspace.theory.program
        graph = call_graph(program)
        for group in components(graph):
            is_leaf = all(callee in group for name in group for callee in graph[name])
            if is_leaf and not self.workspace.theory.is_unknown(group[0]):
                clauses = [clause for name in group for clause in program[name]]
                labels = tuple(clause.label for clause in clauses)
                is_closed = len(labels) <= 1 and not graph[group[0]]
                if not is_closed and labels not in self._tried:
                    self._tried.add(labels)
                    yield group

    def _guess(self, group: list[str]) -> Guess | None:
        return next(filter(None, (guesser(self, group) for guesser in self._guessers)), None)


FormGuesser: TypeAlias = Callable[[ClosedFormRewriter, list[str]], Guess | None]


def replace_by(workspace: Workspace, guesses: Sequence[Guess]) -> bool:
    """Redefine the predicates by the formulas, if the kernel can prove them all."""
    forms = tuple(form for guess in guesses for form in guess.forms)
    exact = all(guess.exact for guess in guesses)
    fork, frozen = workspace.fork(), workspace.frozen()
    try:
        # The kernel keeps the axioms about a total predicate whose closed form is a function.
        certify(fork, (fork.theory.predicates[f.predicate] for f in forms if f.predicate in frozen))
        fork.apply(Replace(tuple(prove_invariants(fork, forms, "closed", exact))), exact)
    except Rejected:
        return False
    if len(fork.kernel.axioms) < len(workspace.kernel.axioms):
        return False
    workspace.adopt(fork)
    workspace.counters["closed-forms"] += len(forms)
    return True


def parameters_of(workspace: Workspace, name: str) -> tuple[Var, ...]:
    """Variables for a predicate's arguments, named as in its first clause."""
    if (clauses := workspace.theory.program[name]) and (head := clauses[0].head):
        return head.args
    names = NameSupply()
    return tuple(Var(names.fresh("X"), sort) for sort in workspace.theory.predicates[name].sorts)


def formula_over(parameters: Sequence[Var], clause: Clause, body: Term) -> Term | None:
    """A clause's body as a formula over `parameters`, if its other variables can be solved for."""
    assert clause.head
    renaming = dict(zip(clause.head.args, parameters))
    rest, _ = eliminate(conjuncts(body), (v for v in variables(body) if v not in renaming))
    formula = and_(*rest)
    return substitute(formula, renaming) if variables(formula).keys() <= renaming.keys() else None
