"""The `recover-counters` pass: say so where a recursion that passes zero would never end.

    rotate(0, L, L).  rotate(N + 1, [X|T], R) :- snoc(T, X, U), rotate(N, U, R).
    ==>  rotate(N + 1, [X|T], R) :- snoc(T, X, U), rotate(N, U, R), N >= 0.

Over the integers both clauses apply to 0, so the predicate is not seen to be functional. The
inductive prover shows that the second has no derivation with a negative `N`.
"""

from collections.abc import Iterator

from chcc.ir.linear import solve
from chcc.ir.module import Clause
from chcc.ir.sorts import INT
from chcc.ir.terms import Var, add, lit, lt
from chcc.passes.kernel.steps import Inject, Occurrence, Revise, Script, State
from chcc.passes.manager import Pass
from chcc.passes.recovery.naturals import recover_naturals
from chcc.passes.tactics.goals import needs_totality
from chcc.passes.workspace import Workspace


def recover_counters(workspace: Workspace) -> None:
    fork, scripts = workspace.fork(), list[tuple[int, Script]]()
    for clause, counter in list(_countdowns(workspace)):
        if clause.label and (script := _guarded(fork, clause, counter)):
            scripts.append((clause.label, script))
    if scripts and fork.attempt(Revise(tuple(scripts))):
        workspace.adopt(fork, exact=True)  # the guards exclude no derivation
        workspace.counters["counters-guarded"] += len(scripts)
        recover_naturals(workspace)


def _countdowns(workspace: Workspace) -> Iterator[tuple[Clause, Var]]:
    """The clauses of relations over data that pass themselves one integer less one, unguarded."""
    theory = workspace.theory
    for name in (name for name in theory.program if name not in theory.functional):
        for clause in theory.program[name]:
            assert clause.head
            counters = [
                new
                for call in clause.calls
                if call.predicate == name and clause.matches and len(clause.constraints) == 1
                for old, new in zip(clause.head.args, call.args)
                if new.sort == INT and solve(clause.constraints[0], old) == add(new, lit(1))
            ]
            if len(counters) == 1:
                yield clause, counters[0]


def _guarded(workspace: Workspace, clause: Clause, counter: Var) -> Script | None:
    """What adds the guard, once the clause's calls are shown to fail without it."""
    from chcc.passes.induction.prover import Prover

    fork, name = workspace.fork(), workspace.fresh_name("natural")
    built = tuple(m for m in clause.matches if clause.head and m.subject not in clause.head.args)
    fork.apply(State(name, Clause(None, built, clause.calls, (lt(counter, lit(0)),))))
    if not Prover(fork).prove_directly(name):
        return None
    workspace.adopt(fork)
    calls, subjects = tuple(call.args for call in clause.calls), tuple(m.subject for m in built)
    return Script((Inject(Occurrence(name, calls, subjects)),))


PASS = Pass(
    "recover-counters", "guard the counters that cannot pass zero", recover_counters, needs_totality
)
