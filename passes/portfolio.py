"""The engines that race on an input, in order of priority.

Each is a function that takes an `Attempt`, and yields its `Finding`s as it makes them.
"""

from collections.abc import Iterable
from typing import NamedTuple

from chcc.ir.callgraph import components
from chcc.ir.datatypes import field_graph
from chcc.ir.module import Clause, Module
from chcc.ir.terms import App, Var, variables


class Engine(NamedTuple):
    """A search for proofs or for counterexamples, which runs in a process of its own."""

    name: str
    strategy: str  # "module:function", imported only by the process that runs it
    weight: int  # its share of the processors
    delay: float = 0.0  # seconds for which it leaves the input to the others


Entrant = Engine  # its name in the first release

# It runs first, and only on a program that has procedures. The others start from what it proves.
DEDUCTION = Engine("deduction", "chcc.passes.engines.deduction:prove_by_deduction", 4)
# With a cache, it replays what earlier runs found before any engine searches.
RECALL = Engine("cache", "", 4)

ABSTRACTION = Engine("abstraction", "chcc.passes.engines.abstraction:prove_by_abstraction", 4)
# It joins `ABSTRACTION` for a short while, if there are contracts and a second core.
ASSISTANT = ABSTRACTION._replace(strategy="chcc.passes.engines.abstraction:prove_later_slices")
HORN = Engine("horn", "chcc.passes.engines.horn:solve_directly", 2)
CELLS = Engine("cells", "chcc.passes.engines.horn:solve_with_quantifiers", 3, 0.5)
_COMBINATION = Engine("combination", "chcc.passes.engines.combination:prove_in_turns", 2, 10.0)
_BOUNDED = Engine("bounded", "chcc.solvers.rivals:unroll_with_z3", 1, 6.0)
ELDARICA = Engine("eldarica", "chcc.solvers.rivals:solve_with_eldarica", 1, 10.0)

ENGINES = (
    DEDUCTION,
    Engine("refute", "chcc.passes.refute:refute", 2),
    Engine("induction", "chcc.passes.engines.induction:prove_by_induction", 4),
    ABSTRACTION,
    _COMBINATION,
    HORN,
    CELLS,
    _BOUNDED,
    ELDARICA,
)

# With many independent goals, each core gets these engines for a share of them.
DIVISIBLE = ("induction", "abstraction")

_SEVERAL = 4  # goals
_LARGE = 24  # clauses
_HUGE = 1500  # constraints
_INSTANCE = 5  # calls on constants
_WITH_SEVERAL_GOALS = {"combination": (2, 3.0)}  # one may be the lemma that another needs
# Weights and delays where no datatype is recursive, and further ones for puzzles and flat inputs.
_WITHOUT_RECURSION = {"bounded": (1, 1.5), "eldarica": (5, 1.5)}
_ON_PUZZLE = {"refute": (5, 0.0)}
_ON_FLAT = {
    "horn": (12, 0.0),
    "refute": (2, 0.5),
    "cells": (3, 0.5),
    "induction": (1, 1.0),
    "abstraction": (1, 1.0),
}


def is_flat(module: Module) -> bool:
    """Whether it has no recursive datatype, and is large or has arrays, as a compiled program."""
    return _suits_solvers(module) and (len(module.clauses) >= _LARGE or module.has_arrays)


def has_contracts(module: Module) -> bool:
    """Whether it has several goals about recursive data, which abstraction proves all at once."""
    goals = {clause.goal for clause in module.clauses if not clause.head}
    return len(goals) >= _SEVERAL and not _suits_solvers(module)


def _suits_solvers(module: Module) -> bool:
    graph = field_graph(module.datatypes)
    groups = components(graph)
    return not module.unknowns and all(len(g) == 1 and g[0] not in graph[g[0]] for g in groups)


def _is_puzzle(goal: Clause) -> bool:
    """Whether it computes a fixed instance, such as a graph. Induction has little to say of one."""
    equations = [c for c in goal.constraints if isinstance(c, App) and c.op == "="]
    links = [
        *({*variables(equation)} for equation in equations),
        *({match.subject, *match.fields} for match in goal.matches),
        *(calls := [{*call.args} for call in goal.calls if len(call.args) > 1]),
    ]
    fixed: set[Var] = set()
    while found := [rest for link in links if len(rest := link - fixed) == 1]:
        fixed.update(*found)
    return sum(call <= fixed for call in calls) >= _INSTANCE


def line_up(engines: Iterable[Engine], module: Module) -> list[Engine]:
    """Those of the engines that have something to do on a module, as it needs them."""
    chosen = [engine for engine in engines if engine != CELLS or module.has_arrays]
    if module.unknowns:  # to a Horn solver they return anything, so one such solver is plenty
        chosen = [engine for engine in chosen if engine not in (_BOUNDED, ELDARICA)]
    changes = _WITH_SEVERAL_GOALS if len(module.goals) > 1 else {}
    if _suits_solvers(module):
        chosen = [engine for engine in chosen if engine != _COMBINATION]
        changes = _WITHOUT_RECURSION
    if any(len(c.calls) > _INSTANCE and _is_puzzle(c) for c in module.clauses if not c.head):
        changes = changes | _ON_PUZZLE
    if is_flat(module):
        # Each engine simplifies the input for itself, which on a huge one takes seconds.
        scale = 1 + sum(len(clause.constraints) for clause in module.clauses) / _HUGE
        changes = {name: (w, delay * scale) for name, (w, delay) in (changes | _ON_FLAT).items()}
        chosen.sort(key=lambda engine: engine not in (DEDUCTION, HORN))
    return [
        Engine(*e[:2], *changes[e.name]) if e in ENGINES and e.name in changes else e
        for e in chosen
    ]
