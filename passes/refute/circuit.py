"""Symbolic values whose data is of bounded depth, as formulas over integers and Booleans."""

from collections.abc import Iterable
from typing import TypeAlias

from chcc.ir.evaluate import Value
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import FALSE, TRUE, App, Lit, Term, Var, and_, eq, ite, lit, or_


class TooLarge(Exception):
    """The circuit has outgrown its budget."""


class Union:
    """A data value, with a case for each constructor that it may have. Equal ones are identical."""

    __slots__ = ("cases", "weight")

    def __init__(self, cases: "dict[str, Variant]") -> None:
        self.cases = cases
        self.weight: int = max((weight(fields) + 1 for _, fields in cases.values()), default=0)


Symbolic: TypeAlias = Term | Union
Variant: TypeAlias = tuple[Term, tuple[Symbolic, ...]]  # when a constructor is the one; its fields


def weight(values: Iterable[Symbolic]) -> int:
    """The most constructors that the values can have."""
    return sum(value.weight for value in values if isinstance(value, Union))


class Circuit:
    """Builds values. Each distinct formula gets a variable, so that terms stay flat and shared."""

    def __init__(self, budget: int) -> None:
        self.budget = budget  # the steps left
        self.inputs: list[Var] = []
        self.names: dict[Term, Var] = {}
        self._unions: dict[object, Union] = {}
        self._choices: dict[tuple[Term, Union, Union], Union] = {}
        self._equations: dict[tuple[Union, Union], Term] = {}

    def spend(self, steps: int) -> None:
        self.budget -= steps
        if self.budget < 0:
            raise TooLarge

    def input(self, sort: Sort) -> Var:
        self.inputs.append(Var(f"input {len(self.inputs)}", sort))
        return self.inputs[-1]

    def name(self, term: Term) -> Term:
        if not isinstance(term, App) or (term.op == "not" and isinstance(term.args[0], Var)):
            return term
        if term.op == "not":
            return App("not", (self.name(term.args[0]),), BOOL)
        if term not in self.names:
            self.spend(4 + len(term.args))
            self.names[term] = Var(str(len(self.names)), term.sort)
        return self.names[term]

    def union(self, cases: dict[str, Variant]) -> Union:
        self.spend(1)
        key = tuple(cases.items())
        if key not in self._unions:
            self._unions[key] = Union(cases)
        return self._unions[key]

    def constant(self, value: Value) -> Symbolic:
        if isinstance(value, int):
            return lit(value)
        return self.union({value[0]: (TRUE, tuple(map(self.constant, value[1:])))})

    def choose(self, test: Term, then: Symbolic, otherwise: Symbolic) -> Symbolic:
        """The one value if the test holds, and else the other."""
        if not isinstance(then, Union) or not isinstance(otherwise, Union):
            assert not isinstance(then, Union) and not isinstance(otherwise, Union)
            return self.name(ite(test, then, otherwise))
        if then is otherwise or isinstance(test, Lit):
            return otherwise if test == FALSE else then
        if (test, then, otherwise) not in self._choices:
            cases: dict[str, Variant] = {}
            for name in sorted(then.cases | otherwise.cases):
                one, other = then.cases.get(name), otherwise.cases.get(name)
                guard = ite(test, one[0] if one else FALSE, other[0] if other else FALSE)
                if one and other:
                    fields = tuple([self.choose(test, *pair) for pair in zip(one[1], other[1])])
                else:
                    fields = (one or other or (FALSE, ()))[1]
                cases[name] = self.name(guard), fields
            self._choices[test, then, otherwise] = self.union(cases)
        return self._choices[test, then, otherwise]

    def equal(self, left: Symbolic, right: Symbolic) -> Term:
        if not isinstance(left, Union) or not isinstance(right, Union):
            assert not isinstance(left, Union) and not isinstance(right, Union)
            return self.name(eq(left, right))
        if left is right:
            return TRUE
        if (left, right) not in self._equations:
            self.spend(1)
            alike = [
                and_(guard, other[0], *map(self.equal, fields, other[1]))
                for name, (guard, fields) in left.cases.items()
                if (other := right.cases.get(name))
            ]
            self._equations[left, right] = self.name(or_(*alike))
        return self._equations[left, right]
