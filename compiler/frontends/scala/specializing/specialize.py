"""Makes a first-order, monomorphic copy of each function for each way that it is used."""

from collections.abc import Hashable, Sequence
from copy import copy

from chcc.frontends.scala import core
from chcc.frontends.scala.checking.checker import Checker
from chcc.frontends.scala.core import Call, Expr, Function
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.specializing.closures import Closure, captured_variables
from chcc.frontends.scala.specializing.conformance import LARGEST_TYPE, Conformance
from chcc.frontends.scala.specializing.instantiation import Instantiation, is_function
from chcc.frontends.scala.types import (
    BIGINT,
    BOOLEAN,
    Class,
    Known,
    Type,
    components,
)

_MOST_INSTANCES = 200  # of one user function


class Specializer:
    """`roots` are the user's functions, and `copies` the further instances of generic ones."""

    def __init__(self, checker: Checker) -> None:
        self.checker = checker
        self.conformance = Conformance(self._invariants, checker.new_local)
        self._instances: dict[Function, dict[Hashable, Function]] = {}
        self._pending: list[tuple[Instantiation, Function, Function]] = []
        methods = checker.declarations.methods
        generics = [checker.complete(checker.header(method).function) for method in methods]
        self._is_invariant = {
            checker.header(method).function
            for info in checker.declarations.classes.values()
            for method in info.invariants
        }
        self._in_construction = _reached_with_this([f for f in generics if f in self._is_invariant])
        self._keep_parameters = any(map(_quantifies_over_parameter, generics))
        self.roots = [
            self.instance(generic, self.arbitrary(generic.type_parameters), (), generic.place)
            for generic in generics
        ]
        for instantiation, generic, instance in self._pending:
            self._fill(instantiation, generic, instance)
        self.copies = [
            instance
            for generic, root in zip(generics, self.roots)
            for instance in self._instances[generic].values()
            if instance is not root
        ]

    def arbitrary(self, parameters: Sequence[Class]) -> tuple[Type, ...]:
        """The types at which a generic function is verified.

        Any type embeds in the integers. But an assumed `forall` over a type parameter says
        nothing of the other integers, so a file that has one keeps its parameters apart.
        """
        return tuple(Known(each) if self._keep_parameters else BIGINT for each in parameters)

    def method(self, cls: Class, name: str) -> Function:
        return self.checker.header(self.checker.declarations.classes[cls].methods[name][0]).function

    def _invariants(self, cls: Class, args: tuple[Type, ...]) -> list[Function]:
        infos = filter(None, map(self.checker.declarations.classes.get, reversed(cls.lineage)))
        generics = [self.checker.header(each).function for i in infos for each in i.invariants]
        for generic in generics:
            if len(generic.parameters) != 1 or generic.result != BOOLEAN:
                raise unsupported("an invariant other than a plain Boolean", generic.place)
        return [self.instance(generic, args, (), generic.place) for generic in generics]

    def instance(
        self, generic: Function, types: tuple[Type, ...], closures: Sequence[Closure], place: Place
    ) -> Function:
        """`place` is the user's code that needs the instance, and gets the blame for its errors."""
        known = self._instances.setdefault(self.checker.complete(generic), {})
        key = (types, *(closure.key for closure in closures))
        if key in known:
            return known[key]
        too_many = len(known) > _MOST_INSTANCES and not generic.library
        if too_many or any(len(components(type_)) > LARGEST_TYPE for type_ in types):
            raise unsupported(f"recursion of `{generic.name}` at ever-growing types", place)
        lambdas = dict(zip(filter(is_function, generic.parameters), closures))
        types_of = dict(zip(generic.type_parameters, types))
        instantiation = Instantiation(self, types_of, lambdas, generic.library, place)
        outer = tuple(map(instantiation.local, captured_variables(generic)))
        own = [instantiation.local(each) for each in generic.parameters if each not in lambdas]
        parameters = (*outer, *own, *(each for closure in closures for each in closure.parameters))
        result = instantiation.type(generic.result)
        instance = known[key] = Function(generic.name, generic.place, parameters, result)
        instance.marks, instance.owner, instance.outer = generic.marks, generic.owner, outer
        instance.spelling = closures[0].spelling if closures else None
        instance.arities = generic.arities if instance.spelling or not closures else None
        instance.inline = generic.library and "@inline" in generic.marks
        instance.inline |= generic in self._is_invariant and "@invariant" not in generic.marks
        if generic.precondition:
            instance.precondition = required = copy(instance)
            required.result, required.marks = BOOLEAN, instance.marks & {"method"}
            required.inline = True
        self._pending.append((instantiation, generic, instance))
        return instance

    def _fill(self, instantiation: Instantiation, generic: Function, instance: Function) -> None:
        instance.body = instantiation.expr(generic.body)
        if generic.precondition and instance.precondition:
            instance.precondition.body = instantiation.expr(generic.precondition.body)
        if generic.postcondition:
            instance.postcondition = instantiation.function(generic.postcondition)
        for parameter in () if generic.library else generic.parameters:
            local, declared = instantiation.local(parameter), instantiation.declared(parameter.type)
            if generic in self._is_invariant:
                promise = self.conformance.fields_test(local, declared, generic.place, False)
            else:
                promise = self.conformance.test(local, declared, generic.place)
            instance.well_typed = core.both(instance.well_typed, promise)
            if generic in self._in_construction and generic not in self._is_invariant:
                promise = self.conformance.class_test(local, declared)
            instance.assumed = core.both(instance.assumed, promise)


def _nodes(function: Function) -> list[Expr]:
    """Every node of a function, and of the functions nested in it."""
    return [node for each in core.with_nested(function) for node in each.nodes]


def _quantifies_over_parameter(function: Function) -> bool:
    unbounded = [n for n in _nodes(function) if isinstance(n, core.Forall) and not n.exact]
    bound = [local for node in unbounded for local in node.locals]
    types = [part for local in bound for part in components(local.type)]
    return any(isinstance(type_, Known) and type_.cls.kind == "parameter" for type_ in types)


def _reached_with_this(invariants: list[Function]) -> set[Function]:
    """The functions that may be given an object while its invariant is still being checked."""
    reached = []
    for invariant in invariants:
        nodes, this = _nodes(invariant), invariant.parameters[0]
        selected = [node.subject for node in nodes if isinstance(node, core.Select)]
        if nodes.count(this) > selected.count(this):
            reached.append(invariant)
    for function in reached:
        called = (node.function for node in _nodes(function) if isinstance(node, Call))
        reached += [callee for callee in dict.fromkeys(called) if callee not in reached]
    return set(reached)
