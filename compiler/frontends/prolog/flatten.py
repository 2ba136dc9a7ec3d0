"""Flattens a typed clause into blocks: one for each way through its disjunctions."""

from collections.abc import Iterable

from chcc.frontends.prolog import arithmetic
from chcc.frontends.prolog.core import CoreClause, Expr, find, is_anonymous
from chcc.frontends.prolog.instances import Binding, Predicates, Sorts
from chcc.frontends.prolog.negation import local_variables
from chcc.frontends.prolog.types import Type
from chcc.ir.builder import BlockBuilder
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Clause, Predicate
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import (
    TRUE,
    App,
    Term,
    Var,
    add,
    and_,
    eq,
    implies,
    ite,
    le,
    lit,
    lt,
    ne,
    not_,
    or_,
    sub,
)
from chcc.notation.prolog.builtins import CLPFD
from chcc.notation.prolog.functors import LIST, Functor

MAX_BRANCHES = 1000
_MAX_COPIED = 1000  # nodes of an operand that is written out at each use, rather than named

_CONS = Functor(LIST, 2)


class Flattener:
    """Lowers one clause at one instance of its types."""

    def __init__(
        self,
        clause: CoreClause,
        types: dict[Expr, Type],
        binding: Binding,
        sorts: Sorts,
        predicates: Predicates,
    ) -> None:
        self._clause = clause
        self._types = types
        self._binding = binding
        self._sorts = sorts
        self._predicates = predicates
        self._start = BlockBuilder()
        self._variables: dict[str, Var] = {}
        self._locals = local_variables(clause)
        occurrences = find("variable", *clause.parts)
        # The user's names are taken first, so that each is kept.
        for expr in sorted(occurrences, key=lambda expr: is_anonymous(expr.name)):
            if expr.name not in self._variables:
                hint = "_V" if is_anonymous(expr.name) else expr.name
                self._variables[expr.name] = self._start.variable(hint, self._sort(expr))
        self._defined: list[Term] = []  # what the terms at hand need so as not to divide by zero
        self._insisted: set[Expr] = set()  # the goals at hand whose failure is the whole test's

    def rules(self, predicate: Predicate) -> list[Clause]:
        assert self._clause.head
        args = self._arguments(self._clause.head.args, self._start)
        blocks = self._goal(self._clause.body, self._start)
        return [block.rule(predicate, args, self._clause.span) for block in blocks]

    def goals(self) -> list[Clause]:
        assert self._clause.goal
        blocks = self._goal(self._clause.body, self._start)
        return [block.goal(self._clause.goal, self._clause.span) for block in blocks]

    def _sort(self, expr: Expr) -> Sort:
        return self._sorts.of(self._types[expr], self._binding, expr.span)

    # Goals. Each method may change the block that it is given, and returns the ways on.

    def _goal(self, expr: Expr, block: BlockBuilder) -> list[BlockBuilder]:
        match expr.kind, expr.name, expr.args:
            case "call", _, args:
                predicate = self._predicates.instance(expr.functor, map(self._sort, args))
                block.call(predicate, self._arguments(args, block))
            case "operation", "false", _:
                return []
            case "operation", "and", parts:
                blocks = [block]
                for part in parts:
                    blocks = self._each(part, blocks)
                return blocks
            case "operation", "or", parts if _is_structural(expr):
                return self._limited(self._goal(part, block.copy()) for part in parts)
            case "operation", "->", [test, then, otherwise] if _is_structural(expr):
                failed = self._failure(test, block.copy())
                return self._each(then, self._goal(test, block)) + self._each(otherwise, failed)
            case "operation", "unless", [test]:
                return self._failure(test, block)
            case "operation", "=", [left, right] if "data" in (left.kind, right.kind):
                other, pattern = (left, right) if right.kind == "data" else (right, left)
                subject = block.name(self._arguments([other], block)[0], self._sort(other))
                self._build(pattern, block, subject)
                self._require_defined(block)
            case _:
                block.require(self._test(expr, block))
        return [block]

    def _each(self, expr: Expr, blocks: list[BlockBuilder]) -> list[BlockBuilder]:
        return self._limited(self._goal(expr, block) for block in blocks)

    def _limited(self, groups: Iterable[list[BlockBuilder]]) -> list[BlockBuilder]:
        blocks: list[BlockBuilder] = []
        for group in groups:
            blocks += group
            if len(blocks) > MAX_BRANCHES:
                message = f"this clause has over {MAX_BRANCHES} branches: move some to a predicate"
                raise CompileError("too-large", message, self._clause.span)
        return blocks

    def _failure(self, test: Expr, block: BlockBuilder) -> list[BlockBuilder]:
        """The ways in which `test` fails for all values of its local variables."""
        local = self._locals[test]
        bound = [expr for expr in find("variable", test) if expr.name in local]
        if bound and test.functor == ("=", 2) and len({expr.name for expr in bound}) == len(bound):
            for other, pattern in (test.args, test.args[::-1]):
                if pattern.kind == "data" and not _mentions(other, local):
                    subject = block.name(self._arguments([other], block)[0], self._sort(other))
                    return self._mismatch(subject, pattern, block, local)
        self._refuse_binding(test)
        block.require(not_(*self._arguments([test], block)))
        return [block]

    def _refuse_binding(self, test: Expr) -> None:
        """The test must fail for all values of a local variable, but a clause picks just one."""
        for variable in find("variable", test):
            if variable.name in self._locals[test]:
                message = (
                    "a negated test cannot bind a new variable: bind it first, "
                    "or use `dif` or `constr(~Test)`"
                )
                raise CompileError("not-horn", message, variable.span)

    def _mismatch(
        self, subject: Var, pattern: Expr, block: BlockBuilder, local: frozenset[str]
    ) -> list[BlockBuilder]:
        """The ways in which `subject` is no instance of a pattern such as `node(_, X, _)`."""
        if not _mentions(pattern, local):
            block.require(ne(subject, self._arguments([pattern], block)[0]))
            return [block]
        if pattern.kind == "variable":
            return []
        if pattern.kind != "data":
            message = "a negated pattern cannot compute with its own variables"
            raise CompileError("not-horn", message, pattern.span)
        if pattern.name == LIST and len(pattern.args) > 2:
            rest = Expr("data", LIST, pattern.args[1:], pattern.span)
            pattern = Expr("data", LIST, (pattern.args[0], rest), pattern.span)
            self._types[rest] = self._types[rest.args[-1]]
        blocks = []
        for functor, constructor in self._sorts.cases(subject.sort, pattern.span).items():
            case = block.copy()
            fields = [case.variable("_V", field.sort) for field in constructor.fields]
            case.match(subject, constructor, fields)
            if functor != pattern.functor:
                blocks.append(case)
                continue
            for field, part in zip(fields, pattern.args):
                blocks += self._mismatch(field, part, case.copy(), local)
        return blocks

    def _test(self, expr: Expr, block: BlockBuilder) -> Term:
        """The condition under which a goal without calls succeeds."""
        if expr.kind == "operation" and expr.name in ("and", "or"):
            join = and_ if expr.name == "and" else or_
            return join(*[self._test(part, block) for part in expr.args])
        self._insisted = _insisted(expr)
        formula = self._term(expr, block)
        defined, self._defined, self._insisted = self._defined, [], set()
        return and_(*defined, formula)

    # Terms.

    def _arguments(self, exprs: Iterable[Expr], block: BlockBuilder) -> list[Term]:
        terms = [self._term(expr, block) for expr in exprs]
        self._require_defined(block)
        return terms

    def _require_defined(self, block: BlockBuilder) -> None:
        block.require(and_(*self._defined))
        self._defined = []

    def _term(self, expr: Expr, block: BlockBuilder) -> Term:
        """`is` and `<` raise an error on a division by zero. A clpfd constraint is just false."""
        if expr.form not in CLPFD or expr in self._insisted:
            return self._value(expr, block)
        start = len(self._defined)
        formula = self._value(expr, block)
        defined, self._defined[start:] = self._defined[start:], []
        return and_(*defined, formula) if defined else formula

    def _value(self, expr: Expr, block: BlockBuilder) -> Term:
        if expr.literal and self._sort(expr).kind == "data":
            return self._build(expr, block)
        match expr.kind:
            case "variable":
                return self._variables[expr.name]
            case "number":
                return lit(expr.name == "1" if self._sort(expr) == BOOL else int(expr.name))
            case "data":
                return self._build(expr, block)
        name = expr.name
        if name in ("+", "*") and self._sort(expr) == BOOL:
            name = "or" if name == "+" else "and"
        match name:
            case "and" | "or":
                return self._junction(name, expr.args, block)
            case "ite" | "->":
                return self._choice(expr, block)
            case "+":
                minus = [arg for arg in expr.args if arg.kind == "operation" and arg.name == "-"]
                plus = [arg for arg in expr.args if arg.kind != "operation" or arg.name != "-"]
                added = [self._term(arg, block) for arg in plus]
                return sub(add(*added), add(*[self._term(arg.args[0], block) for arg in minus]))
            case "unless":
                self._refuse_binding(*expr.args)
        args = [self._term(arg, block) for arg in expr.args]
        match name:
            case "true" | "false":
                return lit(name == "true")
            case "not" | "unless":
                return not_(*args)
            case "=" | "=:=":
                return eq(*args)
            case "<":
                return lt(*args)
            case "=<":
                return le(*args)
        if name in arithmetic.COPYING:
            args = [block.name(arg, INT) if _is_large(arg) else arg for arg in args]
        if name in arithmetic.DIVISIONS:
            self._defined.append(ne(args[1], lit(0)))
        return arithmetic.function(name, args)

    def _guarded(self, guard: Term, expr: Expr, block: BlockBuilder) -> Term:
        """A term that is evaluated only if `guard` holds."""
        start = len(self._defined)
        term = self._term(expr, block)
        self._defined[start:] = [implies(guard, need) for need in self._defined[start:]]
        return term

    def _junction(self, name: str, parts: tuple[Expr, ...], block: BlockBuilder) -> Term:
        join = and_ if name == "and" else or_
        terms: list[Term] = []
        for part in parts:
            guard: Term = TRUE
            if any(inner.name in arithmetic.DIVISIONS for inner in find("operation", part)):
                guard = join(*terms) if name == "and" else not_(join(*terms))
            terms.append(self._guarded(guard, part, block))
        return join(*terms)

    def _choice(self, expr: Expr, block: BlockBuilder) -> Term:
        test, then, otherwise = expr.args
        if expr.name == "->":
            self._refuse_binding(test)
        condition = self._term(test, block)
        first = self._guarded(condition, then, block)
        second = self._guarded(not_(condition), otherwise, block)
        if first.sort.kind != "data":
            return ite(condition, first, second)
        chosen = block.variable("T", first.sort)
        block.require(ite(condition, eq(chosen, first), eq(chosen, second)))
        return chosen

    def _build(self, expr: Expr, block: BlockBuilder, subject: Var | None = None) -> Var:
        """Match `subject`, or a new variable, with a constructor term."""
        sort = self._sort(expr)
        constructors = self._sorts.constructors(sort, expr.span)
        hint = "L" if _CONS in constructors else "T"
        whole = cell = subject or block.variable(hint, sort)
        fields = [self._term(arg, block) for arg in expr.args]
        if expr.name == LIST:
            for element in fields[:-2]:
                rest = block.variable(hint, sort)
                block.match(cell, constructors[_CONS], (element, rest))
                cell = rest
            block.match(cell, constructors[_CONS], fields[-2:])
        else:
            block.match(whole, constructors[expr.literal or expr.functor], fields)
        return whole


def _is_structural(expr: Expr) -> bool:
    """Whether a disjunction has calls or constructors, and so is more than a constraint."""
    return any(find("call", expr)) or any(find("data", expr))


def _is_large(term: Term) -> bool:
    nodes = [term]
    for node in nodes:  # grows
        nodes += node.args if isinstance(node, App) else ()
        if len(nodes) > _MAX_COPIED:
            return True
    return False


def _insisted(goal: Expr) -> set[Expr]:
    """The parts of a goal that make it fail if they fail, so their divisors can be required."""
    found = [goal]
    for expr in found:  # grows through conjunctions and the branches of conditionals
        if expr.kind == "operation" and expr.name in ("and", "->"):
            found += expr.args[expr.name == "->" :]
    return set(found)


def _mentions(expr: Expr, names: frozenset[str]) -> bool:
    return any(variable.name in names for variable in find("variable", expr))
