"""Resolves names, members and calls, and dispatches overridden methods."""

from abc import ABC
from collections.abc import Callable, Sequence
from itertools import chain

from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.builtins import Builtins
from chcc.frontends.scala.checking.coercions import coerce, is_number
from chcc.frontends.scala.checking.scopes import Intrinsic, Later, MemberOf, Method, Scope, Symbol
from chcc.frontends.scala.checking.signatures import Arguments, Checked, Signature, Slot, Use
from chcc.frontends.scala.core import Expr, Local, let
from chcc.frontends.scala.places import Place, ill_typed, unsupported
from chcc.frontends.scala.types import (
    FUNCTION,
    Class,
    Known,
    Type,
    Unknown,
    resolve,
    show,
    substitute,
    widen,
)

# Their result has their receiver's type, so what is expected of the one guides the other.
_BUILDERS = frozenset({"::", ":::", "++", ":+", "+:", "--", "+", "-", "reverse"})


class Applications(Builtins, ABC):
    def application(self, expr: s.Expr, scope: Scope, hint: Type | None) -> Expr:
        head = expr
        lists: list[tuple[s.Expr, ...]] = []
        while isinstance(head, s.Apply):
            lists.append(head.args)
            head = head.function
        types: tuple[s.TypeName, ...] = ()
        if isinstance(head, s.TypeApply):
            types, head = head.args, head.function
        use = Use(types, lists[::-1], scope, hint, expr.place)
        if symbols := self._symbols(head, scope):
            assert isinstance(head, s.Name | s.Member)
            return self._named(symbols, head.name, use)
        match head:
            case s.Name(name, place):
                raise ill_typed(f"`{name}` is not defined, or not supported", place)
            case s.Member(subject, "new", place):
                classes = [
                    each for each in self._symbols(subject, scope) if isinstance(each, Class)
                ]
                if not classes:
                    raise unsupported(f"`new {place.text}`", place, "it is not a case class")
                return self._named(classes, "new", use)
            case s.Member(subject, name, place):
                if self._object(subject, scope):
                    message = f"`{subject.place.text}.{name}` is not defined, or not supported"
                    raise ill_typed(message, place)
                guide = hint if name in _BUILDERS and not is_number(hint) else None
                receiver = self.infer(subject, scope, guide and widen(guide))
                type_ = resolve(receiver.type)
                redefined = isinstance(type_, Known) and self._methods(type_.cls, name)
                built = None if redefined else self.operator(receiver, name, subject, use)
                return self._member(receiver, name, use) if built is None else built
        if types:
            raise ill_typed("this expression takes no type arguments", expr.place)
        return self.applied(self.infer(head, scope), use.lists, use)

    def _symbols(self, path: s.Expr, scope: Scope) -> list[Symbol]:
        if isinstance(path, s.Name):
            return scope.lookup(path.name)
        if isinstance(path, s.Member) and (owner := self._object(path.subject, scope)):
            return owner.terms.get(path.name, [])
        return []

    def _object(self, path: s.Expr, scope: Scope) -> Scope | None:
        return next((each for each in self._symbols(path, scope) if isinstance(each, Scope)), None)

    def _named(self, symbols: Sequence[Symbol], name: str, use: Use) -> Expr:
        signatures = []
        for symbol in symbols:
            match symbol:
                case Local():
                    return self.applied(symbol, use.lists, use)
                case MemberOf(this):
                    return self._member(this, name, use)
                case Intrinsic():
                    return self.intrinsic(symbol.name, use)
                case Later():
                    raise unsupported(f"a use of `{name}` before its definition", use.place)
                case Method():
                    signatures.append(self._function(symbol, use.place))
                case Class():
                    signatures.append(self._constructor(symbol, use.place))
                case Scope():
                    applies = [m for m in symbol.terms.get("apply", ()) if isinstance(m, Method)]
                    signatures[:0] = [self._function(method, use.place) for method in applies]
        if not signatures:
            raise unsupported(f"the object `{name}` as a value", use.place)
        return self.applied(*self.overloaded(signatures, use), use)

    def applied(self, value: Expr, lists: Arguments, use: Use) -> Expr:
        """Pass the argument lists that are left over to the value's `apply`."""
        type_ = resolve(value.type)
        if not any(lists):
            return value
        if isinstance(type_, Known) and type_.cls is FUNCTION:
            slots = [Slot("", parameter) for parameter in type_.args[:-1]]
            args = self.arguments(slots, lists[0], type_.args[-1], use._replace(hint=None))
            return core.Prim("apply", (value, *args), type_.args[-1])
        return self._member(value, "apply", use._replace(types=(), lists=lists))

    def _member(self, receiver: Expr, name: str, use: Use) -> Expr:
        type_, place = resolve(receiver.type), use.place
        if isinstance(type_, Unknown):
            raise ill_typed(f"the type of the value before `{name}` is not known here", place)
        cls = type_.cls
        if name in cls.fields:
            position = list(cls.fields).index(name)
            field = core.Select(receiver, cls, position, cls.field_types(type_.args)[position])
            return self.applied(field, use.lists, use)
        methods = self._methods(cls, name) or [
            method
            for scope, key in use.scope.candidates("." + name)
            for method in scope.terms.get(key, ())
            if isinstance(method, Method)
        ]
        owners = [c for c in cls.cases if name in c.fields or self._methods(c, name)]
        if len(owners) == 1 and not methods:  # inference has widened a subclass to its root
            narrowed = self.new_local("", Known(owners[0], type_.args))
            cast = coerce(receiver, narrowed.type, place)
            return let(narrowed, cast, self._member(narrowed, name, use))
        if methods:
            signatures = [self._function(method, place) for method in methods]
            use = use._replace(lists=[[Checked(receiver, place)], *use.lists])
            return self.applied(*self.overloaded(signatures, use), use)
        if name == "copy" and len(cls.cases) == 1:
            original = self.new_local("", Known(cls.cases[0], type_.args))
            copy = self._constructor(cls.cases[0], place, original)
            return let(original, receiver, self.applied(*self.overloaded([copy], use), use))
        member = name.removeprefix("unary_")
        raise ill_typed(f"`{member}` is not a member of {show(type_)}, or not supported", place)

    def _methods(self, cls: Class, name: str) -> list[Method]:
        """The methods of this name that a class has, without those that are overridden."""
        found: list[Method] = []
        for ancestor in cls.lineage:
            info = self.declarations.classes.get(ancestor)
            nearer = [self._shape(method) for method in found]
            declared = info.methods.get(name, []) if info else []
            found += [
                method for method in declared if not nearer or self._shape(method) not in nearer
            ]
        return found

    def _shape(self, method: Method) -> list[Type]:
        """What an override shares with the method that it overrides."""
        header = self.header(method)
        erased = dict.fromkeys(header.type_parameters, Known(FUNCTION))
        return [substitute(local.type, erased) for local in header.function.parameters[1:]]

    def _function(self, method: Method, place: Place) -> Signature:
        definition, header = method.definition, self.header(method)
        function = header.function
        if "@extern" in definition.marks:
            raise unsupported(f"a call of the `@extern` function `{function.name}`", place)

        def result() -> Type:
            if definition.result is None and isinstance(self.complete(function).result, Unknown):
                raise ill_typed(f"the recursive function `{function.name}` needs a type", place)
            return function.result

        def build(args: tuple[Expr, ...], binding: dict[Class, Type], type_: Type) -> Expr:
            types = tuple(binding.get(p, Known(p)) for p in function.type_parameters)
            return core.Call(function, args, type_, place, types)

        receiver = ((s.Parameter("this", None, place),),) if method.receiver else ()
        lists = tuple(
            tuple(
                Slot(p.name, local.type, self._default(p, header.scope, function.parameters))
                for p, local in zip(*group)
            )
            for group in zip(receiver + definition.parameters, header.lists)
        )
        own = header.type_parameters
        inferred = (method.receiver.parameters if method.receiver else ()) + own
        return Signature(function.name, inferred, own, lists, result, build)

    def _default(
        self, parameter: s.Parameter, scope: Scope, parameters: tuple[Local, ...]
    ) -> Callable[[Type], Expr] | None:
        written = parameter.default
        if written is None:
            return None

        def check(type_: Type) -> Expr:
            value = self.check(written, scope, type_)
            if any(part in parameters for part in core.descendants(value)):
                raise unsupported("a default argument that uses a parameter", written.place)
            return value

        return check

    def _constructor(self, cls: Class, place: Place, original: Local | None = None) -> Signature:
        """The signature of `cls(...)`, or of `original.copy(...)`."""
        info = self.declarations.classes[cls]

        def kept(source: Local, position: int) -> Callable[[Type], Expr]:
            assert isinstance(source.type, Known)
            field = core.Select(source, cls, position, cls.field_types(source.type.args)[position])
            return lambda type_: coerce(field, type_, place)

        slots = tuple(
            Slot(
                field.name,
                cls.fields[field.name],
                kept(original, position) if original else self._default(field, info.scope, ()),
            )
            for position, field in enumerate(info.template.fields)
        )
        return Signature(
            cls.name,
            cls.parameters,
            info.written,
            (slots,) if cls.kind == "case" else (),
            lambda: Known(cls, tuple(map(Known, cls.parameters))),
            lambda args, _, type_: core.New(cls, args, type_, place),
        )

    def construct(
        self, cls: Class, args: Sequence[s.Expr], scope: Scope, hint: Type | None, place: Place
    ) -> Expr:
        use = Use((), [args], scope, hint, place)
        return self.overloaded([self._constructor(cls, place)], use)[0]

    def overrides(self, method: Method) -> list[Class]:
        """The concrete classes in which another method, or a field, replaces this one."""
        name, receiver = method.definition.name, method.receiver
        if receiver is None or name not in self.declarations.classes[receiver].methods:
            return []
        return [
            cls
            for cls in receiver.cases
            if cls is not receiver
            and (name in cls.fields or method not in self._methods(cls, name))
        ]

    def check_override(self, method: Method) -> None:
        """Refuse an override that `dispatch` would miss, or would pass the wrong defaults."""
        definition = method.definition
        parent = method.receiver.parent if method.receiver else None
        namesakes = self._methods(parent, definition.name) if parent else []
        replaced = [each for each in namesakes if self._shape(each) == self._shape(method)]
        if namesakes and not replaced and "override" in definition.marks:
            raise unsupported("an override with other parameter types", definition.place)
        for each in replaced:
            for own, other in zip(
                chain(*definition.parameters), chain(*each.definition.parameters)
            ):
                new, old = own.default, other.default
                if new and old and new.place.text != old.place.text:
                    raise unsupported("an override with another default", own.place)

    def dispatch(self, method: Method, overrides: list[Class], inherited: Expr | None) -> Expr:
        """The body of an overridden method: a match on the class of `this`."""
        function, scope, _, lists = self.header(method)
        place = function.place
        if inherited is None and (not method.receiver or overrides != method.receiver.cases):
            raise unsupported(f"the abstract method `{function.name}`", place)
        this = function.parameters[0]
        assert isinstance(this.type, Known)
        arguments = [[Checked(local, place) for local in group] for group in lists[1:]]
        cases = []
        for cls in overrides:
            narrowed = self.new_local("", Known(cls, this.type.args))
            use = Use((), arguments, scope, function.result, place)
            value = coerce(self._member(narrowed, function.name, use), function.result, place)
            cases.append(
                core.Case(core.instance_of(cls)._replace(local=narrowed), core.TRUE, value)
            )
        if inherited is not None:
            cases.append(core.Case(core.Pattern(), core.TRUE, inherited))
        return core.Match(this, tuple(cases), function.result)
