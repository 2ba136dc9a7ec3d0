"""Shows the prover's findings in Scala's terms."""

from collections.abc import Mapping, Sequence
from functools import partial

from chcc.frontends.program import Counterexample, Settings
from chcc.frontends.scala import core
from chcc.frontends.scala.core import POSTCONDITION, Function, Site
from chcc.frontends.scala.lowering.module import Lowering, Origin
from chcc.frontends.scala.lowering.relations import Relation
from chcc.frontends.scala.lowering.sorts import contained_types
from chcc.frontends.scala.pipeline import compile_source
from chcc.frontends.scala.reporting.interpreter import Failure, Value, confirm
from chcc.frontends.scala.reporting.lemmas import show_clause
from chcc.frontends.scala.reporting.notation import Answers, show_call, show_value
from chcc.frontends.scala.types import UNIT, Known, Type, is_table
from chcc.ir.evaluate import Refutation, Table
from chcc.ir.module import Clause, Module
from chcc.ir.procedures import Procedure
from chcc.ir.sorts import Sort
from chcc.ir.terms import Var

_MOST_POINTS = 4  # that are shown of one function


class ScalaPresenter:
    def __init__(
        self,
        text: str,
        file: str,
        settings: Settings = Settings(),
        lowering: Lowering | None = None,
    ) -> None:
        self._source = text, file, settings
        self._lowering = lowering or compile_source(*self._source).lowering

    def __reduce__(self) -> tuple[type, tuple[str, str, Settings]]:
        """Lowering is deterministic, so the source is all that needs to be pickled."""
        return ScalaPresenter, self._source

    def lemma(self, clause: Clause, module: Module) -> str:
        return show_clause(clause, module, self._lowering.relations)

    def call(self, procedure: Procedure, args: Sequence[Value], result: Value = None) -> str | None:
        function = self._lowering.procedures.functions.get(procedure.name)
        if function is None or function.inline:
            return None
        shown = [
            show_value(self._value(arg, parameter.sort), local.type)
            for arg, parameter, local in zip(args, procedure.parameters, function.parameters)
        ]
        text = show_call(function, shown[len(function.outer) :])
        if result is None:
            return text
        value = self._value(result, procedure.results[0].sort)
        return f"{text} == {show_value(value, function.result)}"

    def counterexample(self, refutation: Refutation) -> Counterexample | None:
        last = refutation.instances[-1]
        clause = self._lowering.module.clauses[last.clause]
        origin = self._lowering.origins[clause]
        ground = dict(zip(clause.variables, last.values))
        witnesses = {
            local: self._witness(variable, origin, ground)
            for local, variable in origin.path.witnesses.items()
        }
        site, functions, *_ = origin.obligation
        remark = self._lowering.remarks.get(refutation.goal)
        if (remark and remark.undecidable) or not all(map(_can_be_built, witnesses.values())):
            return None
        failure = confirm(site, functions, witnesses, partial(self._unknown, refutation.tables))
        if failure is None or any(map(_may_contradict, failure.answers.items())):
            return None
        answers = failure.answers
        shown = {
            local: show_value(value, local.type, answers) for local, value in witnesses.items()
        }
        calls = [
            show_call(each, [shown[local] for local in each.parameters[len(each.outer) :]])
            for each in reversed(functions)
        ]
        named = [local for local in shown if local.name]
        parameters = {local for each in functions for local in each.parameters}
        chosen = ", ".join(f"{x.name} = {shown[x]}" for x in named if x not in parameters)
        details = [
            f"{_fault(site)}, for {chosen}" if chosen else _fault(site),
            *_asides(site, failure),
            *_chosen(answers),
        ]
        if failure.result is not None and functions[-1].result != UNIT:
            details.insert(
                0, f"returns {show_value(failure.result, functions[-1].result, answers)}"
            )
        values = tuple((local.name, shown[local]) for local in named)
        return Counterexample(" inside ".join(calls), values, tuple(details))

    def _unknown(self, tables: Sequence[Table], function: Function, args: list[Value]) -> Value:
        """The result that the refutation gives an unknown function, or else any."""
        lowering = self._lowering
        predicate = lowering.relations.predicates.get(Relation(function))
        table = next(
            (each for each in tables if predicate and each.predicate == predicate.name), None
        )
        if table is None:
            return self._smallest(lowering.sorts.of(function.result), ())
        typed = zip(args, function.parameters)
        results = list(
            table.at(tuple(part for arg, x in typed for part in self._flat(arg, x.type)))
        )

        def assemble(type_: Type) -> Value:
            if isinstance(type_, Known) and type_.cls.is_tuple:
                return (type_.cls, *map(assemble, type_.cls.field_types()))
            return self._value(results.pop(0), lowering.sorts.of(type_))

        return assemble(function.result)

    def _flat(self, value: Value, type_: Type) -> list[Value]:
        """A value as a predicate takes it."""
        if isinstance(type_, Known) and type_.cls.is_tuple:
            return [
                part
                for pair in zip(value[1:], type_.cls.field_types())
                for part in self._flat(*pair)
            ]
        return [self._named(value, type_)]

    def _named(self, value: Value, type_: Type) -> Value:
        if not isinstance(value, tuple):
            return value
        sorts, (cls, *fields) = self._lowering.sorts, value
        return (sorts.cases[sorts.of(type_)][cls], *map(self._named, fields, cls.field_types()))

    def _witness(self, variable: Var, origin: Origin, ground: Mapping[Var, Value]) -> Value:
        """The refutation's value for a variable. Where the clause ignores it, any will do."""
        if variable in origin.renamed:
            return self._value(ground[origin.renamed[variable]], variable.sort)
        if shape := origin.path.shapes.get(variable):
            return (shape.cls, *(self._witness(field, origin, ground) for field in shape.fields))
        return self._smallest(variable.sort, ())

    def _value(self, value: Value, sort: Sort) -> Value:
        if sort.kind != "data":
            return value
        sorts = self._lowering.sorts
        cls = next(cls for cls, name in sorts.cases[sort].items() if name == value[0])
        fields = sorts.datatypes[sort].constructor(value[0]).fields
        return (cls, *[self._value(part, field.sort) for part, field in zip(value[1:], fields)])

    def _smallest(self, sort: Sort, enclosing: tuple[Sort, ...]) -> Value | None:
        if sort.kind != "data":
            return False if sort.kind == "bool" else 0
        sorts = self._lowering.sorts
        cases = zip(sorts.cases[sort], sorts.datatypes[sort].constructors)
        for cls, (_, fields) in sorted(cases, key=lambda case: len(case[1].fields)):
            if all(field.sort not in (*enclosing, sort) for field in fields):
                values = [self._smallest(field.sort, (*enclosing, sort)) for field in fields]
                if None not in values:
                    return (cls, *values)
        return None


def _can_be_built(value: Value) -> bool:
    """Code outside cannot make an instance of a local class, nor a new subclass of a sealed one."""
    pending = [value]
    while pending:
        if isinstance(value := pending.pop(), tuple):
            if "closed" in value[0].marks or ("local" in value[0].marks and value[0].parents):
                return False
            pending += value[1:]
    return True


def _may_contradict(answered: tuple[Function, Mapping[tuple[Value, ...], Value]]) -> bool:
    """Equal sets may be built differently, and a function must not tell them apart."""
    function, points = answered
    given = (part for each in function.parameters for part in contained_types(each.type))
    return len(set(points.values())) > 1 and any(map(is_table, given))


def _chosen(answers: Answers) -> list[str]:
    """The results that the run took for `@extern` functions, `???` and `choose`."""
    lines = []
    for function, points in answers.items():
        hidden = function.library or not function.marks.isdisjoint(("applier", "dispatcher"))
        if hidden or function.result == UNIT:
            continue
        for args, result in list(points.items())[:_MOST_POINTS]:
            shown = [show_value(arg, x.type, answers) for arg, x in zip(args, function.parameters)]
            value = show_value(result, function.result, answers)
            lines.append(f"given {show_call(function, shown)} == {value}")
    return lines


def _fault(site: Site) -> str:
    text = site.place.text
    text = text if len(text) <= 200 else f"{text[:200]} ..."
    if site.subclass:
        return f"`{site.subclass}` breaks the {site.title}, `{text}`"
    if site.kind in (POSTCONDITION, core.ASSERTION):
        return f"`{text}` is false"
    if site.kind == core.EXHAUSTIVE:
        return f"no case fits `{text.partition(' match')[0]}`"
    if site.kind.startswith(("precondition", "invariant")):
        return f"`{text}` breaks the {site.kind}"
    if site.kind.startswith("cast to "):
        return f"`{text}` is not a {site.kind.removeprefix('cast to ')}"
    if site.kind.startswith("loop invariant"):
        when = "before the loop" if site.kind.endswith("entry") else "after a round"
        return f"`{text}` is false {when}"
    faults = {
        core.DIVISION: "divides by zero",
        core.NATURAL: "is negative",
        core.OVERFLOW: "overflows",
        core.SHIFT: "shifts too far",
        core.CHOICE: "has nothing to choose",
    }
    return f"`{text}` {faults.get(site.kind, 'is reached')}"


def _asides(site: Site, failure: Failure) -> list[str]:
    asides = []
    operands = [show_value(*operand, failure.answers) for operand in failure.operands]
    if site.kind == core.EXHAUSTIVE:
        asides += [f"the value is {subject}" for subject in operands]
    elif site.kind.startswith("precondition") and isinstance(failure.condition, core.Call):
        asides.append(f"the call is {show_call(failure.condition.function, operands)}")
    elif operands:
        asides.append("its left side is {}, and its right side is {}".format(*operands))
    if earlier := failure.earlier:
        asides.append(f"before that, on line {earlier.place.span.line}, {_fault(earlier)}")
    return asides
