"""TIP's additions to sorts and terms: `par`, `=>`, `lambda` and `@`.

A polymorphic function is read once for each row of sorts at which it is used. A `lambda` becomes
a function that makes a closure, with an equation for applying that.
"""

from collections.abc import Callable, Generator, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from chcc.frontends.smtlib.conjectures.theory import (
    ELEMENT,
    Formula,
    Function,
    Theory,
    outline,
    variable,
)
from chcc.frontends.smtlib.context import settled
from chcc.frontends.smtlib.elaborate import Elaborator
from chcc.frontends.smtlib.expressions import VARIABLE, Expr, free_variables
from chcc.frontends.smtlib.reader import Form
from chcc.frontends.smtlib.signature import (
    Applied,
    Family,
    Meaning,
    Member,
    Operator,
    Shape,
    Signature,
)
from chcc.ir.diagnostics import CompileError
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import SELECT


def abstract_family(symbol: str, arity: int) -> Family:
    return Family(symbol, arity, {ELEMENT: [("number", INT)]})


class PolymorphicSignature(Signature):
    """It reads sorts under a binding of sort parameters."""

    def __init__(self) -> None:
        super().__init__()
        self._parameters: Mapping[str, Sort] = {}
        self._arrows: dict[int, Family] = {}

    @contextmanager
    def binding(self, parameters: Mapping[str, Sort]) -> Iterator[None]:
        outer, self._parameters = self._parameters, parameters
        yield
        self._parameters = outer

    def sort(self, form: Form, index: int) -> Sort:
        return self.ground(self.shape(form, index, self._parameters), (), form)

    def shape(self, form: Form, index: int, local: Mapping[str, Shape], depth: int = 0) -> Shape:
        inner = form[index] if index < len(form) else None
        if not isinstance(inner, Form) or inner[:1] != ["=>"]:
            return super().shape(form, index, local, depth)
        inner.expect(len(inner) > 2, "`(=> argument... result)`")
        return self.arrow([self.shape(inner, n, local, depth + 1) for n in range(1, len(inner))])

    def arrow(self, parts: Sequence[Shape]) -> Applied:
        """The sort of the functions from all but the last of these to the last."""
        family = self._arrows.setdefault(len(parts), abstract_family("=>", len(parts)))
        return Applied(family, tuple(parts))


@dataclass(eq=False)
class Schema:
    """A polymorphic function. In its shapes, a number stands for that parameter."""

    arity: int
    domain: tuple[Shape, ...]
    result: Shape
    instance: Callable[[tuple[Sort, ...]], Function]


class Lambdas:
    """One function `@` for each sort of functions, and one closure for equal `lambda`s."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._appliers: dict[Sort, Function] = {}
        self._closures: dict[Hashable, Function] = {}

    def applier(self, sort: Sort, form: Form) -> Function:
        if sort not in self._appliers:
            *domain, result = self._theory.signature.origin[sort][1]
            self._appliers[sort] = self._theory.function("@", [sort, *domain], result, form)
        return self._appliers[sort]

    def closure(self, parameters: Sequence[Expr], body: Expr, sort: Sort, form: Form) -> Expr:
        theory, captured = self._theory, _captured(body, parameters)
        fields = [variable(each.value or "x", each.sort, form) for each in captured]
        body = theory.substituted(body, dict(zip(captured, fields)))
        key = sort, outline(body, [*fields, *parameters])
        if key not in self._closures:
            self._closures[key] = theory.function("lambda", fields, sort, form)
            closure = theory.call(self._closures[key], fields, form)
            applied = theory.call(self.applier(sort, form), [closure, *parameters], form)
            equation = theory.node("=", [applied, body], BOOL, form)
            closed = theory.node("forall", [*fields, *parameters, equation], BOOL, form)
            theory.lambdas.append(Formula(closed, form))
        return theory.call(self._closures[key], captured, form)


def _captured(body: Expr, parameters: Sequence[Expr]) -> list[Expr]:
    """The outer variables of a body. One that a `match` binds is a selection by now."""
    free = free_variables(body)
    outer = set(free[body]).difference(parameters)
    found, seen, pending = [], set(), [body]
    for node in pending:
        if node not in seen:
            seen.add(node)
            is_name = node.op == VARIABLE or node.op.startswith(SELECT)
            if is_name and outer.issuperset(free[node]):
                found.append(node)
            else:
                pending += node.args
    return found


class PolymorphicElaborator(Elaborator):
    """`schemas` has the polymorphic function that each placeholder in the signature stands for."""

    def __init__(
        self,
        signature: PolymorphicSignature,
        theory: Theory,
        lambdas: Lambdas,
        schemas: Mapping[str | None, Schema],
    ) -> None:
        super().__init__(signature)
        self._arrow = signature.arrow
        self._theory = theory
        self._lambdas = lambdas
        self._schemas = schemas

    def _lambda(self, form: Form) -> Generator[Any, Any, Expr]:
        form.expect(len(form) == 3 and form[1], "`(lambda (variables) term)`")
        variables = self.variables(form.form(1, "variables"))
        with self._bound(variables):
            body = settled((yield self._term(form, 2)))
        parameters = list(variables.values())
        arrow = self._arrow([*(each.sort for each in parameters), body.sort])
        sort = self._signature.ground(arrow, (), form)
        return self._lambdas.closure(parameters, body, sort, form)

    def _apply(self, symbol: str, form: Form, at: int, args: list[Expr], sort: Sort | None) -> Expr:
        if symbol != "@" or symbol in self._signature.symbols:
            return super()._apply(symbol, form, at, args, sort)
        if not args or not self._theory.is_function_sort(args[0].sort):
            raise form.error("sort-mismatch", "`@` needs a function to apply", at)
        applier = self._lambdas.applier(args[0].sort, form)
        operator = Operator(applier.op, applier.domain, applier.sort)
        term = self._instance(operator, symbol, form, args, sort, coercing=True)
        if term is None:
            raise self._misfit(operator, symbol, form, at, args)
        return term

    def _qualified(self, head: Form, form: Form, args: list[Expr]) -> Expr:
        """Apply `(_ name sort...)` too, which gives the sorts of a function's parameters."""
        symbol = head[1] if len(head) > 2 and head[0] == "_" and isinstance(head[1], str) else ""
        if symbol == "is" or symbol not in self._signature.symbols:
            return super()._qualified(head, form, args)
        sorts = tuple(self._signature.sort(head, n) for n in range(2, len(head)))
        meanings = self._signature.symbols[symbol]
        for meaning in meanings:
            term = None
            if isinstance(meaning, Member) and meaning.family.arity == len(sorts):
                own = self._signature.ground(Applied(meaning.family, sorts), (), head)
                if meaning.position is None or [arg.sort for arg in args] == [own]:
                    term = self._instance(meaning, symbol, form, args, own, coercing=True)
            elif (schema := self._schema(meaning)) and schema.arity == len(sorts):
                term = self._call(schema.instance(sorts), form, args, coercing=True)
            if term:
                return term
        raise form.error("sort-mismatch", f"`{symbol}` has no such instance for these arguments")

    def _instance(
        self,
        meaning: Meaning,
        symbol: str,
        form: Form,
        args: list[Expr],
        sort: Sort | None,
        coercing: bool,
    ) -> Expr | None:
        schema, infer = self._schema(meaning), self._signature.infer
        if schema is None:
            return super()._instance(meaning, symbol, form, args, sort, coercing)
        found: dict[int, Sort] = {}
        if len(args) != len(schema.domain) or (sort and not infer(schema.result, sort, found)):
            return None
        if not all(infer(shape, arg.sort, found) for shape, arg in zip(schema.domain, args)):
            return None
        if len(found) < schema.arity:
            message = f"the sorts of `{symbol}` are ambiguous here; write `(_ {symbol} sort...)`"
            raise form.error("ambiguous", message)
        function = schema.instance(tuple(found[n] for n in range(schema.arity)))
        return self._call(function, form, args, coercing)

    def _misfit(
        self, meaning: Meaning, symbol: str, form: Form, at: int, args: list[Expr]
    ) -> CompileError:
        if self._schema(meaning) is None:
            return super()._misfit(meaning, symbol, form, at, args)
        given = " ".join(self._signature.show(arg.sort) for arg in args)
        return form.error("sort-mismatch", f"no instance of `{symbol}` takes ({given})", at)

    def _schema(self, meaning: Meaning) -> Schema | None:
        return self._schemas.get(meaning.op) if isinstance(meaning, Operator) else None

    def _call(
        self, function: Function, form: Form, args: list[Expr], coercing: bool
    ) -> Expr | None:
        fitted = self._fit(args, function.domain, coercing)
        return (
            None if fitted is None else self._graph.node(function.op, fitted, function.sort, form)
        )
