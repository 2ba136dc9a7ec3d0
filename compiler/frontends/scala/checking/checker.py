"""Type-checks expressions into the core language."""

from collections.abc import Sequence

from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import (
    applications,
    blocks,
    calls,
    contracts,
    implicits,
    notation,
    numbers,
    operators,
    selections,
    signatures,
)
from chcc.frontends.scala.checking.coercions import coerce, reconcile
from chcc.frontends.scala.checking.functions import Functions
from chcc.frontends.scala.checking.patterns import PatternChecker
from chcc.frontends.scala.checking.scopes import Method, Scope
from chcc.frontends.scala.checking.type_names import tuple_class, type_of
from chcc.frontends.scala.checking.typer import Arguments, Use
from chcc.frontends.scala.core import NOTHING, TRUE, Expr, let
from chcc.frontends.scala.places import Place, ill_typed, not_understood
from chcc.frontends.scala.subtyping import (
    constrain,
    is_subtype,
    snapshot,
    tentatively,
    unify,
    widen,
)
from chcc.frontends.scala.types import (
    BOOLEAN,
    FUNCTION,
    UNIT,
    Class,
    Known,
    Type,
    Unknown,
    class_of,
    resolve,
    show,
)


class Checker(Functions):
    def infer(self, expr: s.Expr, scope: Scope, hint: Type | None = None) -> Expr:
        hint = None if hint is None else resolve(hint)
        expr = notation.expand(expr, lambda each: self._is_extern(each, scope)) or expr
        match expr:
            case s.Name() | s.Apply() | s.Member():
                pass
            case s.Literal(bool(truth)):
                return core.Const(truth, BOOLEAN)
            case s.Literal(str(text)):
                return operators.string(self, text)
            case s.Literal():
                return numbers.literal(expr, hint)
            case s.Refused(error):
                raise error
            case s.Tuple(items, place):
                if not items:
                    return NOTHING
                cls = tuple_class(len(items), scope, place)
                use = Use((), (Arguments(items),), scope, hint, place)
                return calls.call(self, signatures.of_constructor(self, cls, place), use)[0]
            case s.If(condition, then, otherwise, place):
                test = self.check(condition, scope, BOOLEAN)
                arms = [(then, scope), (otherwise or s.Tuple((), place), scope)]
                (yes, no), type_ = self._branches(arms, UNIT if otherwise is None else hint)
                return core.If(test, yes, no, type_)
            case s.Match(subject, cases, place) if subject is not None:
                return self._match(self.infer(subject, scope), cases, scope, hint, place)
            case s.Block(statements):
                leading, last = contracts.split_block(statements, expr)
                steps, inner = blocks.check_block(self, leading, scope)
                return _unnamed(blocks.wrap(steps, self.infer(last, inner, hint)), statements)
            case s.Ascribe(value, declared):
                local = self.local("", type_of(declared, scope))
                checked = self.check(value, scope, local.type)
                is_unknown = isinstance(checked, core.Prim) and checked.op == "unknown"
                return checked if is_unknown else let(local, checked, local)
            case s.Ensuring(body):
                guide = None if hint == UNIT or numbers.is_number(hint) else hint
                result = self.infer(body, scope, guide)
                local = self.local("", result.type)
                checks = self.claims(expr, scope, local, local.type)
                return let(local, result, let(None, checks, local))
            case s.Lambda() | s.Match():
                if isinstance(hint, Known) and hint.cls is FUNCTION:
                    return self.function(expr, scope, hint)
                arity = len(expr.parameters) if isinstance(expr, s.Lambda) else 1
                unknowns = tuple(Unknown() for _ in range(arity + 1))
                return self.function(expr, scope, Known(FUNCTION, unknowns))
            case s.Named(name, value, place):
                return self.infer(s.Assign(s.Name(name, place), value, place), scope)
            case s.Assign():
                return applications.assignment(self, expr, scope)
            case s.While():
                return self._loop(expr, scope)
            case s.Return(value, place):
                if scope.function is None or isinstance(scope.function.result, Unknown):
                    raise not_understood("a function with a `return` needs a result type", place)
                returned = self.check(value, scope, scope.function.result)
                return core.Prim("return", (returned,), Unknown(), place)
        return applications.application(self, expr, scope, hint)

    def _is_extern(self, call: s.Expr, scope: Scope) -> bool:
        while isinstance(call, s.Apply | s.TypeApply):
            call = call.function
        symbols = scope.lookup(call.name, call.place) if isinstance(call, s.Name) else []
        methods = (each for each in symbols if isinstance(each, Method))
        return any(self.declarations.is_marked(each, "@extern") for each in methods)

    def adapt(self, value: Expr, expected: Type, scope: Scope, place: Place) -> Expr:
        wanted = class_of(expected)
        may_convert = self.declarations.may_extend and not place.source.library
        if may_convert and wanted not in (None, UNIT.cls):
            with tentatively(value.type, expected):
                fits = unify(value.type, expected) and is_subtype(value.type, expected)
            use = Use((), (), scope, expected, place)

            def serves(result: Class | None) -> bool:
                return result is not None and wanted in result.lineage

            value = value if fits else implicits.conversion(self, value, use, serves) or value
        return coerce(value, expected, place)

    def implicit(self, wanted: Type, scope: Scope, place: Place) -> Expr | None:
        return implicits.search(self, wanted, scope, place)

    def select(self, receiver: Expr, name: str, use: Use) -> Expr:
        return selections.select(self, receiver, name, use)

    def function(self, written: s.Expr, scope: Scope, expected: Known) -> Expr:
        given, result, place = expected.args[:-1], expected.args[-1], written.place
        if not isinstance(written, s.Lambda) and not (
            isinstance(written, s.Match) and not written.subject
        ):
            value = self.infer(written, scope, expected)
            if class_of(value.type) is FUNCTION:
                constrain(value.type, expected)
                return value
            if not (cls := class_of(value.type)) or not cls.library:  # a set is a function too
                raise not_understood(
                    f"expected {show(expected)}, but this is {show(value.type)}", place
                )
            written = self.eta_expanded(written, len(given))
        if not isinstance(written, s.Lambda) or len(written.parameters) != len(given):
            written = _over_tuple(written, len(given))
        inner = Scope(scope)
        locals_ = self.bind(written.parameters, given, inner)
        for parameter, local, type_ in zip(written.parameters, locals_, given):
            if not (unify(type_, local.type) and is_subtype(type_, local.type)):
                message = f"this parameter has type {show(type_)}, not {show(local.type)}"
                raise not_understood(message, parameter.place)
        value = self.infer(written.body, inner, snapshot(result))
        if not numbers.is_number(value.type):
            constrain(value.type, result)
        value = self.adapt(value, result, inner, written.body.place)
        return core.Closure(
            locals_, value, Known(FUNCTION, (*(x.type for x in locals_), result)), place
        )

    def _branches(
        self, arms: Sequence[tuple[s.Expr, Scope]], hint: Type | None
    ) -> tuple[list[Expr], Type]:
        branches: list[tuple[Expr, Place]] = []
        guide: Type | None = None if isinstance(hint, Unknown) else hint
        for body, scope in arms:
            value = self.infer(body, scope, guide)
            may_convert = self.declarations.may_extend and not numbers.is_number(hint)
            if may_convert and hint and class_of(hint) not in (None, UNIT.cls):
                with tentatively(value.type, hint):
                    fits = unify(value.type, hint)
                value = value if fits else self.adapt(value, hint, scope, body.place)
            branches.append((value, body.place))
            if guide is None and class_of(value.type) and not numbers.is_number(value.type):
                guide = widen(value.type) if class_of(value.type) is not UNIT.cls else None
        return reconcile(branches, hint)

    def _match(
        self, subject: Expr, cases: Sequence[s.Case], scope: Scope, hint: Type | None, place: Place
    ) -> Expr:
        if not cases:
            raise ill_typed("this `match` has no cases", place)
        if numbers.is_number(subject.type):
            subject = coerce(subject, numbers.named_type(subject), place)
        tests, arms = [], []
        for case in cases:
            checker = PatternChecker(self, inner := Scope(scope))
            pattern = checker.check(case.pattern, subject.type)
            guard = self.check(case.guard, inner, BOOLEAN) if case.guard else TRUE
            tests.append((checker, pattern, guard))
            arms.append((case.body, inner))
        bodies, type_ = self._branches(arms, hint)
        checked = (
            checker.case(pattern, guard, body)
            for (checker, pattern, guard), body in zip(tests, bodies)
        )
        return core.Match(subject, tuple(checked), type_, place)

    def _loop(self, loop: s.While, scope: Scope) -> Expr:
        def invariant(on_return: bool) -> Expr:
            written = [each.condition for each in loop.invariants if each.on_return == on_return]
            return core.conjunction(self.check(each, scope, BOOLEAN) for each in written)

        condition = self.check(loop.condition, scope, BOOLEAN)
        statements = loop.body.statements if isinstance(loop.body, s.Block) else (loop.body,)
        steps, _ = blocks.check_block(self, statements, scope)
        measures = (
            blocks.wrap(steps[:i], step.measure) for i, step in enumerate(steps) if step.measure
        )
        claim = loop.invariants[0].condition.place if loop.invariants else loop.place
        body, measure = blocks.wrap(steps, NOTHING), next(measures, NOTHING)
        invariants = invariant(True), invariant(False)
        opaque = loop.opaque and bool(loop.invariants)
        return core.While(condition, body, *invariants, measure, loop.place, claim, opaque)


def _over_tuple(written: s.Lambda | s.Match, arity: int) -> s.Lambda:
    """Some cases, or a lambda that takes a tuple apart, as a lambda with `arity` parameters."""
    place = written.place
    names = tuple(s.Name(f"${position}", place) for position in range(arity))
    subject = names[0] if arity == 1 else s.Tuple(names, place)
    if isinstance(written, s.Lambda):
        binders = tuple(s.Binder(each.name, None, place) for each in written.parameters)
        case = s.Case(s.Extractor(("()",), binders, place), None, written.body)
        written = s.Match(None, (case,), place)
    bound = tuple(s.Parameter(each.name, None, place) for each in names)
    return s.Lambda(bound, written._replace(subject=subject), place)


def _unnamed(block: Expr, statements: Sequence[s.Statement]) -> Expr:
    """An anonymous class has no name outside its `new`, where its value has its parent's type."""
    first, cls = statements[0] if statements else None, class_of(block.type)
    is_anonymous = isinstance(first, s.Template) and "anonymous" in first.marks
    if is_anonymous and cls and len(cls.parents) == 1:
        return block._replace(type=cls.parents[0])
    return block
