"""The syntax tree. Operators are method calls, and placeholders are already lambdas."""

from typing import TypeAlias

from chcc.frontends.scala.nodes import Node
from chcc.frontends.scala.places import Place


class TypeName(Node):
    """A type. A tuple's path is `()` and a function's is `=>`."""

    path: tuple[str, ...]
    args: "tuple[TypeName, ...]"
    place: Place


class Name(Node):
    name: str
    place: Place


class Literal(Node):
    value: int | bool | str
    place: Place
    long: bool = False


class Member(Node):
    subject: "Expr"
    name: str
    place: Place


class Apply(Node):
    function: "Expr"
    args: "tuple[Expr, ...]"
    place: Place


class Named(Node):
    """The argument `name = value`."""

    name: str
    value: "Expr"
    place: Place


class TypeApply(Node):
    function: "Expr"
    args: tuple[TypeName, ...]
    place: Place


class Tuple(Node):
    items: "tuple[Expr, ...]"
    place: Place


class If(Node):
    condition: "Expr"
    then: "Expr"
    otherwise: "Expr | None"
    place: Place


class Binder(Node):
    """The pattern `name @ inner`. A wildcard has the name `_`, and a variable no `inner`."""

    name: str
    inner: "Pattern | None"
    place: Place


class Extractor(Node):
    """The pattern `path(args)`, or `path` alone. A tuple's path is `()`."""

    path: tuple[str, ...]
    args: "tuple[Pattern, ...] | None"
    place: Place


class Typed(Node):
    inner: "Pattern"
    type: TypeName
    place: Place


class Alternatives(Node):
    options: "tuple[Pattern, ...]"
    place: Place


Pattern: TypeAlias = Binder | Extractor | Typed | Alternatives | Literal


class Case(Node):
    pattern: Pattern
    guard: "Expr | None"
    body: "Expr"


class Match(Node):
    """Without a subject, it is the function `{ case ... }`."""

    subject: "Expr | None"
    cases: tuple[Case, ...]
    place: Place


class Parameter(Node):
    name: str
    type: TypeName | None
    place: Place
    default: "Expr | None" = None


class Lambda(Node):
    parameters: tuple[Parameter, ...]
    body: "Expr"
    place: Place


class Block(Node):
    statements: "tuple[Statement, ...]"
    place: Place


class Ascribe(Node):
    value: "Expr"
    type: TypeName
    place: Place


class Ensuring(Node):
    """`body.ensuring(condition)`, or `body.holds` if there is no condition."""

    body: "Expr"
    condition: "Expr | None"
    place: Place


Expr: TypeAlias = (
    Name
    | Literal
    | Member
    | Apply
    | Named
    | TypeApply
    | Tuple
    | If
    | Match
    | Lambda
    | Block
    | Ascribe
    | Ensuring
)


class TypeParameter(Node):
    name: str
    lower_bound: TypeName | None = None


class Val(Node):
    pattern: Pattern
    type: TypeName | None
    value: Expr
    place: Place


class Def(Node):
    """A function, or a `val` of a class or object. An extension's first list is its receiver."""

    name: str
    type_parameters: tuple[TypeParameter, ...]
    parameters: tuple[tuple[Parameter, ...], ...]
    result: TypeName | None
    body: Expr | None
    marks: frozenset[str]  # modifiers, `@annotations` and `extension`
    place: Place


class Template(Node):
    """A class, trait, enum or object. `marks` has the keyword, and the modifiers."""

    name: str
    type_parameters: tuple[TypeParameter, ...]
    fields: tuple[Parameter, ...]
    parent: TypeName | None
    body: "tuple[Statement, ...]"
    marks: frozenset[str]
    place: Place


class Alias(Node):
    name: str
    type_parameters: tuple[TypeParameter, ...]
    type: TypeName
    place: Place


class Import(Node):
    """`import path.{name => alias}`. A wildcard has the name `_`."""

    path: tuple[str, ...]
    name: str
    alias: str
    place: Place


Statement: TypeAlias = Expr | Val | Def | Template | Alias | Import
