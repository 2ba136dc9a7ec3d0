"""Evaluates an expression into instructions: every call is made, in Scala's order.

Where a run would throw, it calls an unknown function and goes on, with whatever value suits.
A set that is looked into on the spot is looked into by its definition. One that is passed on
brings that definition along, as a quantifier.
"""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol, TypeAlias

from chcc.frontends.scala import core, types
from chcc.frontends.scala.core import Expr, Function, Site
from chcc.frontends.scala.lowering import arithmetic
from chcc.frontends.scala.lowering.blocks import BlockBuilder
from chcc.frontends.scala.lowering.lambdas import LambdaCode
from chcc.frontends.scala.lowering.sorts import Sorts
from chcc.ir import terms
from chcc.ir.procedures import Assume, Block, Check, Invoke, Role
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import CONSTRUCT, FALSE, TRUE, Lit, Term, Var

Env: TypeAlias = Mapping[core.Local, Term]

_RELATIONS: dict[str, Callable[[Term, Term], Term]] = {
    "<": terms.lt,
    "<=": terms.le,
    "==": terms.eq,
}


class Linker(Protocol):
    """Where evaluated code gets the procedures that it calls."""

    sorts: Sorts
    goals: Mapping[Site, str]
    undecidable: Container[str]  # the goals that depend on skipped code
    probed: Mapping[types.Class, LambdaCode]

    def name(self, function: Function) -> str: ...

    def lookup(self, type_: types.Type) -> Function | None: ...

    def unknown(self, hint: str, site: object, parameters: Sequence[Sort], result: Sort) -> str: ...

    def declare(self, function: Function, context: Block, env: Env) -> None: ...

    def closure(
        self, hint: str, body: Block, value: Term, variables: Env, context: Block
    ) -> tuple[str, tuple[Var, ...]]: ...


class Scope(NamedTuple):
    before: Block  # what has happened when the code starts
    verified: bool  # whether its checks are obligations, or else are proved in another copy of it


class _Comprehension(NamedTuple):
    """A collection, by what a lookup in it gives. With no `expr`, it is a constructor."""

    lookup: Function
    expr: core.Table | None
    env: Env


class Evaluation:
    def __init__(self, linker: Linker, block: BlockBuilder, scope: Scope) -> None:
        self.block = block
        self._linker, self._sorts, self._scope = linker, linker.sorts, scope
        self._comprehensions: dict[Term, _Comprehension] = {}
        self._building = False  # a collection, whose lookups are known anyway
        self._trusted = False  # whether checks are the library's promises
        self._preconditions: dict[tuple[object, ...], int] = {}  # where that of a call is checked
        self._never: set[Term] = set()  # the values of expressions that throw

    def history(self) -> Block:
        return (*self._scope.before, *self.block.history()) if self._scope.verified else ()

    def result(self, expr: Expr, env: Env) -> Term:
        return self._passed(self.value(expr, env))

    def assume(self, expr: Expr, env: Env) -> None:
        if (condition := self.value(expr, env)) != TRUE:
            self.block.instructions.append(Assume(self.block.guard, condition))

    def promise(self, claims: Expr, env: Env, trusted: bool) -> None:
        self._trusted = trusted
        self.value(claims, env)

    def induct(self, function: Function, name: str, parameters: tuple[Var, ...]) -> None:
        """`@induct` stands for a call on each part of a parameter, or on its predecessor."""
        local = function.induct
        if local is None:
            return
        subject = parameters[function.parameters.index(local)]
        smaller = [(terms.lt(terms.lit(0), subject), terms.sub(subject, terms.lit(1)))]
        if subject.sort.kind != "int":
            datatype = self._sorts.datatypes.get(subject.sort)
            smaller = [
                (terms.is_a(case.name, subject), terms.select(case.name, n, subject, field.sort))
                for case in (datatype.constructors if datatype else ())
                for n, field in enumerate(case.fields)
                if field.sort == subject.sort
            ]
        for condition, part in smaller:
            with self.block.under(condition):
                args = [self.block.name(part) if each == subject else each for each in parameters]
                self.block.invoke(name, args, self._sorts.of(function.result), lemma=True)

    def value(self, expr: Expr, env: Env) -> Term:
        while isinstance(expr, core.Let):
            bound = self.value(expr.value, env)
            env, expr = {**env, expr.local: bound} if expr.local else env, expr.body
        match expr:
            case core.Local():
                return env[expr]
            case core.Const(constant):
                return terms.lit(constant)
            case core.Prim("unfold", (call,)):
                self.block.reveal(self.value(call, env))
            case core.Prim(_, args):
                return self.block.name(self._primitive(expr, [self.value(a, env) for a in args]))
            case core.New(cls, args, type_):
                fields = [self.value(arg, env) for arg in args]
                if code := self._linker.probed.get(cls):
                    self._probe(code, fields)
                return self._construct(cls, fields, type_)
            case core.Chain(cls, args, type_):
                *items, value = [self.value(arg, env) for arg in args]
                for item in reversed(items):
                    with self._as(building=self._building or value in self._comprehensions):
                        value = self._construct(cls, [item, value], type_)
                return value
            case core.Select(subject, cls, position):
                whole = self.value(subject, env)
                with self.block.under(terms.not_(self._test(cls, whole))):
                    self._throw(BOOL)
                return self._field(cls, position, whole)
            case core.If(condition, then, otherwise):
                test = self.value(condition, env)
                return self._choose(
                    test, lambda: self.value(then, env), lambda: self.value(otherwise, env)
                )
            case core.Match(subject):
                return self._match(self.value(subject, env), expr, env)
            case core.Call(function, args):
                return self._call(function, [self.value(arg, env) for arg in args])
            case core.Forall(locals_, body):
                return self._forall(
                    locals_, lambda inner, bound: inner.value(body, {**env, **bound})
                )
            case core.Table(_, _, exact, type_):
                with self._as(building=True):
                    value = self.value(exact, env)
                if lookup := self._linker.lookup(type_):
                    self._comprehensions[value] = _Comprehension(lookup, expr, env)
                return value
            case core.Check(site, condition):
                self._check(site, condition, env)
            case core.Assume(condition, _, needs) if expr.law != "unseen":
                with self._as(verified=False):
                    holds = self.value(condition, env)
                goals = tuple(dict.fromkeys(filter(None, map(self._linker.goals.get, needs))))
                role: Role = "check" if goals else "value"
                self.block.instructions.append(Assume(self.block.guard, holds, goals, role))
            case core.Lambda(locals_, body) if self._scope.verified:
                # Nothing calls this procedure: it only holds the lambda's obligations.
                inner = self._inner()
                chosen = {x: self.block.variable(x.name, self._sorts.of(x.type)) for x in locals_}
                inner.value(body, {**env, **chosen})
                self._linker.closure("lambda", inner.block.finish(()), TRUE, {}, self.history())
            case core.Declare(function, args) if self._scope.verified:
                around = {
                    x: self._passed(self.value(arg, env)) for x, arg in zip(function.outer, args)
                }
                self._linker.declare(function, self.history(), around)
        return self._construct(core.NOTHING.cls, [], core.NOTHING.type)

    def _probe(self, code: LambdaCode, captured: list[Term]) -> None:
        env = {x: self.block.variable(x.name, self._sorts.of(x.type)) for x in code.parameters}
        fields = zip(code.case.pattern.fields, captured)
        given = {field.local: self._passed(value) for field, value in fields if field.local}
        with self._as(verified=False), self.block.probing():
            self.value(code.case.body, {**env, **given})

    def _check(self, site: Site, condition: Expr, env: Env) -> None:
        block, holds = self.block, self.value(condition, env)
        goal = self._linker.goals.get(site)
        if goal is not None and goal in self._linker.undecidable:
            doubt = block.invoke(self._linker.unknown(goal, site, (), BOOL), (), BOOL)
            holds = terms.and_(holds, doubt)
        last = block.instructions[-1] if block.instructions else None
        if goal is not None and isinstance(last, Invoke) and last.results == (holds,):
            self._preconditions[last.procedure, *last.args] = len(block.instructions)
        if goal is not None and self._scope.verified:
            block.instructions.append(Check(block.guard, holds, goal))
        elif goal is not None:
            block.instructions.append(Assume(block.guard, holds, (goal,), "check"))
        elif self._trusted and site.kind == core.POSTCONDITION:
            block.instructions.append(Assume(block.guard, holds))

    def _call(self, function: Function, args: list[Term]) -> Term:
        if "@lookup" in function.marks and (known := self._comprehensions.get(args[0])):
            return self._look_up(known, args[0], args[1])
        if function.inline and function.library:
            return self._inline(function, args)
        args = [self._passed(arg) for arg in args]
        lemma = bool(function.marks & {"holds", "@lemma"}) or function.result == types.UNIT
        sort = self._sorts.of(function.result)
        result = self.block.invoke(self._linker.name(function), args, sort, lemma)
        if function.precondition:
            key = self._linker.name(function.precondition), *args
            if (position := self._preconditions.pop(key, None)) is not None:
                self.block.serve(position, result)
        return result

    def _inline(self, function: Function, args: list[Term]) -> Term:
        with self._as(verified=False):
            return self.value(function.body, dict(zip(function.parameters, args)))

    def _look_up(self, known: _Comprehension, collection: Term, key: Term) -> Term:
        if known.expr is None:
            return self._inline(known.lookup, [collection, key])
        with self._as(verified=False):
            return self.value(known.expr.body, {**known.env, known.expr.local: key})

    def _passed(self, value: Term) -> Term:
        """A value that goes where its definition cannot be seen."""
        known = self._comprehensions.get(value)
        if known and not self._building:

            def agrees(inner: Evaluation, bound: Env) -> Term:
                (key,) = bound.values()
                name, sort = self._linker.name(known.lookup), self._sorts.of(known.lookup.result)
                found = inner.block.invoke(name, (value, key), sort)
                return terms.eq(found, inner._look_up(known, value, key))

            holds = self._forall(known.lookup.parameters[1:], agrees)
            self.block.serve(len(self.block.instructions), value)
            self.block.instructions.append(Assume(self.block.guard, holds))
        return value

    def _forall(
        self, locals_: Sequence[core.Local], body: "Callable[[Evaluation, Env], Term]"
    ) -> Term:
        inner = self._inner()
        bound = {x: self.block.variable(x.name, self._sorts.of(x.type)) for x in locals_}
        value = body(inner, bound)
        block = inner.block.finish([value])
        checked = any(isinstance(each, Check) for each in block)
        context = self.history() if checked else ()
        name, captured = self._linker.closure("forall", block, value, bound, context)
        return self.block.invoke(name, captured, BOOL)

    def _inner(self) -> "Evaluation":
        """For code that becomes a procedure of its own."""
        block = BlockBuilder(self.block.numbers, self.block.built)
        inner = Evaluation(self._linker, block, self._scope._replace(before=self.history()))
        inner._comprehensions = self._comprehensions.copy()
        return inner

    @contextmanager
    def _as(self, verified: bool = True, building: bool = False) -> Iterator[None]:
        saved = self._scope, self._building
        self._scope = self._scope._replace(verified=self._scope.verified and verified)
        self._building = self._building or building
        try:
            yield
        finally:
            self._scope, self._building = saved

    def _choose(self, test: Term, then: Callable[[], Term], otherwise: Callable[[], Term]) -> Term:
        if isinstance(test, Lit):
            if self._scope.verified:  # dead code has obligations too
                with self.block.under(FALSE):
                    (otherwise if test.value else then)()
            return then() if test.value else otherwise()
        with self.block.under(test):
            first = self._passed(then())
        with self.block.under(terms.not_(test)):
            second = self._passed(otherwise())
        if first in self._never or second in self._never:
            return second if first in self._never else first
        return self.block.name(terms.ite(test, first, second))

    def _match(self, subject: Term, match: core.Match, env: Env, start: int = 0) -> Term:
        if start == len(match.cases):
            return self._throw(self._sorts.of(match.type))
        case, inner = match.cases[start], dict(env)
        fits = self.block.name(self._fits(case.pattern, subject, inner))
        taken = self._choose(fits, lambda: self.value(case.guard, inner), lambda: FALSE)
        return self._choose(
            taken,
            lambda: self.value(case.body, inner),
            lambda: self._match(subject, match, env, start + 1),
        )

    def _fits(self, pattern: core.Pattern, value: Term, env: dict[core.Local, Term]) -> Term:
        if pattern.local:
            env[pattern.local] = value
        if cls := pattern.cls:
            if (test := self._test(cls, value)) == FALSE and not self._scope.verified:
                return FALSE
            parts = [
                self._fits(part, self._field(cls, position, value), env)
                for position, part in enumerate(pattern.fields)
                if part != core.Pattern()
            ]
            return terms.and_(test, *parts)
        if pattern.options:
            return terms.or_(*(self._fits(option, value, env) for option in pattern.options))
        return terms.eq(value, terms.lit(pattern.equals.value)) if pattern.equals else TRUE

    def _test(self, cls: types.Class, value: Term) -> Term:
        cases = self._sorts.cases[value.sort]
        if built := self.block.built.get(value):
            return terms.lit(built.op == CONSTRUCT + cases[cls])
        return TRUE if len(cases) == 1 else terms.is_a(cases[cls], value)

    def _field(self, cls: types.Class, position: int, value: Term) -> Term:
        name = self._sorts.cases[value.sort][cls]
        if (built := self.block.built.get(value)) and built.op == CONSTRUCT + name:
            return built.args[position]
        field = self._sorts.datatypes[value.sort].constructor(name).fields[position]
        return self.block.name(terms.select(name, position, value, field.sort))

    def _construct(self, cls: types.Class, args: list[Term], type_: types.Type) -> Term:
        sort = self._sorts.of(type_)
        fields = [self._passed(arg) for arg in args]
        value = self.block.name(terms.construct(sort, self._sorts.cases[sort][cls], fields))
        if lookup := self._linker.lookup(type_):
            self._comprehensions.setdefault(value, _Comprehension(lookup, None, {}))
        return value

    def _throw(self, sort: Sort) -> Term:
        if self.block.guard == FALSE:
            value = self.block.variable("never", sort)
        else:
            value = self.block.invoke(self._linker.unknown("throw", None, (), sort), (), sort)
        self._never.add(value)
        return value

    def _primitive(self, prim: core.Prim, args: list[Term]) -> Term:
        sort = self._sorts.of(prim.type)
        match prim.op, args:
            case "!", [operand]:
                return terms.not_(operand)
            case "<" | "<=" | "==", [left, right]:
                return _RELATIONS[prim.op](left, right)
            case "narrow", [operand]:
                return operand
            case "dropped", _:
                return TRUE
            case "convert", [operand] if prim.type in (types.NAT, types.LENGTH):
                self._demand(terms.within(operand, sort))
                return operand
            case "convert", [operand]:
                widens = sort.includes(self._sorts.of(prim.args[0].type))
                return operand if widens else arithmetic.wrap(operand, sort)
            case "fail", _:
                return self._throw(sort)
            case op, [left, right] if op != "arbitrary":
                if op in ("/", "%"):
                    self._demand(terms.ne(right, terms.lit(0)))
                return arithmetic.operate(op, left, right, sort)
        domain = [self._sorts.of(arg.type) for arg in prim.args]
        return self.block.invoke(
            self._linker.unknown(prim.op, prim.place, domain, sort), args, sort
        )

    def _demand(self, condition: Term) -> None:
        with self.block.under(terms.not_(condition)):
            self._throw(BOOL)
