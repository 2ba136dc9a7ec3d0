"""Catamorphisms as equations, one for each constructor, and their translation to clauses.

In an equation, calls are terms, so the SMT solver can compare right-hand sides as they stand.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Clause, Predicate
from chcc.ir.names import result_name
from chcc.ir.sorts import BOOL, Sort
from chcc.ir.terms import FALSE, App, Term, Var, apply, eq, lit, substitute
from chcc.passes.analysis.calls import call_term, callee, callees
from chcc.passes.kernel.steps import Declare
from chcc.passes.tactics.certification import certify
from chcc.passes.workspace import Workspace


@dataclass
class Algebra:
    """A total function of one datatype input, by cases on its constructor."""

    name: str
    inputs: tuple[Var, ...]
    sort: Sort
    position: int  # of the result, among the predicate's arguments
    cases: dict[str, tuple[tuple[Var, ...], Term]] = field(default_factory=dict)

    def __call__(self, *args: Term) -> Term:
        return call_term(self.name, self.position, args, self.sort)

    @property
    def subject(self) -> Var:
        return next(variable for variable in self.inputs if variable.sort.kind == "data")

    @property
    def predicate(self) -> Predicate:
        sorts = [variable.sort for variable in self.inputs]
        sorts.insert(self.position, self.sort)
        mode = tuple(i for i in range(len(sorts)) if i != self.position)
        return Predicate(self.name, tuple(sorts), inputs=mode)

    def on(self, args: Iterable[Term], constructor: str, fields: Iterable[Term]) -> Term:
        """The right-hand side for a constructor applied to `fields`."""
        own, term = self.cases[constructor]
        return substitute(term, dict(zip((*self.inputs, *own), (*args, *fields))))

    def map(self, change: Callable[[Term], Term]) -> None:
        self.cases = {name: (fields, change(term)) for name, (fields, term) in self.cases.items()}


def rewrite(term: Term, change: Callable[[App], Term]) -> Term:
    """Apply `change` to each application, from the leaves up."""
    if not isinstance(term, App):
        return term
    term = apply(term.op, tuple(rewrite(arg, change) for arg in term.args), term.sort)
    return change(term) if isinstance(term, App) else term


def default_value(sort: Sort) -> Term:
    """The value that a total catamorphism gives where nothing is asked of it."""
    if sort == BOOL:
        return FALSE
    return lit(0 if sort.contains(0) else sort.low or sort.high or 0)


def flatten(builder: BlockBuilder, algebras: Mapping[str, Algebra], term: Term) -> Term:
    """Replace each application of a catamorphism by the result of a call."""
    results: dict[Term, Var] = {}

    def call(application: App) -> Term:
        if (name := callee(application)) is None:
            return application
        if application not in results:
            algebra = algebras[name]
            results[application] = builder.variable(result_name(name), algebra.sort)
            args = list(application.args)
            args.insert(algebra.position, results[application])
            builder.call(algebra.predicate, args)
        return results[application]

    return rewrite(term, call)


def declare(
    workspace: Workspace,
    algebras: Mapping[str, Algebra],
    names: Iterable[str],
    certified: bool = True,
) -> None:
    """Add these catamorphisms, and those they use, and have the kernel certify them."""
    graph: dict[str, list[str]] = {}
    pending = list(names)
    for name in pending:
        if name not in graph and name not in workspace.theory.program:
            graph[name] = [n for _, term in algebras[name].cases.values() for n in callees(term)]
            pending += graph[name]
    if not graph:
        return
    clauses = (clause for name in graph for clause in _clauses(workspace, algebras, name))
    workspace.apply(Declare(tuple(algebras[name].predicate for name in graph), tuple(clauses)))
    if certified:
        certify(workspace, (algebras[name].predicate for name in graph))


def _clauses(workspace: Workspace, algebras: Mapping[str, Algebra], name: str) -> Iterable[Clause]:
    algebra = algebras[name]
    for constructor in workspace.theory.datatypes[algebra.subject.sort].constructors:
        builder = BlockBuilder()
        inputs = [builder.variable(*variable) for variable in algebra.inputs]
        fields = [builder.variable(*variable) for variable in algebra.cases[constructor.name][0]]
        result = builder.variable(result_name(name), algebra.sort)
        builder.match(inputs[algebra.inputs.index(algebra.subject)], constructor, fields)
        value = flatten(builder, algebras, algebra.on(inputs, constructor.name, fields))
        builder.require(eq(result, value))
        inputs.insert(algebra.position, result)
        yield builder.rule(algebra.predicate, inputs)
