"""The paths on which a Boolean expression has a given value, with its quantifiers removed.

A `forall` that is false gets a witness. One that is true is instantiated at the values that
the finished path has met, which loses information, and so is not `exact`.
"""

from itertools import islice, product

from chcc.frontends.scala import core
from chcc.frontends.scala.core import Const, Expr
from chcc.frontends.scala.lowering.execution import Execution
from chcc.frontends.scala.lowering.paths import Env, Path
from chcc.frontends.scala.lowering.values import Outcomes
from chcc.frontends.scala.types import BOOLEAN
from chcc.ir import terms
from chcc.ir.terms import Term

_MOST_INSTANCES = 8


class Assumptions(Execution):
    def quantifier(self, expr: core.Forall, env: Env, path: Path) -> Outcomes:
        return [
            (terms.lit(truth), after)
            for truth in (True, False)
            for after in self.assume(expr, truth, env, self.fork(path))
        ]

    def assuming(self, condition: Expr, env: Env, path: Path) -> list[Path]:
        if condition is core.TRUE:
            return [path]
        path.narrow()
        self.partial = True
        return self.assume(condition, True, env, path)

    def assume(
        self, expr: Expr, truth: bool, env: Env, path: Path, claim: bool = False
    ) -> list[Path]:
        """In a `claim`, each conjunct and branch gets its own path, and so its own clause."""

        def leaf(result: Expr, inner: Env, before: Path) -> Outcomes:
            return [(terms.TRUE, p) for p in self.assume(result, truth, inner, before, claim)]

        match expr:
            case core.Prim("!", (operand,)):
                return self.assume(operand, not truth, env, path, claim)
            case core.Prim("violated", (condition,)):
                return self.assume(condition, False, env, path, claim=True)
            case core.Forall() if truth:
                path.universals.append((expr, env))
                return [path]
            case core.Forall(locals_, body, exact):
                for local in locals_:
                    witness = self.fresh(local.name or "x", local.type, path)
                    env = self.bind(local, witness, env, path)
                    if exact:
                        path.elements[witness, local.type] = None
                    else:
                        path.witnesses[local] = witness
                return self.assume(body, False, env, path, claim)
            case core.If():
                if (found := self._conditional(expr, truth, env, path, claim)) is not None:
                    return found
            case core.Let() | core.Match():
                return [after for _, after in self.control(expr, env, path, leaf, merge=False)]
            case core.Call(function) if self.inlines(function):
                return [after for _, after in self.control(expr, env, path, leaf, merge=False)]
        evaluated = self.value(expr, env, path)
        return [p for value, p in evaluated if p.require(value if truth else terms.not_(value))]

    def _conditional(
        self, expr: core.If, truth: bool, env: Env, path: Path, claim: bool
    ) -> list[Path] | None:
        """The paths through a connective, or `None` where one constraint says it better."""
        condition, then, otherwise = expr.condition, expr.then, expr.otherwise
        if isinstance(then, Const) and not isinstance(otherwise, Const):
            condition, then, otherwise = core.negate(condition), otherwise, then

        def arm(taken: bool, result: Expr, before: Path) -> list[Path]:
            entered = self.assume(condition, taken, env, before)
            return [after for p in entered for after in self.assume(result, truth, env, p, claim)]

        constant = otherwise.value if isinstance(otherwise, Const) else None
        if constant is (not truth):
            return arm(True, then, path)
        if claim and constant is False:
            conjuncts = (condition, then)
            return [p for c in conjuncts for p in self.assume(c, False, env, self.fork(path), True)]
        if (claim and constant is None) or self.relations.is_quantified(expr):
            return arm(True, then, self.fork(path)) + arm(False, otherwise, path)
        return None

    def instantiate(self, path: Path) -> list[Path]:
        """Use up the `forall`s that a finished path has assumed."""
        if not path.universals:
            return [path]
        forall, env = path.universals.pop(0)
        locals_, body, exact = forall.locals, forall.body, forall.exact
        known = list(path.elements if exact else path.elements | path.values)
        choices: list[list[Term]] = [
            [terms.TRUE, terms.FALSE]
            if local.type == BOOLEAN
            else [value for value, type_ in known if type_ == local.type]
            for local in locals_
        ]
        instances = list(islice(product(*choices), _MOST_INSTANCES))
        if exact and not instances:
            paths = self.assume(exact, True, env, path)
        else:
            self.exact, paths = False, [path]
            for values in instances:
                inner = {**env, **dict(zip(locals_, values))}
                paths = [after for p in paths for after in self.assume(body, True, inner, p)]
        return [finished for each in paths for finished in self.instantiate(each)]
