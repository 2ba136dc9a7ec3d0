"""Finds the naturals that an encoding spelled as integers with guards.

    len([_|T], N+1) :- len(T, N), N >= 0.   ==>   len([_|T], N+1: nat) :- len(T, N: nat).

With the guards such a function is not seen to be total, or is not total on the integers.
"""

from collections.abc import Container, Iterator, Mapping

from chcc.ir.module import Call, Clause, Mode
from chcc.ir.sorts import INT, NAT
from chcc.ir.terms import Term, Var, le, lit, lt, variables
from chcc.passes.draft import Draft
from chcc.passes.kernel.narrow import Position, stays_natural
from chcc.passes.kernel.steps import Narrow, Weaken
from chcc.passes.recovery.cleanup import drop_dead_clauses
from chcc.passes.recovery.rewriting import all_clauses, rewrite_clauses
from chcc.passes.workspace import Workspace


def recover_naturals(workspace: Workspace) -> None:
    """Results go first: that they are natural may be why the counters passed on are."""
    guarded = dict.fromkeys(p for clause in all_clauses(workspace) for p in _guarded(clause))
    guarded |= dict.fromkeys(_left_open(workspace))
    if not guarded:
        return
    from chcc.passes.sampling.modes import infer_modes

    modes = infer_modes(workspace.program())
    guarded |= {p: None for c in all_clauses(workspace) for p in _feeding(c, guarded, modes)}
    narrowed = False
    for results in (True, False):
        candidates = [
            (name, i)
            for name, i in guarded
            if (i not in modes[name]) == results and not workspace.theory.is_unknown(name)
        ]
        if positions := _inductive(workspace, candidates, results):
            workspace.apply(Narrow(positions, results), exact=True)
            workspace.counters["naturals-recovered"] += len(positions)
            narrowed = True
    if narrowed:
        rewrite_clauses(workspace, all_clauses(workspace), _drop_guards)
        if any(map(workspace.theory.is_unknown, workspace.theory.program)):
            drop_dead_clauses(workspace, set())


def _guards(variable: Var) -> tuple[Term, ...]:
    return le(lit(0), variable), lt(lit(-1), variable)


def _guarded(clause: Clause) -> Iterator[Position]:
    """Where the program passes or gets a guarded integer that is no parameter and no element."""
    if clause.head and clause.constraints:
        others = {*clause.head.args, *(v for match in clause.matches for v in match.fields)}
        for call in clause.calls:
            for position, arg in enumerate(call.args):
                guards = _guards(arg) if arg.sort == INT and arg not in others else ()
                if any(guard in clause.constraints for guard in guards):
                    yield call.predicate, position


def _left_open(workspace: Workspace) -> Iterator[Position]:
    """The integer parameters that a function tests, and passes on to an unknown one."""
    for clause in all_clauses(workspace):
        unknown = (call for call in clause.calls if workspace.theory.is_unknown(call.predicate))
        passed = {arg for call in unknown for arg in call.args[:-1] if arg.sort == INT}
        if clause.head and (tested := passed & variables(*clause.constraints).keys()):
            args = enumerate(clause.head.args)
            yield from ((clause.head.predicate, i) for i, arg in args if arg in tested)


def _feeding(
    clause: Clause, guarded: Container[Position], modes: Mapping[str, Mode]
) -> list[Position]:
    """The results that are passed on at a guarded position."""
    args = [((call.predicate, i), arg) for call in clause.calls for i, arg in enumerate(call.args)]
    passed = {arg for position, arg in args if position in guarded}
    return [(name, i) for (name, i), arg in args if arg in passed and i not in modes[name]]


def _inductive(
    workspace: Workspace, candidates: list[Position], results: bool
) -> tuple[Position, ...]:
    """The candidates, less those of each predicate for which some clause fails."""
    positions = set(candidates)
    while size := len(positions):
        for clause in all_clauses(workspace):
            if not stays_natural(clause, positions, results, workspace.smt):
                atoms: list[Call] = [clause.head] if results and clause.head else [*clause.calls]
                blamed = {atom.predicate for atom in atoms}
                positions = {position for position in positions if position[0] not in blamed}
        if len(positions) == size:
            break
    return tuple(position for position in candidates if position in positions)


def _drop_guards(draft: Draft) -> None:
    constraints = draft.body.constraints.items()
    idle = (
        c for c, mentioned in constraints for v in mentioned if v.sort == NAT and c in _guards(v)
    )
    if dropped := tuple(idle):
        draft.apply(Weaken(constraints=dropped))
