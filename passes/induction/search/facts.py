"""What a body's constraints plainly imply: a fast and incomplete stand-in for an SMT query.

Linear equations are solved by Gaussian elimination. Each remaining comparison bounds one
linear form.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import gcd, inf

from chcc.ir.linear import ONE, Linear, combination, difference, linear
from chcc.ir.sorts import BOOL
from chcc.ir.terms import App, Lit, Term, Var, apply, eq, lit, not_
from chcc.passes.kernel.body import Body

Form = frozenset[tuple[Term, int]]  # a linear form with no constant
Range = tuple[float, float]

_REMEMBERED = 1 << 14  # terms


class Memo:
    """Parsed constraints that `Facts` share: a subgoal has most of them from its parent."""

    def __init__(self) -> None:
        self.comparison = lru_cache(_REMEMBERED)(_comparison)
        self.conditions = lru_cache(_REMEMBERED)(conditions)
        self.text = lru_cache(_REMEMBERED)(repr)  # which orders the terms that are not linear


class Facts:
    """What a body implies about integers. It stays true as the body grows; `void` is absurdity."""

    def __init__(self, body: Body, memo: Memo) -> None:
        self.constraints = list(body.constraints)
        self.void = False
        self._memo = memo
        self._literals = set(self.constraints)
        self._age = body.age
        self._solved: dict[Term, Linear] = {}  # each pivot, in terms of the other variables
        self._ranges: dict[Form, Range] = {}
        self._holes: dict[Form, set[int]] = {}  # the values that a form does not take
        self._decided: dict[Term, bool | None] = {}
        comparisons = [c for c in map(memo.comparison, self.constraints) if c]
        for relation, form in comparisons:
            if relation == "=":
                self._solve(self._reduce(form))
        for variable, value in self._solved.items():
            self._bound(value, *_limits(variable))
        for relation, form in comparisons:
            if relation == "<=":
                self._bound(self._reduce(form), -inf, 0)
        for relation, form in comparisons:
            if relation == "!=":
                self._exclude(self._reduce(form))

    def decide(self, formula: Term) -> bool | None:
        """The truth of a formula in the body's own variables, if it is plain."""
        if isinstance(formula, Lit):
            return bool(formula.value)
        if formula not in self._decided:
            self._decided[formula] = self._decide(formula)
        return self._decided[formula]

    def simplify(self, formula: Term) -> Term:
        """The formula, with each part that is decided replaced by its truth."""
        truth = self.decide(formula) if formula.sort == BOOL else None
        return self.simplify_parts(formula) if truth is None else lit(truth)

    def simplify_parts(self, formula: Term) -> Term:
        """Like `simplify`, for one of the constraints, which as a whole is plainly true."""
        if not isinstance(formula, App):
            return formula
        inner = self.simplify_parts if formula.op == "not" else self.simplify
        return apply(formula.op, tuple(map(inner, formula.args)), formula.sort)

    def resolutions(self) -> Iterator[tuple[Term, Term]]:
        """Each constraint with a conditional number that is decided, and what is left of it."""
        for constraint in self.constraints:
            if any(self.decide(test) is not None for test in self._memo.conditions(constraint)):
                yield constraint, self.simplify_parts(constraint)

    def equalities(self) -> Iterator[Term]:
        """The equalities between variables, and with constants, that the body has yet to see."""
        owners: dict[object, Term] = {}
        for variable, value in self._solved.items():
            twin = owners.setdefault((variable.sort, frozenset(value.items())), variable)
            yield from _equality(variable, value if twin is variable else {twin: 1})
        for form, (low, high) in self._ranges.items():
            if low == high and len(form) in (1, 2):
                (first, factor), *rest = sorted(form, key=lambda p: self._rank(p[0]), reverse=True)
                if factor == 1:
                    value = {term: -c for term, c in rest} | ({ONE: int(low)} if low else {})
                    yield from _equality(first, value)

    def _decide(self, formula: Term) -> bool | None:
        if formula in self._literals:
            return True
        if not_(formula) in self._literals:
            return False
        if comparison := self._memo.comparison(formula):
            return self._compare(comparison[0], self._reduce(comparison[1]))
        match formula:
            case App("not", (operand,)):
                truth = self.decide(operand)
                return None if truth is None else not truth
            case App("and" | "or" as op, parts):
                truths, decisive = [self.decide(part) for part in parts], op == "or"
                if decisive in truths:
                    return decisive
                return None if None in truths else not decisive
        return None

    def _compare(self, relation: str, form: Linear) -> bool | None:
        """Whether a reduced form stands in this relation to zero."""
        low, high = self._range(form)
        if relation == "<=":
            return high <= 0 if high <= 0 or low > 0 else None
        if low == high == 0:
            return relation == "="
        return relation == "!=" if low > 0 or high < 0 or self._avoids_zero(form) else None

    def _reduce(self, form: Linear) -> Linear:
        """The form with no pivot in it."""
        if self._solved.keys().isdisjoint(form):
            return form
        reduced: Linear = {}
        for term, factor in form.items():
            for part, inner in self._solved[term].items() if term in self._solved else ((term, 1),):
                reduced[part] = reduced.get(part, 0) + factor * inner
        return {term: factor for term, factor in reduced.items() if factor}

    def _solve(self, form: Linear) -> None:
        """Learn that `form = 0`."""
        units = [term for term, c in form.items() if c in (1, -1) and isinstance(term, Var)]
        if not units:
            self._bound(form, 0, 0)
            return
        pivot = max(units, key=self._rank)
        self._solved[pivot] = {term: -c * form[pivot] for term, c in form.items() if term != pivot}
        for variable, value in self._solved.items():
            if pivot in value:
                self._solved[variable] = self._reduce(value)

    def _rank(self, term: Term) -> tuple[int, str]:
        """Younger variables are eliminated first. Some may be younger than the snapshot."""
        if isinstance(term, Var):
            return self._age.get(term, len(self._age)), term.name
        return -1, self._memo.text(term)

    def _split(self, form: Linear) -> tuple[Form, int, int]:
        """`form` as `scale * primitive + constant`."""
        parts = {term: factor for term, factor in form.items() if term != ONE}
        scale = gcd(*parts.values()) or 1
        if parts and parts[max(parts, key=self._rank)] < 0:
            scale = -scale
        return frozenset((t, c // scale) for t, c in parts.items()), scale, form.get(ONE, 0)

    def _range(self, form: Linear) -> Range:
        primitive, scale, constant = self._split(form)
        low, high = self._known(primitive)[:: 1 if scale > 0 else -1]
        return _plus(_times(low, scale), constant), _plus(_times(high, scale), constant)

    def _known(self, primitive: Form) -> Range:
        """The form's own range, cut to what the ranges of its terms allow."""
        low, high = self._ranges.get(primitive, (-inf, inf))
        least: float = 0
        most: float = 0
        for term, factor in primitive:
            own = self._ranges.get(frozenset([(term, 1)])) or _limits(term)
            least = _plus(least, _times(own[factor < 0], factor))
            most = _plus(most, _times(own[factor > 0], factor))
        return max(low, least), min(high, most)

    def _bound(self, form: Linear, low: float, high: float) -> None:
        """Learn that `low <= form <= high`."""
        if (low, high) == (-inf, inf):
            return
        primitive, scale, constant = self._split(form)
        low, high = _plus(low, -constant), _plus(high, -constant)
        if scale < 0:
            low, high, scale = -high, -low, -scale
        known = self._known(primitive)
        low = known[0] if low == -inf else max(known[0], -(-low // scale))
        high = known[1] if high == inf else min(known[1], high // scale)
        self._narrow(primitive, low, high)

    def _exclude(self, form: Linear) -> None:
        """Learn that `form != 0`."""
        primitive, scale, constant = self._split(form)
        if constant % scale == 0:
            holes = self._holes.setdefault(primitive, set())
            holes.add(-constant // scale)
            low, high = self._known(primitive)
            while low in holes:
                low += 1
            while high in holes:
                high -= 1
            self._narrow(primitive, low, high)

    def _narrow(self, primitive: Form, low: float, high: float) -> None:
        self.void = self.void or low > high
        self._ranges[primitive] = low, high

    def _avoids_zero(self, form: Linear) -> bool:
        primitive, scale, constant = self._split(form)
        return bool(constant % scale) or -constant // scale in self._holes.get(primitive, ())


def _comparison(formula: Term) -> tuple[str, Linear] | None:
    """A comparison of integers as `form = 0`, `form != 0` or `form <= 0`."""
    match formula:
        case App("not", (App("=", (left, right)),)) if left.sort.kind == "int":
            return "!=", difference(left, right)
        case App("=" | "<=" as op, (left, right)) if left.sort.kind == "int":
            return op, difference(left, right)
        case App("<", (left, right)):
            return "<=", linear(ONE, 1, difference(left, right))
    return None


def conditions(term: Term) -> tuple[Term, ...]:
    """The conditions of the integer conditionals in a term, outermost first."""
    if not isinstance(term, App):
        return ()
    own = term.args[:1] if term.op == "ite" and term.sort.kind == "int" else ()
    return (*own, *(test for arg in term.args for test in conditions(arg)))


def _equality(term: Term, value: Linear) -> Iterator[Term]:
    """`term = value`, if that makes a variable a constant or merges it with another."""
    other = combination(value) if len(value) < 2 else None
    same = isinstance(other, Var) and other.sort == term.sort
    if other and isinstance(term, Var) and (same or isinstance(other, Lit)):
        yield eq(term, other)


def _limits(term: Term) -> Range:
    low, high = 0 if isinstance(term, App) and _is_natural(term) else term.sort.low, term.sort.high
    return -inf if low is None else low, inf if high is None else high


def _is_natural(term: Term) -> bool:
    match term:
        case Lit(value):
            return value >= 0
        case App("*" | "+" | "ite" as op, parts):
            return all(map(_is_natural, parts[op == "ite" :]))
    return term.sort.low is not None and term.sort.low >= 0


# Finite bounds are integers of any size, which must never be converted to floats.


def _plus(left: float, right: float) -> float:
    return left if isinstance(left, float) else right if isinstance(right, float) else left + right


def _times(bound: float, factor: int) -> float:
    return (bound if factor > 0 else -bound) if isinstance(bound, float) else bound * factor
