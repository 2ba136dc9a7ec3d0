"""The formulas of a model, which may have selectors, quantifiers and recursive functions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count, islice
from typing import NamedTuple

from chcc.ir.arrays import READ, WRITE, read
from chcc.ir.linear import solve
from chcc.ir.module import Interpretation
from chcc.ir.sorts import BOOL, Datatype, Sort
from chcc.ir.terms import (
    CONSTRUCT,
    FALSE,
    QUANTIFIERS,
    SELECT,
    TEST,
    TRUE,
    App,
    Lit,
    Term,
    Var,
    and_,
    apply,
    conjuncts,
    eq,
    is_a,
    lit,
    not_,
    or_,
    select,
    subterms,
    variables,
    within,
)
from chcc.passes.kernel.smt import FUNCTION

LAMBDA = "lambda"  # an array, by a variable for the index and a term for the element

_LARGEST = 100_000  # symbols in one formula
_LARGEST_COPIED = 400  # in a term that takes a variable's place
_MOST_CASES = 16  # into which one quantifier is split, to get rid of it


class NoModel(Exception):
    """The proof does not translate to a model. The message says why."""


class ModelFunction(NamedTuple):
    """A total function, by structural recursion."""

    parameters: tuple[Var, ...]
    body: Term
    sort: Sort


class Fact(NamedTuple):
    """What should hold of every value of a datatype, by induction. It helps to check a model."""

    subject: Var
    formula: Term


@dataclass
class Model:
    """A predicate with no meaning is true."""

    meanings: dict[str, Interpretation] = field(default_factory=dict)
    functions: dict[str, ModelFunction] = field(default_factory=dict)
    facts: list[Fact] = field(default_factory=list)

    def needed(self) -> list[str]:
        """The functions that the meanings use, directly or not."""
        found = called(*(meaning.formula for meaning in self.meanings.values()))
        for name in found:
            found += (each for each in called(self.functions[name].body) if each not in found)
        return found

    def is_quantified(self) -> bool:
        terms = subterms(*(meaning.formula for meaning in self.meanings.values()))
        return any(isinstance(term, App) and term.op in (*QUANTIFIERS, LAMBDA) for term in terms)


def call(function: str, args: Iterable[Term], sort: Sort) -> Term:
    return App(FUNCTION + function, tuple(args), sort)


def called(*terms: Term) -> list[str]:
    ops = dict.fromkeys(term.op for term in subterms(*terms) if isinstance(term, App))
    return [op.removeprefix(FUNCTION) for op in ops if op.startswith(FUNCTION)]


def is_within(term: Term, size: int) -> bool:
    return next(islice(subterms(term), size, None), None) is None


def rebuilt(op: str, args: tuple[Term, ...], sort: Sort) -> Term:
    """Like `apply`, and it also looks into constructors."""
    if args and isinstance(inner := args[0], App) and inner.op.startswith(CONSTRUCT):
        constructor = inner.op.removeprefix(CONSTRUCT)
        if op == "=" and isinstance(other := args[1], App) and other.op.startswith(CONSTRUCT):
            fields = (rebuilt(op, pair, sort) for pair in zip(inner.args, other.args))
            return and_(*fields) if inner.op == other.op else FALSE
        if op.startswith(TEST):
            return lit(op == TEST + constructor)
        if op.startswith(SELECT) and op.split(":", 2)[2] == constructor:
            return inner.args[int(op.split(":", 2)[1])]
    match op, args:  # a field, or a function's result, is within its sort
        case "<=", (Lit(low), App(sort=Sort(low=int(least)))) if low <= least:
            return TRUE
    if op in ("and", "or"):  # a formula beside its negation decides them
        whole = apply(op, args, sort)
        parts = set(whole.args) if isinstance(whole, App) and whole.op == op else set()
        return lit(op == "or") if any(not_(part) in parts for part in parts) else whole
    return apply(op, args, sort)


class Formulas:
    """Builds formulas in which each quantifier has variables of its own, so none is captured."""

    def __init__(self) -> None:
        self.datatypes: Mapping[Sort, Datatype] = {}
        self._numbers = count()

    def fresh(self, sort: Sort) -> Var:
        return Var(f"#{next(self._numbers)}", sort)

    def renamed(self, old: Iterable[Var]) -> dict[Var, Var]:
        return {variable: self.fresh(variable.sort) for variable in old}

    def instance(self, term: Term, values: Mapping[Var, Term]) -> Term:
        if isinstance(term, Var):
            return values.get(term, term)
        if isinstance(term, Lit):
            return term
        if term.op == LAMBDA:
            (index,) = (bound := self.renamed(variables(term.args[0]))).values()
            return App(LAMBDA, (index, self.instance(term.args[1], {**values, **bound})), term.sort)
        if term.op in QUANTIFIERS:
            bound = self.renamed(variables(*term.args[:-1]))
            body = self.instance(term.args[-1], {**values, **bound})
            return quantified(term.op, bound.values(), body)
        args = tuple([self.instance(arg, values) for arg in term.args])
        return self.read(*args) if term.op == READ else rebuilt(term.op, args, term.sort)

    def read(self, array: Term, index: Term) -> Term:
        match array:
            case App("lambda", (Var() as bound, element)):
                return self.instance(element, {bound: index})
        return read(array, index)

    def at(self, meaning: Interpretation | None, args: Sequence[Term]) -> Term:
        if meaning is None:
            return TRUE
        formula = self.instance(meaning.formula, dict(zip(meaning.parameters, args)))
        if not is_within(formula, _LARGEST):
            raise NoModel("its formulas grow too large")
        return formula

    def exists(self, bound: Iterable[Var], formula: Term, cases: int = _MOST_CASES) -> Term:
        """With as few of the variables as equations, and a little splitting, leave."""
        unknown = dict.fromkeys(bound)
        parts = self.solved(unknown, and_(formula, *(within(v, v.sort) for v in unknown)))
        inner = [part for part in parts if not unknown.keys().isdisjoint(variables(part))]
        outer = [part for part in parts if unknown.keys().isdisjoint(variables(part))]
        split = self._cases(unknown, inner, cases)
        if split is None:
            return and_(*outer, quantified("exists", unknown, and_(*inner)))
        found = []
        for case in split:
            own = self.renamed(unknown)
            found.append(self.exists(own.values(), self.instance(case, own), cases // len(split)))
        return and_(*outer, or_(*found))

    def solved(self, unknown: dict[Var, None], formula: Term) -> list[Term]:
        """The conjuncts, once the unknowns that they determine are replaced and taken off."""
        parts = self._opened(unknown, formula)
        while found := _definition(unknown, parts):
            variable, value = found
            del unknown[variable]
            changed = (
                self.instance(part, {variable: value}) if variable in variables(part) else part
                for part in parts
            )
            parts = self._opened(unknown, and_(*changed))
        return parts

    def _opened(self, unknown: dict[Var, None], formula: Term) -> list[Term]:
        """The conjuncts, with their own quantifiers pulled out, and patterns as selectors."""
        parts: list[Term] = []
        for part in conjuncts(formula):
            match part:
                case App("exists", (*bound, body)):
                    unknown.update(variables(*bound))
                    parts += self._opened(unknown, body)
                case App("=", (subject, App(op) as built)) | App(
                    "=", (App(op) as built, subject)
                ) if (
                    op.startswith(CONSTRUCT)
                    and subject not in unknown
                    and not unknown.keys().isdisjoint(variables(built))
                ):
                    parts += self._opened(unknown, self._taken_apart(subject, built))
                case _:
                    parts.append(part)
        return list(conjuncts(rebuilt("and", tuple(parts), BOOL)))

    def _taken_apart(self, subject: Term, built: App) -> Term:
        datatype, name = self.datatypes[built.sort], built.op.removeprefix(CONSTRUCT)
        fields = datatype.constructor(name).fields
        selected = (select(name, n, subject, each.sort) for n, each in enumerate(fields))
        test = is_a(name, subject) if len(datatype.constructors) > 1 else TRUE
        return self.instance(and_(test, *map(eq, built.args, selected)), {})

    def _cases(
        self, unknown: Mapping[Var, None], parts: list[Term], most: int
    ) -> list[Term] | None:
        """Formulas that are closer to being solved, of which the parts are the disjunction."""
        if most < 2 or not is_within(whole := and_(*parts), _LARGEST // most):
            return None
        for variable in variables(whole):
            if variable in unknown and variable.sort == BOOL:
                return [self.instance(whole, {variable: value}) for value in (TRUE, FALSE)]
        for part in parts:
            if isinstance(part, App) and part.op == "or" and len(part.args) <= most:
                rest = [other for other in parts if other is not part]
                return [and_(option, *rest) for option in part.args]
        return None


def quantified(quantifier: str, bound: Iterable[Var], body: Term) -> Term:
    mentioned = variables(body)
    used = [variable for variable in bound if variable in mentioned]
    return App(quantifier, (*used, body), BOOL) if used else body


def _definition(unknown: Mapping[Var, None], parts: list[Term]) -> tuple[Var, Term] | None:
    for part in chain(sorted(parts, key=lambda part: part[0] != "="), _elements(parts)):
        if isinstance(part, Var) or (isinstance(part, App) and part.op in ("=", "not")):
            for variable in (v for v in variables(part) if v in unknown):
                value = solve(part, variable)
                if value is not None and is_within(value, _LARGEST_COPIED):
                    return variable, value
    return None


def _elements(parts: list[Term]) -> Iterator[Term]:
    """Where an array equals one that was written to, it has the element written."""
    for part in parts:
        if isinstance(part, App) and part.op == "=":
            for array, written in (part.args, part.args[::-1]):
                while isinstance(written, App) and written.op == WRITE:
                    array, written = read(array, written.args[1]), written.args[2]
                    yield eq(array, written)
