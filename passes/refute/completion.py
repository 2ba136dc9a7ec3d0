"""Turns a resolution with no open subgoal into a ground derivation."""

from chcc.ir.evaluate import Instance, Value
from chcc.ir.module import Module
from chcc.ir.sorts import Sort
from chcc.ir.terms import Term, Var, construct, substitute
from chcc.ir.unknowns import term_of
from chcc.passes.kernel.smt import Smt
from chcc.passes.refute.derivations import Recorder, without_repeats
from chcc.passes.refute.resolution import PendingCall, Resolution
from chcc.passes.refute.variables import LogicVariable, PartialValue, follow
from chcc.passes.sampling.numbers import in_bounds
from chcc.passes.sampling.values import Values

# The effort that each of these takes.
_START = 10_000  # starting the SMT solver
_QUERY = 600  # asking it, or putting a derivation together
_FORMULA = 30  # for each formula of the query
_INSTANCE = 20  # for each instance of the derivation


class Completion:
    """Fills the holes so that the constraints left over hold, with the smallest values if free."""

    def __init__(self, values: Values, recorder: Recorder, module: Module) -> None:
        self._values = values
        self._recorder = recorder
        self._module = module
        self._smt: Smt | None = None

    def release(self) -> None:
        """Free the solver's memory: a module may have hundreds of goals."""
        self._smt = None

    def derivation(self, state: Resolution, root: PendingCall) -> list[Instance] | None:
        """The instances of the subgoals that were run, then of those that were resolved."""
        model = self._solve(state)
        if model is None:
            return None

        def complete(term: PartialValue) -> Value:
            term = follow(term)
            if type(term) is LogicVariable:
                smallest = self._values.small(term.sort, 1)  # none, if the sort is opaque
                return model.get(term, smallest[0] if smallest else None)
            return tuple(map(complete, term)) if type(term) is list else term

        resolved: list[Instance] = []
        run: list[Instance] = []
        pending = [root]
        for goal in pending:
            if goal.solved:
                rule, slots, children = goal.solved
                named = rule.body.slots(rule.body.clause.variables)
                resolved.append(Instance(rule.body.index, complete([slots[s] for s in named])))
                pending += children
            elif (
                instances := self._recorder.atom(goal.predicate, complete(goal.args))
            ) is not None:
                run += instances
            else:
                return None
        state.effort -= _QUERY + _INSTANCE * (len(resolved) + len(run))
        return without_repeats(self._module, run + resolved[::-1])

    def _solve(self, state: Resolution) -> dict[LogicVariable, Value] | None:
        unknowns: dict[LogicVariable, Var] = {}
        formulas = []
        rest = state.constraints
        while rest:
            constraint, rest = rest
            if constraint.open:
                named = [constraint.rule.body.variables[slot] for slot in constraint.check.slots]
                terms = {v: self._term(t, v.sort, unknowns) for v, t in zip(named, constraint.args)}
                formulas.append(substitute(constraint.check.term, terms))
        if not formulas:
            return {}
        state.effort -= _QUERY + _FORMULA * len(formulas)
        if self._smt is None:
            state.effort -= _START
            self._smt = Smt(self._module.datatypes)
        with self._smt.scope(formulas):
            self._smt.declare(unknowns.values())
            if self._smt.check() != "sat":
                return None
            model = self._smt.values(list(unknowns.values()))
        sorts = [variable.sort for variable in model]
        return dict(zip(unknowns, in_bounds(self._module, sorts, tuple(model.values()))))

    def _term(self, term: PartialValue, sort: Sort, unknowns: dict[LogicVariable, Var]) -> Term:
        term = follow(term)
        if type(term) is LogicVariable:
            return unknowns.setdefault(term, Var(str(len(unknowns)), sort))
        if sort.kind != "data":
            return term_of(self._module, term, sort)
        fields = self._module.datatype[sort].constructor(term[0]).fields
        parts = [self._term(part, field.sort, unknowns) for part, field in zip(term[1:], fields)]
        return construct(sort, term[0], parts)
