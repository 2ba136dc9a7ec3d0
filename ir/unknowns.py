"""Unknown functions as plain Horn clauses: any function at all, or the one that a table gives."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from chcc.ir import arrays, strings
from chcc.ir.builder import BlockBuilder
from chcc.ir.callgraph import call_graph, reachable
from chcc.ir.evaluate import Table, Value, parameters
from chcc.ir.module import Axiom, Call, Clause, Goal, Module, Predicate
from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, App, Term, Var, and_, construct, eq, lit, not_, or_


def any_result(predicate: Predicate) -> Clause:
    """The fact that holds of all arguments, and so of every function that could be meant."""
    return Clause(Call(predicate.name, parameters(predicate)), span=predicate.span)


def relaxed(module: Module) -> Module:
    """The module with no axiom, and with any result for each call of an unknown function.

    If it is satisfiable, so is the module. The new facts come after all other clauses.
    """
    if not module.unknowns and not module.axioms:
        return module
    predicates = tuple(Predicate(p.name, p.sorts, p.span, p.inputs) for p in module.predicates)
    clauses = (*module.clauses, *map(any_result, module.unknowns))
    return replace(module, predicates=predicates, clauses=clauses, axioms=())


def constrained(module: Module) -> dict[Axiom, list[str]]:
    """The unknown functions that each axiom says something about. One may be about none."""
    graph = call_graph(module.clauses_of) if module.axioms else {}

    def reached(axiom: Axiom) -> list[str]:
        called = reachable(graph, (call.predicate for call in axiom.clause.calls))
        return [name for name in called if module.predicate[name].unknown]

    return {a: [a.witness] if a.witness else reached(a) for a in module.axioms}


def concerning(module: Module, tables: Iterable[Table]) -> list[Axiom]:
    """The axioms that must be shown of some tables: all but those about other functions only."""
    given = {table.predicate for table in tables}
    about = constrained(module).items()
    return [axiom for axiom, names in about if not names or not given.isdisjoint(names)]


def interpreted(module: Module, tables: Sequence[Table]) -> Module:
    """The program with the tables as clauses. Its goals are the axioms that concern them.

    A witness can be chosen for each input apart. So its axiom need hold only at the table's
    points, and elsewhere it may return anything.
    """
    given = {table.predicate: table for table in tables}
    witnesses = {axiom.witness for axiom in module.axioms}
    clauses = [clause for clause in module.clauses if clause.head]
    for table in tables:
        clauses += _clauses(module, table, exact=table.predicate not in witnesses)
    axioms = concerning(module, tables)
    for axiom in axioms:
        clause = _at_points(module, axiom, given[axiom.witness]) if axiom.witness else axiom.clause
        clauses.append(replace(clause, goal=axiom.name))
    return Module(
        module.datatypes,
        tuple(replace(p, unknown=False) if p.name in given else p for p in module.predicates),
        tuple(clauses),
        tuple(Goal(axiom.name, axiom.clause.span) for axiom in axioms),
    )


def term_of(module: Module, value: Value, sort: Sort) -> Term:
    """A ground value as a term."""
    if sort.kind == "array":
        index, element = sort.parts
        term = arrays.constant(sort, term_of(module, value[1], element))
        for at, held in arrays.entries_of(value):
            term = arrays.write(term, term_of(module, at, index), term_of(module, held, element))
        return term
    if sort.kind != "data":
        return strings.string(value[0]) if sort == strings.STRING else lit(value)
    fields = module.datatype[sort].constructor(value[0]).fields
    return construct(
        sort, value[0], [term_of(module, v, f.sort) for v, f in zip(value[1:], fields)]
    )


def _clauses(module: Module, table: Table, exact: bool) -> Iterator[Clause]:
    """A clause for each point, and one for all other inputs."""
    predicate = module.predicate[table.predicate]
    args, mode = parameters(predicate), predicate.inputs or ()
    inputs, results = [args[i] for i in mode], [v for i, v in enumerate(args) if i not in mode]
    points = [p for p in table.points if not exact or p.results != table.by_default(p.inputs)]
    for point in points:
        body = BlockBuilder(args)
        body.require(_equal(module, body, [*inputs, *results], (*point.inputs, *point.results)))
        yield body.rule(predicate, args)
    body = BlockBuilder(args)
    for point in points:
        body.require(not_(_equal(module, body, inputs, point.inputs)))
    for result, term in zip(results, table.default if exact else ()):
        body.require(eq(result, _flat(module, body, term)))
    yield body.rule(predicate, args)


def _at_points(module: Module, axiom: Axiom, table: Table) -> Clause:
    clause = axiom.clause
    (call,) = (call for call in clause.calls if call.predicate == axiom.witness)
    inputs = [call.args[i] for i in module.predicate[call.predicate].inputs or ()]
    body = BlockBuilder(clause.variables)
    body.require(or_(*[_equal(module, body, inputs, point.inputs) for point in table.points]))
    constraints = (*clause.constraints, *body.constraints)
    return replace(clause, matches=(*clause.matches, *body.matches), constraints=constraints)


def _equal(module: Module, body: BlockBuilder, args: Sequence[Var], row: Sequence[Value]) -> Term:
    terms = [_flat(module, body, term_of(module, value, v.sort)) for v, value in zip(args, row)]
    return and_(*map(eq, args, terms))


def _flat(module: Module, body: BlockBuilder, term: Term) -> Term:
    """The term, with a match in `body` for each of its outer constructors."""
    if isinstance(term, App) and term.op in arrays.ARRAY_OPS:
        return term._replace(args=tuple(_flat(module, body, arg) for arg in term.args))
    if not (isinstance(term, App) and term.op.startswith(CONSTRUCT)):
        return term
    constructor = module.datatype[term.sort].constructor(term.op.removeprefix(CONSTRUCT))
    return body.construct(term.sort, constructor, [_flat(module, body, a) for a in term.args])
