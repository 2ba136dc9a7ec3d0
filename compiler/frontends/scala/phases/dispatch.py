"""Turns a call of a method that may be overridden into a match on the class of `this`.

    sealed trait A { def f = 1 }; case object B extends A { override def f = 2 }
        ==>   def f(this: A) = this match { case b: B => B.f(b); case _ => 1 }

If the method has a contract, its class is open, or `super` reaches it, the match is a function of
its own. That one assumes the contract, which each subclass then gets an obligation to meet.
"""

from collections.abc import Sequence
from dataclasses import replace

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import (
    POSTCONDITION,
    TRUE,
    Call,
    Case,
    Check,
    Expr,
    Function,
    Pattern,
    Site,
)
from chcc.frontends.scala.phases.openness import is_abstract
from chcc.frontends.scala.types import (
    BOOLEAN,
    NOTHING,
    UNIT,
    Class,
    Known,
    Type,
    ancestor,
    class_of,
    components,
    substitute,
)
from chcc.frontends.scala.unit import Field, Unit


def dispatch(unit: Unit) -> None:
    _Dispatch(unit).run()


def _owner(member: Function | Field) -> Class:
    cls = member.cls if isinstance(member, Field) else class_of(member.parameters[0].type)
    assert cls
    return cls


class _Dispatch:
    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.functions = unit.functions
        self.dispatchers: dict[Function, Function] = {}
        self.added: dict[Class, list[Function]] = {}  # the functions that check its contracts

    def run(self) -> None:
        table = self.unit.implementations
        nodes = (node for function in self.functions for node in function.code)
        supers = [n.args[0] for n in nodes if isinstance(n, core.Prim) and n.op == "super"]
        named = {each.function for each in supers if isinstance(each, Call)}
        reached = named | {f for each in named for row in table.get(each, {}).values() for f in row}
        inline = []
        for method in table:
            is_open = any("unknown" in cls.marks for cls in _owner(method).cases)
            if "@law" in method.marks or is_open or self._overriders(method):
                contract = method.precondition or method.postcondition or "@law" in method.marks
                local = any("local" in cls.marks for cls in _owner(method).cases)
                if contract or is_open or local or method in reached:
                    self.dispatchers[method] = replace(method, precondition=None, measure=None)
                else:
                    inline.append(method)
        for function in self.functions:
            function.rewrite(self._redirect)
        for method in inline:
            default = [] if is_abstract(method) else [Case(Pattern(), TRUE, method.body)]
            method.body = self._match(
                method, [*self._arms(method, self._overriders(method)), *default]
            )
            method.marks -= {"abstract"}
        for method, dispatcher in self.dispatchers.items():
            self._define(method, dispatcher)
        self._register()

    def _overriders(self, method: Function) -> dict[Class, Function | Field]:
        rows = self.unit.implementations[method].items()
        return {cls: row[0] for cls, row in rows if row[0] is not method}

    def _redirect(self, expr: Expr) -> Expr:
        if isinstance(expr, core.Prim) and expr.op == "super":
            return self._super(traversal.rebuild(expr.args[0], self._redirect))
        expr = traversal.rebuild(expr, self._redirect)
        if not isinstance(expr, Call) or expr.function not in self.dispatchers:
            return expr
        method, receiver = expr.function, class_of(expr.args[0].type)
        row = self.unit.implementations[method].get(receiver) if receiver else None
        direct = row and row[0] is method and "@law" not in method.marks
        return expr if direct else expr._replace(function=self.dispatchers[method])

    def _super(self, call: Expr) -> Expr:
        """In a trait, the next implementation depends on the class that it is mixed into."""
        if not isinstance(call, Call):
            return call
        this, args = call.args[0], [self.unit.local("", arg.type) for arg in call.args[1:]]
        caller, cases = class_of(this.type), []
        own = call.type_args[len(_owner(call.function).parameters) :]
        for cls, row in self.unit.implementations.get(call.function, {}).items():
            later = cls.lineage[cls.lineage.index(caller) + 1 :] if caller in cls.lineage else []
            target = next((each for each in row if _owner(each) in later), call.function)
            if target is not call.function:
                cases.append(self._arm(cls, target, args, own, call))
        if not cases:
            return call
        default = Case(Pattern(), TRUE, call._replace(args=(this, *args)))
        matched = core.Match(this, (*cases, default), call.type, binds_types=True)
        return core.bind(list(zip(args, call.args[1:])), matched)

    def _arm(
        self,
        cls: Class,
        target: Function | Field,
        args: Sequence[Expr],
        own: Sequence[Type],
        like: Call,
    ) -> Case:
        this = self.unit.local("", cls.type)
        value = _invoke(target, this, args, own, like)
        if NOTHING in components(value.type):
            value = core.Prim("coerce", (value,), like.type, like.place)
        return Case(Pattern(this, cls), TRUE, value)

    def _arms(self, method: Function, targets: dict[Class, Function | Field]) -> list[Case]:
        like = core.call(method, method.place)
        own = like.type_args[len(_owner(method).parameters) :]
        return [self._arm(cls, target, like.args[1:], own, like) for cls, target in targets.items()]

    def _match(self, method: Function, cases: Sequence[Case]) -> Expr:
        return core.Match(method.parameters[0], tuple(cases), method.result, binds_types=True)

    def _define(self, method: Function, dispatcher: Function) -> None:
        """An unseen subclass may override the method with anything that meets its contract."""
        is_law, has_body = "@law" in method.marks, not is_abstract(method)
        targets = self._overriders(method)
        if is_law:
            result = self.unit.local("res", BOOLEAN)
            claim = core.both(result, core.call(method, method.place))
            site = Site(POSTCONDITION, method.place)
            dispatcher.postcondition = core.Lambda((result,), Check(site, claim), UNIT)
            targets = {cls: row[0] for cls, row in self.unit.implementations[method].items()}
            for proof in targets.values():
                if isinstance(proof, Function) and "@law" not in proof.marks:
                    self._hold(proof)
        else:
            dispatcher.postcondition = method.postcondition
        if method.precondition:
            dispatcher.require(method.precondition.body)
        checkers = {
            cls: self._conformance(dispatcher, cls, target) for cls, target in targets.items()
        }
        needs = [site for each in checkers.values() if each for site in core.claims(each)]
        needs += core.claims(method) if has_body else []
        targets.update((cls, each) for cls, each in checkers.items() if each and is_law)
        cases = self._arms(method, targets)
        unknown = core.Prim("unknown", (), method.result, method.place)
        cases += (
            Case(Pattern(cls=c), TRUE, unknown)
            for c in _owner(method).cases
            if "unknown" in c.marks
        )
        if has_body and not is_law:
            cases.append(Case(Pattern(), TRUE, core.call(method, method.place)))
        result = self.unit.local("res", method.result)
        kept = core.promise(dispatcher, result)
        dispatcher.body = self._match(method, cases)
        if needs:
            assumed = core.Assume(kept, needs=tuple(needs), essential=True)
            dispatcher.body = core.let(result, dispatcher.body, core.let(None, assumed, result))
        dispatcher.marks = method.marks - {"holds", "@opaque", "nested", "@extern", "trusted"}
        dispatcher.marks |= {"silent", "dispatcher"}
        if is_law:
            self.unit.laws[method] = tuple(needs)

    def _hold(self, proof: Function) -> None:
        """An override of a law is its proof, and may use itself as the induction hypothesis."""
        if proof.postcondition is None:
            result = self.unit.local("res", BOOLEAN)
            claim = Check(Site(POSTCONDITION, proof.place), result)
            proof.postcondition = core.Lambda((result,), claim, UNIT)
            proof.marks = proof.marks | {"holds"}

    def _conformance(
        self, dispatcher: Function, cls: Class, target: Function | Field
    ) -> Function | None:
        """A function that calls the class's implementation, under the contract that it inherits."""
        demands = isinstance(target, Function) and target.precondition
        if not (dispatcher.precondition or dispatcher.postcondition or demands):
            return None
        owner = _owner(dispatcher)
        seen = ancestor(cls.type, owner)
        assert seen
        own = dispatcher.type_parameters[len(owner.parameters) :]
        binding, types = owner.binding(seen.args), (*seen.args, *(each.type for each in own))
        this = self.unit.local("this", cls.type)
        args = [
            self.unit.local(x.name, substitute(x.type, binding)) for x in dispatcher.parameters[1:]
        ]
        place = (
            target.place
            if isinstance(target, Function) and _owner(target) is cls
            else self.unit.members[cls].place
        )
        place, result = place or dispatcher.place, substitute(dispatcher.result, binding)
        name = f"{cls.name}.{dispatcher.name}"
        marks = frozenset({"method", *(["nested"] if "local" in cls.marks else [])})
        checker = Function(
            name, place, (this, *args), result, cls.name, marks, (*cls.parameters, *own)
        )
        checker.arities = dispatcher.arities
        inherited = Call(dispatcher, checker.parameters, result, place, types)
        checker.body = _invoke(target, this, args, types[len(seen.args) :], inherited)
        if NOTHING in components(checker.body.type):
            checker.body = core.Prim("coerce", (checker.body,), result, place)
        if dispatcher.precondition:
            checker.require(inherited._replace(function=dispatcher.precondition, type=BOOLEAN))
        if dispatcher.postcondition:
            value = self.unit.local("res", result)
            kept = Call(
                self._promise(dispatcher), (*checker.parameters, value), BOOLEAN, place, types
            )
            kind = "law" if "@law" in dispatcher.marks else "inherited postcondition"
            site = Site(POSTCONDITION, dispatcher.place, f"{kind} of {owner.name}", cls.name)
            checker.postcondition = core.Lambda((value,), Check(site, kept), UNIT)
        self.added.setdefault(cls, []).append(checker)
        return checker

    def _promise(self, dispatcher: Function) -> Function:
        result = self.unit.local("res", dispatcher.result)
        name, parameters = f"{dispatcher.name}.promise", (*dispatcher.parameters, result)
        function = Function(
            name, dispatcher.place, parameters, BOOLEAN, marks=frozenset({"silent"})
        )
        function.type_parameters, function.inline = dispatcher.type_parameters, True
        function.body = core.promise(dispatcher, result)
        return function

    def _register(self) -> None:
        """The added functions are roots, or else are defined with their local class."""

        def declare(expr: Expr) -> Expr:
            if isinstance(expr, core.DeclareClass):
                return expr._replace(methods=(*expr.methods, *self.added.get(expr.cls, ())))
            return expr

        for function in self.functions if any("local" in cls.marks for cls in self.added) else ():
            function.rewrite(lambda expr: traversal.transform(expr, declare))
        self.unit.roots += [
            f for cls, fs in self.added.items() if "local" not in cls.marks for f in fs
        ]
        for members in self.unit.members.values():
            members.invariants = [self.dispatchers.get(each, each) for each in members.invariants]
        self.unit.implementations = {}


def _invoke(
    target: Function | Field, this: Expr, args: Sequence[Expr], own: Sequence[Type], like: Call
) -> Expr:
    """Use the member that implements a method in the class of `this`."""
    assert isinstance(this.type, Known)
    if isinstance(target, Field):
        return target.of(this, this.type)
    seen = ancestor(this.type, _owner(target))
    assert seen
    types = (*seen.args, *own)
    result = substitute(target.result, dict(zip(target.type_parameters, types)))
    return Call(target, (this, *args), result, like.place, types)
