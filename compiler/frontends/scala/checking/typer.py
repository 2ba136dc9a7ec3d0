"""What the parts of the type checker share: its interface, and the description of a call."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.declarations import Declarations
from chcc.frontends.scala.checking.scopes import Method, Scope
from chcc.frontends.scala.core import Expr, Function, Local
from chcc.frontends.scala.places import Place
from chcc.frontends.scala.types import UNIT, Class, Known, Type
from chcc.frontends.scala.unit import Unit


class Header(NamedTuple):
    """A declared function, whose body may still be unchecked."""

    function: Function
    scope: Scope
    written: tuple[Class | None, ...]  # its own type parameters; `None` for a `U >: T`
    lists: tuple[tuple[Local, ...], ...]  # a method's first list is `this`


class Checked(NamedTuple):
    """An argument that has its type already."""

    value: Expr
    place: Place


Argument: TypeAlias = s.Expr | Checked


class Arguments(NamedTuple):
    """One argument list."""

    items: tuple[Argument, ...]
    using: bool = False


class Use(NamedTuple):
    """The setting of a call."""

    types: tuple[s.TypeName, ...]
    lists: tuple[Arguments, ...]
    scope: Scope
    hint: Type | None
    place: Place

    def on(self, receiver: Expr, place: Place | None = None) -> "Use":
        """The same call, with a receiver as its first list."""
        first = Arguments((Checked(receiver, place or self.place),))
        return self._replace(lists=(first, *self.lists))


class Slot(NamedTuple):
    """A parameter, as a call sees it."""

    name: str
    type: Type
    default: Callable[[Type], Expr] | None = None
    by_name: bool = False


class Slots(NamedTuple):
    """One parameter list. `mode` is `this`, `using`, `implicit` or empty."""

    items: tuple[Slot, ...]
    mode: str = ""


class Signature(NamedTuple):
    """Anything that can be called: a function, a constructor, or `copy`."""

    name: str
    inferred: tuple[Class, ...]  # the type parameters
    written: tuple[Class | None, ...]  # those of them that a call may spell out
    lists: tuple[Slots, ...]
    result: Callable[[], Type]  # asked for late, since it may need the callee's body
    build: Callable[[tuple[Expr, ...], dict[Class, Type], Type], Expr]
    owner: Class | None = None
    fixed: Mapping[Class, Type] = {}  # by the receiver, while an overload is chosen


class Typer(ABC):
    """The checker, as the modules that it calls see it."""

    def __init__(self, declarations: Declarations, unit: Unit) -> None:
        self.declarations = declarations
        self.bodies = declarations.hierarchy.bodies
        self.unit = unit
        self.local = unit.local
        self.sought: list[Type] = []  # the implicit searches under way

    @abstractmethod
    def infer(self, expr: s.Expr, scope: Scope, hint: Type | None = None) -> Expr:
        """Type an expression. The `hint` guides literals and generics, but is not enforced."""

    @abstractmethod
    def adapt(self, value: Expr, expected: Type, scope: Scope, place: Place) -> Expr:
        """Fit a value to a type, with an implicit conversion if need be."""

    @abstractmethod
    def function(self, written: s.Expr, scope: Scope, expected: Known) -> Expr:
        """Check a lambda, a block of cases, or anything else as a function of a type."""

    @abstractmethod
    def implicit(self, wanted: Type, scope: Scope, place: Place) -> Expr | None:
        """The implicit value of a type."""

    @abstractmethod
    def select(self, receiver: Expr, name: str, use: Use) -> Expr:
        """Use a member of a value."""

    @abstractmethod
    def header(self, method: Method) -> Header: ...

    @abstractmethod
    def result(self, method: Method) -> Type:
        """A method's result type, which may take checking its body."""

    @abstractmethod
    def complete(self, function: Function) -> Function:
        """Check the function's body, unless that is done or under way."""

    def check(self, expr: s.Expr, scope: Scope, expected: Type) -> Expr:
        return self.adapt(self.infer(expr, scope, expected), expected, scope, expr.place)

    def argument(self, argument: Argument, scope: Scope, hint: Type | None = None) -> Expr:
        if isinstance(argument, Checked):
            return argument.value
        return self.infer(argument, scope, hint)

    def eta_expanded(self, function: s.Expr, arity: int) -> s.Lambda:
        """`f` as `(x, y) => f(x, y)`, with names that hide none in `f`."""
        place = function.place
        names = tuple(s.Name(f"${self.local('', UNIT).number}", place) for _ in range(arity))
        bound = tuple(s.Parameter(each.name, None, place) for each in names)
        return s.Lambda(bound, s.Apply(function, names, place), place)

    def call(self, receiver: Expr, name: str, args: Sequence[Expr], use: Use) -> Expr:
        """Call a method on checked arguments."""
        lists = (Arguments(tuple(Checked(arg, use.place) for arg in args)),) if args else ()
        return self.select(receiver, name, Use((), lists, use.scope, None, use.place))
