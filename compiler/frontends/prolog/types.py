"""Types with variables, and their unification."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from chcc.ir.diagnostics import Span
from chcc.notation.prolog.functors import ZERO, Functor


@dataclass(eq=False, slots=True)
class Unknown:
    """A type variable.

    One that has `constructors` stands for a datatype that the program uses undeclared;
    unifying two such pools their constructors. The `literals` `0`, `true` and `false` have
    their usual types, unless they meet constructors.
    """

    solution: "Unknown | Applied | None" = None
    scalar: bool = False  # `int` or `bool`, as the type of `1` is
    literals: frozenset[Functor] = frozenset()
    shared: bool = False  # the same in the whole program, so never generalized
    constructors: dict[Functor, None] = field(default_factory=dict)

    @property
    def is_boolean(self) -> bool:
        return any(literal.name != ZERO for literal in self.literals)

    @property
    def members(self) -> list[Functor]:
        """All constructors of the datatype, in an order that unification has no say in."""
        return sorted((*self.literals, *self.constructors), key=lambda functor: functor[::-1])


@dataclass(eq=False, slots=True)
class Family:
    """A type constructor, such as `list`, with the field types of each data constructor."""

    name: str
    parameters: tuple[Unknown, ...] = ()
    constructors: "dict[Functor, tuple[Unknown | Applied, ...]]" = field(default_factory=dict)
    span: Span | None = None


@dataclass(eq=False, slots=True)
class Applied:
    family: Family
    args: "tuple[Unknown | Applied, ...]" = ()


Type: TypeAlias = Unknown | Applied


class Undeclared(NamedTuple):
    """The type of a constructor that no `:- type` lists."""

    fields: tuple[Type, ...]
    result: Type


INTEGER = Applied(Family("int"))
BOOLEAN = Applied(Family("bool"))


def resolve(type_: Type) -> Type:
    root = type_
    while isinstance(root, Unknown) and root.solution:
        root = root.solution
    while isinstance(type_, Unknown) and type_.solution:
        type_.solution, type_ = root, type_.solution
    return root


def unknowns(type_: Type) -> Iterator[Unknown]:
    pending, seen = [type_], set()
    while pending:
        if (part := resolve(pending.pop())) not in seen:
            seen.add(part)
            if isinstance(part, Unknown):
                yield part
            else:
                pending += part.args


def unify(left: Type, right: Type) -> bool:
    left, right = resolve(left), resolve(right)
    if left is right:
        return True
    if isinstance(left, Unknown):
        return _solve(left, right)
    if isinstance(right, Unknown):
        return _solve(right, left)
    return left.family is right.family and all(map(unify, left.args, right.args))


def _solve(unknown: Unknown, solution: Type) -> bool:
    if isinstance(solution, Unknown):
        if (unknown.scalar or solution.scalar) and (unknown.constructors or solution.constructors):
            return False
        solution.scalar |= unknown.scalar
        solution.literals |= unknown.literals
        fewer, solution.constructors = sorted(
            (unknown.constructors, solution.constructors), key=len
        )
        solution.constructors |= fewer
    elif not _admits(unknown, solution):
        return False
    if unknown.shared:
        for part in unknowns(solution):
            part.shared = True
    unknown.solution = solution
    return True


def _admits(unknown: Unknown, type_: Applied) -> bool:
    if unknown.constructors or (unknown.scalar and type_ not in (INTEGER, BOOLEAN)):
        return False
    has_literals = all(_has_literal(type_, literal) for literal in unknown.literals)
    return has_literals and unknown not in unknowns(type_)


def _has_literal(type_: Applied, literal: Functor) -> bool:
    is_number = type_ is INTEGER and literal.name == ZERO
    return is_number or type_ is BOOLEAN or literal in type_.family.constructors


def instantiate(type_: Type, copies: dict[Type, Type]) -> Type:
    """A copy with new variables, except for the shared ones and those in `copies`."""
    type_ = resolve(type_)
    if type_ not in copies:
        if isinstance(type_, Unknown):
            copy = Unknown(scalar=type_.scalar, literals=type_.literals)
            copies[type_] = type_ if type_.shared else copy
        elif type_.args:
            args = tuple([instantiate(arg, copies) for arg in type_.args])
            copies[type_] = Applied(type_.family, args)
    return copies.get(type_, type_)


def describe(type_: Type, depth: int = 4) -> str:
    """For messages: `list(int)`, or `{leaf, node/3}` for an undeclared datatype."""
    type_ = resolve(type_)
    if isinstance(type_, Unknown):
        if type_.constructors:
            names = (str(c) if c.arity else c.name.replace(ZERO, "0") for c in type_.members)
            return "{" + ", ".join(names) + "}"
        return "bool" if type_.is_boolean else "int" if type_.scalar or type_.literals else "_"
    args = ",".join(describe(arg, depth - 1) for arg in type_.args) if depth else "..."
    return f"{type_.family.name}({args})" if type_.args else type_.family.name
