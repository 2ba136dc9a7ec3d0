"""Finds implicit values, implicit conversions and extension methods."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from chcc.frontends.scala import core
from chcc.frontends.scala.checking import calls, members, overloads, signatures
from chcc.frontends.scala.checking.namespaces import Body
from chcc.frontends.scala.checking.scopes import (
    Entry,
    Method,
    Namespace,
    Scope,
    Symbol,
    is_implicit,
)
from chcc.frontends.scala.checking.symbols import ByName, Constructor, Later, MemberOf, Unavailable
from chcc.frontends.scala.checking.typer import Signature, Typer, Use
from chcc.frontends.scala.core import Expr, Local
from chcc.frontends.scala.places import Place, ill_typed, unsupported
from chcc.frontends.scala.subtyping import is_subtype, snapshot, tentatively, unify
from chcc.frontends.scala.types import (
    Class,
    Known,
    Type,
    Unknown,
    class_of,
    components,
    show,
    substitute,
)
from chcc.ir.diagnostics import CompileError

_DEEPEST = 8  # searches inside searches


class Callee(NamedTuple):
    """A signature, with the value that it is a member of."""

    signature: Signature
    receiver: Expr | None = None

    def bound(self, use: Use) -> Use:
        return use if self.receiver is None else use.on(self.receiver)

    @property
    def explicit(self) -> list[int]:
        """The positions of the lists that a call must write."""
        return [position for position, each in enumerate(self.signature.lists) if not each.mode]


def this_of(typer: Typer, member: MemberOf, scope: Scope, place: Place) -> Expr:
    """The value that a member, named alone, belongs to."""
    if this := member.value or scope.selves.get(member.cls):
        return this
    if member.cls.kind != "object":
        raise unsupported(f"`{member.name}` outside a method", place)
    constructor = signatures.of_constructor(typer, member.cls, place)
    return calls.call(typer, constructor, Use((), (), scope, None, place))[0]


def callees(typer: Typer, symbol: Symbol, use: Use, mark: str = "") -> list[Callee]:
    """The ways to call a symbol. With a `mark`, only methods that have it."""

    def value(expr: Expr, name: str) -> list[Callee]:
        signature = Signature(name, (), (), (), lambda: expr.type, lambda *_: expr)
        return [] if mark else [Callee(signature)]

    match symbol:
        case Local():
            return value(symbol, symbol.name)
        case ByName(local) if isinstance(local.type, Known):
            return value(core.Prim("apply", (local,), local.type.args[0], use.place), local.name)
        case Method() if not mark or mark in symbol.definition.marks:
            wanted = members.in_dialect(symbol, use.scope)
            return [Callee(signatures.of_method(typer, symbol, use))] if wanted else []
        case Constructor(cls) | Body(cls=Class() as cls) if not mark:
            return [Callee(signatures.of_constructor(typer, cls, use.place))]
        case MemberOf(cls, name):
            found = [
                signatures.of_member(typer, each, use)
                for each in members.visible(typer, cls, name, use.scope)
                if not mark or (isinstance(each, Method) and mark in each.definition.marks)
            ]
            return [Callee(each, this_of(typer, symbol, use.scope, use.place)) for each in found]
    return []


def _lexical(scope: Scope) -> Iterator[list[Entry]]:
    """The implicits in scope, level by level from the innermost. An inner name hides an outer."""
    hidden: set[str] = set()
    for _, scopes in groupby(scope.outwards(), lambda each: each.level):
        found: dict[str, list[Entry]] = {}
        for each in scopes:
            if each.imported is None:
                names = each.level.implicit_names(scope) if each.parent else []
                found.update((name, each.level.find("term", name, scope)) for name in names)
            elif origin := each.imported.origin:
                aliases = [new for _, new in each.imported.statement.aliases]
                for name in (*origin.implicit_names(scope), *aliases):
                    found.setdefault(name, []).extend(each.imported.provide("term", name, scope)[0])
        level = {
            name: list(filter(is_implicit, found[name])) for name in found if name not in hidden
        }
        hidden.update(name for name in level if level[name])
        yield [entry for entries in level.values() for entry in entries]


def companions(typer: Typer, type_: Type) -> list[Namespace]:
    """The objects in which Scala looks last: those of a type's classes, and those around them."""
    found: list[Namespace] = []
    for part in components(type_):
        for cls in part.cls.lineage if isinstance(part, Known) else ():
            body = typer.bodies.get(cls)
            found += filter(None, [body and body.companion])
            while body and isinstance(body.home, Body):
                found.append(body := body.home)
    return list(dict.fromkeys(found))


def _levels(typer: Typer, scope: Scope, about: Type) -> Iterator[list[Symbol]]:
    last = [
        entry
        for namespace in companions(typer, about)
        for name in namespace.implicit_names(scope)
        for entry in filter(is_implicit, namespace.find("term", name, scope))
    ]
    for entries in (*_lexical(scope), last):
        yield list(
            dict.fromkeys(each.symbol for each in entries if not isinstance(each.symbol, Later))
        )


def _callees(typer: Typer, symbols: Sequence[Symbol], use: Use) -> list[Callee]:
    """An implicit that chcc cannot read has a type that it cannot be asked for."""
    found = []
    for symbol in symbols:
        if isinstance(symbol, Unavailable):
            raise unsupported("an implicit in scope", use.place, symbol.message)
        if not (isinstance(symbol, Method) and _is_unreadable(typer, symbol, use)):
            found += callees(typer, symbol, use)
    return found


def _is_unreadable(typer: Typer, method: Method, use: Use) -> bool:
    if error := method.definition.error:
        raise unsupported(f"the implicit `{method.definition.name}`", use.place, error.message)
    try:
        typer.header(method)
    except CompileError:
        return True
    return False


def search(typer: Typer, wanted: Type, scope: Scope, place: Place) -> Expr | None:
    """The innermost implicit value of a type."""
    if len(typer.sought) > _DEEPEST or snapshot(wanted) in typer.sought:
        return None
    use = Use((), (), scope, wanted, place)
    typer.sought.append(snapshot(wanted))
    try:
        for symbols in _levels(typer, scope, wanted):
            values = [each for each in _callees(typer, symbols, use) if not each.explicit]
            if fitting := [each for each in values if _provides(typer, each, use)]:
                return _call(typer, _most_specific(fitting, wanted, place), use)
    finally:
        typer.sought.pop()
    return None


def _call(typer: Typer, callee: Callee, use: Use) -> Expr:
    return calls.call(typer, callee.signature, callee.bound(use))[0]


def _provides(typer: Typer, callee: Callee, use: Use) -> bool:
    assert use.hint
    cls, wanted = class_of(callee.signature.result()), class_of(use.hint)
    if cls and cls.kind != "parameter" and wanted not in cls.lineage:
        return False
    with tentatively(use.hint):
        try:
            found = _call(typer, callee, use).type
        except CompileError:
            return False
        return unify(found, use.hint) and is_subtype(found, use.hint, strict=True)


def _most_specific(fitting: list[Callee], wanted: Type, place: Place) -> Callee:
    def covers(general: Signature, special: Signature) -> bool:
        binding: dict[Class, Type] = {each: Unknown() for each in general.inferred}
        type_ = substitute(general.result(), binding)
        return unify(special.result(), type_) and is_subtype(special.result(), type_, strict=True)

    def beats(first: Signature, second: Signature) -> bool:
        return covers(second, first) and not covers(first, second)

    for each in fitting:
        if all(other is each or beats(each.signature, other.signature) for other in fitting):
            return each
    names = " and ".join(f"`{each.signature.name}`" for each in fitting[:2])
    raise unsupported(f"choosing between the implicits {names} for {show(wanted)}", place)


def conversion(
    typer: Typer, value: Expr, use: Use, serves: Callable[[Class | None], bool]
) -> Expr | None:
    """A value under the innermost implicit conversion or class whose result's class `serves`."""
    about = Known(Class("", "basic"), (value.type, *filter(None, [use.hint])))
    for symbols in _levels(typer, use.scope, about):
        fitting = [
            each
            for each in _callees(typer, symbols, use)
            if len(each.explicit) == 1
            and len(each.signature.lists[each.explicit[0]].items) == 1
            and overloads.accepts(each.signature, each.explicit[0], value)
            and serves(class_of(each.signature.result()))
        ]
        if len({each.receiver for each in fitting}) > 1:
            raise unsupported("choosing between implicit conversions", use.place)
        if fitting:
            use = fitting[0].bound(use._replace(types=(), lists=()).on(value))
            chosen, use = overloads.choose(typer, [each.signature for each in fitting], use)
            return calls.call(typer, chosen, use)[0]
    return None


def extensions(typer: Typer, receiver: Expr, name: str, use: Use) -> list[Callee]:
    """The extensions that apply: those that the name means, or a given's, or a companion's."""

    def applicable(symbols: Sequence[Symbol]) -> list[Callee]:
        found = [each for symbol in symbols for each in callees(typer, symbol, use, "extension")]
        return [
            each for each in found if overloads.accepts(each.signature, each.explicit[0], receiver)
        ]

    try:
        symbols = use.scope.lookup(name, use.place)
    except CompileError:
        symbols = _rival_imports(name, use)
    if found := applicable([each for each in symbols if not is_library_method(each)]):
        return found
    for givens in _levels(typer, use.scope, receiver.type):
        values = [each for each in _callees(typer, givens, use) if not each.explicit]
        found = [each for given in values for each in _of_given(typer, given, receiver, name, use)]
        if len({each.receiver for each in found}) > 1:
            raise ill_typed(f"two givens have an extension `{name}` for this", use.place)
        if found:
            return found
    namespaces = companions(typer, receiver.type)
    return applicable(
        [e.symbol for namespace in namespaces for e in namespace.find("term", name, use.scope)]
    )


def _rival_imports(name: str, use: Use) -> list[Symbol]:
    """If only the imports of one block make a name ambiguous, each is tried as an extension."""
    providers: list[tuple[Scope, list[Entry]]] = []
    for each in use.scope.outwards():
        if each.imported:
            providers.append((each, each.imported.provide("term", name, use.scope)[0]))
        elif each.parent:
            providers.append((each, each.level.find("term", name, use.scope)))
    scopes = [scope for scope, entries in providers if entries]
    if not all(scope.imported and scope.level is scopes[0].level for scope in scopes):
        raise unsupported(f"choosing between the extensions `{name}`", use.place)
    return [entry.symbol for _, entries in providers for entry in entries]


def is_library_method(symbol: Symbol) -> bool:
    return isinstance(symbol, Method) and symbol.scope.file.source.library


def _of_given(typer: Typer, given: Callee, receiver: Expr, name: str, use: Use) -> Iterator[Callee]:
    cls = class_of(given.signature.result())
    for member in members.visible(typer, cls, name, use.scope) if cls else ():
        if isinstance(member, Method) and "extension" in member.definition.marks:
            if given.signature.inferred and given.receiver is None:
                raise unsupported(f"the extension `{name}` of a generic given", use.place)
            value = _call(typer, given, use._replace(types=(), lists=(), hint=None))
            signature = signatures.of_method(typer, member, use)
            if overloads.accepts(overloads.seen_from(signature, value.type), 1, receiver):
                yield Callee(signature, value)
