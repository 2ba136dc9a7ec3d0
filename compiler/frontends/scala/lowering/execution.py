"""Symbolic execution: an expression's value on each path through it.

A conditional on numbers or Booleans stays one path, with an `ite`, if both of its branches can
be evaluated whatever the condition is. A set, a map or a bag is asked for one key at a time.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from chcc.frontends.scala import core, types
from chcc.frontends.scala.core import Expr, Function
from chcc.frontends.scala.lowering import arithmetic
from chcc.frontends.scala.lowering.laws import follows_from_axioms
from chcc.frontends.scala.lowering.paths import Deferred, Env, Narrowing, Path, Step
from chcc.frontends.scala.lowering.relations import Relations
from chcc.frontends.scala.lowering.sorts import contained_types
from chcc.frontends.scala.lowering.values import Outcomes, Values
from chcc.ir import terms
from chcc.ir.module import Call
from chcc.ir.terms import Lit, Term, Var

Branch: TypeAlias = Callable[[Path], Outcomes]
Leaf: TypeAlias = Callable[[Expr, Env, Path], Outcomes]

_RELATIONS: dict[str, Callable[[Term, Term], Term]] = {"<": terms.lt, "<=": terms.le}


class Query(NamedTuple):
    """A key to look up, and the function that looks in a table that has been built."""

    key: Term
    lookup: Function


class Execution(Values, ABC):
    def __init__(self, relations: Relations, in_goal: bool) -> None:
        super().__init__(relations.sorts)
        self.relations = relations
        self.in_goal = in_goal
        self.partial = False  # whether some input may have no result
        self.exact = True  # whether every path is one that a run can take

    @abstractmethod
    def quantifier(self, expr: core.Forall, env: Env, path: Path) -> Outcomes: ...

    @abstractmethod
    def assuming(self, condition: Expr, env: Env, path: Path) -> list[Path]: ...

    def inlines(self, function: Function) -> bool:
        return function.inline or (self.in_goal and self.relations.is_specification(function))

    def value(self, expr: Expr, env: Env, path: Path) -> Outcomes:
        match expr:
            case core.Local():
                bound = env[expr]
                return self.value(*bound, path) if isinstance(bound, Deferred) else [(bound, path)]
            case core.Const(constant):
                return [(terms.lit(constant), path)]
            case core.Prim("dropped"):
                self.exact = False
                return [(terms.TRUE, path)]
            case core.Prim("unfold", (call,)):
                return self.value(core.let(None, call, core.NOTHING), env, path)
            case core.Assume() if follows_from_axioms(expr):
                self.exact = False
                return self.value(core.NOTHING, env, path)
            case core.Assume(condition):
                held = self.assuming(condition, env, path)
                return [each for after in held for each in self.value(core.NOTHING, env, after)]
            case core.Prim(_, args):
                evaluated = self.values(args, env, path)
                return [each for pair in evaluated for each in self._primitive(expr, *pair)]
            case core.New(cls, args, type_):
                evaluated = self.values(args, env, path)
                return [(self.construct(cls, xs, type_, p), p) for xs, p in evaluated]
            case core.Chain(_, args):
                return [(self._chain(expr, xs, p), p) for xs, p in self.values(args, env, path)]
            case core.Select(subject, cls, position):
                shapes = [
                    each for v, p in self.value(subject, env, path) for each in self.split(v, p)
                ]
                if any(found is not cls for found, _, _ in shapes):
                    self._stuck(path)
                return [(fields[position], p) for found, fields, p in shapes if found is cls]
            case core.Call(function, (subject, element)) if "@lookup" in function.marks:
                return self._keys(function, subject, element, env, path)
            case core.Call(function, args) if not self.inlines(function):
                evaluated = self.values(args, env, path)
                return [(self._call(function, None, xs, p), p) for xs, p in evaluated]
            case core.Table(_, _, exact):
                return self.value(exact, env, path)
            case core.Forall(_, _, exact):
                return self.value(exact, env, path) if exact else self.quantifier(expr, env, path)
        return self.control(expr, env, path, self.value, self.sorts.of(expr.type).kind != "data")

    def values(self, exprs: Sequence[Expr], env: Env, path: Path) -> list[tuple[list[Term], Path]]:
        evaluated: list[tuple[list[Term], Path]] = [([], path)]
        for expr in exprs:
            evaluated = [
                ([*earlier, value], after)
                for earlier, before in evaluated
                for value, after in self.value(expr, env, before)
            ]
        return evaluated

    def control(self, expr: Expr, env: Env, path: Path, leaf: Leaf, merge: bool) -> Outcomes:
        """Step through a `Let`, `If`, `Match` or inlined call, and hand its results to `leaf`."""
        outcomes: Outcomes = []
        match expr:
            case core.Let(local, value, body):
                for inner, after in self._define(local, value, env, env, path):
                    outcomes += leaf(body, inner, after)
            case core.If(condition, then, otherwise):
                for test, after in self.value(condition, env, path):
                    outcomes += self._choose(
                        test,
                        lambda p: leaf(then, env, p),
                        lambda p: leaf(otherwise, env, p),
                        after,
                        merge,
                    )
            case core.Match(subject, cases):
                for matched, after in self.value(subject, env, path):
                    outcomes += self._cases(matched, cases, env, after, leaf, merge)
            case core.Call(function, args):
                entered: list[tuple[Env, Path]] = [({}, path)]
                for local, arg in zip(function.parameters, args):
                    entered = [e for pair in entered for e in self._define(local, arg, env, *pair)]
                for inner, after in entered:
                    outcomes += leaf(self.relations.body(function), inner, after)
            case _:
                raise AssertionError(f"{type(expr).__name__} was not pruned")
        return outcomes

    def _define(
        self, local: core.Local | None, expr: Expr, env: Env, into: Env, path: Path
    ) -> list[tuple[Env, Path]]:
        if local and types.is_table(local.type):
            return [({**into, local: Deferred(expr, env)}, path)]
        evaluated = self.value(expr, env, path)
        return [(self.bind(local, value, into, p) if local else into, p) for value, p in evaluated]

    def _choose(self, test: Term, then: Branch, other: Branch, path: Path, merge: bool) -> Outcomes:
        test = path.simplify(test)
        if isinstance(test, Lit):
            return then(path) if test.value else other(path)
        arms = ((test, then), (terms.not_(test), other))
        if merge:
            try:
                trial, results = path.copy(), []
                trial.eager = True
                for condition, arm in arms:
                    trial.learn(condition)
                    ((result, trial),) = arm(trial)
                    results.append(result)
                    trial.facts = path.facts.copy()
                trial.eager = path.eager
                return [(terms.ite(test, *results), trial)]
            except Narrowing:
                pass
        outcomes: Outcomes = []
        for condition, arm in arms:
            branch = self.fork(path)
            outcomes += arm(branch) if branch.require(condition) else []
        return outcomes

    def _cases(
        self,
        subject: Term,
        cases: Sequence[core.Case],
        env: Env,
        path: Path,
        leaf: Leaf,
        merge: bool,
    ) -> Outcomes:
        if isinstance(subject, Var) and (shape := path.shapes.get(subject)):
            cases = [case for case in cases if case.pattern.cls in (None, shape.cls)]
        if not cases:
            return self._stuck(path)
        pattern, guard, body = cases[0].pattern, cases[0].guard, cases[0].body

        def rest(after: Path) -> Outcomes:
            return self._cases(subject, cases[1:], env, after, leaf, merge)

        def fitting(inner: Env, test: Term, after: Path) -> Outcomes:
            def guarded(before: Path) -> Outcomes:
                return [
                    each
                    for passed, p in self.value(guard, inner, before)
                    for each in self._choose(passed, lambda q: leaf(body, inner, q), rest, p, merge)
                ]

            return self._choose(test, guarded, rest, after, merge)

        tried = self.fit(pattern, subject, env, path)
        return [each for fit, p in tried for each in (fitting(*fit, p) if fit else rest(p))]

    def _stuck(self, path: Path) -> Outcomes:
        path.narrow()
        self.partial = True
        return []

    def _chain(self, chain: core.Chain, args: list[Term], path: Path) -> Term:
        value = args[-1]
        for item in reversed(args[:-1]):
            value = self.construct(chain.cls, (item, value), chain.type, path)
        return value

    def _primitive(self, prim: core.Prim, args: list[Term], path: Path) -> Outcomes:
        sort = self.sorts.of(prim.type)
        match prim.op, args:
            case "!", [operand]:
                return [(terms.not_(operand), path)]
            case "arbitrary", _:
                self.exact = False
                if (key := (prim.about, prim.type, *args)) not in path.shared:
                    path.shared[key] = (self.fresh("r", prim.type, path),)
                return [(path.shared[key][0], path)]
            case "==", [left, right]:
                return self.equal(left, right, path)
            case "<" | "<=", [left, right]:
                return [(_RELATIONS[prim.op](left, right), path)]
            case "narrow", [operand]:
                return [(operand, path)]
            case "convert", [operand] if prim.type in (types.NAT, types.LENGTH):
                return [(operand, path)] if self._demand(terms.within(operand, sort), path) else []
            case "convert", [operand]:
                widens = sort.includes(self.sorts.of(prim.args[0].type))
                result = operand if widens else arithmetic.wrap(operand, sort)
            case op, [left, right]:
                if op in ("&", "|", "^", "<<", ">>", ">>>"):  # each is used many times
                    left, right = (
                        self.atom(x, each.type, path) for x, each in zip(args, prim.args)
                    )
                if op in ("/", "%") and not self._demand(terms.ne(right, terms.lit(0)), path):
                    return []
                result = arithmetic.operate(op, left, right, sort)
            case _:
                return self._stuck(path)
        return [(self.share(result, prim.type, path), path)]

    def _demand(self, condition: Term, path: Path) -> bool:
        """Go on only where a partial operation is defined."""
        if condition != terms.TRUE:
            path.narrow()
            self.partial |= path.simplify(condition) != terms.TRUE
        return path.require(condition)

    def _call(self, function: Function, query: Query | None, args: list[Term], path: Path) -> Term:
        predicate = self.relations.predicate(function, query.lookup if query else None)
        total = function in self.relations.total
        if not total:
            self._stuck(path)
        typed = [(arg, local.type) for arg, local in zip(args, function.parameters)]
        typed += [(query.key, query.lookup.parameters[1].type)] if query else []
        inputs = tuple(part for pair in typed for part in self.flatten(*pair, path))
        if (predicate.name, inputs) not in path.shared:
            outputs = tuple(path.variable("r", sort) for sort in predicate.sorts[len(inputs) :])
            path.shared[predicate.name, inputs] = outputs
            call = Call(predicate.name, inputs + outputs)
            essential = function in self.relations.assuming or not (total or self.in_goal)
            path.steps.append(Step(call, inputs, outputs, essential))
        result = (query.lookup if query else function).result
        return self.assemble(list(path.shared[predicate.name, inputs]), result, path)

    def _keys(
        self, lookup: Function, subject: Expr, element: Expr, env: Env, path: Path
    ) -> Outcomes:
        outcomes: Outcomes = []
        for value, after in self.value(element, env, path):
            after.elements[value, element.type] = None
            outcomes += self.look_up(Query(value, lookup), subject, env, after)
        return outcomes

    def look_up(self, query: Query, expr: Expr, env: Env, path: Path) -> Outcomes:
        """What a key looks up in the table `expr`, found without building it if possible."""
        merge = self.sorts.of(query.lookup.result).kind != "data"

        def leaf(result: Expr, inner: Env, after: Path) -> Outcomes:
            return self.look_up(query, result, inner, after)

        match expr:
            case core.Local() if isinstance(bound := env[expr], Deferred):
                return leaf(*bound, path)
            case core.Table(local, body):
                return self.value(body, {**env, local: query.key}, path)
            case core.Chain(_, (*items, _)) if self._compares_plainly(query):
                found: Outcomes = []
                for values, after in self.values(items, env, path):
                    tests = [terms.eq(query.key, value) for value in values]
                    found.append((terms.or_(*tests), after))
                return found
            case core.Call(function, args) if self._is_asked(function):
                evaluated = self.values(args, env, path)
                return [(self._call(function, query, xs, p), p) for xs, p in evaluated]
            case core.Let() | core.If() | core.Match():
                return self.control(expr, env, path, leaf, merge)
            case core.Call(function) if function.inline:
                return self.control(expr, env, path, leaf, merge)
        built = self.value(expr, env, path)
        return [(self._call(query.lookup, None, [s, query.key], p), p) for s, p in built]

    def _is_asked(self, function: Function) -> bool:
        return not (function.inline or function.library or "unknown" in function.marks)

    def _compares_plainly(self, query: Query) -> bool:
        return not any(map(types.is_table, contained_types(query.lookup.parameters[1].type)))
