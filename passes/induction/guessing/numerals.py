"""A plan for an equation between numerals: compare the numbers that they stand for.

    value(plus(X, Y)) = value(X) + value(Y)        value(times(X, Y)) = value(X) * value(Y)

The SMT solver then knows that these are associative and commutative, and that one distributes.
"""

from collections.abc import Iterator, Mapping
from itertools import permutations, product
from typing import NamedTuple

from chcc.ir.builder import BlockBuilder
from chcc.ir.evaluate import Value
from chcc.ir.module import Call, Clause
from chcc.ir.sorts import Datatype, Sort, int_sort
from chcc.ir.terms import App, Term, Var, add, eq, implies, lit, mul, ne, not_
from chcc.passes.analysis.calls import callees
from chcc.passes.induction.guessing.conjectures import Conjecture
from chcc.passes.induction.guessing.plans import ProofPlan, calls_below, restatement
from chcc.passes.induction.program.expressions import Block
from chcc.passes.induction.program.helpers import HelperCase, Helpers, Symbol, shapes
from chcc.passes.induction.search.lemmas import Use
from chcc.passes.induction.search.subgoal import equated_data

_MOST_DIGITS = 4  # all their orders are tried
_NUMERALS = 7  # of which all pairs are added


class _Notation(NamedTuple):
    """A reading of digit strings, least significant first, that gives each number one numeral."""

    unit: int  # the value of the constant
    digits: Mapping[str, int]

    def value(self, numeral: Value) -> int:
        if len(numeral) == 1:
            return self.unit
        return len(self.digits) * self.value(numeral[1]) + self.digits[numeral[0]]


def numeral_plan(goal: Clause, helpers: Helpers) -> ProofPlan | None:
    """If the goal equates numerals, and one of its functions adds them."""
    used = helpers.functions.used_by(goal)
    for constraint in goal.constraints:
        sides = equated_data(not_(constraint))
        for notation in (
            _notations(helpers.functions.theory.datatypes[sides[0].sort]) if sides else ()
        ):
            if any(_adds(name, sides[0].sort, notation, helpers) for name in used):
                return _plan(goal, sides, _value(sides[0].sort, notation, helpers), helpers)
    return None


def _notations(datatype: Datatype) -> Iterator[_Notation]:
    """A leading 1 with the digits from 0, or else 0 with the digits from 1."""
    digits = [
        n for n, fields in datatype.constructors if [f.sort for f in fields] == [datatype.sort]
    ]
    others = [fields for name, fields in datatype.constructors if name not in digits]
    if others == [()] and 1 < len(digits) <= _MOST_DIGITS:
        for unit, order in product((1, 0), permutations(digits)):
            yield _Notation(unit, {name: n + 1 - unit for n, name in enumerate(order)})


def _adds(name: str, sort: Sort, notation: _Notation, helpers: Helpers) -> bool:
    function, value = helpers.functions[name], notation.value
    if function.sorts != (sort,) * 3 or len(function.inputs) != 2:
        return False
    run, numerals = (
        helpers.sampler.runner.function(name),
        helpers.sampler.values.small(sort, _NUMERALS),
    )
    pairs = product(numerals, repeat=2)
    return all((row := run(x, y)) and value(row[0]) == value(x) + value(y) for x, y in pairs)


def _value(sort: Sort, notation: _Notation, helpers: Helpers) -> Symbol:
    def equations(value: Symbol) -> Iterator[HelperCase]:
        datatype, base = helpers.functions.theory.datatypes[sort], lit(len(notation.digits))
        for (name, _), shape in zip(datatype.constructors, shapes(datatype)):
            if shape.args:
                number = add(mul(base, value(*shape.args)), lit(notation.digits[name]))
            else:
                number = lit(notation.unit)
            yield HelperCase((shape,), number)

    return helpers.define("value", (sort, int_sort(notation.unit, None)), equations)


def _plan(goal: Clause, sides: tuple[Var, ...], value: Symbol, helpers: Helpers) -> ProofPlan:
    functions, block, sort = helpers.functions, BlockBuilder(goal.variables), sides[0].sort
    left, right = map(value, sides)
    (name,), numbers = callees(left), [block.variable("N", left.sort) for _ in sides]
    calls = (*goal.calls, *(Call(name, args) for args in zip(sides, numbers)))
    measured = Clause(None, goal.matches, calls, (*goal.constraints, ne(*numbers)))
    made: dict[App, None] = {}
    for call in goal.calls:
        made |= {each: None for each in calls_below(call.predicate, functions) if each.sort == sort}
    injective = Block(functions).clause(not_(implies(eq(left, right), eq(*sides))))
    return ProofPlan(
        restatement(measured, sides[0], [name], functions),
        lemmas=[],
        patterns=list[Term](map(value, made)),
        closing=Conjecture(injective, Use(passive=True), restates=True),
    )
