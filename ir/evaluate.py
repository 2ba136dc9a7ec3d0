"""Ground values: evaluating terms, and replaying a refutation."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from chcc.ir.module import Module
from chcc.ir.sorts import Sort
from chcc.ir.terms import Lit, Term, Var

# An `int`, a `bool`, or a tuple of a constructor's name and its fields: ("cons", 1, ("nil",)).
Value: TypeAlias = Any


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
    raise Undefined(term.op)


class Instance(NamedTuple):
    """A ground instance of `module.clauses[clause]`: a value for each of its `variables`."""

    clause: int
    values: tuple[Value, ...]


class Refutation(NamedTuple):
    """A ground derivation of `false`.

    Each call of an instance is the head of an earlier one. The last is a clause of `goal`.
    """

    goal: str
    instances: tuple[Instance, ...]


class ReplayError(Exception):
    """A refutation is not a derivation from the module's clauses."""


def has_sort(
    module: Module, value: Value, sort: Sort, seen: set[tuple[int, Sort]] | None = None
) -> bool:
    """Calls that share `seen` check a shared part once. Their values must outlive it."""
    seen = set() if seen is None else seen
    pending = [(value, sort)]
    while pending:
        value, sort = pending.pop()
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
        elif sort.kind == "int":
            if type(value) is not int or not sort.contains(value):
                return False
        elif sort.kind != "bool" or type(value) is not bool:
            return False
    return True


def replay(module: Module, refutation: Refutation) -> None:
    """Raise `ReplayError` unless the refutation derives `false` from the module's clauses."""
    derived: set[tuple[str, tuple[Value, ...]]] = set()
    seen: set[tuple[int, Sort]] = set()
    clause = None
    for number, instance in enumerate(refutation.instances, 1):
        if not 0 <= instance.clause < len(module.clauses):
            raise ReplayError(f"step {number} names no clause of the input")
        clause = module.clauses[instance.clause]
        values = dict(zip(clause.variables, instance.values))
        if len(instance.values) != len(clause.variables) or not all(
            has_sort(module, value, variable.sort, seen) for variable, value in values.items()
        ):
            raise ReplayError(f"step {number} does not give each variable a value of its sort")
        for match in clause.matches:
            if values[match.subject] != (match.constructor, *(values[v] for v in match.fields)):
                raise ReplayError(f"step {number}: {match.subject.name} does not match")
        for call in clause.calls:
            if (call.predicate, tuple(values[arg] for arg in call.args)) not in derived:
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
