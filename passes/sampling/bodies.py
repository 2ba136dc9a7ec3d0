"""Clauses made ready to run: variables are numbered slots, and equal variables share one."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from chcc.ir.linear import ONE, difference
from chcc.ir.module import Clause, Module
from chcc.ir.terms import TRUE, App, Term, Var, conjuncts, substitute, variables
from chcc.passes.sampling.equations import solution


class Pattern(NamedTuple):
    subject: int
    constructor: str
    fields: tuple[int, ...]


class SlotCall(NamedTuple):
    predicate: str
    args: tuple[int, ...]


class Condition(NamedTuple):
    """A constraint, with its solution for each slot that it determines from the others."""

    term: Term
    slots: tuple[int, ...]
    solutions: dict[int, Term]


class Offset(NamedTuple):
    """`base + amount`, where a `base` of `None` stands for zero."""

    base: int | None
    amount: int


class SlotBody:
    """A clause over numbered slots. `index` is its position in the module, if it has one."""

    def __init__(self, clause: Clause, index: int = -1) -> None:
        self.clause = clause
        self.index = index
        constraints = [part for term in clause.constraints for part in conjuncts(term)]
        aliases = _aliases(constraints)
        self.variables = [v for v in clause.variables if v not in aliases]
        self.slot = {variable: number for number, variable in enumerate(self.variables)}
        self.slot.update({alias: self.slot[leader] for alias, leader in aliases.items()})
        self.head = self.slots(clause.head.args if clause.head else ())
        self.patterns = [
            Pattern(self.slot[match.subject], match.constructor, self.slots(match.fields))
            for match in clause.matches
        ]
        self.atoms = [SlotCall(call.predicate, self.slots(call.args)) for call in clause.calls]
        if aliases:
            constraints = [substitute(term, aliases) for term in constraints]
        self.conditions = [self._condition(term) for term in constraints if term != TRUE]

    def slots(self, of: Iterable[Var]) -> tuple[int, ...]:
        return tuple([self.slot[variable] for variable in of])

    @cached_property
    def offsets(self) -> dict[int, Offset]:
        """The slots that equal a constant, or exceed another slot by one."""
        found: dict[int, Offset] = {}
        for term, slots, solutions in self.conditions:
            if not (isinstance(term, App) and term.op == "=" and 0 < len(solutions) == len(slots)):
                continue
            if len(slots) > 2 or any(self.variables[slot].sort.kind != "int" for slot in slots):
                continue
            coefficients = difference(*term.args)
            constant = coefficients.get(ONE, 0)
            scales = [coefficients.get(self.variables[slot], 0) for slot in slots]
            if scales in ([1], [-1]):
                found[slots[0]] = Offset(None, -constant * scales[0])
            elif scales in ([1, -1], [-1, 1]):
                gap = -constant * scales[0]
                upper, lower = slots if gap > 0 else slots[::-1]
                found.setdefault(upper, Offset(lower, abs(gap)))
        return found

    def _condition(self, term: Term) -> Condition:
        mentioned = variables(term)
        solutions = {self.slot[v]: s for v in mentioned if (s := solution(term, v)) is not None}
        return Condition(term, self.slots(mentioned), solutions)


class Rules:
    """The bodies of each predicate, prepared on first use."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._bodies: dict[str, list[SlotBody]] = {}
        self._index: dict[int, int] = {}
        self.extend(module)

    def extend(self, module: Module) -> None:
        """Move to a module in which the predicates met so far mean what they did."""
        self.module = module
        self._index = {id(clause): index for index, clause in enumerate(module.clauses)}

    def __getitem__(self, predicate: str) -> list[SlotBody]:
        if predicate not in self._bodies:
            clauses = self.module.clauses_of[predicate]
            self._bodies[predicate] = [SlotBody(c, self._index[id(c)]) for c in clauses]
        return self._bodies[predicate]

    def floors(self, predicate: str) -> dict[int, int]:
        """Positions with bounds, of which every true atom reaches at least one; or nothing.

            le(0, Y).  le(X + 1, Y + 1) :- le(X, Y).   ==>   {0: 0}

        Over the integers, such a countdown would otherwise run on below its base case.
        """
        sorts = self.module.predicate[predicate].sorts
        falling = [position for position, sort in enumerate(sorts) if sort.kind == "int"]
        bases = []
        for body in self[predicate] if falling else ():
            offsets = body.offsets
            loop = next((atom for atom in body.atoms if atom.predicate == predicate), None)
            if loop is None:
                bases.append([offsets.get(slot) for slot in body.head])
                continue
            for position in falling.copy():
                slot, passed = body.head[position], loop.args[position]
                if slot != passed and (slot not in offsets or offsets[slot].base != passed):
                    falling.remove(position)
        floors: dict[int, int] = {}
        for base in bases if len(bases) < len(self[predicate]) else ():
            pinned = [(p, at.amount) for p in falling if (at := base[p]) and at.base is None]
            if not pinned:
                return {}
            position, value = pinned[-1]
            floors[position] = min(value, floors.get(position, value))
        return floors


def _aliases(constraints: Iterable[Term]) -> dict[Var, Var]:
    parent: dict[Var, Var] = {}

    def leader(variable: Var) -> Var:
        while variable in parent:
            variable = parent[variable]
        return variable

    for term in constraints:
        if isinstance(term, App) and term.op == "=":
            left, right = term.args
            if isinstance(left, Var) and isinstance(right, Var) and left.sort == right.sort:
                left, right = leader(left), leader(right)
                if left != right:
                    parent[left] = right
    return {variable: leader(variable) for variable in parent}
