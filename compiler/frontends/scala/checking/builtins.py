"""Type-checks the operators of numbers and Booleans, and the intrinsic functions."""

from abc import ABC, abstractmethod

from chcc.frontends.conventions import MAX_DIGITS
from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.coercions import (
    coerce,
    common_number,
    convert,
    is_number,
    reconcile,
)
from chcc.frontends.scala.checking.patterns import type_test
from chcc.frontends.scala.checking.scopes import Scope
from chcc.frontends.scala.checking.signatures import Argument, Arguments, Signatures, Slot, Use
from chcc.frontends.scala.core import FALSE, TRUE, Check, Const, Expr, Prim, Site, let, negate
from chcc.frontends.scala.places import ill_typed, unsupported
from chcc.frontends.scala.types import (
    BIGINT,
    BOOLEAN,
    INT,
    LONG,
    NAT,
    UNIT,
    Class,
    Known,
    Type,
    Unknown,
    is_set,
    is_subtype,
    resolve,
    show,
    unify,
    widen,
)

_COMPARISONS = {"<": "<", "<=": "<=", "=<": "<=", ">": "<", ">=": "<="}
_CONVERSIONS = {"toInt": INT, "toLong": LONG, "toBigInt": BIGINT}
_LITERAL_CLASSES = {"List": ("Cons", "Nil"), "Set": ("$Add", "$Empty")}


class Builtins(Signatures, ABC):
    @abstractmethod
    def applied(self, value: Expr, lists: Arguments, use: Use) -> Expr: ...

    def operator(self, left: Expr, name: str, written: s.Expr | None, use: Use) -> Expr | None:
        """A built-in member of `left`, if it has one of this name. `written` is its source."""
        type_, place = resolve(left.type), use.place
        match name, use.types, use.lists:
            case "==" | "!=" | "equals", (), [[right]]:
                equal = self._equality(left, written, right, use)
                return negate(equal) if name == "!=" else equal
            case "isInstanceOf", [tested], []:
                return core.matches(left, type_test(type_, tested, use.scope)[0])
            case "asInstanceOf", [target], []:
                local = self.new_local("", type_test(type_, target, use.scope)[1])
                return let(local, coerce(left, local.type, place), local)
            case "->", (), [[right]]:
                pair = (left, self.argument(right, use.scope))
                cls = use.scope.tuple_class(2, place)
                return core.New(cls, pair, Known(cls, tuple(each.type for each in pair)))
            case "getOrElse" | "orElse", (), [[right]] if _is_option(type_):
                return self._fallback(left, name == "getOrElse", right, use)
            case "&&", (), [[right]] if isinstance(left, Check):
                return self._connective(let(None, left, TRUE), name, right, use)
            case _, (), [[right]] if type_ == BOOLEAN:
                return self._connective(left, name, right, use)
            case _, (), [[right]] if is_number(type_):
                return self._arithmetic(left, name, right, use)
            case "unary_!", (), [] if type_ == BOOLEAN:
                return negate(left)
            case "unary_-", (), [] if is_number(type_):
                type_ = BIGINT if type_ == NAT else type_
                return Prim("-", (Const(0, type_), left), type_, place)
            case "unary_+", (), [] if is_number(type_):
                return left
            case _, (), [] if is_number(type_) and name in _CONVERSIONS:
                return convert(left, _CONVERSIONS[name], place)
        return None

    def _fallback(self, option: Expr, unwrap: bool, written: Argument, use: Use) -> Expr:
        """Not in the prelude, because the argument is evaluated only for `None`."""
        some, element = _library_class(use.scope, "Some"), Unknown()
        unify(Known(some, (element,)), option.type)
        kept = self.new_local("", element if unwrap else Known(some.root, (element,)))
        fields = (core.Pattern(kept if unwrap else None),)
        pattern = core.Pattern(None if unwrap else kept, some, fields)
        fallback = self.argument(written, use.scope, kept.type)
        (then, other), type_ = reconcile([(kept, use.place), (fallback, written.place)], None)
        cases = core.Case(pattern, TRUE, then), core.Case(core.Pattern(), TRUE, other)
        return core.Match(option, cases, type_)

    def _connective(self, left: Expr, name: str, written: Argument, use: Use) -> Expr | None:
        if name not in ("&&", "||", "==>", "because", "&", "|", "^"):
            return None
        right = self.argument(written, use.scope, BOOLEAN)
        if name == "because" and resolve(right.type) == UNIT:
            return let(None, right, left)
        right = coerce(right, BOOLEAN, written.place)
        if name == "^":
            return negate(Prim("==", (left, right), BOOLEAN, use.place))
        if name == "because":
            return core.both(right, left)
        if name in ("&", "|"):  # these do not short-circuit
            evaluated = self.new_local("", BOOLEAN)
            return let(evaluated, right, _short_circuit(left, name * 2, evaluated))
        return _short_circuit(left, name, right)

    def _arithmetic(self, left: Expr, name: str, written: Argument, use: Use) -> Expr | None:
        if name not in _COMPARISONS and name not in ("+", "-", "*", "/", "%"):
            return None
        right = self.argument(written, use.scope, left.type)
        if not is_number(right.type):
            right = coerce(right, left.type, written.place)
        if name in _COMPARISONS:
            operands = (right, left) if name[0] == ">" else (left, right)
            return Prim(_COMPARISONS[name], operands, BOOLEAN, use.place)
        # A difference of naturals is an integer: it is checked where a `Nat` is expected.
        type_ = common_number((left, right))
        return Prim(
            name, (left, right), BIGINT if (name, type_) == ("-", NAT) else type_, use.place
        )

    def _equality(self, left: Expr, source: s.Expr | None, written: Argument, use: Use) -> Expr:
        hint = None if is_number(left.type) else widen(left.type)
        right = self.argument(written, use.scope, hint)
        if not (is_number(left.type) and is_number(right.type)):
            if not unify(left.type, right.type) and source is not None:
                left = self.infer(source, use.scope, widen(right.type))
            if not unify(left.type, right.type):
                message = f"cannot compare {show(left.type)} with {show(right.type)}"
                raise ill_typed(message, use.place)
        return Prim("==", (left, right), BOOLEAN, use.place)

    def intrinsic(self, name: str, use: Use) -> Expr:
        scope, place = use.scope, use.place
        if len(use.lists) > 1:
            return self.applied(
                self.intrinsic(name, use._replace(lists=use.lists[:1])), use.lists[1:], use
            )
        args = [arg for group in use.lists for arg in group if isinstance(arg, s.Expr)]
        match name, args:
            case "assert" | "check" | "$claim", [condition, *_]:
                kind = core.POSTCONDITION if name == "$claim" else core.ASSERTION
                check = Check(Site(kind, condition.place), self.check(condition, scope, BOOLEAN))
                # In older versions of Stainless, `check` is a Boolean.
                return let(None, check, TRUE) if name == "check" and use.hint == BOOLEAN else check
            case "require", _:
                raise unsupported("`require` inside an expression", place, "use `assert`")
            case "decreases", _:
                for measure in args:
                    self.infer(measure, scope)
                return core.NOTHING
            case "unfold", [written]:
                value = self.infer(written, scope)
                if isinstance(value, core.Call):
                    value.function.marks -= {"@opaque"}
                return let(None, value, core.NOTHING)
            case "trivial", []:
                return TRUE
            case "error", [_]:
                type_ = scope.type(use.types[0]) if use.types else Unknown()
                return let(None, Check(Site("unreachable error", place), FALSE), core.fail(type_))
            case "BigInt", [s.Literal(str(digits))] if digits.removeprefix("-").isdecimal():
                if len(digits) <= MAX_DIGITS:
                    return Const(int(digits), BIGINT)
            case "BigInt", [number]:
                return self.check(number, scope, BIGINT)
            case "List" | "Set", _ if use.lists:
                return self._literal(name, args, use)
            case "forall" | "exists", [s.Lambda(parameters, body)]:
                inner = Scope(scope)
                given = [scope.type(type_) for type_ in use.types[: len(parameters)]]
                bound = self.bind(
                    parameters, given if len(given) == len(parameters) else None, inner
                )
                holds = self.check(body, inner, BOOLEAN)
                if name == "forall":
                    return self._forall(bound, holds)
                return negate(self._forall(bound, _negated(holds)))
            case "$setOf" | "$everyElement", [executable, s.Lambda(parameters, body)]:
                inner = Scope(scope)
                bound = self.bind(parameters, None, inner)
                holds, exact = self.check(body, inner, BOOLEAN), self.infer(executable, scope)
                if name == "$setOf":
                    return core.SetOf(bound[0], holds, exact, exact.type)
                return core.Forall(bound, holds, exact)
        raise unsupported(f"this use of `{name}`", place)

    def _forall(self, bound: tuple[core.Local, ...], body: Expr) -> Expr:
        """`forall(x => c.contains(x) ==> p)` is also `c.forall(x => p)`, which can be run."""
        match body:
            case core.If(core.Call(function, (collection, element)) as test, holds, Const(True)):
                owner = resolve(collection.type)
                ranges = function.library and function.name == "contains" and bound == (element,)
            case _:
                return core.Forall(bound, body)
        if not ranges or element in core.descendants(collection):
            return core.Forall(bound, body)
        assert isinstance(owner, Known)
        if not is_subtype(owner.args[0], element.type):
            return core.Forall(bound, body)
        method = self.declarations.classes[owner.cls.root].methods["forall"][0]
        args = (collection, core.Lambda(bound, holds, UNIT))
        exact = test._replace(function=self.header(method).function, args=args)
        return core.Forall(bound, body, exact) if core.callees(holds) or is_set(owner) else exact

    def _literal(self, name: str, items: list[s.Expr], use: Use) -> Expr:
        """`List(a, b)` or `Set(a, b)`."""
        link, end = (_library_class(use.scope, each) for each in _LITERAL_CLASSES[name])
        element = use.scope.type(use.types[0]) if use.types else Unknown()
        type_ = Known(link.root, (element,))
        values = self.arguments([Slot("", element)] * len(items), items, type_, use)
        return core.Chain(link, (*values, core.New(end, (), type_)), type_)


def _short_circuit(left: Expr, name: str, right: Expr) -> Expr:
    then, otherwise = {"&&": (right, FALSE), "||": (TRUE, right), "==>": (right, TRUE)}[name]
    return core.If(left, then, otherwise, BOOLEAN)


def _negated(condition: Expr) -> Expr:
    """Turn `a && b` into `a ==> !b`."""
    match condition:
        case core.If(first, second, Const(False)):
            return core.implies(first, negate(second))
    return negate(condition)


def _is_option(type_: Type) -> bool:
    return isinstance(type_, Known) and type_.cls.library and type_.cls.root.name == "Option"


def _library_class(scope: Scope, name: str) -> Class:
    return next(symbol for symbol in scope.library.terms[name] if isinstance(symbol, Class))
