"""Closes nested functions and local classes over the values that they use.

    def f(n) = { def g(x) = x + n; g(1) }     ==>   def f(n) = { def g(n, x) = x + n; g(n, 1) }

A local class gets a field for each. The obligations of its methods go to nested copies of them,
which assume what holds where the class is defined.
"""

from dataclasses import replace

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Call, Declare, Expr, Function, Local, Pattern
from chcc.frontends.scala.types import BOOLEAN, Class, class_of
from chcc.frontends.scala.unit import Field, Unit


def closures(unit: Unit) -> None:
    functions = unit.functions
    if any("nested" in each.marks for each in functions):
        _Closures(unit, functions).run()


def _local_class(function: Function) -> Class | None:
    cls = class_of(function.parameters[0].type) if function.parameters else None
    is_member = "method" in function.marks and function.parameters[0].name == "this"
    return cls if is_member and cls and "local" in cls.marks else None


class _Closures:
    def __init__(self, unit: Unit, functions: list[Function]) -> None:
        self._unit, self._functions = unit, functions
        self._methods = {each: cls for each in functions if (cls := _local_class(each))}
        nested = [each for each in functions if "nested" in each.marks or each in self._methods]
        self._captured: dict[Function | Class, list[Local]] = {each: [] for each in nested}

    def run(self) -> None:
        self._analyse()
        for cls, captured in self._captured.items():
            if isinstance(cls, Class) and captured:
                cls.fields.update((_field(each), each.type) for each in captured)
                cls.marks |= {"by-reference"} if cls.kind != "object" else set()
        copies = {method: self._copy(method) for method in self._methods if self._captured[method]}
        for function in (*self._functions, *copies.values()):
            function.rewrite(
                lambda expr: traversal.transform(expr, lambda node: self._pass(node, copies))
            )
        for owner, captured in self._captured.items():
            if isinstance(owner, Function) and owner in copies:
                self._unpack(owner, captured)
            elif isinstance(owner, Function):
                owner.outer = tuple(captured)
                owner.take((*captured, *owner.parameters))

    def _analyse(self) -> None:
        nested = [each for each in self._captured if isinstance(each, Function)]
        nodes = {each: each.code for each in nested}
        before = None
        while before != self._captured:
            before = dict(self._captured)
            for function in nested:
                bound = {local for node in nodes[function] for local in traversal.binders(node)}
                bound.update(
                    function.parameters,
                    function.postcondition.locals if function.postcondition else (),
                )
                used = {local for node in nodes[function] for local in self._used(node)} - bound
                self._captured[function] = sorted(used, key=lambda each: each.number)
            for method, owner in self._methods.items():
                for cls in owner.cases:
                    held = {*self._captured.get(cls, ()), *self._captured[method]}
                    self._captured[cls] = sorted(held, key=lambda each: each.number)

    def _used(self, node: Expr) -> list[Local]:
        match node:
            case Local():
                return [node]
            case Call(function) | Declare(function) if function not in self._methods:
                return self._captured.get(function, [])
            case core.New(cls):
                return self._captured.get(cls, [])
            case core.DeclareClass(_, methods):
                return [each for method in methods for each in self._captured[method]]
        return []

    def _copy(self, method: Function) -> Function:
        copy = replace(method, precondition=None)
        if method.precondition:
            copy.require(method.precondition.body)
        captured = self._captured[copy] = self._captured[method]
        for each in captured:
            same = core.Prim("same", (self._held(method, each), each), BOOLEAN)
            copy.assumed = core.both(copy.assumed, same)
        return copy

    def _held(self, method: Function, captured: Local) -> Expr:
        """The field of `this` that holds a captured value."""
        cases = []
        for cls in self._methods[method].cases:
            if "unknown" not in cls.marks:
                this = self._unit.local("", cls.type)
                value = Field(cls, _field(captured)).of(this, cls.type)
                cases.append(core.Case(Pattern(this, cls), core.TRUE, value))
        return core.Match(method.parameters[0], tuple(cases), captured.type, binds_types=True)

    def _unpack(self, method: Function, captured: list[Local]) -> None:
        bindings = [(each, self._held(method, each)) for each in captured]
        method.rewrite(lambda expr: expr if expr is core.TRUE else core.bind(bindings, expr))
        method.marks |= {"silent"}

    def _pass(self, node: Expr, copies: dict[Function, Function]) -> Expr:
        match node:
            case Call(function, args) | Declare(function, args) if function not in self._methods:
                return node._replace(args=(*self._captured.get(function, ()), *args))
            case core.New(cls, args):
                return node._replace(args=(*args, *self._captured.get(cls, ())))
            case core.DeclareClass(_, methods):
                verified = [copies.get(each, each) for each in methods]
                declares = [Declare(each, tuple(self._captured[each])) for each in verified]
                return core.sequence(declares, core.NOTHING)
        return node


def _field(captured: Local) -> str:
    return f"{captured.name}${captured.number}"
