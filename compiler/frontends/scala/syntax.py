"""The syntax tree. Operators are method calls, and placeholders are already lambdas."""

from typing import TypeAlias

from chcc.frontends.scala.nodes import Node
from chcc.frontends.scala.places import Place
from chcc.ir.diagnostics import CompileError


class TypeName(Node):
    """A type. Its path is `()` for a tuple, `=>` for a function, and `O.type` for an object."""

    path: tuple[str, ...]
    args: "tuple[TypeName, ...]"
    place: Place


class Name(Node):
    name: str
    place: Place


class Literal(Node):
    """`form` is `Long`, `Char`, or `hex` for an `Int` whose digits reach the sign bit."""

    value: int | bool | str
    place: Place
    form: str = ""


class Refused(Node):
    """Code that cannot be read. It matters only if something needs it."""

    error: CompileError
    place: Place


class Member(Node):
    subject: "Expr"
    name: str
    place: Place


class Apply(Node):
    function: "Expr"
    args: "tuple[Expr, ...]"
    place: Place
    using: bool = False


class New(Node):
    """`new type`, which is then applied to its arguments."""

    type: TypeName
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
    marks: frozenset[str] = frozenset()  # modifiers, `@annotations` and `by-name`


class Parameters(Node):
    """A parameter list. `mode` is `using`, `implicit` or empty."""

    items: tuple[Parameter, ...]
    mode: str = ""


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


class Assign(Node):
    target: "Expr"
    value: "Expr"
    place: Place


class Invariant(Node):
    condition: "Expr"
    on_return: bool  # whether it must hold at a `return` too


class While(Node):
    condition: "Expr"
    body: "Expr"
    place: Place
    invariants: tuple[Invariant, ...] = ()
    opaque: bool = False


class Return(Node):
    value: "Expr"
    place: Place


Expr: TypeAlias = (
    Name
    | Literal
    | Refused
    | Member
    | Apply
    | New
    | Named
    | TypeApply
    | Tuple
    | If
    | Match
    | Lambda
    | Block
    | Ascribe
    | Ensuring
    | Assign
    | While
    | Return
)


class TypeParameter(Node):
    name: str
    variance: int = 0
    lower_bound: TypeName | None = None
    upper_bound: TypeName | None = None


class Val(Node):
    """A `val` or `var` of a block."""

    pattern: Pattern
    type: TypeName | None
    value: Expr
    place: Place
    marks: frozenset[str] = frozenset()


class Def(Node):
    """A function, or a `val` of a class or object. An extension's first list is its receiver."""

    name: str
    type_parameters: tuple[TypeParameter, ...]
    parameters: tuple[Parameters, ...]
    result: TypeName | None
    body: Expr | None
    marks: frozenset[str]  # modifiers, `@annotations`, `val` and `extension`
    place: Place  # of its name
    extent: Place
    error: CompileError | None = None  # why its signature cannot be read
    siblings: frozenset[str] = frozenset()  # the other methods of its `extension`


class Parent(Node):
    type: TypeName
    args: tuple[Expr, ...] = ()


class Template(Node):
    """A class, trait, enum or object. `marks` has the keyword, and the modifiers."""

    name: str
    type_parameters: tuple[TypeParameter, ...]
    parameters: tuple[Parameters, ...]
    parents: tuple[Parent, ...]
    body: "tuple[Statement, ...]"
    marks: frozenset[str]
    place: Place
    self_name: str = "this"
    error: CompileError | None = None  # why its header cannot be read


class Alias(Node):
    name: str
    type_parameters: tuple[TypeParameter, ...]
    type: TypeName | Refused
    place: Place


class Import(Node):
    """`import path.{name => alias, _, given}`. A hidden name has the alias `_`."""

    path: tuple[str, ...]
    aliases: tuple[tuple[str, str], ...]
    wildcard: bool
    givens: bool
    place: Place


class Export(Node):
    """`export path.{...}`: what this import would provide becomes a member."""

    members: Import
    place: Place


class Package(Node):
    path: tuple[str, ...]
    body: "tuple[Statement, ...]"
    place: Place


Statement: TypeAlias = Expr | Val | Def | Template | Alias | Import | Export | Package


class File(Node):
    statements: tuple[Statement, ...]
    extended_locally: frozenset[str]  # the names of classes that some function's code extends
