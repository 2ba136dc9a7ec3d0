"""Replaces code that chcc does not see by unknown functions, of which it assumes the contract.

    @extern def f(x) = { ... }.ensuring(r => r > x)
        ==>   def f(x) = { val r = unknown(x); assume(r > x); r }

That covers `@extern`, `???`, `choose`, the methods of unseen subclasses, and skipped functions,
of which nothing is assumed. A `@library` function keeps its body, but its contract is assumed too.
"""

from collections.abc import Iterator, Sequence

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import TRUE, Assume, Expr, Function, Local, Prim, Site
from chcc.frontends.scala.types import BOOLEAN, Known, Type, ancestor, class_of, resolve, substitute
from chcc.frontends.scala.unit import Unit

_OPS = ("unknown", "unspecified", "choose")
_ABSTRACTIONS = (core.Closure, core.Forall, core.Table)


def assumptions(unit: Unit) -> None:
    functions = unit.functions
    proofs = [
        each
        for each in functions
        if any(s in sites for s in core.claims(each) for sites in unit.laws.values())
    ]
    in_proofs = set(traversal.reachable(proofs))
    for function in functions:
        _Assumptions(unit, function).run()
        if function not in in_proofs and not function.library and "silent" not in function.marks:
            for parameter in function.parameters:
                function.assumed = core.both(function.assumed, _laws(unit, parameter))


def _laws(unit: Unit, value: Local) -> Expr:
    """The laws of a parameter's class, which need no call. Their own proofs do not get them."""
    found: Expr = TRUE
    type_ = resolve(value.type)
    if not isinstance(type_, Known) or type_.cls.kind != "abstract":
        return TRUE
    for owner in type_.cls.lineage:
        for law in unit.members[owner].laws if owner in unit.members else ():
            seen = ancestor(type_, owner)
            if law in unit.laws and seen and law.type_parameters == owner.parameters:
                for assumed in _law(unit, law, value, seen.args):
                    found = core.both(found, core.let(None, assumed, TRUE))
    return found


def _law(unit: Unit, law: Function, value: Local, args: tuple[Type, ...]) -> Iterator[Assume]:
    """That a value keeps a law, and that each unseen instance of its type does."""
    binding = dict(zip(law.type_parameters, args))

    def kept(subject: Local) -> tuple[tuple[Local, ...], Expr]:
        bound = tuple(unit.local(x.name, substitute(x.type, binding)) for x in law.parameters[1:])
        holds = core.Call(law, (subject, *bound), BOOLEAN, law.place, args)
        required = holds._replace(function=law.precondition) if law.precondition else TRUE
        return bound, holds if required is TRUE else core.implies(required, holds)

    bound, holds = kept(value)
    if not bound:
        yield Assume(holds, _reason(law), unit.laws[law])
        return
    yield Assume(core.Forall(bound, holds), _reason(law), unit.laws[law], law="given")
    cls, other = class_of(value.type), unit.local(value.name, value.type)
    if cls and (unseen := [each for each in cls.cases if "unknown" in each.marks]):
        bound, holds = kept(other)
        cases = [core.Case(core.Pattern(cls=each), TRUE, holds) for each in unseen]
        body = core.Match(other, (*cases, core.Case(core.Pattern(), TRUE, TRUE)), BOOLEAN)
        yield Assume(core.Forall((other, *bound), body), _reason(law), law="unseen")


def _reason(function: Function) -> str:
    name = f"`{function.owner}.{function.name}`" if function.owner else f"`{function.name}`"
    if "@law" in function.marks:
        return f"the law {name}, of other instances"
    if "dispatcher" in function.marks:
        return f"the contract of {name}, of other instances"
    kinds = {"@extern": "is `@extern`", "trusted": "is not verified"}
    kind = next((kinds[each] for each in kinds if each in function.marks), "has a `???`")
    return f"the contract of {name}, which {kind}"


class _Assumptions:
    def __init__(self, unit: Unit, function: Function) -> None:
        self._unit, self._function = unit, function

    def run(self) -> None:
        function = self._function
        if "trusted" in function.marks and not _is_unknown(function.body):
            function.body = self._assuming(function.body)
            function.marks -= {"holds"}
        elif _is_unknown(function.body) and "skipped" not in function.marks:
            function.marks = function.marks - {"holds", "@opaque"} | {"assumed"}
        if any(isinstance(node, Prim) and node.op in _OPS for node in function.code):
            function.body = self._tail(function.body)
            function.rewrite(lambda expr: self._anywhere(expr, function.parameters))

    def _tail(self, expr: Expr) -> Expr:
        """Where the result itself is unknown, it meets the postcondition."""
        match expr:
            case Prim("unknown") if "skipped" not in self._function.marks:
                whole = expr._replace(type=self._function.result)
                return self._assuming(self._anywhere(whole, self._function.parameters))
            case core.Let(local, value, core.Let(None, Assume(), result)) if result == local:
                return expr._replace(value=self._tail(value))
            case core.Let():
                return expr._replace(body=self._tail(expr.body))
            case core.If():
                return expr._replace(
                    then=self._tail(expr.then), otherwise=self._tail(expr.otherwise)
                )
            case core.Match(_, cases):
                return expr._replace(
                    cases=tuple(c._replace(body=self._tail(c.body)) for c in cases)
                )
        return expr

    def _assuming(self, value: Expr) -> Expr:
        function = self._function
        result = self._unit.local("res", function.result)
        kept = core.promise(function, result)
        if kept is TRUE and (function.library or "@extern" not in function.marks):
            return value
        reason = "" if function.library else _reason(function)
        return core.let(
            result, value, core.let(None, Assume(kept, reason, essential=kept is not TRUE), result)
        )

    def _anywhere(self, expr: Expr, inputs: tuple[Local, ...]) -> Expr:
        """An unknown value may vary with the `inputs`: the function's, and each lambda's."""
        inner = (*inputs, *traversal.binders(expr)) if isinstance(expr, _ABSTRACTIONS) else inputs
        match expr := traversal.rebuild(expr, lambda part: self._anywhere(part, inner)):
            case Prim("unknown" | "unspecified" as op, _, type_):
                return self._unknown(inputs, type_, op == "unknown" and not self._has_laws())
            case Prim("choose", (core.Lambda(locals_, test) as predicate,), type_, place) if place:
                given = dict.fromkeys((*inputs, *traversal.free_locals(predicate)))
                chosen = self._unit.unpack(locals_, result := self._unit.local("", type_), test)
                possible = core.Check(Site(core.CHOICE, place), core.exists(locals_, test))
                assumed = Assume(chosen, needs=(possible.site,), essential=True)
                value = core.let(
                    result, self._unknown(list(given), type_, True), core.let(None, assumed, result)
                )
                return core.let(None, possible, value)
        return expr

    def _has_laws(self) -> bool:
        """Whether it is the method of an unseen subclass, which no table can be trusted to be."""
        function = self._function
        if "dispatcher" not in function.marks or not (cls := class_of(function.parameters[0].type)):
            return False
        relatives = {each for case in cls.cases for each in case.lineage}
        return any(class_of(law.parameters[0].type) in relatives for law in self._unit.laws)

    def _unknown(self, args: Sequence[Local], type_: Type, free: bool) -> Expr:
        """A call of a new unknown function. A counterexample may choose it only if it is `free`."""
        function = self._function
        inherited = function.marks & {"skipped", "dispatcher", "method"}
        unknown = Function(function.name, function.place, tuple(args), type_, function.owner)
        unknown.marks = inherited | ({"unknown"} if free else {"unknown", "unspecified"})
        unknown.type_parameters = function.type_parameters
        unknown.arities = function.arities if len(args) == len(function.parameters) else None
        result = self._unit.local("", type_)
        typed = Assume(Prim("conforms", (result,), BOOLEAN, function.place))
        return core.let(result, core.call(unknown, function.place), core.let(None, typed, result))


def _is_unknown(body: Expr) -> bool:
    while isinstance(body, core.Let) and (body.local is None or body.body == body.local):
        if body.local is None and not isinstance(body.value, core.Declare | core.New):
            return False
        body = body.value if body.local else body.body
    return isinstance(body, Prim) and body.op == "unknown"
