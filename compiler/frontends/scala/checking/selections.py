"""`value.name`: a member, a built-in operator, an extension, or a member after a conversion."""

from functools import cache

from chcc.frontends.scala import core
from chcc.frontends.scala.checking import (
    calls,
    implicits,
    members,
    operators,
    overloads,
    signatures,
)
from chcc.frontends.scala.checking.coercions import coerce
from chcc.frontends.scala.checking.implicits import Callee
from chcc.frontends.scala.checking.namespaces import OF_CASE_CLASSES, UNIVERSAL
from chcc.frontends.scala.checking.typer import Arguments, Signature, Slot, Slots, Typer, Use
from chcc.frontends.scala.core import Expr, let
from chcc.frontends.scala.places import Place, not_understood, unsupported
from chcc.frontends.scala.project import LIBRARY
from chcc.frontends.scala.subtyping import unify
from chcc.frontends.scala.types import (
    BIGINT,
    BYTE,
    CHAR,
    FUNCTION,
    INT,
    LONG,
    SHORT,
    Class,
    Guess,
    Known,
    Unknown,
    class_of,
    resolve,
    show,
)
from chcc.ir.diagnostics import CompileError

_WIDER = (INT, LONG, BIGINT)


def invoke(typer: Typer, callees: list[Callee], use: Use) -> Expr:
    """Call the one of some overloads that is meant."""
    if len({each.receiver is None for each in callees}) > 1:
        callees = [_with_receiver(each) for each in callees]
    signature, use = overloads.choose(
        typer, [each.signature for each in callees], callees[0].bound(use)
    )
    return applied(typer, *calls.call(typer, signature, use), use)


def _with_receiver(callee: Callee) -> Callee:
    """A companion's `apply` with its `this` filled in, so that it compares with a constructor."""
    signature, receiver = callee
    if receiver is None:
        return callee
    build = signature.build
    unbound = signature._replace(
        lists=signature.lists[1:], build=lambda xs, *rest: build((receiver, *xs), *rest)
    )
    return Callee(unbound)


def applied(typer: Typer, value: Expr, lists: tuple[Arguments, ...], use: Use) -> Expr:
    """Pass the argument lists that are left over to the value's `apply`."""
    cls = class_of(value.type)
    if not any(each.items for each in lists):  # empty lists may belong to a method that takes none
        declares = cls and not cls.library and members.declared(typer, cls, "apply", None)
        if not lists or not (cls is FUNCTION or declares):
            return value
    return select(typer, value, "apply", use._replace(types=(), lists=lists))


def select(typer: Typer, receiver: Expr, name: str, use: Use, written: Place | None = None) -> Expr:
    """`written` is the place of the receiver."""
    typer.declarations.hierarchy.complete()
    type_ = resolve(receiver.type)
    if isinstance(type_, Unknown):
        if (built := operators.universal(typer, receiver, name, use)) is not None:
            return built
        raise not_understood(f"the type of the value before `{name}` is not known here", use.place)
    if type_.cls.error:
        raise unsupported(f"the class `{type_.cls.name}`", use.place, type_.cls.error.message)
    added = None if use.place.source.library else _added(typer, receiver, name, use)
    if added is None or _is_native(typer, type_.cls, name, use):
        try:
            value = _own(typer, receiver, name, use, written or use.place)
        except CompileError:
            if added is None or type_.cls.library:
                raise
            value = None
        if added and value and (isinstance(type_, Guess) or _promotes(receiver, value)):
            raise unsupported(f"choosing between the member and the extension `{name}`", use.place)
        if value is not None:
            return value
        if added and (type_.cls.library or type_.cls.kind == "basic") and name[0].isalpha():
            raise unsupported(f"the member `{name}` of {show(type_)}", use.place)
    narrow = [cls for cls in type_.cls.cases if members.declared(typer, cls, name, use.scope)]
    if added and narrow and isinstance(type_, Guess):
        raise unsupported(f"choosing between the member and the extension `{name}`", use.place)
    if isinstance(added, list):
        return invoke(typer, added, use.on(receiver, written))
    if added is not None:
        return select(typer, added, name, use)
    if len(narrow) == 1:  # inference has widened a subclass to its root
        narrowed = typer.local("", Known(narrow[0], tuple(Unknown() for _ in narrow[0].parameters)))
        if unify(narrowed.type, type_):
            cast = coerce(receiver, narrowed.type, use.place)
            return let(narrowed, cast, select(typer, narrowed, name, use))
    member = name.removeprefix("unary_")
    raise not_understood(
        f"`{member}` is not a member of {show(type_)}, or not supported", use.place
    )


def _promotes(receiver: Expr, value: Expr) -> bool:
    """Whether an operator of `Int` took a `BigInt`, which in Scala it does only by a conversion."""
    operands = value.args if isinstance(value, core.Prim) else ()
    return resolve(receiver.type) != BIGINT and any(resolve(x.type) == BIGINT for x in operands)


def _added(typer: Typer, receiver: Expr, name: str, use: Use) -> list[Callee] | Expr | None:
    """The user's extensions of this name, or the receiver converted to a class that has it."""
    if not typer.declarations.may_extend:
        return None

    def has_member(cls: Class | None) -> bool:
        return cls is not None and bool(members.declared(typer, cls, name, use.scope))

    found = implicits.extensions(typer, receiver, name, use)
    return found or implicits.conversion(typer, receiver, use._replace(hint=None), has_member)


def _is_native(typer: Typer, cls: Class, name: str, use: Use) -> bool:
    """Whether the real class has such a member, whatever chcc's library has."""
    if name in UNIVERSAL or (cls.kind in ("case", "object") and name in OF_CASE_CLASSES):
        return True
    if not cls.library and cls.kind != "basic":
        return bool(members.declared(typer, cls, name, use.scope))
    dialect = "stainless" if members.follows_stainless(use.scope, cls) else "standard"
    key = "Tuple" if cls.is_tuple else "Function" if cls is FUNCTION else cls.root.name
    names = _native_members().get(f"{dialect} {key}", _native_members().get(key))
    declared = members.declared(typer, cls, name, None)
    if names is None:
        return bool(declared) or name in cls.fields
    return name in names or (cls.is_tuple and name in cls.fields)


@cache
def _native_members() -> dict[str, frozenset[str]]:
    lines = (LIBRARY / "members.txt").read_text("utf-8").replace("\n  ", " ").splitlines()
    entries = (line.partition(": ") for line in lines if line and not line.startswith("#"))
    return {key: frozenset(names.split()) for key, _, names in entries}


def _own(typer: Typer, receiver: Expr, name: str, use: Use, written: Place) -> Expr | None:
    """The member as the class itself, the language or the library has it."""
    type_ = resolve(receiver.type)
    assert isinstance(type_, Known)
    cls = type_.cls
    found = members.visible(typer, cls, name, use.scope)
    candidates = [signatures.of_member(typer, each, use) for each in found]
    if cls is FUNCTION and name == "apply":
        candidates = [_of_function(type_, use)]
    if candidates:
        return invoke(typer, [Callee(each) for each in candidates], use.on(receiver, written))
    if (built := operators.builtin(typer, receiver, name, use)) is not None:
        return built
    if name == "copy" and len(cls.cases) == 1 and cls.cases[0].kind == "case":
        return _copy(typer, receiver, cls.cases[0], use)
    symbols = typer.declarations.library_extensions(name, use.scope)
    extensions = [each for x in symbols for each in implicits.callees(typer, x, use, "extension")]
    if type_ in (BYTE, SHORT, CHAR):  # they have their own `to` and `compare`, unlike an `Int`'s
        extensions = [x for x in extensions if x.signature.lists[0].items[0].type not in _WIDER]
    if fitting := [each for each in extensions if overloads.accepts(each.signature, 0, receiver)]:
        return invoke(typer, fitting, use.on(receiver, written))
    return None


def _of_function(type_: Known, use: Use) -> Signature:
    slots = tuple(Slot(f"v{position}", each) for position, each in enumerate(type_.args[:-1], 1))
    lists = (Slots((Slot("this", type_),), "this"), Slots(slots))
    result = type_.args[-1]
    return Signature(
        "apply",
        (),
        (),
        lists,
        lambda: result,
        lambda xs, *_: core.Prim("apply", xs, result, use.place),
    )


def _copy(typer: Typer, receiver: Expr, cls: Class, use: Use) -> Expr:
    if len(typer.bodies[cls].template.parameters) > 1:
        raise unsupported("`copy` of a class with several parameter lists", use.place)
    original = typer.local("", Known(cls, tuple(Unknown() for _ in cls.parameters)))
    unify(original.type, receiver.type)
    copy = signatures.of_constructor(typer, cls, use.place, original)
    return let(
        original, coerce(receiver, original.type, use.place), invoke(typer, [Callee(copy)], use)
    )
