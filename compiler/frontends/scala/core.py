"""The typed core language.

The checker produces it with generic `Call`s, `Cast`s and `Declare`s. Specialization
replaces those, closes every type, and spells each obligation out as a `Check`.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from chcc.frontends.scala.nodes import Node
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.types import BOOLEAN, UNIT, Class, Type


class Local(Node):
    """A variable. One that the source does not name has an empty `name`."""

    name: str
    number: int
    type: Type


class Const(Node):
    value: int | bool
    type: Type


class Prim(Node):
    """`+ - * / % < <= == !`, `convert` to a number type, `apply`, `fail` or `arbitrary`.

    Obligations add `violated`, the negation that marks their claim.
    """

    op: str
    args: "tuple[Expr, ...]"
    type: Type
    place: Place | None = None


class New(Node):
    cls: Class
    args: "tuple[Expr, ...]"
    type: Type
    place: Place | None = None


class Chain(Node):
    """`cls(a, cls(b, ... last))`, kept flat so that a long literal needs no deep recursion."""

    cls: Class
    args: "tuple[Expr, ...]"
    type: Type


class Select(Node):
    subject: "Expr"
    cls: Class
    position: int
    type: Type


class If(Node):
    condition: "Expr"
    then: "Expr"
    otherwise: "Expr"
    type: Type


class Let(Node):
    """Without a `local`, the value is a statement."""

    local: Local | None
    value: "Expr"
    body: "Expr"
    type: Type


class Pattern(Node):
    """It binds `local` to a value that passes the one test it has, if it has any."""

    local: Local | None = None
    cls: Class | None = None
    fields: "tuple[Pattern, ...]" = ()
    equals: Const | None = None
    options: "tuple[Pattern, ...]" = ()


class Case(Node):
    pattern: Pattern
    guard: "Expr"
    body: "Expr"


class Match(Node):
    """With a `place`, the user wrote it, and its cases must be shown exhaustive."""

    subject: "Expr"
    cases: tuple[Case, ...]
    type: Type
    place: Place | None = None


class Site(Node):
    """An obligation of the source: `kind` names it in the report."""

    kind: str
    place: Place


class Check(Node):
    site: Site
    condition: "Expr"
    type: Type = UNIT


class Forall(Node):
    """A quantifier. One over the elements of sets has an `exact`, executable equivalent."""

    locals: tuple[Local, ...]
    body: "Expr"
    exact: "Expr | None" = None
    type: Type = BOOLEAN


class SetOf(Node):
    """The set `exact`, which has `local` as an element just when `body` holds."""

    local: Local
    body: "Expr"
    exact: "Expr"
    type: Type


class Lambda(Node):
    """An argument of a library function. As a statement, it stands for its obligations."""

    locals: tuple[Local, ...]
    body: "Expr"
    type: Type
    place: Place | None = None


class Cast(Node):
    value: "Expr"
    type: Type
    place: Place


class Function:
    """A function with its contract. The checker makes generic ones, and specialization others."""

    def __init__(self, name: str, place: Place, parameters: tuple[Local, ...], result: Type):
        self.name = name
        self.place = place
        self.parameters = parameters
        self.result = result
        self.body: Expr = NOTHING
        self.precondition: Function | None = None  # over the same parameters
        self.postcondition: Lambda | None = None  # one `Check` for each conjunct
        self.marks: frozenset[str] = frozenset()  # those of the source, `holds` and `method`
        self.arities: tuple[int, ...] | None = None  # of the parameter lists, as it is called
        self.spelling: tuple[str, tuple[str, ...]] | None = None  # its lambda, and what that uses
        self.owner = ""  # the name of the enclosing class, object or function
        self.type_parameters: tuple[Class, ...] = ()  # with those of what encloses it
        self.outer: tuple[Local, ...] = ()  # of a nested function: the variables around it
        self.inline = False  # whether calls are replaced by the body
        self.well_typed: Expr = TRUE  # what the parameters' classes promise
        self.assumed: Expr = TRUE  # as much of that as the function's obligations may rely on

    @property
    def library(self) -> bool:
        return self.place.source.library

    @property
    def is_lazy_val(self) -> bool:
        return "lazy" in self.marks

    @property
    def parts(self) -> "list[Expr]":
        """The body and the contract."""
        precondition = self.precondition.body if self.precondition else None
        return [each for each in (precondition, self.body, self.postcondition) if each]

    @property
    def nodes(self) -> "list[Expr]":
        return [node for part in self.parts for node in descendants(part)]


class Call(Node):
    function: Function
    args: "tuple[Expr, ...]"
    type: Type
    place: Place
    type_args: tuple[Type, ...] = ()


class Declare(Node):
    """The statement that defines a nested function."""

    function: Function
    type: Type = UNIT


Expr: TypeAlias = (
    Local
    | Const
    | Prim
    | New
    | Chain
    | Select
    | If
    | Let
    | Match
    | Check
    | Forall
    | SetOf
    | Lambda
    | Cast
    | Call
    | Declare
)

TRUE = Const(True, BOOLEAN)
FALSE = Const(False, BOOLEAN)
NOTHING = New(UNIT.cls, (), UNIT)
POSTCONDITION = "postcondition"
ASSERTION = "assertion"
EXHAUSTIVE = "exhaustive match"
DIVISION = "division by zero"
NATURAL = "Nat is non-negative"


def both(left: Expr, right: Expr) -> Expr:
    return right if left is TRUE else left if right is TRUE else If(left, right, FALSE, BOOLEAN)


def implies(left: Expr, right: Expr) -> Expr:
    return right if left is TRUE else If(left, right, TRUE, BOOLEAN)


def negate(operand: Expr) -> Expr:
    return Prim("!", (operand,), BOOLEAN)


def exists(locals_: tuple[Local, ...], body: Expr) -> Expr:
    return negate(Forall(locals_, negate(body)))


def precondition_site(call: Call) -> Site:
    return Site(f"precondition of {call.function.name}", call.place)


def fail(type_: Type) -> Expr:
    return Prim("fail", (), type_)


def let(local: Local | None, value: Expr, body: Expr) -> Expr:
    return Let(local, value, body, body.type)


def instance_of(cls: Class) -> Pattern:
    options = tuple(Pattern(cls=c, fields=(Pattern(),) * len(c.fields)) for c in cls.cases)
    return options[0] if len(options) == 1 else Pattern(options=options)


def matches(subject: Expr, pattern: Pattern) -> Expr:
    return Match(subject, (Case(pattern, TRUE, TRUE), Case(Pattern(), TRUE, FALSE)), BOOLEAN)


def subpatterns(pattern: Pattern) -> Iterator[Pattern]:
    yield pattern
    for part in pattern.fields + pattern.options:
        yield from subpatterns(part)


def binders(expr: Expr) -> Sequence[Local]:
    """The variables that this node binds."""
    match expr:
        case Let(Local() as local) | SetOf(local):
            return (local,)
        case Forall(locals_) | Lambda(locals_):
            return locals_
        case Match(_, cases):
            return [p.local for case in cases for p in subpatterns(case.pattern) if p.local]
    return ()


def children(expr: Expr) -> Sequence[Expr]:
    match expr:
        case Prim() | New() | Chain() | Call():
            return expr.args
        case Select(operand) | Cast(operand) | Check(_, operand) | Lambda(_, operand):
            return (operand,)
        case If(condition, then, otherwise):
            return (condition, then, otherwise)
        case Let(_, value, body):
            return (value, body)
        case Match(subject, cases):
            return [subject, *(part for case in cases for part in (case.guard, case.body))]
        case Forall(_, body, exact) | SetOf(_, body, exact):
            return (body,) if exact is None else (body, exact)
    return ()


def descendants(expr: Expr) -> Iterator[Expr]:
    pending = [expr]
    while pending:
        yield (expr := pending.pop())
        pending += reversed(children(expr))


def callees(expr: Expr) -> list[Function]:
    return list({part.function: None for part in descendants(expr) if isinstance(part, Call)})


def entered(expr: Expr) -> Function | None:
    """The nested function whose obligations arise at this node, and assume the path to it.

    A `def` answers for any call where it is defined, and a `lazy val` only where it is forced.
    """
    if isinstance(expr, Call | Declare) and expr.function.is_lazy_val == isinstance(expr, Call):
        return expr.function
    return None


def with_nested(function: Function) -> list[Function]:
    """A function, and all that are defined inside it."""
    nested = dict.fromkeys(node.function for node in function.nodes if isinstance(node, Declare))
    return [function, *(each for inner in nested for each in with_nested(inner))]


def rebuild(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Apply `change` to each subexpression one level down."""
    match expr:
        case Prim() | New() | Chain() | Call():
            return expr._replace(args=tuple([change(arg) for arg in expr.args]))
        case Select():
            return expr._replace(subject=change(expr.subject))
        case Cast():
            return expr._replace(value=change(expr.value))
        case Check():
            return expr._replace(condition=change(expr.condition))
        case Lambda():
            return expr._replace(body=change(expr.body))
        case If(condition, then, otherwise, type_):
            return If(change(condition), change(then), change(otherwise), type_)
        case Let(local, value, body, type_):
            return Let(local, change(value), change(body), type_)
        case Match(subject, cases, type_, place):
            subject = change(subject)
            cases = tuple([Case(c.pattern, change(c.guard), change(c.body)) for c in cases])
            return Match(subject, cases, type_, place)
        case Forall(locals_, body, exact):
            return Forall(locals_, change(body), None if exact is None else change(exact))
        case SetOf(local, body, exact, type_):
            return SetOf(local, change(body), change(exact), type_)
    return expr
