"""One path through a function, which ends as one clause."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from typing import NamedTuple, TypeAlias

from chcc.frontends.scala import core
from chcc.frontends.scala.types import Class, Type
from chcc.ir import terms
from chcc.ir.diagnostics import Span
from chcc.ir.module import Call, Clause, Match
from chcc.ir.names import NameSupply
from chcc.ir.sorts import Sort
from chcc.ir.terms import App, Lit, Term, Var

# What is known of two terms: the set of the outcomes that comparing them may have.
_LESS, _EQUAL, _GREATER, _ANY = 1, 2, 4, 7
_OUTCOMES = {"<": _LESS, "<=": _LESS | _EQUAL, "=": _EQUAL}
Facts: TypeAlias = dict[tuple[Term, Term], int]

_MOST_EXCLUSIONS = 32


class Deferred(NamedTuple):
    """A set, left unevaluated: most uses only ask whether it has a certain element."""

    expr: core.Expr
    env: "Mapping[core.Local, Term | Deferred]"


Env: TypeAlias = Mapping[core.Local, Term | Deferred]


class Shape(NamedTuple):
    cls: Class
    fields: tuple[Var, ...]


class Step(NamedTuple):
    """A part of the clause. Unless it is `essential`, it is kept only for its `outputs`."""

    item: Match | Call | Term
    inputs: tuple[Var, ...]
    outputs: tuple[Var, ...]
    essential: bool
    excludes: Term | None = None  # `x`, if the item is `x != 3` or the like


class Narrowing(Exception):
    """A branch cannot be evaluated eagerly: that would split the path, or rule out some of it."""


class Path:
    def __init__(self, numbers: Iterator[int]) -> None:
        self._numbers = numbers
        self.steps: list[Step] = []
        self.facts: Facts = {}
        self.eager = False  # inside a branch that is evaluated whether it is taken or not
        self.shapes: dict[Var, Shape] = {}
        self.shared: dict[object, tuple[Var, ...]] = {}  # a computation, and its outputs
        self.meanings: dict[Var, Term] = {}
        self.names: dict[Var, str] = {}  # the user's own
        self.values: dict[tuple[Term, Type], None] = {}  # of the user's variables
        self.elements: dict[tuple[Term, Type], None] = {}  # that sets are asked about
        self.witnesses: dict[core.Local, Var] = {}  # of inputs and quantified variables
        self.universals: list[tuple[core.Forall, Env]] = []  # assumed, not yet instantiated

    def copy(self) -> "Path":
        other = copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | dict):
                setattr(other, name, value.copy())
        return other

    def variable(self, hint: str, sort: Sort) -> Var:
        return Var(f"{hint} {next(self._numbers)}", sort)

    def name(self, term: Term, sort: Sort, hint: str = "v") -> Var:
        """A variable equal to a term, which must lie in the sort's bounds."""
        if isinstance(term, Var) and term.sort == sort:
            return term
        if (term, sort) not in self.shared:
            self.shared[term, sort] = (self.alias(term, sort, hint),)
        return self.shared[term, sort][0]

    def alias(self, term: Term, sort: Sort, hint: str) -> Var:
        variable = self.variable(hint, sort)
        self.meanings[variable] = term
        inputs = tuple(terms.variables(term))
        self.steps.append(Step(terms.eq(variable, term), inputs, (variable,), False))
        return variable

    def shape(self, subject: Var, constructor: str, shape: Shape, built: bool, test: bool) -> None:
        """Record that `subject` is built from its fields, or else taken apart into them."""
        self.shapes[subject] = shape
        if built or shape.fields:  # `res = Nil` says more to a prover than `res = l` does
            self.shared[subject.sort, shape] = (subject,)
        inputs, outputs = (shape.fields, (subject,)) if built else ((subject,), shape.fields)
        self.steps.append(Step(Match(subject, constructor, shape.fields), inputs, outputs, test))

    def narrow(self) -> None:
        if self.eager:
            raise Narrowing

    def require(self, condition: Term) -> bool:
        """Add a condition. The result is false if the path is plainly impossible now."""
        condition = self.simplify(condition)
        for conjunct in terms.conjuncts(condition):
            subject, other, outcomes = _comparison(conjunct)
            on_literal = isinstance(other, Lit) and other.sort.kind == "int"
            if on_literal and outcomes == _EQUAL:
                self._forget_exclusions(subject)
            excludes = subject if on_literal and outcomes == _LESS | _GREATER else None
            self.steps.append(Step(conjunct, tuple(terms.variables(conjunct)), (), True, excludes))
        self.learn(condition)
        return condition != terms.FALSE

    def _forget_exclusions(self, subject: Term) -> None:
        """`x = 3` says it all. Otherwise each case of a long table would repeat all before it."""
        kept = [step for step in self.steps if step.excludes != subject]
        if len(self.steps) - len(kept) > _MOST_EXCLUSIONS:
            self.steps = kept

    def learn(self, condition: Term) -> None:
        for conjunct in terms.conjuncts(condition):
            left, right, outcomes = _comparison(conjunct)
            outcomes &= self.facts.get((left, right), _ANY)
            self.facts[left, right] = outcomes
            self.facts[right, left] = outcomes & _EQUAL | outcomes >> 2 | (outcomes & _LESS) << 2

    def simplify(self, condition: Term) -> Term:
        left, right, outcomes = _comparison(condition)
        possible = self.facts.get((left, right), _ANY)
        if not possible & outcomes or not possible & ~outcomes:
            return terms.lit(bool(possible & outcomes))
        if isinstance(condition, App) and condition.op in ("and", "or", "not"):
            args = tuple([self.simplify(arg) for arg in condition.args])
            return terms.apply(condition.op, args, condition.sort)
        return condition

    def live_steps(self, roots: Iterable[Var]) -> list[Step]:
        live, kept = set(roots), []
        for step in reversed(self.steps):
            if step.essential or not live.isdisjoint(step.outputs):
                kept.append(step)
                live.update(step.inputs)
        return kept[::-1]

    def clause(
        self, head: Call | None, goal: str | None, span: Span | None
    ) -> tuple[Clause, dict[Var, Var]]:
        """The path as a clause, and the readable variable that each of its own became."""
        steps = self.live_steps(head.args if head else ())
        found = dict.fromkeys(head.args if head else ())
        found.update((each, None) for step in steps for each in step.inputs + step.outputs)
        supply = NameSupply()
        renamed = {
            each: Var(supply.fresh(self.names.get(each) or each.name.rpartition(" ")[0]), each.sort)
            for each in sorted(found, key=lambda each: each not in self.names)
        }

        def rename(variables: Sequence[Var]) -> tuple[Var, ...]:
            return tuple(renamed[each] for each in variables)

        matches, calls, constraints = [], [], []
        for item, *_ in steps:
            if isinstance(item, Match):
                matches.append(Match(renamed[item.subject], item.constructor, rename(item.fields)))
            elif isinstance(item, Call):
                calls.append(Call(item.predicate, rename(item.args)))
            else:
                constraints.append(terms.substitute(item, renamed))
        head = head and Call(head.predicate, rename(head.args))
        return Clause(head, tuple(matches), tuple(calls), tuple(constraints), goal, span), renamed


def _comparison(condition: Term) -> tuple[Term, Term, int]:
    """Any condition, as the outcomes of a comparison for which it holds."""
    if isinstance(condition, App):
        if condition.op == "not":
            left, right, outcomes = _comparison(condition.args[0])
            return left, right, _ANY & ~outcomes
        if condition.op in _OUTCOMES:
            return condition.args[0], condition.args[1], _OUTCOMES[condition.op]
    if isinstance(condition, Lit):
        return condition, condition, _ANY if condition.value else 0
    return condition, terms.TRUE, _EQUAL
