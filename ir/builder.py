"""Flattens nested terms into a block, for frontends and strategies."""

from collections.abc import Sequence
from functools import lru_cache

from chcc.ir.diagnostics import Span
from chcc.ir.module import Axiom, Call, Clause, Match, Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import Constructor, Sort
from chcc.ir.terms import Term, Var, conjuncts, eq

_variable = lru_cache(maxsize=1024)(Var)  # clauses use the same few names, and so share them


class BlockBuilder:
    """Collects the body of one clause. `copy` forks it where the source branches."""

    def __init__(self, taken: Sequence[Var] = ()) -> None:
        self._names = NameSupply(tuple(variable.name for variable in taken))
        self.matches: list[Match] = []
        self.calls: list[Call] = []
        self.constraints: list[Term] = []

    def copy(self) -> "BlockBuilder":
        other = BlockBuilder()
        other._names = self._names.copy()
        other.matches = self.matches.copy()
        other.calls = self.calls.copy()
        other.constraints = self.constraints.copy()
        return other

    def variable(self, hint: str, sort: Sort) -> Var:
        return _variable(self._names.fresh(hint), sort)

    def require(self, formula: Term) -> None:
        self.constraints += conjuncts(formula)

    def name(self, term: Term, sort: Sort, hint: str = "V") -> Var:
        """A variable of `sort` equal to `term`. Out of the sort's bounds, the clause is void."""
        if isinstance(term, Var) and term.sort == sort:
            return term
        variable = self.variable(hint, sort)
        self.require(eq(variable, term))
        return variable

    def match(self, subject: Var, constructor: Constructor, fields: Sequence[Term]) -> None:
        _check_arity(constructor.name, len(constructor.fields), len(fields))
        pairs = zip(fields, constructor.fields)
        named = tuple(self.name(term, field.sort) for term, field in pairs)
        self.matches.append(Match(subject, constructor.name, named))

    def construct(self, sort: Sort, constructor: Constructor, fields: Sequence[Term]) -> Var:
        subject = self.variable("T", sort)
        self.match(subject, constructor, fields)
        return subject

    def call(self, predicate: Predicate, args: Sequence[Term]) -> None:
        _check_arity(predicate.name, len(predicate.sorts), len(args))
        pairs = zip(args, predicate.sorts)
        self.calls.append(Call(predicate.name, tuple(self.name(*pair) for pair in pairs)))

    def rule(self, predicate: Predicate, args: Sequence[Term], span: Span | None = None) -> Clause:
        """The clause with this body and the head `predicate(args)`. The builder is unchanged."""
        _check_arity(predicate.name, len(predicate.sorts), len(args))
        body = self.copy()
        parameters: dict[Var, None] = {}
        for term, sort in zip(args, predicate.sorts):
            parameter = body.name(term, sort)
            if parameter in parameters:
                parameter = body.variable(parameter.name, sort)
                body.require(eq(parameter, term))
            parameters[parameter] = None
        return body._clause(Call(predicate.name, tuple(parameters)), None, span)

    def goal(self, name: str, span: Span | None = None) -> Clause:
        """The clause of goal `name` which says that this body never holds."""
        return self._clause(None, name, span)

    def axiom(self, name: str, span: Span | None = None, definitional: bool = False) -> Axiom:
        """The assumption that this body never holds."""
        return Axiom(name, self._clause(None, None, span), definitional)

    def _clause(self, head: Call | None, goal: str | None, span: Span | None) -> Clause:
        body = tuple(self.matches), tuple(self.calls), tuple(self.constraints)
        return Clause(head, *body, goal, span)


def _check_arity(name: str, arity: int, given: int) -> None:
    if given != arity:
        raise ValueError(f"`{name}` takes {arity} argument{'s' * (arity != 1)}, not {given}")
