"""Gives each goal of a solved slice small clauses of its own.

Horn solvers slow down sharply with each Boolean argument and each disjunction. So every
invariant that a goal uses gets a predicate over its own variables alone, which is unfolded and
folded once more. The other invariants are lemmas by now: they are injected, as far as needed.
"""

from collections.abc import Container, Mapping, Sequence

from chcc.ir.evaluate import evaluate
from chcc.ir.module import Call, Clause
from chcc.ir.names import stem
from chcc.ir.sorts import BOOL
from chcc.ir.terms import TRUE, Term, Var, and_, eq, implies, not_, substitute, variables
from chcc.passes.draft import Draft
from chcc.passes.invariants.injection import inject_invariants
from chcc.passes.invariants.learner import Learner
from chcc.passes.invariants.relation import Candidate
from chcc.passes.kernel.body import Atom
from chcc.passes.kernel.smt import Smt
from chcc.passes.kernel.steps import Deduce, Fold, Inject, Occurrence, State, Weaken
from chcc.passes.tactics.simplification import tidy
from chcc.passes.workspace import Workspace


class Specializer:
    """Rewrites solved goals. `names` are the lemmas' statements; `auxiliary` ones are injected."""

    def __init__(
        self,
        workspace: Workspace,
        learner: Learner,
        names: Mapping[Candidate, str],
        auxiliary: Container[str],
    ) -> None:
        self._workspace, self._learner, self._smt = workspace, learner, learner.smt
        self._names, self._auxiliary = names, auxiliary
        self._definitions: dict[Candidate, str] = {}
        self._meanings: dict[str, tuple[tuple[Var, ...], Term]] = {}

    def run(self) -> None:
        workspace = self._workspace
        for goal, used in self._learner.proofs():
            own = [lemma for lemma in used if lemma.predicate not in self._auxiliary]
            for lemma in own:
                self._define(lemma, goal.goal or "")
            draft = workspace.draft(goal.label or 0)
            self._rewrite(draft, [lemma for lemma in used if lemma not in own], own)
            workspace.commit(goal.label or 0, draft)

    def _define(self, lemma: Candidate, goal: str) -> None:
        if lemma in self._definitions:
            return
        workspace = self._workspace
        parameters = lemma.parameters
        kept = tuple(parameters[i] for i in sorted(lemma.positions))
        called = workspace.theory.predicates[lemma.predicate]
        name = workspace.fresh_name(f"{called.name.partition('_abs')[0]}_{stem(goal)}")
        self._definitions[lemma], self._meanings[name] = name, (kept, lemma.formula)
        definition = Clause(
            Call(name, kept), (), (Call(called.name, parameters),), span=called.span
        )
        (label,) = workspace.apply(State(name, definition))
        draft = workspace.draft(label)
        used = self._learner.premises(lemma)
        for case in draft.unfold((called.name, parameters)):
            self._rewrite(case, used, [lemma])
        workspace.commit(label, draft)

    def _rewrite(
        self, draft: Draft, injected: Sequence[Candidate], folded: Sequence[Candidate]
    ) -> None:
        # Solvers find a Boolean invariant at once, but need to be told an arithmetical one.
        hints = [lemma for lemma in folded if draft.body.head and self._is_arithmetical(lemma)]
        calls = tuple(draft.body.calls)
        inject_invariants(
            draft, {lemma: self._names[lemma] for lemma in injected if lemma not in folded}
        )
        for lemma in folded:
            for predicate, args in calls:
                if predicate == lemma.predicate:
                    draft.apply(Fold(Occurrence(self._definitions[lemma], (args,))))
        if draft.cases is None:
            unused = self._unused(draft)
            needed = [
                a for a in draft.body.calls if a[0] in self._meanings and a not in unused.calls
            ]
            draft.apply(unused)
            for lemma in hints:
                _inject_at(draft, lemma, self._names[lemma], self._definitions[lemma], needed)
        draft.apply(Weaken(tuple(a for a in draft.body.calls if a[0] not in self._meanings)))
        if draft.cases is None:
            _settle_flags(draft, self._smt)
        tidy(draft)

    def _unused(self, draft: Draft) -> Weaken:
        """The folded calls and the constraints that the invariants can do without."""
        body = draft.body
        facts: dict[Atom, Term] = {
            a: self._meaning(*a) for a in body.calls if a[0] in self._meanings
        }
        values = [eq(variable, value) for variable, value in body.values.items()]
        formulas = list(dict.fromkeys([*facts.values(), *values, *body.constraints]))
        head = body.head and self._meaning(
            body.head.predicate, tuple(map(body.find, body.head.args))
        )
        core = _minimal_core(self._smt, [not_(head) if head else TRUE], formulas)
        stated = {body.simplify(fact) for fact in facts.values() if fact in core}.difference(values)
        return Weaken(
            calls=tuple(atom for atom, fact in facts.items() if fact not in core),
            constraints=tuple(
                c for c in (*values, *body.constraints) if c not in core or c in stated
            ),
        )

    def _is_arithmetical(self, lemma: Candidate) -> bool:
        return sum(lemma.parameters[i].sort != BOOL for i in lemma.positions) > 1

    def _meaning(self, predicate: str, args: tuple[Var, ...]) -> Term:
        parameters, formula = self._meanings[predicate]
        return substitute(formula, dict(zip(parameters, args)))


def _inject_at(
    draft: Draft, lemma: Candidate, name: str, definition: str, folds: list[Atom]
) -> None:
    """Inject a lemma at the calls that its definition's remaining `folds` stand for."""
    for predicate, args in list(draft.body.calls):
        kept = sorted(lemma.positions) if predicate == lemma.predicate else ()
        if kept and (definition, tuple(args[i] for i in kept)) in folds:
            draft.apply(Inject(Occurrence(name, (args,))))


def _settle_flags(draft: Draft, smt: Smt) -> None:
    """Deduce the local Boolean variables that can have only one value."""
    results = draft.body.head.args if draft.body.head else ()
    flags = [v for v in variables(*draft.body.constraints) if v.sort == BOOL and v not in results]
    with smt.scope(draft.body.formulas()):
        forced = [literal for flag in flags for literal in (flag, not_(flag))]
        while forced:
            with smt.scope([not_(and_(*forced))]):
                if (answer := smt.check()) != "sat":
                    break
                values = smt.values(flags)
            forced = [literal for literal in forced if evaluate(literal, values)]
    if forced and answer == "unsat":
        draft.apply(Deduce(and_(*forced)))


def _minimal_core(smt: Smt, given: list[Term], formulas: list[Term]) -> set[Term]:
    """Formulas that contradict `given`, none to spare; all, if that is not shown. Early ones win."""
    guards = {Var(f"formula {n}", BOOL): formula for n, formula in enumerate(formulas)}
    with smt.scope([*given, *(implies(guard, formula) for guard, formula in guards.items())]):
        if not guards or smt.check(list(guards)) != "unsat":
            return set(formulas)
        core = list(guards)
        for guard in core[::-1]:
            rest = [other for other in core if other != guard]
            if guard in core and smt.check(rest) == "unsat":
                core = smt.core(rest) if rest else []
    return {guards[guard] for guard in core}
