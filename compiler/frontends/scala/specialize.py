"""Makes a first-order, monomorphic copy of each function for each way that it is used.

On the way, every obligation of the user's code becomes a `Check`:

    f(x) / y   ==>   val a = { check(f.require(x)); f(x) }; check(y != 0); a / y
"""

from collections.abc import Callable, Hashable, Sequence

from chcc.frontends.scala import core
from chcc.frontends.scala.checker import Checker
from chcc.frontends.scala.closures import Closure, captured_variables, close, parts
from chcc.frontends.scala.conformance import Conformance, contained_types
from chcc.frontends.scala.core import FALSE, TRUE, Call, Check, Const, Expr, Function, Local, Site
from chcc.frontends.scala.places import Place, unsupported
from chcc.frontends.scala.types import (
    BIGINT,
    BOOLEAN,
    FUNCTION,
    NAT,
    UNIT,
    Class,
    Known,
    Type,
    components,
    is_set,
    settle,
    substitute,
    widen,
)

_MOST_INSTANCES = 200  # of one user function


class Specializer:
    """`roots` are the user's functions, and `copies` the further instances of generic ones."""

    def __init__(self, checker: Checker) -> None:
        self.checker = checker
        self.conformance = Conformance(self._invariants, checker.new_local)
        self._instances: dict[Function, dict[Hashable, Function]] = {}
        self._pending: list[tuple[_Instantiation, Function, Function]] = []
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
        self.copies = [copy for f in generics for copy in self._instances[f].values()]
        self.copies = [copy for copy in self.copies if copy not in set(self.roots)]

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
        if too_many or any(len(components(type_)) > 100 for type_ in types):
            raise unsupported(f"recursion of `{generic.name}` at ever-growing types", place)
        lambdas = dict(zip(filter(_is_function, generic.parameters), closures))
        types_of = dict(zip(generic.type_parameters, types))
        instantiation = _Instantiation(self, types_of, lambdas, generic.library, place)
        outer = tuple(map(instantiation.local, captured_variables(generic)))
        own = [instantiation.local(each) for each in generic.parameters if each not in lambdas]
        parameters = (*outer, *own, *(each for closure in closures for each in closure.parameters))
        result = instantiation.type(generic.result)
        instance = known[key] = Function(generic.name, generic.place, parameters, result)
        instance.marks, instance.owner, instance.outer = generic.marks, generic.owner, outer
        instance.arities = None if closures else generic.arities
        instance.inline = generic.library and "@inline" in generic.marks
        instance.inline |= generic in self._is_invariant and "@invariant" not in generic.marks
        if required := generic.precondition:
            instance.precondition = Function(required.name, generic.place, parameters, BOOLEAN)
            instance.precondition.inline = True
        self._pending.append((instantiation, generic, instance))
        return instance

    def _fill(self, instantiation: "_Instantiation", generic: Function, instance: Function) -> None:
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


def _is_function(local: Local) -> bool:
    return isinstance(local.type, Known) and local.type.cls is FUNCTION


def _nodes(function: Function) -> list[Expr]:
    """Every node of a function, and of the functions nested in it."""
    found = [node for part in parts(function) for node in core.descendants(part)]
    nested = [node.function for node in found if isinstance(node, core.Declare)]
    return found + [node for each in nested for node in _nodes(each)]


def _quantifies_over_parameter(function: Function) -> bool:
    bound = [x for node in _nodes(function) if isinstance(node, core.Forall) for x in node.locals]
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


class _Instantiation:
    """Copies code, at given types and lambdas."""

    def __init__(
        self,
        specializer: Specializer,
        types: dict[Class, Type],
        lambdas: dict[Local, Closure],
        library: bool,
        blame: Place,
    ) -> None:
        self._specializer = specializer
        self._conformance = specializer.conformance
        self._fresh = specializer.checker.new_local
        self._types = types
        self._lambdas = lambdas
        self._library = library
        self._blame = blame

    def declared(self, type_: Type) -> Known:
        return settle(substitute(type_, self._types))

    def type(self, type_: Type) -> Type:
        return widen(self.declared(type_))

    def local(self, local: Local) -> Local:
        return Local(local.name, local.number, self.type(local.type))

    def function(self, function: core.Lambda) -> core.Lambda:
        locals_ = tuple(map(self.local, function.locals))
        return core.Lambda(locals_, self.expr(function.body), UNIT)

    def _pattern(self, pattern: core.Pattern) -> core.Pattern:
        local, cls, fields, equals, options = pattern
        fields, options = tuple(map(self._pattern, fields)), tuple(map(self._pattern, options))
        return core.Pattern(local and self.local(local), cls, fields, equals, options)

    def expr(self, expr: Expr) -> Expr:
        match expr:
            case Local():
                return self._lambdas[expr].function if expr in self._lambdas else self.local(expr)
            case core.Lambda():
                return self.function(expr)
            case core.Declare(generic):
                own = generic.type_parameters
                arbitrary = zip(own, self._specializer.arbitrary(own))
                types = tuple(self._types.get(parameter, type_) for parameter, type_ in arbitrary)
                return core.Declare(self._specializer.instance(generic, types, (), generic.place))
        copy = core.rebuild(expr, self.expr)._replace(type=self.type(expr.type))
        match copy:
            case Call():
                return self._call(copy)
            case core.Prim():
                return self._primitive(copy)
            case core.Let(Local() as local):
                return copy._replace(local=self.local(local))
            case core.SetOf(local):
                return copy._replace(local=self.local(local))
            case core.Forall(locals_, body):
                domain = self._promise(locals_)
                locals_ = tuple(map(self.local, locals_))
                return copy._replace(locals=locals_, body=core.implies(domain, body))
            case core.Match(_, cases, type_, place):
                cases = tuple(case._replace(pattern=self._pattern(case.pattern)) for case in cases)
                if place and not self._library:
                    failure = _checked(Site("exhaustive match", place), FALSE, core.fail(type_))
                    cases += (core.Case(core.Pattern(), TRUE, failure),)
                return copy._replace(cases=cases)
            case core.Cast(value, _, place):
                local, declared = self._fresh("", value.type), self.declared(expr.type)
                test = self._conformance.test(local, declared, place)
                site = Site(f"cast to {declared.cls.name}", place)
                return (
                    value if self._library else core.let(local, value, _checked(site, test, local))
                )
            case core.New(cls, _, type_, Place() as place) if not cls.library:
                local = self._fresh("", type_)
                if (test := self._conformance.invariant(local, cls, place)) is not TRUE:
                    site = Site(f"invariant of {cls.name}", place)
                    return core.let(local, copy, _checked(site, test, local))
        return copy

    def _promise(self, locals_: Sequence[Local]) -> Expr:
        promise: Expr = TRUE
        for local in () if self._library else locals_:
            test = self._conformance.test(self.local(local), self.declared(local.type), self._blame)
            promise = core.both(promise, test)
        return promise

    def _naming(self, args: Sequence[Expr], build: Callable[[tuple[Expr, ...]], Expr]) -> Expr:
        """Evaluate arguments once, for a check and for their use."""
        atoms = [a if isinstance(a, Local | Const) else self._fresh("", a.type) for a in args]
        body = build(tuple(atoms))
        for atom, arg in zip(reversed(atoms), reversed(args)):
            if atom is not arg and isinstance(atom, Local):
                body = core.let(atom, arg, body)
        return body

    def _primitive(self, prim: core.Prim) -> Expr:
        op, args, type_, place = prim
        zero = Const(0, BIGINT)
        if op == "apply" and isinstance(function := args[0], core.Lambda):
            body = function.body
            for local, arg in zip(function.locals, args[1:]):
                body = core.let(local, arg, body)
            return body
        if place is None:
            return prim
        blame = self._blame if self._library else place
        if op == "==" and is_set(sets := args[0].type) and isinstance(sets, Known):
            same = self._specializer.method(sets.cls, "$sameElements")
            return Call(self._specializer.instance(same, sets.args, (), blame), args, type_, place)
        if op == "==" and any(map(is_set, contained_types(args[0].type, blame))):
            raise unsupported("comparing data that contains a `Set`", blame)
        if self._library:
            return prim
        if op in ("/", "%") and not (isinstance(args[1], Const) and args[1].value):
            site = Site("division by zero", place)

            def test(atoms: tuple[Expr, ...]) -> Expr:
                return core.negate(core.Prim("==", (atoms[1], zero), BOOLEAN))
        elif op == "convert" and type_ == NAT:
            site = Site("Nat is non-negative", place)

            def test(atoms: tuple[Expr, ...]) -> Expr:
                return core.Prim("<=", (zero, atoms[0]), BOOLEAN)
        else:
            return prim
        return self._naming(args, lambda xs: _checked(site, test(xs), prim._replace(args=xs)))

    def _call(self, call: Call) -> Expr:
        generic, types = call.function, tuple(map(self.type, call.type_args))
        lambdas = [arg for arg in call.args if isinstance(arg, core.Lambda)]
        closed = [close(each, self._fresh) for each in lambdas]
        blame = self._blame if self._library else call.place
        callee = self._specializer.instance(generic, types, [each for each, _ in closed], blame)
        args = [
            *map(self.local, captured_variables(generic)),
            *(arg for arg in call.args if not isinstance(arg, core.Lambda)),
            *(arg for _, captured in closed for arg in captured),
        ]
        risky = any(
            isinstance(n, Check | core.Declare) for f in lambdas for n in core.descendants(f)
        )
        if self._library or not (callee.precondition or risky):
            return Call(callee, tuple(args), call.type, call.place)

        def guarded(atoms: tuple[Expr, ...]) -> Expr:
            plain = Call(callee, atoms, call.type, call.place)
            body: Expr = plain
            if callee.precondition:
                required = plain._replace(function=callee.precondition, type=BOOLEAN)
                body = _checked(core.precondition_site(plain), required, body)
            for parameter, function in zip(filter(_is_function, generic.parameters), lambdas):
                body = core.let(None, self._latent(call, parameter, function, atoms[0]), body)
            return body

        return self._naming(args, guarded)

    def _latent(self, call: Call, parameter: Local, function: core.Lambda, receiver: Expr) -> Expr:
        """A lambda's obligations. Where it takes one element of a collection, it gets no other."""
        assert isinstance(parameter.type, Known)
        given = parameter.type.args[:-1]
        binding = dict(zip(call.function.type_parameters, call.type_args))
        declared = [substitute(type_, binding) for type_ in given]
        domain = self._promise([x._replace(type=t) for x, t in zip(function.locals, declared)])
        collection = call.function.parameters[0].type
        if isinstance(collection, Known) and len(collection.args) == 1:
            elements = [x for x, type_ in zip(function.locals, given) if type_ in collection.args]
            if len(elements) == 1:
                generic = self._specializer.method(collection.cls, "contains")
                test = self._specializer.instance(generic, (elements[0].type,), (), call.place)
                domain = core.both(domain, Call(test, (receiver, *elements), BOOLEAN, call.place))
        evaluated = core.let(None, function.body, core.NOTHING)
        return function._replace(body=core.If(domain, evaluated, core.NOTHING, UNIT))


def _checked(site: Site, condition: Expr, value: Expr) -> Expr:
    return core.let(None, Check(site, condition), value)
