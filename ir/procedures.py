"""Procedures: a program's functions as they run, with their contracts and hints in place.

Clauses say what a function computes. A procedure also keeps the order of its calls, and the
assertions and calls of lemmas between them, which are the proof that its author wrote. It has
no control flow: an instruction takes effect if its `guard` holds, and no variable is set twice.

    def half(n) = { require(n >= 0); if (n < 2) 0 else 1 + half(n - 2) }

    procedure half(n) -> (res)
      requires 0 <= n
      if 2 <= n: check 0 <= n - 2
      if 2 <= n: r = half(n - 2)
      returns ite(n < 2, 0, 1 + r)

A run goes on past a failed check. A call outside its precondition returns at once, with any value.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from chcc.ir.diagnostics import Span
from chcc.ir.records import record
from chcc.ir.sorts import Datatype, Sort
from chcc.ir.terms import TRUE, App, Term, Var

# What an instruction is there for: the procedure's value, one of its checks, or neither. A probe
# is no part of a run: it is the body of a lambda, on any arguments, where the lambda is made.
Role: TypeAlias = Literal["value", "check", "hint", "probe"]
Unfolding: TypeAlias = Literal["freely", "late", "never"]

CALL = "call:"  # in a measure or a lemma, `call:f` is the one result of the procedure `f`


class Let(NamedTuple):
    """Names a term, which may build data, test it and select from it."""

    variable: Var
    term: Term


class Invoke(NamedTuple):
    guard: Term
    procedure: str
    args: tuple[Term, ...]
    results: tuple[Var, ...]
    role: Role = "value"
    reveals: bool = False  # advice: unfold this call, whatever its procedure advises


class Check(NamedTuple):
    """An obligation. Its goal holds if no run from within the precondition fails any of them."""

    guard: Term
    condition: Term
    goal: str
    role: Role = "check"


class Assume(NamedTuple):
    """A run stops here unless the condition holds. With `needs`, it holds if those goals do."""

    guard: Term
    condition: Term
    needs: tuple[str, ...] = ()
    role: Role = "value"


Instruction: TypeAlias = Let | Invoke | Check | Assume
Block: TypeAlias = tuple[Instruction, ...]


@record
class Procedure:
    """A function, or with `relation` a predicate, which chooses the variables that nothing sets.

    Without `values` it is unknown: any total function. With `bound` variables it is a universal
    quantifier: its one result is whether its value is true for all of them.
    """

    name: str
    parameters: tuple[Var, ...]
    results: tuple[Var, ...]
    body: Block = ()
    values: tuple[Term, ...] | None = None  # of the results, once the body has run
    requires: Block = ()
    precondition: Term = TRUE  # once `requires` has run
    ensures: Block = ()  # it runs last, and sees the results
    context: Block = ()  # what has happened before any call of it, as around a nested function
    needs: tuple[str, ...] = ()  # the goals that make its context hold
    bound: tuple[Var, ...] = ()
    relation: bool = False
    measure: tuple[Term, ...] = ()  # advice: what falls, lexicographically, when it recurs
    unfolding: Unfolding = "freely"  # advice: whether the proofs of callers look into its body
    generic: bool = False  # whether it binds values of a type parameter, which cannot be made up
    # It applies lambdas, each of which is probed wherever it is made, and none of which can be given
    # its own kind. So a call of it need not descend.
    applies: bool = False

    @cached_property
    def instructions(self) -> Block:
        """All that one call does, in order."""
        admitted = Assume(TRUE, self.precondition)
        results = (Let(*pair) for pair in zip(self.results, self.values or ()))
        return (*self.requires, admitted, *self.body, *results, *self.ensures)

    @cached_property
    def definitions(self) -> dict[Var, Let | Invoke]:
        """The instruction that sets each variable."""
        found: dict[Var, Let | Invoke] = {}
        for each in (*self.context, *self.instructions):
            if isinstance(each, Let):
                found[each.variable] = each
            elif isinstance(each, Invoke):
                found.update(dict.fromkeys(each.results, each))
        return found

    def calls(self) -> Iterator[tuple[int, Invoke]]:
        """With their positions among the `instructions`."""
        return ((n, each) for n, each in enumerate(self.instructions) if isinstance(each, Invoke))

    def checks(self) -> Iterator[tuple[int, Check]]:
        return ((n, each) for n, each in enumerate(self.instructions) if isinstance(each, Check))


class Function(NamedTuple):
    """A function of the source, whose termination is reported."""

    name: str
    procedure: str
    span: Span | None = None


@record
class Code:
    """The procedures of a program. Their checks belong to the goals of its module.

    The clauses of a `faithful` goal say no more than its checks do, so that they are true, and
    can serve as lemmas, once the checks are proved and the code around them is shown to end.
    """

    datatypes: tuple[Datatype, ...] = ()
    procedures: tuple[Procedure, ...] = ()
    functions: tuple[Function, ...] = ()
    faithful: tuple[str, ...] = ()


def call(procedure: str, args: tuple[Term, ...], sort: Sort) -> Term:
    return App(CALL + procedure, args, sort)


def callee_of(term: Term) -> str | None:
    return term.op[len(CALL) :] if isinstance(term, App) and term.op.startswith(CALL) else None


def operands(instruction: Instruction) -> tuple[Term, ...]:
    """The terms that an instruction reads."""
    if isinstance(instruction, Let):
        return (instruction.term,)
    if isinstance(instruction, Invoke):
        return (instruction.guard, *instruction.args)
    return instruction.guard, instruction.condition


def argument(position: int, sort: Sort) -> Var:
    """The parameter or result of a relation that stands for an argument of its predicate."""
    return Var(f"argument {position}", sort)


def position(argument: Var) -> int:
    return int(argument.name.rpartition(" ")[2])
