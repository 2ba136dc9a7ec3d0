"""Turns specialized functions into procedures, which keep every hint and every check in place."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from chcc.frontends.scala import core, traversal, types
from chcc.frontends.scala.core import Function, Site
from chcc.frontends.scala.lowering.blocks import BlockBuilder
from chcc.frontends.scala.lowering.evaluation import Env, Evaluation, Scope
from chcc.frontends.scala.lowering.lambdas import LambdaCode, is_applier, probed_lambdas
from chcc.frontends.scala.lowering.merging import merged
from chcc.frontends.scala.lowering.obligations import is_verified
from chcc.frontends.scala.lowering.pruning import prune
from chcc.frontends.scala.lowering.sorts import Sorts, contained_types
from chcc.ir import procedures, terms
from chcc.ir.names import NameSupply
from chcc.ir.procedures import Assume, Block, Check, Code, Invoke, Let, Procedure, operands
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import TRUE, Term, Var


class Procedures:
    """`names` has the user's functions, whose checks are the obligations behind the `goals`."""

    def __init__(
        self,
        sorts: Sorts,
        names: Mapping[Function, str],
        goals: Mapping[Site, str],
        undecidable: Container[str],
        appliers: Sequence[Function],
    ) -> None:
        self.sorts, self.goals, self.undecidable = sorts, goals, undecidable
        self.functions: dict[str, Function] = {}
        self.numbers = count()
        self._own = names
        self._supply = NameSupply(tuple(names.values()))
        self._names: dict[Function, str] = {}
        self._pending: list[Function] = []
        self._done: dict[str, Procedure] = {}
        self._shared: dict[object, str] = {}
        self._declared: dict[Function, tuple[Block, Env]] = {}
        self._guarded: dict[Function, Function] = {}  # whose precondition a function is
        self._invariants = tuple(
            g for site, g in goals.items() if site.kind.startswith("invariant")
        )
        reached = _reached([*names, *appliers])
        self._lookups = {f.parameters[0].type: f for f in reached if "@lookup" in f.marks}
        self.probed: Mapping[types.Class, LambdaCode] = probed_lambdas(reached)
        for function in sorted(names, key=_nesting(list(names)).__getitem__):
            self.name(function)
        for function in self._pending:
            self._lower(function)

    def code(self, faithful: Sequence[str]) -> Code:
        listed = (
            procedures.Function(name, name, function.place.span)
            for function, name in self._own.items()
            if not function.inline and "ghost" not in function.marks
        )
        datatypes = tuple(self.sorts.datatypes.values())
        made = {name: self._guarded.get(each, each) for name, each in self.functions.items()}
        copies = {name for name, each in made.items() if each.marks & {"specialized", "lambda"}}
        distinct = merged(self._done, copies, set(self._own.values()))
        return Code(datatypes, tuple(distinct), tuple(listed), tuple(faithful))

    def name(self, function: Function) -> str:
        if function not in self._names:
            name = self._own.get(function) or self._supply.fresh(function.name)
            self._names[function], self.functions[name] = name, function
            self._pending.append(function)
        return self._names[function]

    def lookup(self, type_: types.Type) -> Function | None:
        """The function that looks a key up in a collection of this type, if anything does."""
        return self._lookups.get(type_)

    def unknown(self, hint: str, site: object, parameters: Sequence[Sort], result: Sort) -> str:
        """A function of which nothing is known."""
        key = hint, site, *parameters, result
        if key not in self._shared:
            name = self._shared[key] = self._supply.fresh(hint)
            inputs = tuple(Var(f"x{n}", sort) for n, sort in enumerate(parameters))
            self._done[name] = Procedure(name, inputs, (Var("res", result),))
        return self._shared[key]

    def declare(self, function: Function, context: Block, env: Env) -> None:
        """Note where a nested function is defined. If that is twice, neither place says much."""
        self._declared[function] = ((), {}) if function in self._declared else (context, env)

    def closure(
        self, hint: str, body: Block, value: Term, variables: Env, context: Block
    ) -> tuple[str, tuple[Var, ...]]:
        """A procedure for code inside a function, and the variables that it takes from there.

        Quantifiers that differ only in the names of their variables are one procedure.
        """
        bound = tuple(terms.variables(*variables.values()))
        inner = {each.variable for each in body if isinstance(each, Let)}
        inner.update(*(each.results for each in body if isinstance(each, Invoke)), bound)
        read = terms.variables(*(term for each in body for term in operands(each)), value)
        captured = tuple(variable for variable in read if variable not in inner)
        result = Var("res", value.sort)
        procedure = Procedure("", captured, (result,), body, (value,), bound=bound)
        if any(_is_made_of_parameter(local.type) for local in variables):
            procedure = replace(procedure, generic=True)
        if any(isinstance(each, Check) for each in body):
            procedure = replace(procedure, context=context)
        else:
            procedure = _canonical(procedure)
        if procedure not in self._shared:
            name = self._shared[procedure] = self._supply.fresh(hint)
            self._done[name] = replace(procedure, name=name)
        return self._shared[procedure], captured

    def _lower(self, function: Function) -> None:
        name, owner = self._names[function], self._guarded.get(function, function)
        verified = owner in self._own and is_verified(owner)
        self.sorts.place = self.sorts.place if function.library else function.place
        parameters = self._parameters(function)
        if "unknown" in function.marks:
            result = Var("res", self.sorts.of(function.result))
            self._done[name] = Procedure(name, parameters, (result,))
            return
        env: Env = dict(zip(function.parameters, parameters))
        context = self._context(owner, env) if verified else ()

        def evaluation(before: Block) -> Evaluation:
            return Evaluation(self, BlockBuilder(self.numbers), Scope(before, verified))

        entry = evaluation(context)
        admitted: Term = TRUE
        if function.precondition and function.precondition is not function:
            self._guarded[function.precondition] = function
            admitted = entry.block.invoke(self.name(function.precondition), parameters, BOOL)
        requires = entry.block.finish([admitted])
        inside = evaluation((*context, *requires, Assume(TRUE, admitted)))
        inside.induct(function, name, parameters)
        value = inside.result(function.body, env)
        result = Var(f"res${next(self.numbers)}", self.sorts.of(function.result))
        after = evaluation((*inside.history(), Let(result, value)))
        promise = function.postcondition
        if promise and function.marks.isdisjoint(("assumed", "dispatcher")):
            after.promise(promise.body, {**env, promise.locals[0]: result}, function.library)
        self._done[name] = Procedure(
            name,
            parameters,
            (result,),
            inside.block.finish([value]),
            (value,),
            requires,
            admitted,
            after.block.finish(()),
            context,
            () if function.assumed is core.TRUE else self._invariants,
            measure=tuple(self._measure(function, name, parameters)),
            unfolding=_unfolding(function),
            applies=bool(self.probed) and is_applier(function),
        )

    def _parameters(self, function: Function) -> tuple[Var, ...]:
        hints = (f"{local.name or 'x'}${next(self.numbers)}" for local in function.parameters)
        return tuple(map(Var, hints, (self.sorts.of(local.type) for local in function.parameters)))

    def _context(self, function: Function, env: Env) -> Block:
        """The way to a nested function's definition, and what the parameters' classes promise."""
        outer, around = self._declared.get(function, ((), {}))
        entry = Evaluation(self, BlockBuilder(self.numbers), Scope(outer, verified=False))
        for local in function.outer:
            if local in around:
                entry.block.instructions.append(Assume(TRUE, terms.eq(env[local], around[local])))
        entry.assume(function.assumed, env)
        return (*outer, *entry.block.finish(()))

    def _measure(
        self, function: Function, name: str, parameters: tuple[Var, ...]
    ) -> Iterator[Term]:
        measure = function.measure
        is_tuple = isinstance(measure, core.New) and measure.cls.is_tuple
        for part in (
            measure.args if isinstance(measure, core.New) and is_tuple else filter(None, [measure])
        ):
            component = Function(
                f"measure of {name}", function.place, function.parameters, part.type
            )
            component.body = prune(part)
            yield procedures.call(self.name(component), parameters, self.sorts.of(part.type))


def _unfolding(function: Function) -> procedures.Unfolding:
    """How the library builds and searches a set says nothing that its lookups do not."""
    if function.library and ("@lookup" in function.marks or types.is_table(function.result)):
        return "late"
    return "never" if "@opaque" in function.marks else "freely"


def _is_made_of_parameter(type_: types.Type) -> bool:
    return any(each.cls.kind == "parameter" for each in contained_types(type_))


def _nesting(functions: list[Function]) -> dict[Function, int]:
    """How many functions each is defined inside of."""
    depths = dict.fromkeys(functions, 0)
    for function in functions:
        for inner in traversal.with_nested(function)[1:]:
            depths[inner] += 1
    return depths


def _reached(roots: list[Function]) -> list[Function]:
    reached, pending = set(roots), list(roots)
    for function in pending:
        for part in (*function.parts, function.assumed):
            new = [callee for callee in traversal.callees(part) if callee not in reached]
            reached.update(new)
            pending += new
    return pending


def _canonical(procedure: Procedure) -> Procedure:
    """Name a closure's variables by the order in which they occur."""
    assert procedure.values
    found = (*procedure.parameters, *procedure.bound, *procedure.definitions)
    names = {each: Var(f"v{n}", each.sort) for n, each in enumerate(found)}

    def renamed(term: Term) -> Term:
        return terms.substitute(term, names)

    body: list[procedures.Instruction] = []
    for each in procedure.body:
        if isinstance(each, Let):
            body.append(Let(names[each.variable], renamed(each.term)))
        elif isinstance(each, Invoke):
            args, results = tuple(map(renamed, each.args)), tuple(names[r] for r in each.results)
            body.append(each._replace(guard=renamed(each.guard), args=args, results=results))
        else:
            body.append(each._replace(guard=renamed(each.guard), condition=renamed(each.condition)))
    return replace(
        procedure,
        parameters=tuple(names[each] for each in procedure.parameters),
        bound=tuple(names[each] for each in procedure.bound),
        body=tuple(body),
        values=tuple(map(renamed, procedure.values)),
    )
