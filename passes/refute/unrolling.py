"""Refutation by unrolling: one SMT formula stands for every derivation up to a frontier.

The calls on the frontier are assumed unused. While that is contradictory, the solver's core
says which of them to unroll next.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from chcc.ir.evaluate import Instance
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import App, Term, Var, and_, construct, eq, implies, not_, or_, substitute
from chcc.passes.kernel.smt import FUNCTION, Smt
from chcc.passes.refute.derivations import without_repeats
from chcc.passes.sampling.bodies import Rules, SlotBody
from chcc.passes.sampling.numbers import in_bounds

_SOLVER_STEPS = 6  # of Z3's, for one unit of effort
_GROWTH = 1.15  # of the formula between two queries, at least
# The effort of one query; and for each part of the formula, that of solving and of adding it.
_QUERY, _SOLVING, _ADDING = 150, 3, 25


@dataclass
class _Node:
    """A call. Only one clause of a caller is used, so its clauses share their calls' nodes."""

    bodies: list[SlotBody]
    args: list[Var]
    unused: Var
    cases: "list[_Case]" = field(default_factory=list)


@dataclass
class _Case:
    """A clause that may derive a call."""

    body: SlotBody
    chosen: Var
    variables: list[Var]  # for each slot
    children: list[_Node]


class Unroller:
    """Looks for a derivation that ends in `goal`. `finished` is set once there can be no other."""

    def __init__(self, rules: Rules, goal: SlotBody) -> None:
        self.finished = False
        self._rules = rules
        self._count = 0
        self._size = 0  # the clauses, patterns and calls in the formula
        self._root = _Node([goal], [], self._fresh(BOOL))
        self._frontier: dict[Var, _Node] = {}
        self._formulas = [not_(self._root.unused), *self._unroll(self._root)]

    def search(self, effort: int) -> list[Instance] | None:
        """Unroll further, for about `effort` units. The solver lives only as long as the call."""
        if self.finished:
            return None
        smt = Smt(self._rules.module.datatypes, effort=_SOLVER_STEPS * effort)
        smt.add(self._formulas)
        while effort > 0:
            effort -= _QUERY + _SOLVING * self._size
            blocked = list(self._frontier)
            answer = smt.check(blocked)
            if answer == "unknown":
                return None
            if answer == "sat":
                return self._derivation(smt)
            needed = smt.core(blocked)
            if not needed:
                self.finished = True
                return None
            size, known = self._size, len(self._formulas)
            self._advance(needed)
            effort -= _ADDING * (self._size - size)
            smt.add(self._formulas[known:])
        return None

    def _advance(self, needed: list[Var]) -> None:
        """Unroll the calls of a core, and then the oldest ones until the formula has grown."""
        enough = self._size * _GROWTH
        for unused in needed:
            self._formulas += self._unroll(self._frontier.pop(unused))
        # Cores alone can follow one endless recursion, and would climb a long one by steps.
        while self._frontier:
            self._formulas += self._unroll(self._frontier.pop(next(iter(self._frontier))))
            if self._size > enough:
                break

    def _fresh(self, sort: Sort) -> Var:
        self._count += 1
        return Var(str(self._count), sort)

    def _unroll(self, node: _Node) -> list[Term]:
        shared: dict[tuple[str, int], _Node] = {}
        formulas = [self._case(node, body, shared) for body in node.bodies]
        return [or_(node.unused, *[case.chosen for case in node.cases]), *formulas]

    def _case(self, node: _Node, body: SlotBody, shared: dict[tuple[str, int], _Node]) -> Term:
        """What holds if a call is derived by this clause."""
        parts: list[Term] = []
        names: dict[int, Var] = {}

        def link(slots: tuple[int, ...], args: list[Var]) -> None:
            parts.extend(eq(names.setdefault(slot, arg), arg) for slot, arg in zip(slots, args))

        link(body.head, node.args)
        children = []
        uses = Counter[str]()
        for predicate, slots in body.atoms:
            uses[predicate] += 1
            key = predicate, uses[predicate]
            if key not in shared:
                args = [self._fresh(body.variables[slot].sort) for slot in slots]
                shared[key] = _Node(self._rules[predicate], args, self._fresh(BOOL))
                if not self._rules.module.predicate[predicate].unknown:
                    self._frontier[shared[key].unused] = shared[key]
            if self._rules.module.predicate[predicate].unknown:
                parts += self._application(predicate, shared[key].args)
            else:
                children.append(shared[key])
            link(slots, shared[key].args)
            parts.append(not_(shared[key].unused))
        variables = [
            names.get(slot) or self._fresh(v.sort) for slot, v in enumerate(body.variables)
        ]
        for subject, constructor, fields in body.patterns:
            built = construct(variables[subject].sort, constructor, [variables[f] for f in fields])
            parts.append(eq(variables[subject], built))
        renaming: dict[Var, Term] = dict(zip(body.variables, variables))
        parts += [substitute(condition.term, renaming) for condition in body.conditions]
        node.cases.append(_Case(body, self._fresh(BOOL), variables, children))
        self._size += 1 + len(body.patterns) + len(body.atoms)
        return implies(node.cases[-1].chosen, and_(*parts))

    def _application(self, predicate: str, args: list[Var]) -> Iterator[Term]:
        """What holds of an unknown function's call, by congruence and by axioms on it alone."""
        module = self._rules.module
        mode = module.predicate[predicate].inputs or ()
        inputs = tuple(args[i] for i in mode)
        for i in (i for i in range(len(args)) if i not in mode):
            yield eq(args[i], App(f"{FUNCTION}{i}:{predicate}", inputs, args[i].sort))
        for clause in (axiom.clause for axiom in module.axioms if not axiom.clause.matches):
            if [call[:2] for call in clause.calls] == [(predicate, clause.variables)]:
                yield not_(substitute(and_(*clause.constraints), dict(zip(clause.variables, args))))

    def _derivation(self, smt: Smt) -> list[Instance] | None:
        """Read the derivation off the model, and rule it out of later searches."""
        module = self._rules.module
        instances = []
        chosen = []
        pending = [self._root]
        while pending:
            cases = pending.pop().cases
            flags = smt.values([case.chosen for case in cases])
            chosen.append(next(case for case in cases if flags[case.chosen]))
            pending += chosen[-1].children
        flags_used = [case.chosen for case in chosen]
        self._formulas.append(not_(and_(*flags_used)))
        variables = [variable for case in chosen for variable in case.variables]
        smt.declare(variables)
        if smt.check([*flags_used, *self._frontier]) != "sat":
            return None
        values = smt.values(variables)
        for case in reversed(chosen):
            named = [case.variables[slot] for slot in case.body.slots(case.body.clause.variables)]
            row = tuple(values[variable] for variable in named)
            row = in_bounds(module, [variable.sort for variable in named], row)
            instances.append(Instance(case.body.index, row))
        return without_repeats(module, instances)
