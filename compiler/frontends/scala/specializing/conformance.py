"""What a declared type promises beyond its datatype: a subclass, and class invariants."""

from collections.abc import Callable

from chcc.frontends.scala import core
from chcc.frontends.scala.core import TRUE, Call, Case, Expr, Function, Local, Pattern, both
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.types import BOOLEAN, Class, Known, Type, components, show, widen

LARGEST_TYPE = 100


def contained_types(type_: Type, place: Place) -> list[Known]:
    """A closed type, and the types of all that its values may contain."""
    found: dict[Known, None] = {}
    pending = [type_]
    while pending:
        type_ = pending.pop()
        if isinstance(type_, Known) and type_ not in found:
            if len(components(type_)) > LARGEST_TYPE:
                raise unsupported(f"the ever-growing type `{type_.cls.name}`", place)
            found[type_] = None
            pending += [field for c in type_.cls.root.cases for field in c.field_types(type_.args)]
    return list(found)


def _is_narrow(cls: Class) -> bool:
    return cls.cases != cls.root.cases


class Conformance:
    def __init__(
        self,
        invariants: Callable[[Class, tuple[Type, ...]], list[Function]],
        temporary: Callable[[str, Type], Local],
    ) -> None:
        self._invariants = invariants
        self._temporary = temporary
        self._validators: dict[Known, Function | None] = {}

    def test(self, value: Local, type_: Known, place: Place) -> Expr:
        """Whether a value, with all that it contains, is of the declared type."""
        validator = self._validator(Known(type_.cls.root, type_.args), place)
        valid = Call(validator, (value,), BOOLEAN, place) if validator else TRUE
        return both(self.class_test(value, type_), valid)

    def class_test(self, value: Local, type_: Known) -> Expr:
        return core.matches(value, core.instance_of(type_.cls)) if _is_narrow(type_.cls) else TRUE

    def fields_test(self, value: Local, type_: Known, place: Place, invariants: bool) -> Expr:
        cases = []
        for cls in type_.cls.cases:
            test: Expr = TRUE
            patterns = []
            for name, declared in zip(cls.fields, cls.field_types(type_.args)):
                assert isinstance(declared, Known)
                patterns.append(Pattern(field := self._temporary(name, widen(declared))))
                test = both(test, self.test(field, declared, place))
            if invariants:
                test = both(test, self.invariant(value, cls, place))
            cases.append(Case(Pattern(cls=cls, fields=tuple(patterns)), TRUE, test))
        others = [Case(Pattern(), TRUE, core.FALSE)] if _is_narrow(type_.cls) else []
        return core.Match(value, (*cases, *others), BOOLEAN)

    def invariant(self, value: Local, cls: Class, place: Place) -> Expr:
        assert isinstance(value.type, Known)
        test: Expr = TRUE
        for function in self._invariants(cls, value.type.args):
            test = both(test, Call(function, (value,), BOOLEAN, place))
        return test

    def _validator(self, type_: Known, place: Place) -> Function | None:
        if type_ not in self._validators:
            self._validators[type_] = None
            if any(map(self._promises, contained_types(type_, place))):
                this = self._temporary("this", widen(type_))
                validator = Function(f"{show(type_)}.valid", place, (this,), BOOLEAN)
                validator.inline = len(type_.cls.cases) == 1
                self._validators[type_] = validator
                validator.body = self.fields_test(this, type_, place, invariants=True)
        return self._validators[type_]

    def _promises(self, type_: Known) -> bool:
        args = tuple(map(widen, type_.args))
        return _is_narrow(type_.cls) or any(self._invariants(c, args) for c in type_.cls.cases)
