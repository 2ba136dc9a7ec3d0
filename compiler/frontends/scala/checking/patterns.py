"""Type-checks patterns."""

from collections.abc import Callable

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.coercions import is_number
from chcc.frontends.scala.checking.scopes import Intrinsic, Scope
from chcc.frontends.scala.core import Const, Local, Pattern, instance_of, subpatterns
from chcc.frontends.scala.places import Place, ill_typed, unsupported
from chcc.frontends.scala.types import BOOLEAN, Class, Known, Type, Unknown, resolve, show, unify


def narrow(subject: Type, cls: Class, place: Place) -> Known:
    """The type of a `subject` that turns out to be a `cls`."""
    narrowed = Known(cls, tuple(Unknown() for _ in cls.parameters))
    if not unify(narrowed, subject):
        raise ill_typed(f"a value of type {show(subject)} cannot be a `{cls.name}`", place)
    return narrowed


def type_test(subject: Type, name: s.TypeName, scope: Scope) -> tuple[Pattern, Type]:
    """As at run time, only the class is tested, and not its type arguments."""
    named = scope.type(name) if name.path == ("()",) else scope.generic(name.path, name.place).type
    assert isinstance(named, Known)
    narrowed = narrow(subject, named.cls, name.place)
    return instance_of(named.cls) if named.cls.cases else Pattern(), narrowed


class PatternChecker:
    """Checks one pattern, and defines its variables in `scope`."""

    def __init__(self, scope: Scope, new_local: Callable[[str, Type], Local]) -> None:
        self._scope = scope
        self._new_local = new_local

    def check(self, pattern: s.Pattern, subject: Type) -> Pattern:
        return self._typed(pattern, subject)[0]

    def _typed(self, pattern: s.Pattern, subject: Type) -> tuple[Pattern, Type]:
        """The checked pattern, and the type of a value that matches it."""
        match pattern:
            case s.Binder(name, inner, place):
                checked, type_ = self._typed(inner, subject) if inner else (Pattern(), subject)
                return self._bind(name, checked, type_, place), type_
            case s.Typed(s.Binder(name, None, place), declared):
                checked, type_ = type_test(subject, declared, self._scope)
                return self._bind(name, checked, type_, place), type_
            case s.Literal(value, place):
                if not (unify(subject, BOOLEAN) if isinstance(value, bool) else is_number(subject)):
                    message = f"a value of type {show(subject)} cannot be `{place.text}`"
                    raise ill_typed(message, place)
                assert not isinstance(value, str)
                return Pattern(equals=Const(value, subject)), subject
            case s.Alternatives(options, place):
                checked = Pattern(options=tuple(self.check(option, subject) for option in options))
                if any(part.local for part in subpatterns(checked)):
                    raise ill_typed("an alternative pattern cannot bind a variable", place)
                return checked, subject
            case s.Extractor():
                return self._extractor(pattern, subject)
        raise unsupported(f"the pattern `{pattern.place.text}`", pattern.place)

    def _bind(self, name: str, inner: Pattern, type_: Type, place: Place) -> Pattern:
        if name == "_":
            return inner
        if name in self._scope.terms:
            raise ill_typed(f"`{name}` is bound twice in this pattern", place)
        self._scope.define(name, local := self._new_local(name, type_))
        return Pattern(local, options=(inner,)) if inner.local else inner._replace(local=local)

    def _extractor(self, pattern: s.Extractor, subject: Type) -> tuple[Pattern, Type]:
        path, args, place = pattern.path, pattern.args, pattern.place
        if path == ("()",):
            return self._case(self._scope.tuple_class(len(args or ()), place), pattern, subject)
        symbols = self._scope.lookup_path(path)
        if path == ("::",) and not any(isinstance(symbol, Class) for symbol in symbols):
            symbols = self._scope.library.terms["Cons"]
        if any(isinstance(symbol, Scope) and "unapply" in symbol.terms for symbol in symbols):
            raise unsupported(f"the extractor `{path[-1]}.unapply`", place)
        for symbol in symbols:
            match symbol, args:
                case Class(), _:
                    return self._case(symbol, pattern, subject)
                case Intrinsic("BigInt"), [s.Literal() as literal]:
                    return self._typed(literal, subject)
                case Intrinsic("List"), tuple():
                    chain = s.Extractor(("stainless", "Nil"), (), place)
                    for item in reversed(args or ()):
                        chain = s.Extractor(("stainless", "Cons"), (item, chain), place)
                    return self._extractor(chain, subject)
        raise ill_typed(f"`{'.'.join(path)}` is not a case class or a case object", place)

    def _case(self, cls: Class, pattern: s.Extractor, subject: Type) -> tuple[Pattern, Type]:
        args = pattern.args or ()
        if len(args) != len(cls.fields):
            message = f"`{cls.name}` has {len(cls.fields)} fields, but this pattern has {len(args)}"
            raise ill_typed(message, pattern.place)
        narrowed = narrow(resolve(subject), cls, pattern.place)
        fields = tuple(map(self.check, args, cls.field_types(narrowed.args)))
        return Pattern(cls=cls, fields=fields), narrowed
