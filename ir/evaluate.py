"""Ground values: evaluating terms, and replaying a refutation."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from chcc.ir import arrays, strings
from chcc.ir.datatypes import is_canonical
from chcc.ir.diagnostics import CompileError
from chcc.ir.module import Clause, Module, Predicate
from chcc.ir.sorts import Sort
from chcc.ir.terms import CONSTRUCT, CORE_OPS, App, Lit, Term, Var, subterms, variables
from chcc.ir.verifier import verify_term

# An `int`, a `bool`, or a tuple of a constructor's name and its fields: ("cons", 1, ("nil",)).
# Arrays and strings are tuples too: see their modules.
Value: TypeAlias = Any

_INPUT = "X"


class Undefined(Exception):
    """The term has no fixed value: it divides by zero, or uses an opaque operator."""


def evaluate(term: Term, values: Mapping[Var, Value]) -> Value:
    if isinstance(term, Var):
        return values[term]
    if isinstance(term, Lit):
        return term.value
    if term.op == "ite":
        return evaluate(term.args[1 if evaluate(term.args[0], values) else 2], values)
    if term.op in ("and", "or"):
        parts = (evaluate(arg, values) for arg in term.args)
        return all(parts) if term.op == "and" else any(parts)
    match term.op, [evaluate(arg, values) for arg in term.args]:
        case "not", [operand]:
            return not operand
        case "=", [left, right]:
            return left == right
        case "<=", [left, right]:
            return left <= right
        case "<", [left, right]:
            return left < right
        case "+", operands:
            return sum(operands)
        case "-", [left, right]:
            return left - right
        case "*", [left, right]:
            return left * right
        case "div", [left, right] if right:
            return (left - left % abs(right)) // right
        case "mod", [left, right] if right:
            return left % abs(right)
        case op, fields if op.startswith(CONSTRUCT):
            return (op.removeprefix(CONSTRUCT), *fields)
        case arrays.READ, [array, index]:
            return arrays.element_at(array, index)
        case arrays.WRITE, [array, index, element]:
            return arrays.with_element(array, index, element)
        case arrays.CONSTANT, [element]:
            return arrays.array_value(element)
        case _ if strings.is_literal(term):
            return strings.value_of(term)
    raise Undefined(term.op)


def can_evaluate(module: Module, clause: Clause) -> bool:
    """Whether equal arrays in it are equal as values."""
    if not module.has_arrays:
        return True
    sorts = {term.sort for term in subterms(*clause.variables, *clause.constraints)}
    return all(is_canonical(sort, module.datatype) for sort in sorts)


class Instance(NamedTuple):
    """A ground instance of `module.clauses[clause]`: a value for each of its `variables`."""

    clause: int
    values: tuple[Value, ...]


class Point(NamedTuple):
    """The results of a function on one row of inputs."""

    inputs: tuple[Value, ...]
    results: tuple[Value, ...]


class Table(NamedTuple):
    """One choice of an unknown function. Off its points it has a term for each result.

    Such a term is a constant, or a formula in the inputs among the function's `parameters`.
    """

    predicate: str
    points: tuple[Point, ...]
    default: tuple[Term, ...]

    def at(self, inputs: tuple[Value, ...]) -> tuple[Value, ...]:
        """The function's results."""
        listed = (point.results for point in self.points if point.inputs == inputs)
        return next(listed, None) or self.by_default(inputs)

    def by_default(self, inputs: tuple[Value, ...]) -> tuple[Value, ...]:
        values = {v: inputs[int(v.name.removeprefix(_INPUT))] for v in variables(*self.default)}
        return tuple([evaluate(term, values) for term in self.default])


def parameters(predicate: Predicate) -> tuple[Var, ...]:
    """Variables for a function's arguments: `X0`, `X1`... for its inputs, `Y`s for its results."""
    mode = predicate.inputs or ()
    names = (
        f"{_INPUT}{mode.index(i)}" if i in mode else f"Y{i}" for i in range(len(predicate.sorts))
    )
    return tuple(map(Var, names, predicate.sorts))


class Refutation(NamedTuple):
    """A ground derivation of `false`.

    Each call of an instance is the head of an earlier one, or a point of an unknown function's
    table. The last is a clause of `goal`.
    """

    goal: str
    instances: tuple[Instance, ...]
    tables: tuple[Table, ...] = ()


class ReplayError(Exception):
    """A refutation is not a derivation from the module's clauses."""


def has_sort(
    module: Module,
    value: Value,
    sort: Sort,
    seen: set[tuple[int, Sort]] | None = None,
    gaps: bool = False,
) -> bool:
    """Calls that share `seen` check a shared part once. Their values must outlive it.

    With `gaps`, `None` may stand for an array or for a value of an opaque sort.
    """
    seen = set() if seen is None else seen
    pending = [(value, sort)]
    while pending:
        value, sort = pending.pop()
        if gaps and value is None and sort.kind in ("opaque", "array"):
            continue
        if sort.kind == "data":
            if (id(value), sort) in seen:
                continue
            seen.add((id(value), sort))
            if type(value) is not tuple or not value:
                return False
            named = [c for c in module.datatype[sort].constructors if c.name == value[0]]
            if not named or len(named[0].fields) != len(value) - 1:
                return False
            pending += zip(value[1:], (field.sort for field in named[0].fields))
        elif sort.kind == "array":
            if type(value) is not tuple or value[:1] != (arrays.TAG,) or len(value) % 2:
                return False
            parts = zip(value[1:], arrays.part_sorts(sort, value))
            if not all(has_sort(module, *part, seen) for part in parts):
                return False
            if value != arrays.array_value(value[1], arrays.entries_of(value)):
                return False
        elif sort == strings.STRING:
            if type(value) is not tuple or [*map(type, value)] != [str]:
                return False
            if max(value[0], default="") > strings.LAST_CHARACTER:
                return False
        elif sort.kind == "int":
            if type(value) is not int or not sort.contains(value):
                return False
        elif sort.kind != "bool" or type(value) is not bool:
            return False
    return True


def calls_of_unknowns(module: Module, instance: Instance) -> Iterator[tuple[str, Point]]:
    """What an instance assumes of unknown functions."""
    clause = module.clauses[instance.clause]
    values = dict(zip(clause.variables, instance.values))
    for name, args, _ in clause.calls:
        if module.predicate[name].unknown:
            mode = module.predicate[name].inputs or ()
            results = tuple(values[arg] for i, arg in enumerate(args) if i not in mode)
            yield name, Point(tuple(values[args[i]] for i in mode), results)


def check_tables(module: Module, tables: tuple[Table, ...]) -> None:
    """Raise `ReplayError` unless each is a total function, of another unknown function's sorts."""
    unknowns = {predicate.name: predicate for predicate in module.unknowns}
    for name, points, default in tables:
        if (predicate := unknowns.pop(name, None)) is None:
            raise ReplayError(f"{name} is no unknown function, or has two tables")
        sorts = (*predicate.sorts, *(term.sort for term in subterms(*default)))
        if not all(is_canonical(sort, module.datatype) for sort in sorts):
            raise ReplayError(f"the table of {name} has arrays with finitely many indices")
        inputs = [parameters(predicate)[i] for i in predicate.inputs or ()]
        results = [v for v in parameters(predicate) if v not in inputs]
        if len({point.inputs for point in points}) < len(points):
            raise ReplayError(f"the table of {name} lists an input twice")
        rows = [row for point in points for row in zip(point, (inputs, results))]
        if not all(
            len(row) == len(args) and all(has_sort(module, x, v.sort) for x, v in zip(row, args))
            for row, args in rows
        ):
            raise ReplayError(f"the table of {name} has a point of the wrong sorts")
        if (
            len(default) != len(results)
            or not variables(*default).keys() <= set(inputs)
            or not all(_is_total(module, t, v.sort) for t, v in zip(default, results))
        ):
            raise ReplayError(f"the table of {name} has no result for some input")


def _is_total(module: Module, term: Term, sort: Sort) -> bool:
    """Whether a term has a value of `sort` wherever it is evaluated."""
    try:
        verify_term(module, term, extended=sort.kind in ("data", "array"))
        if sort.kind not in ("int", "bool") or not variables(term):
            return (
                isinstance(term, Var)
                and term.sort == sort
                or has_sort(module, evaluate(term, {}), sort)
            )
    except (CompileError, Undefined, KeyError):
        return False
    operators = {part.op for part in subterms(term) if isinstance(part, App)}
    return sort.includes(term.sort) and operators <= CORE_OPS - {"div", "mod"}


def replay(module: Module, refutation: Refutation) -> None:
    """Raise `ReplayError` unless the refutation derives `false` from the module's clauses.

    Whether its tables meet the axioms is not its concern.
    """
    check_tables(module, refutation.tables)
    listed = {(table.predicate, point) for table in refutation.tables for point in table.points}
    derived: set[tuple[str, tuple[Value, ...]]] = set()
    seen: set[tuple[int, Sort]] = set()
    clause = None
    for number, instance in enumerate(refutation.instances, 1):
        if not 0 <= instance.clause < len(module.clauses):
            raise ReplayError(f"step {number} names no clause of the input")
        clause = module.clauses[instance.clause]
        if not can_evaluate(module, clause):
            raise ReplayError(f"step {number} has arrays with finitely many indices")
        values = dict(zip(clause.variables, instance.values))
        if len(instance.values) != len(clause.variables) or not all(
            has_sort(module, value, variable.sort, seen) for variable, value in values.items()
        ):
            raise ReplayError(f"step {number} does not give each variable a value of its sort")
        for match in clause.matches:
            if values[match.subject] != (match.constructor, *(values[v] for v in match.fields)):
                raise ReplayError(f"step {number}: {match.subject.name} does not match")
        for name, point in calls_of_unknowns(module, instance) if module.unknowns else ():
            if (name, point) not in listed:
                raise ReplayError(f"step {number}: no table gives this result of {name}")
        for call in clause.calls:
            atom = call.predicate, tuple(values[arg] for arg in call.args)
            if atom not in derived and not module.predicate[call.predicate].unknown:
                raise ReplayError(f"step {number}: no earlier step derives {call.predicate}")
        try:
            if not all(evaluate(constraint, values) for constraint in clause.constraints):
                raise ReplayError(f"step {number} violates a constraint")
        except Undefined as error:
            raise ReplayError(f"step {number}: `{error}` has no fixed value here") from None
        if clause.head:
            derived.add((clause.head.predicate, tuple(values[arg] for arg in clause.head.args)))
    if clause is None or clause.head or clause.goal != refutation.goal:
        raise ReplayError(f"the last step is not a clause of goal {refutation.goal}")
