"""Makes a monomorphic copy of each function for each of the types and lambdas that it is used at.

    xs.map(_ + n)     ==>   map1(xs, n)     with   def map1(xs: List[Int], n) = ... head + n ...

A generic function is verified at the integers, and for any functions that it may be given.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala.core import Call, Expr, Function, Local
from chcc.frontends.scala.places import unsupported
from chcc.frontends.scala.specializing.conformance import Conformance
from chcc.frontends.scala.specializing.grounding import Grounding
from chcc.frontends.scala.specializing.instantiation import Instantiation, arrange
from chcc.frontends.scala.specializing.lambdas import Closed
from chcc.frontends.scala.specializing.structural import Structural
from chcc.frontends.scala.types import (
    BIGINT,
    BOOLEAN,
    Class,
    Known,
    Type,
    components,
    settle,
    substitute,
)
from chcc.frontends.scala.unit import Unit

_MOST_INSTANCES = 200  # of one user function


def specialize(unit: Unit) -> None:
    constructed: dict[Known, None] = {}
    rigid: dict[Hashable, Class] = {}
    known = -1
    while known < len(constructed):  # each such instance adds a case to matches already copied
        known = len(constructed)
        specializer = _Specializer(unit, Grounding(constructed), rigid)
    unit.roots, unit.copies, unit.members = specializer.roots, specializer.copies, {}


class _Specializer:
    """`rigid` has the types that stand for type parameters, and that no substitution touches."""

    def __init__(self, unit: Unit, grounding: Grounding, rigid: dict[Hashable, Class]) -> None:
        self.unit, self.grounding = unit, grounding
        self.conformance = Conformance(unit, grounding)
        self.structural = Structural(unit, grounding)
        self._instances: dict[Function, dict[Hashable, Function]] = {}
        self._pending: list[tuple[Instantiation, Function, Function]] = []
        functions = unit.functions
        self._owners = {each.precondition: each for each in functions if each.precondition}
        self._invariants = [
            each for members in unit.members.values() for each in members.invariants
        ]
        self._in_construction = _reached_with_this(self._invariants)
        self._sensitive = _sensitive_to_subclasses(functions)
        self._keep_parameters = any(map(_quantifies_over_parameter, functions))
        self._rigid = rigid
        self.roots = [self._root(generic) for generic in unit.roots]
        for instantiation, generic, instance in self._pending:
            self._fill(instantiation, generic, instance)
        self.copies = [
            instance
            for generic, root in zip(unit.roots, self.roots)
            for instance in self._instances[generic].values()
            if instance is not root
        ]

    def _root(self, generic: Function) -> Function:
        user = Instantiation(self, {}, {}, generic.place)
        return self.instance(generic, self.arbitrary(generic.type_parameters, root=True), {}, user)

    def arbitrary(self, parameters: Sequence[Class], root: bool = False) -> tuple[Type, ...]:
        """The types at which a generic function is verified.

        Any type embeds in the integers. But an assumed `forall` over a type parameter says
        nothing of the other integers, so a file that has one keeps its parameters apart.
        Roots share those of one name, or else each would need its own copy of all that it calls.
        """
        found: dict[Class, Type] = {}
        for each in parameters:
            namesakes = sum(other.name == each.name for other in found)
            found[each] = BIGINT
            if self._keep_parameters and "phantom" not in each.marks:
                key = (each.name, namesakes) if root else each
                found[each] = self._rigid.setdefault(key, Class(each.name, "parameter")).type
        for each in parameters:
            found.update((each, substitute(bound, found)) for bound in each.parents)
        return tuple(found.values())

    def _key(
        self, generic: Function, types: Sequence[Type], lambdas: Mapping[int, Closed]
    ) -> Hashable:
        return (self._arguments(generic, types), *((p, each.key) for p, each in lambdas.items()))

    def _arguments(self, generic: Function, types: Sequence[Type]) -> tuple[Type, ...]:
        """Instances at the classes of one hierarchy are one, where their code cannot differ."""
        flat = any(
            self.grounding.is_flat(x)
            for each in types
            for x in components(each)
            if isinstance(x, Known)
        )
        return tuple(
            map(settle if flat or generic in self._sensitive else self.grounding.erase, types)
        )

    def would_grow(
        self,
        generic: Function,
        types: Sequence[Type],
        lambdas: Mapping[int, Closed],
        user: Instantiation,
    ) -> bool:
        """Whether a recursion wraps a lambda in itself, so that specializing would never end."""
        generic = self._owners.get(generic, generic)
        again = any((generic, each.function.place) in user.history for each in lambdas.values())
        return again and self._key(generic, types, lambdas) not in self._instances.get(generic, {})

    def instance(
        self,
        generic: Function,
        types: Sequence[Type],
        lambdas: Mapping[int, Closed],
        user: Instantiation,
    ) -> Function:
        if generic in self._owners:
            required = self.instance(self._owners[generic], types, lambdas, user).precondition
            assert required
            return required
        self.grounding.place = user.blame
        known, key = self._instances.setdefault(generic, {}), self._key(generic, types, lambdas)
        if key not in known:
            if len(known) > _MOST_INSTANCES and not generic.library:
                raise unsupported(
                    f"recursion of `{generic.name}` at ever-growing types", user.blame
                )
            binding = dict(zip(generic.type_parameters, self._arguments(generic, types)))
            given = {
                generic.parameters[position]: each.function for position, each in lambdas.items()
            }
            history = user.history | {(generic, each.function.place) for each in lambdas.values()}
            instantiation = Instantiation(self, binding, given, user.blame, history)
            known[key] = self._declare(generic, instantiation, lambdas)
            self._pending.append((instantiation, generic, known[key]))
        return known[key]

    def _declare(
        self, generic: Function, instantiation: Instantiation, lambdas: Mapping[int, Closed]
    ) -> Function:
        own = [instantiation.local(each) for each in generic.parameters]
        captured = {position: each.parameters for position, each in lambdas.items()}
        parameters = tuple(x for x in arrange(generic, own, captured) if isinstance(x, Local))
        outer = len(arrange(generic, own[: len(generic.outer)], captured))
        last = lambdas.get(len(own) - 1) if len(lambdas) == 1 else None
        instance = Function(
            generic.name, generic.place, parameters, instantiation.type(generic.result)
        )
        instance.owner, instance.outer = generic.owner, parameters[:outer]
        instance.marks = generic.marks | ({"specialized"} if lambdas else set())
        instance.induct = next(
            (x for x in parameters if generic.induct and x.number == generic.induct.number), None
        )
        if "@induct" in generic.marks and not instance.induct:
            instance.induct = next(iter(parameters[outer:]), None)
        instance.spelling = last.spelling if last else None
        instance.arities = generic.arities if instance.spelling or not lambdas else None
        instance.inline = generic.inline or (generic.library and "@inline" in generic.marks)
        instance.inline |= generic in self._invariants and generic.marks.isdisjoint(
            ("@invariant", "dispatcher")
        )
        if generic.precondition:
            marks = instance.marks & {"method"}
            instance.precondition = replace(instance, result=BOOLEAN, marks=marks, inline=True)
        return instance

    def _fill(self, instantiation: Instantiation, generic: Function, instance: Function) -> None:
        copy = instantiation.expr
        instance.body = copy(generic.body)
        instance.measure = generic.measure and copy(generic.measure)
        if generic.precondition and instance.precondition:
            instance.precondition.body = copy(generic.precondition.body)
        if promise := generic.postcondition and copy(self._promise(generic, instantiation)):
            assert isinstance(promise, core.Lambda)
            instance.postcondition = promise
        if generic.library or not generic.marks.isdisjoint(("silent", "unknown", "skipped")):
            return
        kept = {each.number for each in instance.parameters}
        for parameter in generic.parameters[len(generic.outer) :]:
            if parameter.number in kept:
                typed, assumed = map(copy, self._promises(generic, instantiation.closed(parameter)))
                instance.well_typed = core.both(instance.well_typed, typed)
                instance.assumed = core.both(instance.assumed, assumed)
        if generic.assumed is not core.TRUE:
            instance.well_typed = core.both(instance.well_typed, given := copy(generic.assumed))
            instance.assumed = core.both(instance.assumed, given)

    def _promise(self, generic: Function, instantiation: Instantiation) -> Expr:
        """The library says nothing of the content of a list whose elements cannot be compared."""
        assert generic.postcondition
        types = (instantiation.declared(each.type) for each in generic.type_parameters)
        if not generic.library or not any(map(self.structural.incomparable, types)):
            return generic.postcondition
        return traversal.transform(
            generic.postcondition,
            lambda node: core.NOTHING if isinstance(node, core.Check) and _compares(node) else node,
        )

    def _promises(self, generic: Function, parameter: Local) -> tuple[Expr, Expr]:
        """What a parameter's type says, and how much of that the function may assume."""
        if generic in self._invariants:
            promise = self.conformance.fields_test(parameter, generic.place, invariants=False)
            return promise, promise
        promise = self.conformance.test(parameter, generic.place)
        if generic in self._in_construction:
            return promise, self.conformance.class_test(parameter)
        return promise, promise


def _nodes(function: Function) -> list[Expr]:
    """Every node of a function, and of the functions nested in it."""
    return [node for each in traversal.with_nested(function) for node in each.nodes]


def _compares(expr: Expr) -> bool:
    """Whether it compares values of a generic type, itself or in a call."""
    inside = (node for each in traversal.reachable(traversal.callees(expr)) for node in each.nodes)
    return any(
        isinstance(part, Known) and part.cls.kind == "parameter"
        for node in (*core.descendants(expr), *inside)
        if isinstance(node, core.Prim) and node.op == "=="
        for part in components(node.args[0].type)
    )


def _quantifies_over_parameter(function: Function) -> bool:
    unbounded = [n for n in function.code if isinstance(n, core.Forall) and not n.exact]
    bound = [local for node in unbounded for local in node.locals]
    types = [part for local in bound for part in components(local.type)]
    return any(isinstance(type_, Known) and type_.cls.kind == "parameter" for type_ in types)


def _sensitive_to_subclasses(functions: list[Function]) -> set[Function]:
    """The generic functions that may mean one thing at a class, and another at its parent."""
    generic = [each for each in functions if each.type_parameters]
    found = {
        each
        for each in generic
        if _quantifies_over_parameter(each)
        or ("unknown" in each.marks and "dispatcher" not in each.marks)
    }
    callees = {each: traversal.mentioned(each) for each in generic} if found else {}
    while new := {f for f in callees if f not in found and not found.isdisjoint(callees[f])}:
        found |= new
    return found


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
