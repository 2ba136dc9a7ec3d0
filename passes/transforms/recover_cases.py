"""The `recover-cases` pass: end a recursion on numbers whose result is a tagged number.

    diff(X, 0, pos(X)).  diff(0, Y+1, neg(Y)).  diff(X+1, Y+1, R) :- diff(X, Y, R).
    ==>  diff(X, Y, pos(X - Y)) :- Y =< X.  diff(X, Y, neg(Y - X - 1)) :- X < Y.

Each constructor's domain and fields are fitted on a grid, and the inductive prover shows that the
two functions agree.
"""

from collections.abc import Iterator

from chcc.ir.builder import BlockBuilder
from chcc.ir.datatypes import field_sorts
from chcc.ir.module import Clause, Predicate
from chcc.ir.terms import ne
from chcc.passes.kernel.steps import Declare, Rejected, Replace, State
from chcc.passes.manager import Pass
from chcc.passes.recovery.arithmetic import grid_points
from chcc.passes.recovery.pipeline import inline
from chcc.passes.tactics.certification import certify
from chcc.passes.tactics.goals import needs_totality
from chcc.passes.workspace import Workspace

_MOST_INPUTS = 3
_BUDGET = 5_000  # steps for the lemma


def recover_cases(workspace: Workspace) -> None:
    fork, lemmas = workspace.fork(), []
    try:
        for name in [name for name in fork.theory.program if _is_candidate(fork, name)]:
            if lemma := _closed_form(fork, fork.theory.predicates[name]):
                lemmas.append(lemma)
        if not lemmas:
            return
        fork.apply(Replace(tuple(lemmas)))
    except Rejected:
        return
    if len(fork.kernel.axioms) == len(workspace.kernel.axioms):
        workspace.adopt(fork)
        workspace.counters["closed-forms"] += len(lemmas)
        inline(workspace)


def _is_candidate(workspace: Workspace, name: str) -> bool:
    """Whether it is a total function from numbers to flat data, which calls itself and no other."""
    theory = workspace.theory
    sorts = theory.predicates[name].sorts
    outputs = [sort for i, sort in enumerate(sorts) if i not in theory.total.get(name, ())]
    if not 1 < len(sorts) <= 1 + _MOST_INPUTS or [sort.kind for sort in outputs] != ["data"]:
        return False
    parts = [*(sorts[i] for i in theory.total[name]), *field_sorts(theory.datatypes[outputs[0]])]
    return (
        theory.functional.get(name) == theory.total[name]
        and all(sort.kind in ("int", "bool") for sort in parts)
        and {call.predicate for rule in theory.program[name] for call in rule.calls} == {name}
    )


def _closed_form(workspace: Workspace, function: Predicate) -> str | None:
    """The proved lemma that a function equals a new one with no recursion."""
    from chcc.passes.induction.prover import Prover

    mode = workspace.theory.total[function.name]
    closed = Predicate(workspace.fresh_name(f"{function.name}_cases"), function.sorts, inputs=mode)
    rules = tuple(_cases(workspace, function.name, closed))
    if None in rules:
        return None
    workspace.apply(Declare((closed,), tuple(filter(None, rules))))
    certify(workspace, [closed])
    block, lemma = BlockBuilder(), workspace.fresh_name(f"{function.name}_closed")
    args = [block.variable("X", sort) for sort in function.sorts]
    (position,) = set(range(len(args))).difference(mode)
    result = block.variable("R", args[position].sort)
    block.call(function, args)
    block.call(closed, [*args[:position], result, *args[position + 1 :]])
    block.require(ne(args[position], result))
    workspace.apply(State(lemma, block.goal(lemma)))
    if not Prover(workspace).prove(lemma, _BUDGET):
        raise Rejected(f"{closed.name} is not shown to equal {function.name}")
    return lemma


def _cases(workspace: Workspace, name: str, closed: Predicate) -> Iterator[Clause | None]:
    """A clause for each constructor that the function returns, or `None` where nothing fits."""
    from chcc.passes.recovery.grid import Grid

    head = BlockBuilder()
    args = [head.variable("X", sort) for sort in closed.sorts]
    inputs = [args[position] for position in closed.inputs or ()]
    (result,) = (arg for arg in args if arg not in inputs)
    points, thresholds = grid_points(workspace.program(), inputs)
    rows = [workspace.sampler.runner.run(name, point) for point in points]
    if not rows or None in rows:
        yield None
        return
    for constructor in workspace.theory.datatypes[result.sort].constructors:
        answers = [row[0][1:] if row and row[0][0] == constructor.name else None for row in rows]
        if any(answer is not None for answer in answers):
            block = head.copy()
            fields = [block.variable("F", field.sort) for field in constructor.fields]
            block.match(result, constructor, fields)
            if formula := Grid(inputs, points, thresholds, False).graph(fields, answers):
                block.require(formula)
            yield formula and block.rule(closed, args)


PASS = Pass(
    "recover-cases", "end recursions that give tagged numbers", recover_cases, needs_totality
)
