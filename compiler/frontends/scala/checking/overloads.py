"""Chooses among overloaded signatures as Scala 3 does, or refuses where it cannot be sure.

By the number of arguments; then by their types, first with no implicit conversion; then the most
specific one; then by the later lists.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.calls import Unapplied, match_arguments
from chcc.frontends.scala.checking.numbers import fits, is_number, is_size, widens
from chcc.frontends.scala.checking.typer import (
    Argument,
    Arguments,
    Checked,
    Signature,
    Slot,
    Typer,
    Use,
)
from chcc.frontends.scala.core import Const, Expr, If, Let, Match
from chcc.frontends.scala.places import ill_typed, not_understood, unsupported
from chcc.frontends.scala.subtyping import constrain, is_subtype, snapshot, tentatively
from chcc.frontends.scala.types import (
    BITS,
    COUNT,
    FUNCTION,
    INT,
    LENGTH,
    Class,
    Guess,
    Known,
    Type,
    Unknown,
    ancestor,
    class_of,
    resolve,
    substitute,
)
from chcc.ir.diagnostics import CompileError

_MOST_READINGS = 200


class _Given(NamedTuple):
    """What is known of an argument. Of a lambda with no types, only its number of parameters."""

    type: Type | None
    value: Expr | None = None
    arity: int | None = None


class _Candidate(NamedTuple):
    signature: Signature
    formals: tuple[Type, ...]  # for the arguments, in the order of the call
    uses_defaults: bool
    slots: tuple[Slot, ...] = ()  # the whole list


class _Rules(NamedTuple):
    converting: bool  # whether a number may become a `BigInt`
    strict: bool  # whether only a declared variance counts
    sizes: bool = False  # whether a size that is a `BigInt` may pass for an `Int`


def choose(typer: Typer, signatures: Sequence[Signature], use: Use) -> tuple[Signature, Use]:
    """The signature that is meant, and the call with the arguments that choosing has typed."""
    depth = int(signatures[0].lists[:1] != () and signatures[0].lists[0].mode == "this")
    defaults: dict[int, bool] = {}
    if depth and len(signatures) > 1 and isinstance(this := use.lists[0].items[0], Checked):
        signatures = [seen_from(each, this.value.type) for each in signatures]
    while len(signatures) > 1 and depth < len(use.lists):
        sized = [each for each in (_sized(x, depth, use.lists[depth]) for x in signatures) if each]
        if len(sized) > 1:
            given, use = _type_arguments(typer, use, depth)
            if any(file.converts for file in typer.declarations.files):
                _refuse_conversions(sized, given, use)
            sized = _most_specific(sized, given, use)
        if not sized:
            return _only(signatures, [x for x in signatures if len(x.lists) == depth], use), use
        signatures, depth = [each.signature for each in sized], depth + 1
        defaults.update((id(each.signature), each.uses_defaults) for each in sized)
    if len(signatures) > 1:
        signatures = _saturated(signatures, depth, use)
        signatures = [each for each in signatures if not defaults.get(id(each))] or signatures
    if len(signatures) > 1:
        raise ill_typed(
            f"this call of the overloaded `{signatures[0].name}` is ambiguous", use.place
        )
    return signatures[0], use


def seen_from(signature: Signature, receiver: Type) -> Signature:
    """A method's signature, with the type arguments that a receiver gives its class."""
    receiver, owner = snapshot(receiver), signature.owner
    type_ = ancestor(receiver, owner) if isinstance(receiver, Known) and owner else None
    return signature._replace(fixed=type_.cls.binding(type_.args)) if type_ else signature


def _only(signatures: Sequence[Signature], fallback: list[Signature], use: Use) -> Signature:
    """With no method for the arguments, they go to the result of one that takes none."""
    if len(fallback) == 1:
        return fallback[0]
    message = f"no overload of `{signatures[0].name}` that chcc knows takes these arguments"
    raise not_understood(message, use.place)


def _saturated(signatures: Sequence[Signature], depth: int, use: Use) -> list[Signature]:
    """Those that need no further arguments."""

    def missing(signature: Signature) -> list[int]:
        return [len(each.items) for each in signature.lists[depth:] if not each.mode]

    hint = use.hint and resolve(use.hint)
    if isinstance(hint, Known) and hint.cls is FUNCTION and all(map(missing, signatures)):
        raise Unapplied(hint.args[:-1])
    done = [each for each in signatures if not missing(each)]
    return done or [each for each in signatures if missing(each) == [0]] or list(signatures)


def _sized(signature: Signature, depth: int, arguments: Arguments) -> _Candidate | None:
    if depth >= len(signature.lists):
        return None
    slots = signature.lists[depth]
    matched = match_arguments(signature.name, slots, arguments.items)
    if isinstance(matched, str) or (slots.mode == "using" and not arguments.using):
        return None
    types = {id(arg): slot.type for slot, arg in zip(slots.items, matched)}
    given = (each.value if isinstance(each, s.Named) else each for each in arguments.items)
    formals = (substitute(types[id(each)], signature.fixed) for each in given)
    return _Candidate(signature, tuple(formals), None in matched, slots.items)


def _type_arguments(typer: Typer, use: Use, depth: int) -> tuple[list[_Given], Use]:
    given: list[_Given] = []
    items: list[Argument] = []
    for item in use.lists[depth].items:
        written = item.value if isinstance(item, s.Named) else item
        if isinstance(written, s.Lambda) and not all(each.type for each in written.parameters):
            given.append(_Given(None, arity=len(written.parameters)))
        elif isinstance(written, s.Match) and written.subject is None:
            given.append(_Given(None))
        else:
            value = typer.argument(written, use.scope)
            given.append(_Given(value.type, value))
            item = Checked(value, item.place) if written is item else item
        items.append(item)
    typed = use.lists[depth]._replace(items=tuple(items))
    return given, use._replace(lists=(*use.lists[:depth], typed, *use.lists[depth + 1 :]))


def _most_specific(candidates: list[_Candidate], given: list[_Given], use: Use) -> list[_Candidate]:
    """The winners, which must be the same however Scala reads the types that chcc has guessed."""
    readings = list(islice(product(*map(_readings, given)), _MOST_READINGS))
    outcomes = [_winners(candidates, each, strict) for each in readings for strict in (False, True)]
    if len(readings) == _MOST_READINGS or any(x and x != outcomes[0] for x in outcomes):
        what = f"this call of the overloaded `{candidates[0].signature.name}`"
        raise unsupported(
            what, use.place, "the choice rests on an inferred type, so write that out"
        )
    _check_result(outcomes[0], candidates, given, use)
    return outcomes[0]


def _refuse_conversions(candidates: list[_Candidate], given: list[_Given], use: Use) -> None:
    """If none applies as it is, the user's conversions may bring in one that takes a class."""
    formals = (class_of(formal) for each in candidates for formal in each.formals)
    if all(cls is None or cls.library or cls.kind == "basic" for cls in formals):
        return
    for reading in islice(product(*map(_readings, given)), _MOST_READINGS):
        if not any(_applies(each, reading, _Rules(False, False)) for each in candidates):
            what = f"this call of the overloaded `{candidates[0].signature.name}`"
            raise unsupported(what, use.place, "it needs a conversion, so write that out")


def _readings(given: _Given) -> Iterator[_Given]:
    yield given
    type_ = given.type and resolve(given.type)
    if is_number(type_) and (isinstance(type_, Guess) or _branches(given.value)):
        yield _Given(Known(Class("AnyVal", "basic")))
    elif isinstance(type_, Guess):
        relatives = [*type_.cls.lineage[1:], *_descendants(type_.cls)]
        for cls in relatives:
            unknown = Known(cls, tuple(Unknown() for _ in cls.parameters))
            yield _Given(ancestor(type_, cls) or unknown)


def _branches(value: Expr | None) -> bool:
    """Whether Scala may type it as a union of constants, which does not widen to a `Long`."""
    return _branches(value.body) if isinstance(value, Let) else isinstance(value, If | Match)


def _descendants(cls: Class) -> list[Class]:
    return [each for child in cls.children for each in (child, *_descendants(child))]


def _winners(
    candidates: list[_Candidate], given: Sequence[_Given], strict: bool
) -> list[_Candidate]:
    for rules in (_Rules(False, strict), _Rules(True, strict), _Rules(True, strict, True)):
        if fitting := [each for each in candidates if _applies(each, given, rules)]:
            beaten = [x for x in fitting if any(_beats(y, x, rules) for y in fitting if y is not x)]
            return [each for each in fitting if each not in beaten] or fitting
    return []


def _beats(first: _Candidate, second: _Candidate, rules: _Rules) -> bool:
    """A member of a subclass scores a point, and so does the one with the narrower parameters."""
    narrower, wider = _forwards(first, second, rules), _forwards(second, first, rules)
    ours, theirs = first.signature.owner, second.signature.owner
    if ours and theirs and ours is not theirs and theirs in ours.lineage:
        return narrower or not wider
    derived = ours and theirs and ours is not theirs and ours in theirs.lineage
    return narrower and not wider and not derived


def _forwards(caller: _Candidate, callee: _Candidate, rules: _Rules) -> bool:
    """Whether the one could pass all its parameters on to the other."""
    ours, theirs = (
        tuple(substitute(slot.type, each.signature.fixed) for slot in each.slots)
        for each in (caller, callee)
    )
    fits = len(ours) <= len(theirs) and all(slot.default for slot in callee.slots[len(ours) :])
    return fits and _applies(callee._replace(formals=theirs), list(map(_Given, ours)), rules)


def _applies(candidate: _Candidate, given: Sequence[_Given], rules: _Rules) -> bool:
    free = (each for each in candidate.signature.inferred if each not in candidate.signature.fixed)
    binding: dict[Class, Type] = {each: Unknown(is_open=True) for each in free}
    pairs = [(each, substitute(formal, binding)) for each, formal in zip(given, candidate.formals)]
    with tentatively(*(each.type for each in given if each.type)):
        for each, formal in pairs:
            if each.type:
                constrain(INT if resolve(each.type) in (COUNT, LENGTH) else each.type, formal)
        bounds = [(binding[p], substitute(b, binding)) for p in binding for b in p.parents]
        return all(_is_compatible(each, formal, rules) for each, formal in pairs) and all(
            isinstance(resolve(type_), Unknown) or is_subtype(type_, bound)
            for type_, bound in bounds
        )


def accepts(signature: Signature, position: int, value: Expr) -> bool:
    """Whether a value may be the one argument of a list: the receiver of an extension, say."""
    formal = substitute(signature.lists[position].items[0].type, signature.fixed)
    candidate = _Candidate(signature, (formal,), False)
    return _applies(candidate, [_Given(value.type, value)], _Rules(True, False))


def _is_compatible(given: _Given, formal: Type, rules: _Rules) -> bool:
    formal = snapshot(formal)
    if given.type is None:
        if not isinstance(formal, Known) or formal.cls is not FUNCTION:
            return False
        tupled = len(formal.args) == 2 and (cls := class_of(formal.args[0])) and cls.is_tuple
        return given.arity in (None, len(formal.args) - 1) or bool(tupled)
    actual = resolve(given.type)
    if not (is_number(actual) and is_number(formal)):
        return is_subtype(actual, formal, rules.strict)
    if isinstance(given.value, Const) and actual == INT and formal in BITS:
        return fits(given.value.value, formal)
    if actual == formal or (formal in BITS and widens(actual, formal)):
        return True
    if rules.sizes and given.value and is_size(given.value):
        return True
    return rules.converting and widens(actual, formal)


def _check_result(
    winners: list[_Candidate], candidates: list[_Candidate], given: list[_Given], use: Use
) -> None:
    """Scala passes over a winner whose result is not of the expected class, if another's is."""
    hint = use.hint and snapshot(use.hint)
    if len(winners) != 1 or not isinstance(hint, Known) or not hint.cls.parents:
        return

    def conforms(candidate: _Candidate) -> bool:
        try:
            cls = class_of(candidate.signature.result())
        except CompileError:
            return False
        return cls is None or cls.kind == "parameter" or hint.cls in cls.lineage

    others = [each for each in candidates if _applies(each, given, _Rules(True, False))]
    if not conforms(winners[0]) and any(map(conforms, others)):
        raise unsupported(
            f"choosing an overload of `{winners[0].signature.name}` by its result", use.place
        )
