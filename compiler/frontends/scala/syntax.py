"""The syntax tree. Operators are method calls, and placeholders are already lambdas."""

from typing import NamedTuple, TypeAlias

from chcc.frontends.scala.places import Place


class TypeName(NamedTuple):
    """A type. A tuple's path is `()` and a function's is `=>`."""

    path: tuple[str, ...]
    args: "tuple[TypeName, ...]"
    place: Place


class Name(NamedTuple):
    name: str
    place: Place


class Literal(NamedTuple):
    value: int | bool | str
    place: Place
    long: bool = False


class Member(NamedTuple):
    subject: "Expr"
    name: str
    place: Place


class Apply(NamedTuple):
    function: "Expr"
    args: "tuple[Expr, ...]"
    place: Place


class Named(NamedTuple):
    """The argument `name = value`."""

    name: str
    value: "Expr"
    place: Place


class TypeApply(NamedTuple):
    function: "Expr"
    args: tuple[TypeName, ...]
    place: Place


class Tuple(NamedTuple):
    items: "tuple[Expr, ...]"
    place: Place


class If(NamedTuple):
    condition: "Expr"
    then: "Expr"
    otherwise: "Expr | None"
    place: Place


class Binder(NamedTuple):
    """The pattern `name @ inner`. A wildcard has the name `_`, and a variable no `inner`."""

    name: str
    inner: "Pattern | None"
    place: Place


class Extractor(NamedTuple):
    """The pattern `path(args)`, or `path` alone. A tuple's path is `()`."""

    path: tuple[str, ...]
    args: "tuple[Pattern, ...] | None"
    place: Place


class Typed(NamedTuple):
    inner: "Pattern"
    type: TypeName
    place: Place


class Alternatives(NamedTuple):
    options: "tuple[Pattern, ...]"
    place: Place


Pattern: TypeAlias = Binder | Extractor | Typed | Alternatives | Literal


class Case(NamedTuple):
    pattern: Pattern
    guard: "Expr | None"
    body: "Expr"


class Match(NamedTuple):
    """Without a subject, it is the function `{ case ... }`."""

    subject: "Expr | None"
    cases: tuple[Case, ...]
    place: Place


class Parameter(NamedTuple):
    name: str
    type: TypeName | None
    place: Place
    default: "Expr | None" = None


class Lambda(NamedTuple):
    parameters: tuple[Parameter, ...]
    body: "Expr"
    place: Place


class Block(NamedTuple):
    statements: "tuple[Statement, ...]"
    place: Place


class Ascribe(NamedTuple):
    value: "Expr"
    type: TypeName
    place: Place


class Ensuring(NamedTuple):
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


class TypeParameter(NamedTuple):
    name: str
    lower_bound: TypeName | None = None


class Val(NamedTuple):
    pattern: Pattern
    type: TypeName | None
    value: Expr
    place: Place


class Def(NamedTuple):
    """A function, or a `val` of a class or object. An extension's first list is its receiver."""

    name: str
    type_parameters: tuple[TypeParameter, ...]
    parameters: tuple[tuple[Parameter, ...], ...]
    result: TypeName | None
    body: Expr | None
    marks: frozenset[str]  # modifiers, `@annotations` and `extension`
    place: Place


class Template(NamedTuple):
    """A class, trait, enum or object. `marks` has the keyword, and the modifiers."""

    name: str
    type_parameters: tuple[TypeParameter, ...]
    fields: tuple[Parameter, ...]
    parent: TypeName | None
    body: "tuple[Statement, ...]"
    marks: frozenset[str]
    place: Place


class Alias(NamedTuple):
    name: str
    type_parameters: tuple[TypeParameter, ...]
    type: TypeName
    place: Place


class Import(NamedTuple):
    """`import path.{name => alias}`. A wildcard has the name `_`."""

    path: tuple[str, ...]
    name: str
    alias: str
    place: Place


Statement: TypeAlias = Expr | Val | Def | Template | Alias | Import
