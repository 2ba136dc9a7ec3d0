"""Undoes `Retype`: a model over numbers and rows of fields becomes one over the datatypes."""

from collections.abc import Iterator, Sequence
from functools import reduce

from chcc.ir.module import Interpretation, Module
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, INT, NAT, Sort, array_sort, leaves
from chcc.ir.terms import (
    CONSTRUCT,
    SELECT,
    App,
    Term,
    add,
    construct,
    eq,
    is_a,
    ite,
    le,
    lit,
    select,
    sub,
)
from chcc.passes.kernel import retype
from chcc.passes.kernel.retype import encoded_sort
from chcc.passes.kernel.steps import Retype
from chcc.passes.kernel.theory import Theory
from chcc.passes.models.formulas import LAMBDA, Fact, Formulas, Model, ModelFunction, call, rebuilt


def _first_of(tests: Sequence[Term], values: Sequence[Term]) -> Term:
    """The value for the first test that holds, or else the last."""
    result = values[-1]
    for test, value in reversed(list(zip(tests, values[:-1]))):
        result = ite(test, value, result)
    return result


def _array_of(element: Term, index: Term) -> Term:
    return App(LAMBDA, (index, element), array_sort(index.sort, element.sort))


class Decoding:
    """The way back over one `Retype`, from the `theory` before it.

    A datatype that stays keeps its name, but not its fields.
    """

    def __init__(
        self,
        theory: Theory,
        step: Retype,
        model: Model,
        formulas: Formulas,
        names: NameSupply,
    ) -> None:
        self._theory, self._model, self._formulas, self._names = theory, model, formulas, names
        self._gone = {sort: theory.datatypes[sort] for sort in (*step.sorts, *step.unions)}
        self._unions = step.unions
        self._layout = retype.Retyping(
            Module(tuple(theory.datatypes.values())), step.sorts, step.unions
        )
        self._numerals: dict[Sort, tuple[str, str]] = {}

    def undo(self) -> None:
        model = self._model
        functions, facts = list(model.functions.items()), model.facts
        model.facts = []
        for name, function in functions:
            model.functions[name] = function._replace(body=self._term(function.body))
        model.facts += [fact._replace(formula=self._term(fact.formula)) for fact in facts]
        for name, meaning in model.meanings.items():
            parameters = tuple(map(self._formulas.fresh, self._theory.predicates[name].sorts))
            row = [part for parameter in parameters for part in self._encoded(parameter)]
            meaning = meaning._replace(formula=self._term(meaning.formula))
            model.meanings[name] = Interpretation(name, parameters, self._formulas.at(meaning, row))

    def _term(self, term: Term) -> Term:
        if not isinstance(term, App):
            return term
        args = tuple([self._term(arg) for arg in term.args])
        if term.op.startswith(SELECT):
            _, position, name = term.op.split(":", 2)
            return self._fields(name, args[0])[int(position)]
        if term.op.startswith(CONSTRUCT):
            return self._built(term.sort, term.op.removeprefix(CONSTRUCT), iter(args))
        return rebuilt(term.op, args, term.sort)

    def _fields(self, constructor: str, subject: Term) -> list[Term]:
        fields = self._theory.datatypes[subject.sort].constructor(constructor).fields
        selected = (select(constructor, n, subject, each.sort) for n, each in enumerate(fields))
        return [part for each in selected for part in self._encoded(each)]

    def _encoded(self, value: Term) -> list[Term]:
        """The row that stands for a value."""
        if self._is_spread(value.sort):
            indices = self._row(value.sort.parts[0])
            element = self._formulas.read(value, self._decoded(value.sort.parts[0], iter(indices)))
            return [reduce(_array_of, indices[::-1], part) for part in self._encoded(element)]
        if (datatype := self._gone.get(value.sort)) is None:
            return [value]
        names, basic = [case.name for case in datatype.constructors], encoded_sort(datatype)
        if value.sort in self._unions:
            rows = [self._layout.padded(value.sort, n, self._fields(n, value)) for n in names]
            tests = [is_a(name, value) for name in names]
            return [_first_of(tests, column) for column in zip(*rows)]
        if basic is None:
            return self._fields(names[0], value)
        if basic == NAT:
            return [call(self._numeral(value.sort)[0], [value], INT)]
        if basic == BOOL:
            return [is_a(names[1], value)]
        position: Term = lit(len(names) - 1)
        for number in reversed(range(len(names) - 1)):
            position = ite(is_a(names[number], value), lit(number), position)
        return [position]

    def _built(self, sort: Sort, constructor: str, row: Iterator[Term]) -> Term:
        fields = self._theory.datatypes[sort].constructor(constructor).fields
        return construct(sort, constructor, [self._decoded(each.sort, row) for each in fields])

    def _decoded(self, sort: Sort, row: Iterator[Term]) -> Term:
        """The value that the next parts of a row stand for."""
        if self._is_spread(sort):
            indices = self._encoded(index := self._formulas.fresh(sort.parts[0]))
            arrays = [next(row) for _ in self._row(sort.parts[1])]
            cells = (reduce(self._formulas.read, indices, array) for array in arrays)
            return _array_of(self._decoded(sort.parts[1], cells), index)
        if (datatype := self._gone.get(sort)) is None:
            return next(row)
        names, basic = [case.name for case in datatype.constructors], encoded_sort(datatype)
        if sort in self._unions:
            parts = [next(row) for _ in self._layout.sorts(sort)]
            fields = ((parts[place] for place in self._layout.places(sort, n)) for n in names)
            cases = [self._built(sort, name, each) for name, each in zip(names, fields)]
            return _first_of([eq(parts[0], lit(n)) for n in range(len(names))], cases)
        if basic is None:
            return self._built(sort, names[0], row)
        if basic == NAT:
            return call(self._numeral(sort)[1], [next(row)], sort)
        position, value = next(row), construct(sort, names[-1], ())
        for number in reversed(range(len(names) - 1)):
            here = eq(position, lit(bool(number) if basic == BOOL else number))
            value = ite(here, construct(sort, names[number], ()), value)
        return value

    def _is_spread(self, sort: Sort) -> bool:
        """Whether it is a sort of arrays that the step changes."""
        return bool(sort.parts) and not self._gone.keys().isdisjoint(leaves(sort))

    def _row(self, sort: Sort) -> list[Term]:
        """Variables for the parts that stand for a value."""
        fresh = self._formulas.fresh
        return [fresh(part.sort) for part in self._encoded(fresh(sort))]

    def _numeral(self, sort: Sort) -> tuple[str, str]:
        """The functions from a successor type to the naturals, and back."""
        if sort not in self._numerals:
            to, back = (self._names.fresh(f"{sort.name}{way}!") for way in ("->int", "<-int"))
            self._numerals[sort] = to, back
            cases = sorted(self._gone[sort].constructors, key=lambda case: len(case.fields))
            zero, successor = (case.name for case in cases)
            value, number = self._formulas.fresh(sort), self._formulas.fresh(INT)
            more = add(call(to, [select(successor, 0, value, sort)], INT), lit(1))
            built = construct(sort, successor, [call(back, [sub(number, lit(1))], sort)])
            functions, counted = self._model.functions, call(to, [value], INT)
            functions[to] = ModelFunction((value,), ite(is_a(zero, value), lit(0), more), INT)
            first = construct(sort, zero, ())
            functions[back] = ModelFunction((number,), ite(le(number, lit(0)), first, built), sort)
            self._model.facts.append(Fact(value, le(lit(0), counted)))
            self._model.facts.append(Fact(value, eq(call(back, [counted], sort), value)))
        return self._numerals[sort]
