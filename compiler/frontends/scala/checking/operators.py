"""The members that the language itself gives to numbers, Booleans, strings and all values."""

from chcc.frontends.scala import core
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking import members, patterns
from chcc.frontends.scala.checking.calls import sole_argument
from chcc.frontends.scala.checking.coercions import coerce, mismatch, reconcile
from chcc.frontends.scala.checking.numbers import convert, is_number, operation_type
from chcc.frontends.scala.checking.symbols import Constructor
from chcc.frontends.scala.checking.typer import Argument, Typer, Use
from chcc.frontends.scala.core import (
    FALSE,
    TRUE,
    Check,
    Const,
    Expr,
    Prim,
    let,
    negate,
)
from chcc.frontends.scala.parsing.literals import code_units
from chcc.frontends.scala.places import not_understood, unsupported
from chcc.frontends.scala.subtyping import join, unify, widen
from chcc.frontends.scala.traversal import has_effects
from chcc.frontends.scala.types import (
    BIGINT,
    BITS,
    BOOLEAN,
    BYTE,
    CHAR,
    COUNT,
    INT,
    LENGTH,
    LONG,
    NAT,
    SHORT,
    UNIT,
    Known,
    Type,
    Unknown,
    class_of,
    is_library,
    resolve,
    show,
)

_COMPARISONS = {"<": "<", "<=": "<=", "=<": "<=", ">": "<", ">=": "<="}
_ARITHMETIC = ("+", "-", "*", "/", "%")
_BITWISE, _SHIFTS = ("&", "|", "^"), ("<<", ">>", ">>>")
_CONVERSIONS = {"toByte": BYTE, "toShort": SHORT, "toChar": CHAR, "toInt": INT, "toLong": LONG}
_CONVERSIONS |= {"toBigInt": BIGINT, "intValue": INT, "longValue": LONG}


def _operand(use: Use) -> Argument | None:
    return sole_argument(use.lists[0]) if len(use.lists) == 1 and not use.types else None


def universal(typer: Typer, left: Expr, name: str, use: Use) -> Expr | None:
    """A member that every value has."""
    right, place = _operand(use), use.place
    match name, use.types, use.lists:
        case "==" | "!=" | "equals", _, _ if right:
            equal = equality(typer, left, right, use, boxed=name == "equals")
            return negate(equal) if name == "!=" else equal
        case "isInstanceOf", [tested], []:
            return core.matches(left, patterns.type_test(typer, left.type, tested, use.scope)[0])
        case "asInstanceOf", [target], []:
            local = typer.local("", patterns.type_test(typer, left.type, target, use.scope)[1])
            return let(local, coerce(left, local.type, place), local)
        case "->", _, _ if right:
            hint = use.hint and resolve(use.hint)
            pair = (
                hint
                if isinstance(hint, Known) and hint.cls.is_tuple and len(hint.args) == 2
                else None
            )
            items = [left, typer.argument(right, use.scope, pair and pair.args[1])]
            for position, wanted in enumerate(pair.args if pair else (Unknown(), Unknown())):
                if is_number(items[position].type):
                    items[position] = coerce(items[position], wanted, place)
            return typer.unit.pack(items)
        case "toString", (), _ if not any(each.items for each in use.lists):
            return text_of(typer, left, use)
    return None


def builtin(typer: Typer, left: Expr, name: str, use: Use) -> Expr | None:
    """A built-in member of `left`, if it has one of this name."""
    type_, right, place = resolve(left.type), _operand(use), use.place
    if (found := universal(typer, left, name, use)) is not None:
        return found
    if right is None:
        return None if use.types or use.lists else _unary(left, name, use)
    if name in ("getOrElse", "orElse") and is_library(type_, "Option"):
        return _fallback(typer, left, name == "getOrElse", right, use)
    if name in ("+", "++") and is_library(type_, "String"):
        return typer.call(
            left, "concat", [text_of(typer, typer.argument(right, use.scope), use)], use
        )
    if name == "&&" and isinstance(left, Check):
        return _connective(typer, let(None, left, TRUE), name, right, use)
    if type_ == BOOLEAN:
        return _connective(typer, left, name, right, use)
    if not is_number(type_) or name not in (*_COMPARISONS, *_ARITHMETIC, *_BITWISE, *_SHIFTS):
        return None
    # The operators of `Int` are overloaded, so they expect no type of their argument.
    value = typer.argument(right, use.scope, type_ if type_ in (BIGINT, NAT) else None)
    if is_library(value.type, "String") and name == "+":
        return typer.call(text_of(typer, left, use), "concat", [value], use)
    value = value if is_number(value.type) else typer.adapt(value, type_, use.scope, right.place)
    if name in _COMPARISONS:
        named = (
            typer.local("", type_)
            if name[0] == ">" and has_effects(core.let(None, left, value))
            else None
        )
        operands = (value, named or left) if name[0] == ">" else (left, value)
        compared = Prim(_COMPARISONS[name], operands, BOOLEAN, place)
        return let(named, left, compared) if named else compared
    result = operation_type(name, (left,) if name in _SHIFTS else (left, value))
    if name not in _ARITHMETIC and result not in BITS:
        raise unsupported(f"`{name}` on {show(result)}", place)
    return Prim(name, (_counted(left, result, use), _counted(value, result, use)), result, place)


def _counted(value: Expr, result: Type, use: Use) -> Expr:
    """A count is an `Int` in arithmetic that wraps around."""
    wraps = resolve(value.type) == COUNT and result in BITS
    return convert(value, INT, use.place) if wraps else value


def _unary(operand: Expr, name: str, use: Use) -> Expr | None:
    type_, place = resolve(operand.type), use.place
    if not is_number(type_):
        return negate(operand) if (name, type_) == ("unary_!", BOOLEAN) else None
    if name in _CONVERSIONS:
        return convert(operand, _CONVERSIONS[name], place)
    result = operation_type("-", (operand,))
    match name:
        case "unary_-":
            return Prim("-", (Const(0, result), _counted(operand, result, use)), result, place)
        case "unary_~":
            return Prim("-", (Const(-1, result), _counted(operand, result, use)), result, place)
        case "unary_+":
            return convert(operand, result, place)
    return None


def _fallback(typer: Typer, option: Expr, unwrap: bool, written: Argument, use: Use) -> Expr:
    """Not in the library, so that the argument has obligations only where it is evaluated."""
    some, element = typer.unit.library_class("Some"), Unknown()
    unify(option.type, Known(some, (element,)))
    kept = typer.local("", element if unwrap else Known(some.root, (element,)))
    fields = (core.Pattern(kept if unwrap else None),)
    pattern = core.Pattern(None if unwrap else kept, some, fields)
    fallback = typer.argument(written, use.scope, kept.type)
    (then, other), type_ = reconcile([(kept, use.place), (fallback, written.place)], None)
    cases = core.Case(pattern, TRUE, then), core.Case(core.Pattern(), TRUE, other)
    return core.Match(option, cases, type_)


def _connective(typer: Typer, left: Expr, name: str, written: Argument, use: Use) -> Expr | None:
    if name not in ("&&", "&&&", "||", "==>", "because", *_BITWISE):
        return None
    right = typer.argument(written, use.scope, BOOLEAN)
    if name == "because" and has_effects(let(None, left, right)):
        raise unsupported("`because` beside an assignment", use.place)
    if name == "because" and resolve(right.type) == UNIT:
        return let(None, right, left)
    right = typer.adapt(right, BOOLEAN, use.scope, written.place)
    if name == "^":
        return negate(Prim("==", (left, right), BOOLEAN, use.place))
    if name == "because":  # the claim is evaluated first, so its checks cannot assume the proof
        return let(None, left, core.both(right, left))
    if name not in _BITWISE:
        return _short_circuit(left, name, right)
    first = typer.local("", BOOLEAN) if has_effects(let(None, left, right)) else None
    second = typer.local("", BOOLEAN)
    both = let(second, right, _short_circuit(first or left, name * 2, second))
    return let(first, left, both) if first else both


def _short_circuit(left: Expr, name: str, right: Expr) -> Expr:
    then, otherwise = {"||": (TRUE, right), "==>": (right, TRUE)}.get(name, (right, FALSE))
    return core.If(left, then, otherwise, BOOLEAN)


def equality(typer: Typer, left: Expr, written: Argument, use: Use, boxed: bool = False) -> Expr:
    """`equals` is `boxed`: it tells an `Int` from a `Long`."""
    refuse_bare_class(typer, written, use)
    right = typer.argument(written, use.scope, None if is_number(left.type) else widen(left.type))
    ours, theirs = resolve(left.type), resolve(right.type)
    if is_number(ours) and is_number(theirs):
        kinds = {INT if each in (COUNT, LENGTH) else each for each in (ours, theirs)}
        if boxed and len(kinds) > 1 and ours != BIGINT:
            raise unsupported("`equals` on numbers of different types", use.place, "use `==`")
        return Prim("==", (left, right), BOOLEAN, use.place)
    if not (unify(ours, theirs) or unify(theirs, ours)):
        raise mismatch(f"cannot compare {show(ours)} with {show(theirs)}", ours, theirs, use.place)
    common = join(ours, theirs)
    return Prim(
        "==", tuple(coerce(x, common, use.place) for x in (left, right)), BOOLEAN, use.place
    )


def refuse_bare_class(typer: Typer, written: Argument, use: Use) -> None:
    """`Leaf` alone is the companion of `case class Leaf()`, which no `Leaf()` equals."""
    for symbol in (
        use.scope.lookup(written.name, written.place) if isinstance(written, s.Name) else ()
    ):
        if isinstance(symbol, Constructor):
            patterns.refuse_companion(symbol.cls, use.scope, written.place)


def string(typer: Typer, text: str) -> Expr:
    cons, nil, cls = map(typer.unit.library_class, ("Cons", "Nil", "String"))
    chars = Known(cons.root, (CHAR,))
    items: tuple[Expr, ...] = (
        *(Const(x, CHAR) for x in code_units(text)),
        core.New(nil, (), chars),
    )
    return core.New(cls, (core.Chain(cons, items, chars),), cls.type)


def text_of(typer: Typer, value: Expr, use: Use) -> Expr:
    """`value.toString`. That of a class which does not define it is some string."""
    type_, cls = resolve(value.type), class_of(value.type)
    if is_library(type_, "String"):
        return value
    if cls and members.declared(typer, cls, "toString", use.scope):
        return typer.call(value, "toString", [], use)
    if is_number(type_) and type_ != CHAR:
        return typer.call(convert(value, BIGINT, use.place), "$digits", [], use)
    if cls is None:
        raise not_understood("the type of the value before `toString` is not known here", use.place)
    if type_ in (CHAR, BOOLEAN):
        return typer.call(value, "$text", [], use)
    return let(
        None, value, Prim("unspecified", (), typer.unit.library_class("String").type, use.place)
    )
