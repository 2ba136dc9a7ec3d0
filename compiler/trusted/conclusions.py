"""What the claims about a program's procedures mean for its goals and its functions."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property

from chcc.frontends.program import Program, Remark
from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.module import Axiom, Goal, Module
from chcc.ir.names import NameSupply
from chcc.ir.procedures import Code, Function
from chcc.passes.kernel.contracts.claims import Claims, Ends, Holds, RunClaim
from chcc.passes.kernel.contracts.loops import Machine, Run
from chcc.passes.kernel.contracts.outline import Outline
from chcc.passes.kernel.contracts.relations import code_of


def procedures_of(program: Program, total: bool) -> Code:
    """The frontend's procedures, or else those that the clauses of its functions stand for."""
    if program.code is not None:
        return program.code
    module, named = program.module, program.functions + (program.relations if total else ())
    if not named:
        return Code()
    modes = {p.name: p.inputs for p in module.predicates if p.inputs is not None}
    if not modes.keys() >= reachable(call_graph(module.clauses_of), (p for _, p in named)).keys():
        from chcc.passes.sampling.modes import infer_modes  # a proof holds for whatever it infers

        modes = infer_modes(module, modes)
    functions = (Function(name, p, module.predicate[p].span) for name, p in named)
    return code_of(module, modes, functions, program.searches)


def with_lemmas(module: Module, goals: Collection[str]) -> Module:
    """The module in which the clauses of goals that are known to be true are axioms."""
    if not goals:
        return module
    known = set(goals)
    names = NameSupply(
        (*module.predicate, *(g.name for g in module.goals), *(a.name for a in module.axioms))
    )
    axioms = (
        Axiom(names.fresh(f"{clause.goal}, proved"), replace(clause, goal=None), definitional=True)
        for clause in module.clauses
        if clause.goal in known
    )
    clauses = tuple(clause for clause in module.clauses if clause.goal not in known)
    return replace(module, clauses=clauses, axioms=(*module.axioms, *axioms))


class Conclusions:
    """With `total`, each function has a further goal: that it ends."""

    def __init__(self, program: Program, total: bool) -> None:
        self.module = program.module
        self.code = procedures_of(program, total)
        self.functions: dict[str, list[Function]] = {}  # a generic one may have several instances
        for function in self.code.functions:
            self.functions.setdefault(function.name, []).append(function)
        names = NameSupply(tuple(goal.name for goal in self.module.goals))
        others = program.settings.files
        self.own_functions = [
            name
            for name, (first, *_) in self.functions.items()
            if first.span is None or first.span.file not in others
        ]
        self.termination = {
            names.fresh(f"{name}: termination"): name for name in self.own_functions if total
        }
        added = (Goal(goal, self.functions[f][0].span) for goal, f in self.termination.items())
        self.goals = (*self.module.goals, *added)
        self._remarks = program.remarks
        auxiliary = {goal for goal, remark in self._remarks.items() if remark.auxiliary}
        self.own_goals = tuple(goal for goal in self.goals if goal.name not in auxiliary)
        self.lemmas: tuple[str, ...] = ()  # the goals whose clauses the claims alone make true
        self.has_checks = program.code is not None
        self._claims = Claims()
        self._granted: dict[str, None] = {}
        self._reached: dict[str, set[str]] = {}

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.code)

    def adopt(self, claims: Claims) -> None:
        """Take over a kernel's claims, to which the goals that are proved otherwise are added."""
        self.lemmas = tuple(
            goal
            for goal in self.code.faithful
            if claims.established(Holds(goal))
            and all(claims.established(Ends(name)) for name in self._under(goal))
        )
        self._claims = claims.copy()
        self.grant(list(self._granted))

    def grant(self, goals: Iterable[str]) -> None:
        """Let proofs lean on goals whose clauses were proved, from no more than `lemmas`."""
        for goal in goals if self.has_checks else ():
            self._granted[goal] = None
            self._claims.conclude(Holds(goal), map(Holds, self.outline.checked_before(goal)))

    def holds(self, goal: str) -> bool:
        return all(map(self._claims.established, self._claims_of(goal)))

    def ends(self, function: str) -> bool:
        instances = self.functions.get(function, ())
        ended = (self._claims.established(Ends(each.procedure)) for each in instances)
        return bool(instances) and all(ended)

    def missing(self, goal: str) -> list[RunClaim]:
        """What a goal's proof lacks, if it has one: other goals, or the end of procedures."""
        own = self._claims_of(goal)
        if not all(map(self._claims.concluded, own)):
            return []
        return list(dict.fromkeys(each for claim in own for each in self._claims.missing(claim)))

    def assumptions(self, goal: str) -> tuple[str, ...]:
        """What the frontend took for granted, in a proved goal and in all that it leans on."""
        return tuple({name: None for each in self._remarks_on(goal) for name in each.assumptions})

    def must_end(self, goal: str) -> tuple[str, ...]:
        """The functions without whose termination a goal's proof does not count."""
        return tuple({name: None for each in self._remarks_on(goal) for name in each.ending})

    def _remarks_on(self, goal: str) -> list[Remark]:
        if not self._assumes:
            return []
        claims = (each for own in self._claims_of(goal) for each in self._claims.support(own))
        goals = (each.goal for each in claims if isinstance(each, Holds))
        return [self._remarks[each] for each in goals if each in self._remarks]

    def maybe_diverging(self, goal: str) -> tuple[str, ...]:
        """The functions, not shown to end, whose calls a goal assumes to have returned."""
        if goal in self.termination or not self.code.functions:
            return ()
        numbers = sorted(n for name in self._under(goal) for n in self._numbers.get(name, ()))
        called = map(self.code.functions.__getitem__, numbers)
        found = [f for f in called if not self._claims.established(Ends(f.procedure))]
        recursive = [f for f in found if self.outline.is_recursive(f.procedure)]
        return tuple(dict.fromkeys(f.name for f in recursive or found))

    def looping(self, run: Run) -> dict[str, tuple[Run, Run]]:
        """The functions that a run shows not to end: a call of each, and the call that repeats."""
        stack = self._machine.loop(run)
        owners = {f.procedure: f.name for f in self.code.functions}
        cycle = stack[stack.index(stack[-1]) :] if stack else []
        repeated = [each for each in cycle if each.procedure in owners] or cycle
        return {owners[c.procedure]: (c, repeated[0]) for c in stack[::-1] if c.procedure in owners}

    def _claims_of(self, goal: str) -> list[RunClaim]:
        if goal not in self.termination:
            return [Holds(goal)]
        return [Ends(function.procedure) for function in self.functions[self.termination[goal]]]

    def _under(self, goal: str) -> set[str]:
        """The procedures whose calls a goal is about."""
        if goal not in self._reached:
            self._reached[goal] = set(
                self.outline.called_before(goal)
                if self.has_checks
                else reachable(self._predicates, self._called.get(goal, ()))
            )
        return self._reached[goal]

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        """Where the functions of each procedure are listed."""
        found: dict[str, list[int]] = {}
        for number, function in enumerate(self.code.functions):
            found.setdefault(function.procedure, []).append(number)
        return found

    @cached_property
    def _assumes(self) -> bool:
        return any(each.assumptions or each.ending for each in self._remarks.values())

    @cached_property
    def _machine(self) -> Machine:
        return Machine(self.code)

    @cached_property
    def _predicates(self) -> dict[str, list[str]]:
        return call_graph(self.module.clauses_of)

    @cached_property
    def _called(self) -> dict[str | None, list[str]]:
        found: dict[str | None, list[str]] = {}
        for clause in self.module.clauses:
            if not clause.head:
                found.setdefault(clause.goal, []).extend(call.predicate for call in clause.calls)
        return found
