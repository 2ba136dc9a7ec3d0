"""Makes each function type a datatype, with a case for each lambda that is still a value.

    val f = if (c) (x => x + n) else g; f(1)
        ==>   val f = if (c) Lambda1(n) else g; apply(f, 1)
              def apply(f, x) = f match { case Lambda1(n) => x + n; case Other(i) => unknown(i, x) }

A type with no such lambda is just the `id`, which stands for any total function.
"""

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import TRUE, Case, Closure, Expr, Function, Pattern, Prim
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.specializing.lambdas import close
from chcc.frontends.scala.types import BIGINT, Class, Known, Type
from chcc.frontends.scala.unit import Unit


def defunctionalize(unit: Unit) -> None:
    _Defunctionalize(unit).run()


class _Defunctionalize:
    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._cases: dict[Type, dict[object, Case]] = {}
        self._appliers: dict[Type, Function] = {}

    def run(self) -> None:
        for function in self._unit.functions:
            if any(
                isinstance(n, Closure) or (isinstance(n, Prim) and n.op == "apply")
                for n in function.code
            ):
                function.rewrite(lambda expr: traversal.transform(expr, self._node))
        for type_ in dict.fromkeys((*self._appliers, *self._cases)):
            assert isinstance(type_, Known)
            self._define(type_, self._applier(type_, None))
        self._unit.appliers = list(self._appliers.values())

    def _node(self, node: Expr) -> Expr:
        match node:
            case Prim("apply", (function, *_), type_, place):
                applier = self._applier(function.type, place)
                return core.Call(applier, node.args, type_, place or applier.place)
            case Closure(_, _, Known() as type_, place):
                closed, captured = close(node, self._unit.local)
                cases = self._cases.setdefault(type_, {})
                if closed.key not in cases:
                    cls = _case(
                        type_,
                        f"Lambda{len(cases) + 1}",
                        {f"v{n}": x.type for n, x in enumerate(captured)},
                    )
                    cls.marks.add("lambda")
                    arguments = self._applier(type_, place).parameters[1:]
                    body = core.bind(list(zip(node.locals, arguments)), closed.function.body)
                    cases[closed.key] = Case(
                        Pattern(None, cls, tuple(map(Pattern, closed.parameters))), TRUE, body
                    )
                made = cases[closed.key].pattern.cls
                assert made
                return core.New(made, tuple(captured), type_)
        return node

    def _applier(self, type_: Type, place: Place | None) -> Function:
        if type_ not in self._appliers:
            assert isinstance(type_, Known) and type_.cls.origin
            *given, result = type_.cls.origin.args
            parameters = (
                self._unit.local("f", type_),
                *(self._unit.local("x", each) for each in given),
            )
            place = place or Place(self._unit.source, 0, 0)
            function = self._appliers[type_] = Function("apply", place, parameters, result)
            function.marks = frozenset({"silent", "method", "applier"})
            function.arities = (1, len(given))
        return self._appliers[type_]

    def _define(self, type_: Known, applier: Function) -> None:
        if not (cases := self._cases.get(type_)):
            applier.marks |= {"unknown"}
            return
        identity = self._unit.local("id", BIGINT)
        other = _case(type_, "Other", {"id": BIGINT})
        other.marks.add("unknown")
        unknown = Function(
            "apply", applier.place, (identity, *applier.parameters[1:]), applier.result
        )
        unknown.marks, unknown.arities = applier.marks | {"unknown"}, applier.arities
        last = Case(
            Pattern(None, other, (Pattern(identity),)), TRUE, core.call(unknown, applier.place)
        )
        applier.body = core.Match(applier.parameters[0], (*cases.values(), last), applier.result)


def _case(type_: Known, name: str, fields: dict[str, Type]) -> Class:
    cls = Class(name, "case")
    cls.parents, cls.fields = [type_], fields
    type_.cls.children.append(cls)
    return cls
