"""Functions that follow a type's structure: its equality, and its conversion from `Nothing`."""

from collections.abc import Iterable

from chcc.frontends.scala import core
from chcc.frontends.scala.core import FALSE, TRUE, Call, Case, Expr, Function, Local, Pattern, Prim
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.specializing.grounding import Grounding
from chcc.frontends.scala.types import (
    BOOLEAN,
    FUNCTION,
    NOTHING,
    Known,
    Type,
    is_table,
    settle,
    show,
)
from chcc.frontends.scala.unit import Unit


class Structural:
    """Writes code over closed types, which is then specialized like any other."""

    def __init__(self, unit: Unit, grounding: Grounding) -> None:
        self._unit = unit
        self._grounding = grounding
        self._functions: dict[tuple[str, Known, Known], Function] = {}

    def equal(self, left: Expr, right: Expr, type_: Type, place: Place) -> Expr:
        """Data is compared by its constructors, but a table by what its keys look up."""
        whole = self._grounding.erase(type_)
        if is_table(whole):
            equals = self._unit.members[whole.cls].helpers["$equals"]
            return Call(equals, (left, right), BOOLEAN, place, whole.args)
        for one, other in ((left, right), (right, left)):
            plain = not any("by-reference" in cls.marks for cls in whole.cls.cases)
            if isinstance(one, core.New) and not one.args and plain and self.incomparable(type_):
                return core.matches(other, Pattern(cls=one.cls))  # no field is compared
        if culprit := self.incomparable(type_):
            raise unsupported(f"comparing {culprit}", place)
        if not any(map(is_table, self._contained(type_))):
            return Prim("same", (left, right), BOOLEAN, place)
        return Call(self._equality(whole, place), (left, right), BOOLEAN, place)

    def incomparable(self, type_: Type) -> str | None:
        """What a value of this type may hold, whose equality is not that of data."""
        for each in self._contained(type_):
            if each.cls is FUNCTION:
                return "functions"
            for cls in each.cls.cases:
                if "by-reference" in cls.marks:
                    return f"`{cls.name}`, which has its own `equals`,"
        return None

    def _contained(self, type_: Type) -> Iterable[Known]:
        whole = self._grounding.erase(type_)
        return self._grounding.contained(settle(type_) if self._grounding.is_flat(whole) else whole)

    def _fields(self, variant: Known) -> list[Local]:
        return list(
            map(self._unit.local, variant.cls.fields, variant.cls.field_types(variant.args))
        )

    def _declare(self, name: str, given: list[Local], result: Type, place: Place) -> Function:
        function = Function(f"{show(given[0].type)}.{name}", place, tuple(given), result)
        function.marks = frozenset({"silent"})
        return function

    def _equality(self, type_: Known, place: Place) -> Function:
        key = "equals", type_, type_
        if key not in self._functions:
            left, right = (self._unit.local(name, type_) for name in ("this", "that"))
            function = self._functions[key] = self._declare("equals", [left, right], BOOLEAN, place)
            function.inline, cases = len(type_.cls.cases) == 1, []
            for variant, _ in self._grounding.variants(type_):
                ours, theirs = self._fields(variant), self._fields(variant)
                same: Expr = TRUE
                for one, other in zip(ours, theirs):
                    same = core.both(same, Prim("==", (one, other), BOOLEAN, place))
                inner = (Case(_pattern(variant, theirs), TRUE, same), Case(Pattern(), TRUE, FALSE))
                cases.append(Case(_pattern(variant, ours), TRUE, core.Match(right, inner, BOOLEAN)))
            function.body = core.Match(left, tuple(cases), BOOLEAN)
        return self._functions[key]

    def coerce(self, value: Expr, source: Type, target: Type, place: Place) -> Expr:
        """A `List[Nothing]` is a `List[Int]`, but has another datatype, so it is built again."""
        source, target = self._grounding.erase(source), self._grounding.erase(target)
        if source == target:
            return value
        if source == NOTHING:
            return core.let(None, value, core.fail(target))
        if source.cls is not target.cls or not source.cls.cases or "open" in source.cls.marks:
            raise unsupported(f"using a {show(source)} as a {show(target)}", place)
        key = "widen", source, target
        if key not in self._functions:
            this = self._unit.local("this", source)
            function = self._functions[key] = self._declare("widen", [this], target, place)
            wider = {each.type.cls: each.type for each in self._grounding.variants(target)}
            cases = []
            for variant, _ in self._grounding.variants(source):
                fields, built = self._fields(variant), wider[variant.cls]
                pairs = zip(fields, built.cls.field_types(built.args))
                args = tuple(Prim("coerce", (field,), type_, place) for field, type_ in pairs)
                cases.append(
                    Case(_pattern(variant, fields), TRUE, core.New(built.cls, args, built))
                )
            function.body = core.Match(this, tuple(cases), target)
        return Call(self._functions[key], (value,), target, place)


def _pattern(variant: Known, fields: list[Local]) -> Pattern:
    return Pattern(None, variant.cls, tuple(map(Pattern, fields)), variant=variant)
