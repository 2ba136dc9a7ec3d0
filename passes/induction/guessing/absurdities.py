"""Conjectures that one call of a stuck subgoal cannot hold at all, as its arguments stand.

false :- group([X | Xs], []).          % the result has another constructor
false :- rotate(N, [X | Xs], Ys), N < 0.   % the recursion never ends
"""

from collections.abc import Iterator

from chcc.ir.module import Call, Clause
from chcc.ir.terms import lit, lt
from chcc.passes.induction.program.functions import Functions
from chcc.passes.induction.search.subgoal import Subgoal

_DEPTH = 2  # of the constructors in an argument


def lone_calls(goal: Subgoal, functions: Functions) -> Iterator[Clause]:
    """Each call that may fail, with just the constructors of its arguments and their signs."""
    shapes = goal.body.shapes
    for name, args in goal.body.calls:
        function = functions[name]
        is_checked = (name, args) not in goal.unfolded and any(
            output in shapes for output in function.outputs_of(args)
        )
        if function.recursive and (is_checked or not function.total):
            parts = list(args if is_checked else function.inputs_of(args))
            for _ in range(_DEPTH - 1):
                parts += [field for v in parts if v in shapes for field in shapes[v].fields]
            matches = tuple(shapes[v] for v in dict.fromkeys(parts) if v in shapes)
            signs = tuple(
                filter(goal.facts.decide, (lt(args[i], lit(0)) for i in function.counters))
            )
            if matches or signs:
                yield Clause(None, matches, (Call(name, args),), signs)
