"""Writes the predicates that are catamorphisms as recursive functions.

len([], 0).                       ==>   len(L) = ite(L is [], 0, len(tail(L)) + 1)
len([_|T], N + 1) :- len(T, N).
"""

from collections.abc import Callable, Iterable

from chcc.ir.module import Call, Clause
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, INT
from chcc.ir.terms import (
    App,
    Lit,
    Term,
    Var,
    and_,
    construct,
    eq,
    is_a,
    ite,
    not_,
    select,
    variables,
    within,
)
from chcc.passes.analysis.catamorphisms import recognize, subject_position
from chcc.passes.kernel.smt import holds
from chcc.passes.kernel.theory import Theory
from chcc.passes.models.formulas import Fact, Formulas, Model, ModelFunction, NoModel, call


class Catamorphisms:
    """Those of one program. `named` has the function for each result of the ones in use."""

    def __init__(
        self,
        theory: Theory,
        model: Model,
        formulas: Formulas,
        names: NameSupply,
        named: dict[str, list[str]],
    ) -> None:
        self._theory, self._model, self._formulas, self._names = theory, model, formulas, names
        self.named = named
        self.known = {n for n in recognize(theory) if theory.total[n] == theory.functional[n]}
        self.used: dict[str, None] = {}

    def equations(self, atom: Call) -> Term:
        """That each result of a call is the value of its function."""
        name, mode = atom.predicate, self._theory.total[atom.predicate]
        self.used[name] = None
        if name not in self.named:
            self._define(name)
        inputs = [atom.args[i] for i in mode]
        results = (arg for i, arg in enumerate(atom.args) if i not in mode)
        return and_(*(eq(r, call(f, inputs, r.sort)) for r, f in zip(results, self.named[name])))

    def _define(self, name: str) -> None:
        """By cases on the constructor, outermost, so that each recursive call is guarded."""
        theory = self._theory
        mode, position = theory.total[name], subject_position(theory, name) or 0
        args = [self._formulas.fresh(sort) for sort in theory.predicates[name].sorts]
        results = [arg for i, arg in enumerate(args) if i not in mode]
        self.named[name] = [self._names.fresh(name.rstrip("'") + "!") for _ in results]
        subject = args[position]
        for function, result in zip(self.named[name], results):
            branches = []
            for constructor, fields in theory.datatypes[subject.sort].constructors:
                parts = (select(constructor, n, subject, f.sort) for n, f in enumerate(fields))
                value = construct(subject.sort, constructor, parts)
                passed = [value if arg == subject else arg for arg in args]
                cases = (self._case(each, passed, result, results) for each in theory.program[name])
                branches.append((is_a(constructor, subject), _first(filter(None, cases), ite)))
            body = _first(branches, _branch)
            inputs = tuple(args[i] for i in mode)
            self._model.functions[function] = ModelFunction(inputs, body, result.sort)
            outside = not_(within(call(function, inputs, INT), result.sort))
            if not isinstance(outside, Lit):
                others = (each for each in inputs if each != subject)
                self._model.facts.append(
                    Fact(subject, not_(self._formulas.exists(others, outside)))
                )

    def _case(
        self, clause: Clause, args: list[Term], result: Var, results: list[Var]
    ) -> tuple[Term, Term] | None:
        """When a clause applies, and what it gives, unless it cannot."""
        assert clause.head
        formulas = self._formulas
        own = formulas.renamed(clause.variables)
        calls = map(self.equations, clause.calls)
        body = formulas.instance(
            and_(*map(holds, clause.matches), *calls, *clause.constraints), own
        )
        passed = (eq(own[theirs], ours) for theirs, ours in zip(clause.head.args, args))
        unknown = dict.fromkeys([*own.values(), *results])
        # No equation is read off this application, so it ends up holding the result's value.
        parts = formulas.solved(unknown, and_(*passed, body, call("", [result], BOOL)))
        match parts:
            case [Lit()]:
                return None
            case [*guards, App(_, (value,))] if unknown.keys().isdisjoint(variables(*parts)):
                return and_(*guards), value
        raise NoModel(f"{clause.head.predicate} cannot be written as a function")


def _first(cases: Iterable[tuple[Term, Term]], choice: Callable[[Term, Term, Term], Term]) -> Term:
    """The value of the first guard that holds. One does, so the last goes without saying."""
    *guarded, (_, value) = cases
    for guard, other in reversed(guarded):
        value = choice(guard, other, value)
    return value


def _branch(test: Term, then: Term, otherwise: Term) -> Term:
    """`ite` would make a connective of some, and Z3 unfolds the calls in those for ever."""
    return App("ite", (test, then, otherwise), INT if then.sort.kind == "int" else then.sort)
