"""Type-checks patterns."""

from collections.abc import Callable
from typing import NamedTuple

from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import numbers
from chcc.frontends.scala.checking.namespaces import Body
from chcc.frontends.scala.checking.scopes import Method, Scope, Symbol
from chcc.frontends.scala.checking.symbols import Constructor, Intrinsic
from chcc.frontends.scala.checking.type_names import generic, lookup_path, tuple_class, type_of
from chcc.frontends.scala.checking.typer import Typer
from chcc.frontends.scala.core import TRUE, Case, Const, Expr, Local, Pattern
from chcc.frontends.scala.places import Place, ill_typed, not_understood, unsupported
from chcc.frontends.scala.subtyping import is_subtype, unify
from chcc.frontends.scala.traversal import subpatterns
from chcc.frontends.scala.types import (
    BOOLEAN,
    Class,
    Known,
    Type,
    Unknown,
    class_of,
    components,
    is_library,
    resolve,
    show,
)

_LIBRARY = "<library>"  # starts the path of a class that no definition of the user's can hide


def narrow(subject: Type, cls: Class, place: Place) -> Known:
    """The type of a `subject` that turns out to be a `cls`."""
    narrowed = Known(cls, tuple(Unknown() for _ in cls.parameters))
    known = class_of(subject)
    if not unify(subject, narrowed):
        unrelated = (
            known and known.cases and cls.cases and not set(known.lineage) & set(cls.lineage)
        )
        sure = unrelated and known and "sealed" in known.root.marks and len(cls.parents) < 2
        raise (ill_typed if sure else not_understood)(
            f"a value of type {show(subject)} cannot be a `{cls.name}`", place
        )
    inherited = {part for parent in cls.parents for part in components(parent)}
    if known is not cls and cls.parents and any(p.type not in inherited for p in cls.parameters):
        raise unsupported(
            f"a test for `{cls.name}`, whose parent lacks its type parameters,", place
        )
    return narrowed


def type_test(typer: Typer, subject: Type, name: s.TypeName, scope: Scope) -> tuple[Pattern, Type]:
    """As at run time, only the class is tested, and not its type arguments."""
    if name.path == ("|",):
        options = tuple(type_test(typer, subject, each, scope)[0] for each in name.args)
        return Pattern(options=options), subject
    whole = name.path in (("()",), ("=>",))
    named = resolve(type_of(name, scope) if whole else generic(name.path, scope, name.place).type)
    assert isinstance(named, Known)
    if named.cls.kind in ("basic", "parameter"):
        if not unify(subject, named) or not is_subtype(subject, named):
            raise unsupported(f"a test whether {show(subject)} is {show(named)}", name.place)
        return Pattern(), subject
    return Pattern(cls=named.cls), narrow(subject, named.cls, name.place)


def refuse_companion(cls: Class, scope: Scope, place: Place) -> None:
    """Only Scala's own library has `Nil` and `None` as objects."""
    package = "collection" if cls.root.name == "List" else "lang"
    if not cls.library or scope.file.imports_stainless(package):
        advice = f"it names the companion object; write `{cls.name}(...)`"
        raise unsupported(f"`{cls.name}` alone", place, advice)


class _View(NamedTuple):
    """A test that no pattern of the core can make: `value` must fit `pattern`."""

    value: Expr
    pattern: Pattern


class PatternChecker:
    """Checks one pattern, and defines its variables in `scope`."""

    def __init__(self, typer: Typer, scope: Scope, marks: frozenset[str] = frozenset()) -> None:
        self._typer = typer
        self._scope = scope
        self._marks = marks
        self._views: list[_View] = []
        self.bound: list[str] = []

    def check(self, pattern: s.Pattern, subject: Type) -> Pattern:
        return self._typed(pattern, subject)[0]

    def case(self, pattern: Pattern, guard: Expr, body: Expr) -> Case:
        """The case, with the extractors and the comparisons of its pattern moved into its guard."""
        for value, inner in reversed(self._views):
            others = Case(Pattern(), TRUE, core.FALSE)
            guard = core.Match(value, (Case(inner, TRUE, guard), others), BOOLEAN)
            if any(part.local for part in subpatterns(inner)):
                body = core.Match(value, (Case(inner, TRUE, body),), body.type)
        return Case(pattern, guard, body)

    def _typed(self, pattern: s.Pattern, subject: Type) -> tuple[Pattern, Type]:
        """The checked pattern, and the type of a value that matches it."""
        match pattern:
            case s.Binder(name, inner, place):
                checked, type_ = self._typed(inner, subject) if inner else (Pattern(), subject)
                return self._bind(name, checked, type_, place), type_
            case s.Typed(s.Binder(name, None, place), declared):
                checked, type_ = type_test(self._typer, subject, declared, self._scope)
                return self._bind(name, checked, type_, place), type_
            case s.Literal(str()):
                return self._equal_to(pattern, subject), subject
            case s.Literal(value, place) if not isinstance(value, str):
                is_truth = isinstance(value, bool)
                if not (unify(subject, BOOLEAN) if is_truth else numbers.is_number(subject)):
                    message = f"a value of type {show(subject)} cannot be `{place.text}`"
                    raise not_understood(message, place)
                if not is_truth:
                    numbers.literal(pattern, resolve(subject))
                return Pattern(equals=Const(value, subject)), subject
            case s.Alternatives(options, place):
                return self._alternatives(options, subject, place), subject
            case s.Extractor():
                return self._extractor(pattern, subject)
        raise unsupported(f"the pattern `{pattern.place.text}`", pattern.place)

    def _bind(self, name: str, inner: Pattern, type_: Type, place: Place) -> Pattern:
        if name == "_":
            return inner
        if name in self.bound:
            raise ill_typed(f"`{name}` is bound twice in this pattern", place)
        self.bound.append(name)
        self._scope.level.define(name, local := self._typer.local(name, type_), self._marks)
        return Pattern(local, options=(inner,)) if inner.local else inner._replace(local=local)

    def _alternatives(self, options: tuple[s.Pattern, ...], subject: Type, place: Place) -> Pattern:
        checkers = [PatternChecker(self._typer, Scope(self._scope)) for _ in options]
        checked = [checker.check(option, subject) for checker, option in zip(checkers, options)]
        if any(checker.bound for checker in checkers):
            raise ill_typed("an alternative pattern cannot bind a variable", place)
        if not any(checker._views for checker in checkers):
            return Pattern(options=tuple(checked))
        local = self._typer.local("", subject)
        cases = [checker.case(each, TRUE, TRUE) for checker, each in zip(checkers, checked)]
        test = core.Match(local, (*cases, Case(Pattern(), TRUE, core.FALSE)), BOOLEAN)
        self._views.append(_View(test, Pattern(equals=TRUE)))
        return Pattern(local)

    def _viewed(
        self, subject: Type, place: Place, view: Callable[[s.Expr], s.Expr]
    ) -> tuple[Local, Expr]:
        """A variable for the subject, and an expression over it."""
        scope, local = Scope(self._scope.parent), self._typer.local("", subject)
        scope.level.define("$subject", local)
        return local, self._typer.infer(view(s.Name("$subject", place)), scope)

    def _equal_to(self, value: s.Expr, subject: Type) -> Pattern:
        place = value.place
        local, test = self._viewed(
            subject, place, lambda it: s.Apply(s.Member(value, "==", place), (it,), place)
        )
        self._views.append(_View(test, Pattern(equals=TRUE)))
        return Pattern(local)

    def _extractor(self, pattern: s.Extractor, subject: Type) -> tuple[Pattern, Type]:
        path, args, place = pattern.path, pattern.args, pattern.place
        if path == ("()",):
            return self._case(tuple_class(len(args or ()), self._scope, place), pattern, subject)
        if path[0] == _LIBRARY:
            return self._case(self._typer.unit.library_class(path[1]), pattern, subject)
        symbols = lookup_path(path, self._scope, place, extractor=args is not None)
        if args is not None and any(self._has_unapply(each) for each in symbols):
            return self._unapply(pattern, subject, symbols)
        for symbol in symbols:
            match symbol, args:
                case Constructor(cls), _ if cls.kind == "case":
                    if args is None:
                        refuse_companion(cls, self._scope, place)
                    return self._case(cls, pattern, subject)
                case Body(cls=Class() as cls), None if "by-reference" not in cls.marks:
                    return self._case(cls, pattern, subject)
                case Intrinsic("::"), _:
                    return self._case(self._typer.unit.library_class("Cons"), pattern, subject)
                case Body(name="BigInt"), [s.Literal() as literal] if (
                    symbol.scope.file.source.library
                ):
                    return self._typed(literal, subject)
                case Body(name="List"), tuple() if symbol.scope.file.source.library:
                    return self._typed(_list_pattern(args or (), place), subject)
        if args is None and symbols:
            return self._equal_to(_path(path, place), subject), subject
        raise not_understood(f"`{'.'.join(path)}` is not a case class, and has no `unapply`", place)

    def _has_unapply(self, symbol: Symbol) -> bool:
        return isinstance(symbol, Body) and bool(symbol.members("term", "unapply", self._scope))

    def _unapply(
        self, pattern: s.Extractor, subject: Type, symbols: list[Symbol]
    ) -> tuple[Pattern, Type]:
        place, args = pattern.place, pattern.args or ()
        (body,) = (each for each in symbols if isinstance(each, Body))
        method, *others = (each.symbol for each in body.members("term", "unapply", self._scope))
        function = self._typer.header(method).function if isinstance(method, Method) else None
        wanted = function and class_of(
            function.parameters[len(function.parameters) > 1 and bool(body.cls)].type
        )
        classes = [each.cls for each in symbols if isinstance(each, Constructor)]
        if (
            not function
            or others
            or (classes and classes != [wanted])
            or self._typer.complete(function).precondition
        ):
            raise unsupported(f"this `{body.name}.unapply`", place)
        known = class_of(subject)
        tested = (
            wanted if wanted and known and wanted is not known and known in wanted.lineage else None
        )
        subject = narrow(subject, tested, place) if tested else subject
        callee = s.Member(_path(pattern.path, place), "unapply", place)
        local, value = self._viewed(subject, place, lambda it: s.Apply(callee, (it,), place))
        position, result = len(self._views), resolve(value.type)
        inner: s.Pattern = args[0] if len(args) == 1 else s.Extractor(("()",), args, place)
        if is_library(result, "Option"):
            inner = s.Extractor((_LIBRARY, "Some"), (inner,), place)
        elif result == BOOLEAN and not args:
            inner = s.Literal(True, place)
        elif not (isinstance(result, Known) and result.cls.is_tuple and len(args) > 1):
            raise unsupported(f"an `unapply` that returns {show(result)}", place)
        self._views.insert(position, _View(value, self.check(inner, result)))
        return Pattern(local, tested), subject

    def _case(self, cls: Class, pattern: s.Extractor, subject: Type) -> tuple[Pattern, Type]:
        body, args = self._typer.bodies.get(cls), pattern.args or ()
        self._typer.declarations.hierarchy.complete()
        if cls.error:
            raise unsupported(f"the class `{cls.name}`", pattern.place, cls.error.message)
        arity = len(body.template.parameters[0].items) if body and body.template.parameters else 0
        if len(args) != arity:
            message = f"`{cls.name}` has {arity} fields, but this pattern has {len(args)}"
            raise ill_typed(message, pattern.place)
        narrowed = narrow(resolve(subject), cls, pattern.place)
        fields = tuple(map(self.check, args, cls.field_types(narrowed.args)))
        return Pattern(cls=cls, fields=fields), narrowed


def _path(path: tuple[str, ...], place: Place) -> s.Expr:
    return (
        s.Member(_path(path[:-1], place), path[-1], place) if path[1:] else s.Name(path[0], place)
    )


def _list_pattern(items: tuple[s.Pattern, ...], place: Place) -> s.Pattern:
    """`List(a, rest*)` is `a :: rest`."""
    chain: s.Pattern = s.Extractor((_LIBRARY, "Nil"), (), place)
    match items:
        case [*first, s.Extractor(("*",), (s.Binder() as rest,))]:
            items, chain = tuple(first), rest
    for item in reversed(items):
        chain = s.Extractor((_LIBRARY, "Cons"), (item, chain), place)
    return chain
