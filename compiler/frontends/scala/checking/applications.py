"""Resolves names and paths, and the calls and assignments that start with one."""

from collections.abc import Sequence

from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import (
    implicits,
    intrinsics,
    members,
    operators,
    selections,
    signatures,
)
from chcc.frontends.scala.checking.calls import Unapplied
from chcc.frontends.scala.checking.implicits import Callee
from chcc.frontends.scala.checking.namespaces import Body
from chcc.frontends.scala.checking.numbers import is_number
from chcc.frontends.scala.checking.scopes import Entry, Method, Namespace, Scope, Symbol, symbols_of
from chcc.frontends.scala.checking.symbols import (
    ByName,
    Constructor,
    Intrinsic,
    Later,
    MemberOf,
    Unavailable,
    Variable,
)
from chcc.frontends.scala.checking.type_names import generic, type_of, unavailable
from chcc.frontends.scala.checking.typer import Arguments, Checked, Typer, Use
from chcc.frontends.scala.core import Expr, Local
from chcc.frontends.scala.parsing.expression_parser import is_assignment_operator
from chcc.frontends.scala.places import ill_typed, not_understood, unsupported
from chcc.frontends.scala.subtyping import widen
from chcc.frontends.scala.traversal import has_effects
from chcc.frontends.scala.types import (
    BITS,
    BOOLEAN,
    FUNCTION,
    Class,
    Known,
    Type,
    Unknown,
    class_of,
    is_library,
    resolve,
    substitute,
)
from chcc.ir.diagnostics import CompileError

# Their result has their receiver's type, so what is expected of the one guides the other.
_BUILDERS = frozenset({"::", ":::", "++", ":+", "+:", "--", "+", "-", "reverse", "updated"})


def application(typer: Typer, expr: s.Expr, scope: Scope, hint: Type | None) -> Expr:
    head = expr
    lists: list[Arguments] = []
    while isinstance(head, s.Apply):
        lists.append(Arguments(head.args, head.using))
        head = head.function
    types: tuple[s.TypeName, ...] = ()
    if isinstance(head, s.TypeApply):
        types, head = head.args, head.function
    try:
        return _headed(typer, head, Use(types, tuple(lists[::-1]), scope, hint, expr.place))
    except Unapplied as missing:
        return _eta_expanded(typer, expr, missing.parameters, scope, hint)


def _eta_expanded(
    typer: Typer, expr: s.Expr, parameters: Sequence[Type], scope: Scope, hint: Type | None
) -> Expr:
    """A method as a function: `f` is `x => f(x)`."""
    wanted = hint and resolve(hint)
    if not isinstance(wanted, Known) or wanted.cls is not FUNCTION:
        wanted = Known(FUNCTION, (*parameters, Unknown()))
    if len(wanted.args) == len(parameters) + 1:  # what the method says fills the gaps
        for given, own in zip(wanted.args, parameters):
            if isinstance(gap := resolve(given), Unknown) and gap is not resolve(own):
                gap.solution = own
    return typer.function(typer.eta_expanded(expr, len(parameters)), scope, wanted)


def _headed(typer: Typer, head: s.Expr, use: Use) -> Expr:
    scope = use.scope
    if symbols := _symbols(head, scope):
        assert isinstance(head, s.Name | s.Member)
        return _sibling(typer, head, use) or _named(typer, symbols, head.name, use)
    match head:
        case s.Name(name, place):
            sure = name[0].islower() and not typer.declarations.may_be_elsewhere(name, scope)
            error = ill_typed if sure else not_understood
            raise error(f"`{name}` is not defined, or not supported", place)
        case s.New(type_):
            return _new(typer, type_, use)
        case s.Member(s.Name("super"), name):
            return _super(typer, name, use)
        case s.Member(subject, name, place) if _is_static(subject, scope):
            path = f"{subject.place.text}.{name}"
            raise not_understood(f"`{path}` is not defined, or not supported", place)
        case s.Member(subject, name):
            return _member(typer, subject, name, use)
    if use.types:
        raise not_understood("this expression takes no type arguments", use.place)
    return selections.applied(typer, typer.infer(head, scope), use.lists, use)


def _member(typer: Typer, subject: s.Expr, name: str, use: Use) -> Expr:
    scope, place = use.scope, use.place
    guide = use.hint if name in _BUILDERS and not is_number(use.hint) else None
    receiver = typer.infer(subject, scope, guide and widen(guide))
    cls = class_of(receiver.type)
    is_own = cls and members.declared(typer, cls, name, scope)
    updates = is_assignment_operator(name) and not is_own and len(use.lists) == 1
    if updates and _is_assignable(subject, scope) and not has_effects(receiver):
        operand = tuple(each for each in use.lists[0].items if isinstance(each, s.Expr))
        updated = s.Apply(s.Member(subject, name[:-1], place), operand, place)
        return assignment(typer, s.Assign(subject, updated, place), scope)
    if name not in ("==", "!="):
        return selections.select(typer, receiver, name, use, subject.place)
    operators.refuse_bare_class(typer, subject, use)
    try:
        return selections.select(typer, receiver, name, use, subject.place)
    except CompileError as error:
        # `Some(1) == o` holds for an `Option[BigInt]`, as numbers are equal across their types.
        if not error.message.startswith("cannot compare") or len(use.lists[0].items) != 1:
            raise
        other = typer.argument(use.lists[0].items[0], scope)
        return selections.select(typer, typer.infer(subject, scope, widen(other.type)), name, use)


def _is_assignable(target: s.Expr, scope: Scope) -> bool:
    symbols = _symbols(target, scope)
    return isinstance(target, s.Apply) or any(isinstance(each, Variable) for each in symbols)


def assignment(typer: Typer, expr: s.Assign, scope: Scope) -> Expr:
    target, place = expr.target, expr.place
    named = target.function if isinstance(target, s.Apply) else target
    match _symbols(named, scope), target:
        case [Variable(local)], s.Name():
            return core.Assign(local, typer.check(expr.value, scope, local.type), place)
        case [Variable(local) | (Local() as local)], s.Apply(_, (index,)) if is_library(
            local.type, "Array"
        ):
            use = Use((), (Arguments((index, expr.value)),), scope, None, place)
            return core.Assign(local, selections.select(typer, local, "updated", use), place, True)
        case [Local()], s.Name(name):
            raise ill_typed(f"`{name}` is a `val`, and cannot be assigned", place)
    raise unsupported("changing anything but a local variable or a local array", place)


def _symbols(path: s.Expr, scope: Scope) -> list[Symbol]:
    if isinstance(path, s.Name):
        return scope.lookup(path.name, path.place)
    if isinstance(path, s.Member) and isinstance(path.subject, s.Name | s.Member):
        for owner in _symbols(path.subject, scope):
            if isinstance(owner, Namespace):
                return symbols_of(owner.find("term", path.name, scope))
            if isinstance(owner, Unavailable):
                return [owner]
    return []


def _is_static(path: s.Expr, scope: Scope) -> bool:
    """Whether a path names a package, or an object that is no value."""
    namespaces = [each for each in _symbols(path, scope) if isinstance(each, Namespace)]
    return bool(namespaces) and not any(isinstance(each, Body) and each.cls for each in namespaces)


def _sibling(typer: Typer, head: s.Name | s.Member, use: Use) -> Expr | None:
    """Inside an `extension`, another of its methods is called on the same receiver."""
    # The file is asked first, since a lookup that fails goes through every file.
    if not isinstance(head, s.Name) or not use.scope.file.extends:
        return None
    for symbol in use.scope.lookup(f"$sibling {head.name}", head.place):
        found = use.scope.lookup(head.name, head.place)
        if isinstance(symbol, Local) and all(isinstance(each, Method | MemberOf) for each in found):
            callees = [
                x for each in found for x in implicits.callees(typer, each, use, "extension")
            ]
            return selections.invoke(typer, callees, use.on(symbol)) if callees else None
    return None


def _named(typer: Typer, symbols: Sequence[Symbol], name: str, use: Use) -> Expr:
    callees: list[Callee] = []
    constructors = [each for each in symbols if isinstance(each, Constructor)]
    for symbol in symbols:
        match symbol:
            case Local() | Variable() | ByName() if use.types:
                raise not_understood(f"`{name}` takes no type arguments", use.place)
            case Variable(local) | (Local() as local):
                return selections.applied(typer, local, use.lists, use)
            case MemberOf(cls, member) if not members.declared(typer, cls, member, use.scope):
                this = implicits.this_of(typer, symbol, use.scope, use.place)
                return typer.select(this, member, use)
            case Intrinsic(builtin):
                own = 0 if builtin in intrinsics.WITHOUT_ARGUMENTS else 1
                lists, rest = use.lists[:own], use.lists[own:]
                inner = use._replace(lists=lists, hint=None if rest else use.hint)
                value = intrinsics.intrinsic(typer, builtin, inner)
                return selections.applied(typer, value, rest, use)
            case Later():
                raise ill_typed(f"`{name}` is used before its definition", use.place)
            case Unavailable():
                raise unavailable(name, symbol, use.place)
            case Body() if (use.lists or use.types) and (
                found := symbol.find("term", "apply", use.scope)
            ):
                applies = symbols_of(found)
                if not constructors or isinstance(applies[0], Intrinsic):
                    return _named(typer, applies, name, use)
                callees += [x for each in applies for x in implicits.callees(typer, each, use)]
                constructors = [x for x in constructors if not _is_replaced(typer, x.cls, found)]
            case Body() if constructors and use.lists:
                pass
            case Constructor():
                pass
            case _:
                callees += implicits.callees(typer, symbol, use)
    callees += [
        Callee(signatures.of_constructor(typer, each.cls, use.place)) for each in constructors
    ]
    if not callees:
        raise unsupported(f"`{name}` as a value", use.place)
    return selections.invoke(typer, callees, use)


def _is_replaced(typer: Typer, cls: Class, applies: Sequence[Entry]) -> bool:
    """Whether a companion's `apply` hides the constructor. For a case class it needs its shape."""
    own = typer.bodies[cls].written
    binding: dict[Class, Type] = {
        p: members.placeholder(position) for position, p in enumerate(own)
    }
    fields = [substitute(each, binding) for each in cls.fields.values()]
    methods = [each.symbol for each in applies if isinstance(each.symbol, Method)]
    return cls.kind == "plain" or any(
        members.shape(typer, each, None) == fields for each in methods
    )


def _new(typer: Typer, name: s.TypeName, use: Use) -> Expr:
    type_ = (
        type_of(name, use.scope) if name.args else generic(name.path, use.scope, name.place).type
    )
    cls = class_of(type_)
    if is_library(type_, "Array") and name.args and len(use.lists) == 1:
        return _zeros(typer, name, type_, use)
    if (
        cls is None
        or cls.kind not in ("case", "plain")
        or (cls.library and cls.kind == "plain" and not use.place.source.library)
    ):
        raise unsupported(f"`new {name.place.text}`", name.place)
    callee = Callee(signatures.of_constructor(typer, cls, use.place))
    if name.args and isinstance(type_, Known):
        own = callee.signature
        binding = cls.binding(type_.args)
        lists = tuple(
            g._replace(items=tuple(x._replace(type=substitute(x.type, binding)) for x in g.items))
            for g in own.lists
        )
        callee = Callee(own._replace(inferred=(), lists=lists, result=lambda: type_))
    return selections.invoke(typer, [callee], use)


def _zeros(typer: Typer, name: s.TypeName, array: Type, use: Use) -> Expr:
    """`new Array[T](n)`, whose elements are `null` unless `T` is primitive."""
    assert isinstance(array, Known)
    element, place = resolve(array.args[0]), use.place
    if element not in BITS and element != BOOLEAN:
        raise unsupported(f"`new {name.place.text}`, which holds nulls,", place, "use `Array.fill`")
    zero = Checked(core.Const(False if element == BOOLEAN else 0, element), place)
    outermost = Scope(typer.declarations.outermost, file=use.scope.file)
    fill = _symbols(s.Member(s.Name("Array", place), "$zeros", place), outermost)
    return _named(typer, fill, "$zeros", use._replace(lists=(*use.lists, Arguments((zero,)))))


def _super(typer: Typer, name: str, use: Use) -> Expr:
    """The call is marked, so that `dispatch` continues the linearization after this class."""
    if not use.scope.selves:
        raise unsupported("`super` outside a class", use.place)
    cls, this = list(use.scope.selves.items())[-1]
    inherited = [
        each
        for each in members.declared(typer, cls, name, use.scope)
        if members.owner(each) is not cls
    ]
    shapes = [members.shape(typer, each, cls) for each in inherited]
    nearest = [
        each for position, each in enumerate(inherited) if shapes[position] not in shapes[:position]
    ]
    if not nearest:
        raise unsupported(f"`super.{name}`", use.place)

    def marked(member: members.Member) -> Callee:
        signature = signatures.of_member(typer, member, use)

        def build(args: tuple[Expr, ...], binding: dict[Class, Type], type_: Type) -> Expr:
            return core.Prim("super", (signature.build(args, binding, type_),), type_, use.place)

        return Callee(signature._replace(build=build), this)

    return selections.invoke(typer, list(map(marked, nearest)), use)
