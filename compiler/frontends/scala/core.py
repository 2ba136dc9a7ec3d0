"""The typed core language.

The checker produces all of it. Each phase removes some kinds of node, as their docstrings say,
until what is left is first-order and monomorphic, with each obligation spelled out as a `Check`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Literal, TypeAlias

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
    """A built-in operation. docs/scala-frontend.md lists them, with the phase that removes each."""

    op: str
    args: "tuple[Expr, ...]"
    type: Type
    place: Place | None = None
    about: object = None  # which `arbitrary` value it is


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
    """It binds `local` to a value that passes the one test it has, if it has any.

    Before specialization, `cls` may be abstract, the last `fields` may be left out, and a
    `variant` may narrow the test to one instance of a generic class.
    """

    local: Local | None = None
    cls: Class | None = None
    fields: "tuple[Pattern, ...]" = ()
    equals: Const | None = None
    options: "tuple[Pattern, ...]" = ()
    variant: Type | None = None


class Case(Node):
    pattern: Pattern
    guard: "Expr"
    body: "Expr"


class Match(Node):
    """With a `place`, the user wrote it, and its cases must be shown exhaustive.

    One that `binds_types` has the type parameters of each case's class in scope in that case.
    """

    subject: "Expr"
    cases: tuple[Case, ...]
    type: Type
    place: Place | None = None
    binds_types: bool = False


class Site(Node):
    """An obligation of the source. Its `title` names it in the report, or else its `kind`."""

    kind: str
    place: Place
    title: str = ""
    subclass: str = ""  # that inherits it


class Check(Node):
    site: Site
    condition: "Expr"
    type: Type = UNIT


class Assume(Node):
    """A statement that ends each path on which its condition is false.

    It is true if the obligations that it `needs` are. Otherwise its `reason` says what is assumed,
    unless the types of the program imply it. A goal keeps each call that makes an `essential` one.
    """

    condition: "Expr"
    reason: str = ""
    needs: tuple[Site, ...] = ()
    essential: bool = False
    type: Type = UNIT
    law: Literal["", "given", "unseen"] = ""  # of a given instance, or of all unseen ones


class Forall(Node):
    """A quantifier. One over the keys of tables has an `exact`, executable equivalent."""

    locals: tuple[Local, ...]
    body: "Expr"
    exact: "Expr | None" = None
    type: Type = BOOLEAN
    folds: bool = False  # whether clauses use `exact` alone, which is a catamorphism


class Table(Node):
    """The set, map or bag `exact`, in which looking up `local` gives `body`."""

    local: Local
    body: "Expr"
    exact: "Expr"
    type: Type


class Lambda(Node):
    """Code over some variables. As a statement it is not run, but is verified for any values."""

    locals: tuple[Local, ...]
    body: "Expr"
    type: Type
    place: Place | None = None


class Closure(Node):
    """A function value, until `defunctionalize`."""

    locals: tuple[Local, ...]
    body: "Expr"
    type: Type
    place: Place


class Cast(Node):
    """A value as one of a subclass, until `checks`."""

    value: "Expr"
    type: Type
    place: Place


class Assign(Node):
    """Until `variables`. An update of an array assigns the updated array, `in_place`."""

    local: Local
    value: "Expr"
    place: Place
    in_place: bool = False
    type: Type = UNIT


class While(Node):
    """A loop, until `loops`. Without a `measure` or an `invariant`, they are `()` and `true`."""

    condition: "Expr"
    body: "Expr"
    invariant: "Expr"
    weak_invariant: "Expr"  # which need not hold at a `return`
    measure: "Expr"
    place: Place
    claim: Place  # of the invariants
    opaque: bool = False  # whether later code knows only the invariants, and that the loop is over
    type: Type = UNIT


class DeclareClass(Node):
    """The statement that defines a local class, until `closures`."""

    cls: Class
    methods: "tuple[Function, ...]"
    type: Type = UNIT


TRUE = Const(True, BOOLEAN)
FALSE = Const(False, BOOLEAN)
NOTHING = New(UNIT.cls, (), UNIT)


@dataclass(eq=False, repr=False)
class Function:
    """A function with its contract. Calls point at it, so phases rewrite it in place."""

    name: str
    place: Place
    parameters: tuple[Local, ...]
    result: Type
    owner: str = ""  # the name of the enclosing class, object or function
    marks: frozenset[str] = frozenset()  # see docs/scala-frontend.md
    type_parameters: tuple[Class, ...] = ()  # with those of what encloses it
    arities: tuple[int, ...] | None = None  # of the parameter lists, as it is called
    outer: tuple[Local, ...] = ()  # the first parameters of a nested function: what it captures
    spelling: tuple[str, tuple[str, ...]] | None = None  # its lambda, and what that uses
    inline: bool = False  # whether calls are replaced by the body
    induct: Local | None = None  # the parameter that is marked `@induct`

    body: "Expr" = NOTHING
    precondition: "Function | None" = None  # over the same parameters
    postcondition: Lambda | None = None  # one `Check` for each conjunct
    measure: "Expr | None" = None  # its `decreases`: one value, or a tuple
    well_typed: "Expr" = TRUE  # what the parameters' classes promise
    assumed: "Expr" = TRUE  # what its obligations may rely on

    def require(self, condition: "Expr") -> None:
        self.precondition = Function(self.name, self.place, self.parameters, BOOLEAN)
        self.precondition.body, self.precondition.type_parameters = condition, self.type_parameters

    def take(self, parameters: tuple[Local, ...]) -> None:
        self.parameters = parameters
        if self.precondition:
            self.precondition.parameters = parameters

    def rewrite(self, change: "Callable[[Expr], Expr]") -> None:
        """Apply `change` to all the code of the function."""
        self.body, self.measure = change(self.body), self.measure and change(self.measure)
        self.well_typed, self.assumed = change(self.well_typed), change(self.assumed)
        if self.precondition:
            self.precondition.body = change(self.precondition.body)
        if self.postcondition:
            self.postcondition = self.postcondition._replace(body=change(self.postcondition.body))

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

    @property
    def code(self) -> "list[Expr]":
        """The `nodes`, and those of the measure and the assumptions."""
        others = (self.measure or NOTHING, self.well_typed, self.assumed)
        return self.nodes + [node for part in others for node in descendants(part)]


class Call(Node):
    function: Function
    args: "tuple[Expr, ...]"
    type: Type
    place: Place
    type_args: tuple[Type, ...] = ()


class Declare(Node):
    """The statement that defines a nested function. `args` are what that captures."""

    function: Function
    args: "tuple[Expr, ...]" = ()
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
    | Assume
    | Forall
    | Table
    | Lambda
    | Closure
    | Cast
    | Assign
    | While
    | Call
    | Declare
    | DeclareClass
)

POSTCONDITION = "postcondition"
ASSERTION = "assertion"
EXHAUSTIVE = "exhaustive match"
DIVISION = "division by zero"
NATURAL = "Nat is non-negative"
CHOICE = "choice exists"
SHIFT = "shift distance"
OVERFLOW = "overflow"


def both(left: Expr, right: Expr) -> Expr:
    return right if left is TRUE else left if right is TRUE else If(left, right, FALSE, BOOLEAN)


def conjunction(conditions: Iterable[Expr]) -> Expr:
    whole: Expr = TRUE
    for each in conditions:
        whole = both(whole, each)
    return whole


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


def sequence(statements: Sequence[Expr], last: Expr) -> Expr:
    for statement in reversed(statements):
        last = let(None, statement, last)
    return last


def bind(bindings: Sequence[tuple[Local | None, Expr]], last: Expr) -> Expr:
    for local, value in reversed(bindings):
        last = let(local, value, last)
    return last


def call(function: Function, place: Place, args: Sequence[Expr] | None = None) -> Call:
    """A call at the function's own type parameters, and by default on its own parameters."""
    types = tuple(parameter.type for parameter in function.type_parameters)
    given = function.parameters if args is None else tuple(args)
    return Call(function, given, function.result, place, types)


def established(statement: Expr, kind: str) -> Expr:
    """What the checks of one kind have shown once a statement is over."""
    match statement:
        case Check(site, condition) if site.kind == kind:
            return condition
        case Let(None, first, second):
            return both(established(first, kind), established(second, kind))
        case Let(local, value, body) if (shown := established(body, kind)) is not TRUE:
            return let(local, value, shown)
        case Match(subject, (only, *_)) if (shown := established(only.body, kind)) is not TRUE:
            return Match(subject, (only._replace(body=shown), Case(Pattern(), TRUE, TRUE)), BOOLEAN)
    return TRUE


def promise(function: Function, result: Expr) -> Expr:
    """Whether a result meets the function's postcondition."""
    if function.postcondition is None:
        return TRUE
    (local,), claims = function.postcondition.locals, function.postcondition.body
    kept = established(claims, POSTCONDITION)
    return kept if result == local else let(local, result, kept)


def claims(function: Function) -> list[Site]:
    """The conjuncts of a function's postcondition."""
    nodes = descendants(function.postcondition or NOTHING)
    sites = (node.site for node in nodes if isinstance(node, Check))
    return [site for site in sites if site.kind == POSTCONDITION]


def matches(subject: Expr, pattern: Pattern) -> Expr:
    return Match(subject, (Case(pattern, TRUE, TRUE), Case(Pattern(), TRUE, FALSE)), BOOLEAN)


def children(expr: Expr) -> Sequence[Expr]:
    return _CHILDREN[type(expr)](expr)


# A table, since a `match` over all kinds of node would take a third of the frontend's time.
_CHILDREN: dict[type, Callable[[Any], Sequence[Expr]]] = {
    **dict.fromkeys((Local, Const, DeclareClass), lambda _: ()),
    **dict.fromkeys((Prim, New, Chain, Call, Declare), attrgetter("args")),
    **dict.fromkeys((Cast, Assign), lambda node: (node.value,)),
    **dict.fromkeys((Check, Assume), lambda node: (node.condition,)),
    **dict.fromkeys((Lambda, Closure), lambda node: (node.body,)),
    **dict.fromkeys((Forall, Table), lambda x: (x.body, x.exact) if x.exact else (x.body,)),
    Select: lambda node: (node.subject,),
    While: attrgetter("condition", "body", "invariant", "weak_invariant", "measure"),
    If: attrgetter("condition", "then", "otherwise"),
    Let: attrgetter("value", "body"),
    Match: lambda x: [x.subject, *(part for case in x.cases for part in (case.guard, case.body))],
}


def descendants(expr: Expr) -> list[Expr]:
    """The expression and all inside it, outermost first."""
    found, pending = [], [expr]
    while pending:
        found.append(expr := pending.pop())
        if type(expr) is not Local:
            pending += _CHILDREN[type(expr)](expr)[::-1]
    return found
