"""Passes arguments to parameters: names, defaults, implicits and type inference."""

from collections.abc import Sequence
from typing import NamedTuple

from chcc.frontends.scala import core, traversal
from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.numbers import common_number, is_number
from chcc.frontends.scala.checking.type_names import type_of
from chcc.frontends.scala.checking.typer import (
    Argument,
    Arguments,
    Checked,
    Signature,
    Slot,
    Slots,
    Typer,
    Use,
)
from chcc.frontends.scala.core import Expr
from chcc.frontends.scala.places import ill_typed, not_understood
from chcc.frontends.scala.subtyping import constrain, snapshot, tentatively, unify, widen
from chcc.frontends.scala.types import (
    COUNT,
    FUNCTION,
    INT,
    LENGTH,
    UNIT,
    Class,
    Known,
    Type,
    Unknown,
    class_of,
    components,
    resolve,
    show,
    substitute,
)
from chcc.ir.diagnostics import CompileError


class Unapplied(Exception):
    """A method lacks an argument list, so it stands for a function with these parameters."""

    def __init__(self, parameters: Sequence[Type]) -> None:
        self.parameters = parameters


class _Pair(NamedTuple):
    slot: Slot
    argument: Argument | None  # none for a default or an implicit
    group: int  # the number of its list
    implicit: bool = False


def call(typer: Typer, signature: Signature, use: Use) -> tuple[Expr, tuple[Arguments, ...]]:
    """Check a call. Also returns the argument lists that it leaves."""
    pairs, rest = _pairs(signature, use)
    use = use._replace(hint=None if use.hint == UNIT or any(x.items for x in rest) else use.hint)
    explicit = {
        pair.group for pair in pairs if pair.argument and not isinstance(pair.argument, Checked)
    }
    if len(explicit) < 2 and not any(class_of(pair.slot.type) is FUNCTION for pair in pairs):
        return _Inference(typer, signature, use, pairs, lenient=False).call(), rest
    try:
        value = _Inference(typer, signature, use, pairs, lenient=False).call()
        if use.hint is None or len(explicit) < 2 or _may_become(value.type, use.hint):
            return value, rest
        return _Inference(typer, signature, use, pairs, lenient=True).call(), rest
    except CompileError as error:
        try:
            return _Inference(typer, signature, use, pairs, lenient=True).call(), rest
        except CompileError as other:
            raise (other if error.code == "seed" else error) from None


def _may_become(actual: Type, expected: Type) -> bool:
    with tentatively(actual, expected):
        return (is_number(actual) and is_number(expected)) or unify(actual, expected)


def match_arguments(
    name: str, slots: Slots, given: Sequence[Argument]
) -> list[Argument | None] | str:
    """The argument for each parameter, or why they do not fit."""
    found: dict[str, Argument] = {}
    for position, argument in enumerate(given):
        if not isinstance(argument, s.Named):
            found.update((slot.name, argument) for slot in slots.items[position : position + 1])
        elif any(slot.name == argument.name for slot in slots.items):
            found[argument.name] = argument.value
        else:
            return f"`{name}` has no parameter `{argument.name}`"
    if len(found) != len(given) or any(x.name not in found and not x.default for x in slots.items):
        wanted = f"{len(slots.items)} argument" + "s" * (len(slots.items) != 1)
        return f"`{name}` takes {wanted}, but this call passes {len(given)}"
    return [found.get(slot.name) for slot in slots.items]


def sole_argument(arguments: Arguments) -> Argument | None:
    """Several arguments for one parameter are a tuple."""
    items = arguments.items
    written = tuple(each for each in items if not isinstance(each, Checked | s.Named))
    if len(items) > 1 and len(written) == len(items):
        return s.Tuple(written, written[0].place.until(written[-1].place))
    return items[0] if len(items) == 1 else None


def _pairs(signature: Signature, use: Use) -> tuple[list[_Pair], tuple[Arguments, ...]]:
    pairs: list[_Pair] = []
    rest = use.lists
    for group, slots in enumerate(signature.lists):
        takes = rest and (rest[0].using == (slots.mode == "using") or slots.mode == "implicit")
        if not takes and slots.mode:
            pairs += (_Pair(slot, None, group, implicit=True) for slot in slots.items)
            continue
        if not takes and (slots.items or _wants_thunk(use.hint, signature)):
            binding = _binding(signature, use)
            raise Unapplied([substitute(slot.type, binding) for slot in slots.items])
        given, rest = (rest[0], rest[1:]) if takes else (Arguments(()), rest)
        tupled = (
            len(slots.items) == 1 and _may_be_tuple(slots.items[0].type) and sole_argument(given)
        )
        matched = match_arguments(signature.name, slots, [tupled] if tupled else given.items)
        if isinstance(matched, str):
            sure = not given.using and not (signature.owner and signature.owner.library)
            raise (ill_typed if sure else not_understood)(matched, use.place)
        pairs += (_Pair(slot, argument, group) for slot, argument in zip(slots.items, matched))
    return pairs, rest


def _may_be_tuple(type_: Type) -> bool:
    cls = class_of(type_)
    return cls is None or cls.is_tuple or cls.kind == "parameter"


def _wants_thunk(hint: Type | None, signature: Signature) -> bool:
    hint = hint and resolve(hint)
    wanted = isinstance(hint, Known) and hint.cls is FUNCTION and len(hint.args) == 1
    return wanted and class_of(signature.result()) is not FUNCTION


def _binding(signature: Signature, use: Use) -> dict[Class, Type]:
    binding: dict[Class, Type] = {each: Unknown(is_open=True) for each in signature.inferred}
    if use.types and len(use.types) != len(signature.written):
        message = f"`{signature.name}` takes {len(signature.written)} type arguments"
        raise not_understood(message, use.place)
    for parameter, written in zip(signature.written, use.types):
        if parameter:
            binding[parameter] = type_of(written, use.scope)
    return binding


class _Inference:
    """Solves type parameters list by list: from data, then from numbers, then from lambdas.

    As in Scala, the expected type guides only the last list, so a fold's seed keeps its own type.
    Code that is wrong by that rule gets a `lenient` second try, with all lists as one.
    """

    def __init__(
        self, typer: Typer, signature: Signature, use: Use, pairs: list[_Pair], lenient: bool
    ) -> None:
        self.typer, self.signature, self.use, self.lenient = typer, signature, use, lenient
        self.binding = _binding(signature, use)
        self.result = substitute(signature.result(), self.binding)
        self.pairs = [
            pair._replace(slot=pair.slot._replace(type=substitute(pair.slot.type, self.binding)))
            for pair in pairs
        ]
        self.values: dict[int, Expr] = {}
        self.hint = use.hint if use.hint and not isinstance(resolve(use.hint), Unknown) else None

    def call(self) -> Expr:
        groups: dict[int, list[int]] = {}
        for position, pair in enumerate(self.pairs):
            if not pair.implicit:
                groups.setdefault(0 if self.lenient else pair.group, []).append(position)
        for number, positions in enumerate(groups.values(), 1):
            self._group(positions, last=number == len(groups))
        self._expect()
        for position, pair in enumerate(self.pairs):
            if pair.implicit:
                self.values[position] = self._implicit(pair.slot)
        self._close()
        return self._build([self._adapted(*each) for each in sorted(self.values.items())])

    def _expect(self) -> None:
        if self.hint:
            unify(self.result, self.hint)
            self.hint = None

    def _group(self, positions: list[int], last: bool) -> None:
        numbers, functions, defaults = [], [], []
        for position in positions:
            slot, argument, *_ = self.pairs[position]
            if last and not isinstance(self.result, Unknown) and not isinstance(argument, Checked):
                self._expect()
            if argument is None:
                defaults.append(position)
            elif _needs_types(argument, slot.type):
                functions.append(position)
            else:
                value = self.typer.argument(argument, self.use.scope, snapshot(slot.type))
                self.values[position] = value
                if is_number(value.type):
                    numbers.append(position)
                else:
                    constrain(value.type, slot.type)
        if last:
            self._expect()
        for position in numbers:
            if isinstance(wanted := resolve(self.pairs[position].slot.type), Unknown):
                alike = [
                    self.values[p] for p in numbers if resolve(self.pairs[p].slot.type) is wanted
                ]
                type_ = common_number(alike) if alike[1:] else resolve(alike[0].type)
                unify(INT if type_ in (COUNT, LENGTH) else type_, wanted)
        for position in functions:
            self.values[position] = self._function(self.pairs[position])
        for position in defaults:
            slot = self.pairs[position].slot
            assert slot.default
            self.values[position] = slot.default(slot.type)

    def _function(self, pair: _Pair) -> Expr:
        """What a lambda's parameters are told can widen no more."""
        wanted = resolve(pair.slot.type)
        assert isinstance(wanted, Known) and isinstance(pair.argument, s.Expr)
        returned = _open_unknowns(wanted.args[-1])
        for unknown in (each for given in wanted.args[:-1] for each in _open_unknowns(given)):
            if unknown.solution and self.lenient and unknown in returned:
                unknown.solution = widen(unknown.solution)
            unknown.open = False
        given = wanted._replace(args=(*map(snapshot, wanted.args[:-1]), wanted.args[-1]))
        value = self.typer.function(pair.argument, self.use.scope, given)
        narrows = isinstance(value, core.Closure) and isinstance(value.body, core.Cast)
        if narrows and not self.lenient:  # the seed's class is too narrow for the result
            raise CompileError("seed", "")
        return value

    def _implicit(self, slot: Slot) -> Expr:
        value = self.typer.implicit(slot.type, self.use.scope, self.use.place)
        if value is not None:
            return value
        if slot.default is None:
            raise not_understood(f"no implicit {show(slot.type)} was found", self.use.place)
        return slot.default(slot.type)

    def _close(self) -> None:
        for parameter, type_ in self.binding.items():
            if isinstance(type_, Unknown):
                type_.open = False
            for bound in parameter.parents:
                if not unify(type_, substitute(bound, self.binding)):
                    raise not_understood(f"{show(type_)} is no {show(bound)}", self.use.place)

    def _adapted(self, position: int, value: Expr) -> Expr:
        slot, argument, *_ = self.pairs[position]
        place = argument.place if argument else self.use.place
        value = self.typer.adapt(value, slot.type, self.use.scope, place)
        if slot.by_name:
            return core.Closure((), value, Known(FUNCTION, (slot.type,)), place)
        return value

    def _build(self, args: list[Expr]) -> Expr:
        """Arguments are evaluated in their written order, which shows if they change variables."""
        starts = {
            i: pair.argument.place.start for i, pair in enumerate(self.pairs) if pair.argument
        }
        order = sorted(starts, key=starts.__getitem__)
        if order == sorted(order) or not any(map(traversal.has_effects, args)):
            return self.signature.build(tuple(args), self.binding, self.result)
        named = {position: self.typer.local("", args[position].type) for position in order}
        atoms = tuple(named.get(position, arg) for position, arg in enumerate(args))
        built = self.signature.build(atoms, self.binding, self.result)
        return core.bind([(named[position], args[position]) for position in order], built)


def _open_unknowns(type_: Type) -> list[Unknown]:
    if isinstance(type_, Unknown):
        return [type_] if type_.open else []
    return [each for arg in type_.args for each in _open_unknowns(arg)]


def _needs_types(argument: Argument, wanted: Type) -> bool:
    """Whether it is a function that takes the types of its parameters from the call."""
    if class_of(wanted) is not FUNCTION or isinstance(argument, Checked):
        return False
    typed = isinstance(argument, s.Lambda) and all(each.type for each in argument.parameters)
    unsolved = any(isinstance(part, Unknown) for part in components(wanted))
    return not (typed and unsolved)
