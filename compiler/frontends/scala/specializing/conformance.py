"""What a declared type promises beyond its datatype: a subclass, and class invariants."""

from chcc.frontends.scala import core
from chcc.frontends.scala.core import FALSE, TRUE, Call, Case, Expr, Function, Local, Pattern, both
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.specializing.grounding import Grounding
from chcc.frontends.scala.types import BOOLEAN, NOTHING, Known, Type, ancestor, settle, show
from chcc.frontends.scala.unit import Unit


class Conformance:
    """Writes tests over closed types, which are then specialized like any other code."""

    def __init__(self, unit: Unit, grounding: Grounding) -> None:
        self._unit = unit
        self._grounding = grounding
        self._validators: dict[Known, Function | None] = {}

    def test(self, value: Local, place: Place) -> Expr:
        """Whether a value, with all that it contains, is of its declared type."""
        type_ = settle(value.type)
        if type_ == NOTHING:
            return FALSE
        whole = type_.cls.root if len(type_.cls.root.cases) >= len(type_.cls.cases) else type_.cls
        inherits = all(
            each.type in (ancestor(type_.cls.type, whole) or type_).args
            for each in type_.cls.parameters
        )
        root = ancestor(type_, whole) if inherits and len(type_.cls.parents) < 2 else None
        validator = self._validator(root or type_, place)
        valid = Call(validator, (value,), BOOLEAN, place) if validator else TRUE
        return both(self.class_test(value), valid)

    def class_test(self, value: Local) -> Expr:
        type_ = settle(value.type)
        return core.matches(value, Pattern(cls=type_.cls)) if self._is_narrow(type_) else TRUE

    def _is_narrow(self, type_: Known) -> bool:
        own = {each.ground for each in self._grounding.variants(type_)}
        return bool(own) and (
            self._grounding.is_flat(type_) or own != set(self._grounding.type(type_).cls.cases)
        )

    def fields_test(self, value: Local, place: Place, invariants: bool) -> Expr:
        type_, cases = settle(value.type), []
        for variant, _ in self._grounding.variants(type_):
            test: Expr = TRUE
            fields = map(
                self._unit.local, variant.cls.fields, variant.cls.field_types(variant.args)
            )
            patterns = tuple(map(Pattern, fields))
            for pattern in patterns:
                test = both(test, self.test(pattern.local, place) if pattern.local else TRUE)
            if invariants:
                test = both(test, self.invariant(value, variant, place))
            cases.append(Case(Pattern(None, variant.cls, patterns, variant=variant), TRUE, test))
        others = [Case(Pattern(), TRUE, FALSE)] if self._is_narrow(type_) else []
        return core.Match(value, (*cases, *others), BOOLEAN)

    def invariant(self, value: Expr, type_: Known, place: Place) -> Expr:
        test: Expr = TRUE
        for function, args in self._invariants(type_):
            test = both(test, Call(function, (value,), BOOLEAN, place, args))
        return test

    def _invariants(self, type_: Known) -> list[tuple[Function, tuple[Type, ...]]]:
        lineage = (
            ancestor(type_, cls) for cls in reversed(type_.cls.lineage) if cls in self._unit.members
        )
        return [
            (each, up.args)
            for up in lineage
            if up
            for each in self._unit.members[up.cls].invariants
        ]

    def _validator(self, type_: Known, place: Place) -> Function | None:
        if type_ not in self._validators:
            self._validators[type_] = None
            if type_.cls.cases and any(map(self._promises, self._grounding.contained(type_))):
                this = self._unit.local("this", type_)
                validator = Function(
                    f"{show(type_)}.valid", place, (this,), BOOLEAN, marks=frozenset({"silent"})
                )
                validator.inline = len(type_.cls.cases) == 1
                self._validators[type_] = validator
                validator.body = self.fields_test(this, place, invariants=True)
        return self._validators[type_]

    def _promises(self, type_: Known) -> bool:
        variants = self._grounding.variants(type_)
        return (
            type_ == NOTHING
            or self._is_narrow(type_)
            or any(self._invariants(each.type) for each in variants)
        )
