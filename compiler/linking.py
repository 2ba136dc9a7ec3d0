"""Links the modules that the parts of an input compile to."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from chcc.ir.module import Call, Clause, Goal, Module, Predicate
from chcc.ir.sorts import Datatype, Sort


def link(modules: Sequence[Module], owned: Sequence[Sequence[str]]) -> Module | None:
    """The modules side by side, or `None` if two of them give one name to different datatypes.

    Names are made distinct, so the result is satisfiable just if each module is. The goals that a
    module `owned` in the input keep theirs. What records a derivation under way is left out.
    """
    datatypes: dict[Sort, Datatype] = {}
    predicates: list[Predicate] = []
    clauses: list[Clause] = []
    goals: list[Goal] = []
    predicate_names, goal_names = _Names(()), _Names(name for own in owned for name in own)
    for module, own in zip(modules, owned):
        if any(datatypes.setdefault(each.sort, each) != each for each in module.datatypes):
            return None
        called = {p.name: predicate_names.claim(p.name) for p in module.predicates}
        aims = {g.name: g.name if g.name in own else goal_names.claim(g.name) for g in module.goals}
        predicates += (replace(p, name=called[p.name]) for p in module.predicates)
        clauses += (_renamed(clause, called, aims) for clause in module.clauses)
        goals += (Goal(aims[g.name], g.span, tuple(aims[n] for n in g.needs)) for g in module.goals)
    return Module(tuple(datatypes.values()), tuple(predicates), tuple(clauses), tuple(goals))


class _Names:
    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)

    def claim(self, name: str) -> str:
        """The name, with a number if it is taken."""
        options = (f"{name}_{number}" if number > 1 else name for number in count(1))
        self._taken.add(free := next(each for each in options if each not in self._taken))
        return free


def _renamed(clause: Clause, predicates: Mapping[str, str], goals: Mapping[str, str]) -> Clause:
    def renamed(call: Call) -> Call:
        return Call(predicates[call.predicate], call.args)

    head, calls = clause.head and renamed(clause.head), tuple(map(renamed, clause.calls))
    goal = None if clause.goal is None else goals[clause.goal]
    return Clause(head, clause.matches, calls, clause.constraints, goal, clause.span)
