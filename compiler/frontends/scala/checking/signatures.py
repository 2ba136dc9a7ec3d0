"""Passes arguments to parameters: names, defaults, lambdas, overloads and type inference."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from chcc.frontends.scala import syntax as s
from chcc.frontends.scala.checking.coercions import coerce, common_number, is_number
from chcc.frontends.scala.checking.declarations import Declarations
from chcc.frontends.scala.checking.scopes import Method, Scope
from chcc.frontends.scala.core import Expr, Function, Lambda, Local
from chcc.frontends.scala.places import Place, ill_typed
from chcc.frontends.scala.types import (
    FUNCTION,
    INT,
    UNIT,
    Class,
    Known,
    Type,
    Unknown,
    is_subtype,
    resolve,
    show,
    substitute,
    unify,
)
from chcc.ir.diagnostics import CompileError


class Header(NamedTuple):
    """A declared function, whose body may still be unchecked."""

    function: Function
    scope: Scope
    type_parameters: tuple[Class, ...]  # its own
    lists: tuple[tuple[Local, ...], ...]  # a method's first list is `this`


class Checked(NamedTuple):
    """An argument that has its type already."""

    value: Expr
    place: Place


Argument: TypeAlias = s.Expr | Checked
Arguments: TypeAlias = Sequence[Sequence[Argument]]


class Slot(NamedTuple):
    name: str
    type: Type
    default: Callable[[Type], Expr] | None = None


class Signature(NamedTuple):
    """Anything that can be called: a function, a constructor, or `copy`."""

    name: str
    inferred: tuple[Class, ...]  # the type parameters
    written: tuple[Class, ...]  # those of them that a call may spell out
    lists: tuple[tuple[Slot, ...], ...]
    result: Callable[[], Type]  # asked for late, since it may need the callee's body
    build: Callable[[tuple[Expr, ...], dict[Class, Type], Type], Expr]


class Use(NamedTuple):
    """The setting of a call."""

    types: tuple[s.TypeName, ...]
    lists: Arguments
    scope: Scope
    hint: Type | None
    place: Place


class Signatures(ABC):
    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations

    @abstractmethod
    def infer(self, expr: s.Expr, scope: Scope, hint: Type | None = None) -> Expr: ...

    @abstractmethod
    def check(self, expr: s.Expr, scope: Scope, expected: Type) -> Expr: ...

    @abstractmethod
    def new_local(self, name: str, type_: Type) -> Local: ...

    @abstractmethod
    def header(self, method: Method) -> Header: ...

    @abstractmethod
    def complete(self, function: Function) -> Function: ...

    @abstractmethod
    def bind(
        self, parameters: Sequence[s.Parameter], given: Sequence[Type] | None, scope: Scope
    ) -> tuple[Local, ...]: ...

    def argument(self, argument: Argument, scope: Scope, hint: Type | None = None) -> Expr:
        if isinstance(argument, Checked):
            return argument.value
        return self.infer(argument, scope, hint)

    def overloaded(self, signatures: Sequence[Signature], use: Use) -> tuple[Expr, Arguments]:
        """Call the signature that fits best. Also returns the argument lists that it leaves."""
        if len(signatures) > 1:
            signatures = sorted(signatures, key=lambda each: self._distance(each, use))
        errors = []
        for signature in signatures:
            try:
                return self._call(signature, use), use.lists[len(signature.lists) :]
            except CompileError as error:
                errors.append(error)
        raise errors[0]

    def _distance(self, signature: Signature, use: Use) -> tuple[int, int, int]:
        """How badly a signature fits: in its arity, its classes, and how general it is."""
        arity = mismatches = depth = 0
        for position, slots in enumerate(signature.lists):
            arguments = use.lists[position] if position < len(use.lists) else ()
            arity += len(slots) != len(arguments)
            for slot, argument in zip(slots, arguments):
                if not isinstance(argument, s.Lambda | s.Named | s.Match) and not arity:
                    wanted = resolve(slot.type)
                    if isinstance(wanted, Known) and wanted.cls is not FUNCTION:
                        given = resolve(self.argument(argument, use.scope).type)
                        lineage = given.cls.lineage if isinstance(given, Known) else []
                        if wanted.cls not in lineage:  # an `Int` widens before a size narrows
                            mismatches += 1 if given == INT else 2
                        depth += len(wanted.cls.lineage)
        return arity + (len(use.lists) > len(signature.lists)), mismatches, -depth

    def _call(self, signature: Signature, use: Use) -> Expr:
        pairs = self._pair(signature, use)
        binding: dict[Class, Type] = {parameter: Unknown() for parameter in signature.inferred}
        if use.types:
            if len(use.types) != len(signature.written):
                message = f"`{signature.name}` takes {len(signature.written)} type arguments"
                raise ill_typed(message, use.place)
            binding.update(zip(signature.written, map(use.scope.type, use.types)))
        result = substitute(signature.result(), binding)
        slots = [slot._replace(type=substitute(slot.type, binding)) for slot, _ in pairs]
        args = self.arguments(slots, [argument for _, argument in pairs], result, use)
        return signature.build(args, binding, result)

    def arguments(
        self, slots: Sequence[Slot], arguments: Sequence[Argument | None], result: Type, use: Use
    ) -> tuple[Expr, ...]:
        """Solve type parameters from what says most first: data, then numbers, then lambdas."""
        hint = None if use.hint == UNIT else use.hint
        values: dict[int, Expr] = {}
        numbers: dict[int, Place] = {}
        functions: dict[int, tuple[s.Expr, Known]] = {}
        for position, (slot, argument) in enumerate(zip(slots, arguments)):
            if hint and not isinstance(result, Unknown) and not isinstance(argument, Checked):
                unify(result, hint)
                hint = None
            wanted = resolve(slot.type)
            if argument is None:
                assert slot.default
                values[position] = slot.default(wanted)
            elif isinstance(wanted, Known) and wanted.cls is FUNCTION:
                assert not isinstance(argument, Checked)
                functions[position] = argument, wanted
            else:
                values[position] = value = self.argument(argument, use.scope, wanted)
                if is_number(value.type):
                    numbers[position] = argument.place
                else:
                    values[position] = coerce(value, wanted, argument.place)
        if hint:
            unify(result, hint)
        for position, place in numbers.items():
            if isinstance(wanted := resolve(slots[position].type), Unknown):
                alike = [values[p] for p in numbers if resolve(slots[p].type) is wanted]
                unify(wanted, common_number(alike))
            values[position] = coerce(values[position], wanted, place)
        for position, (written, type_) in functions.items():
            values[position] = self._function_argument(written, use.scope, type_)
        return tuple(values[position] for position in range(len(slots)))

    def _pair(self, signature: Signature, use: Use) -> list[tuple[Slot, Argument | None]]:
        pairs: list[tuple[Slot, Argument | None]] = []
        for position, slots in enumerate(signature.lists):
            arguments = use.lists[position] if position < len(use.lists) else ()
            given: dict[str, Argument] = {}
            for slot, argument in zip(slots, arguments):
                if isinstance(argument, s.Named):
                    if argument.name not in (each.name for each in slots):
                        message = f"`{signature.name}` has no parameter `{argument.name}`"
                        raise ill_typed(message, argument.place)
                    given[argument.name] = argument.value
                else:
                    given[slot.name] = argument
            missing = any(slot.name not in given and not slot.default for slot in slots)
            if missing or len(given) != len(arguments):
                wanted = f"{len(slots)} argument" + "s" * (len(slots) != 1)
                message = (
                    f"`{signature.name}` takes {wanted}, but this call passes {len(arguments)}"
                )
                raise ill_typed(message, use.place)
            pairs += [(slot, given.get(slot.name)) for slot in slots]
        return pairs

    def _function_argument(self, written: s.Expr, scope: Scope, type_: Known) -> Expr:
        if isinstance(written, s.Name):
            for symbol in scope.lookup(written.name):
                if isinstance(symbol, Local) and unify(symbol.type, type_):
                    return symbol
        return self.function(written, scope, type_.args[:-1], type_.args[-1])

    def function(
        self, written: s.Expr, scope: Scope, given: Sequence[Type], result: Type
    ) -> Lambda:
        """Check a lambda, a block of cases, or the name of a function."""
        place = written.place
        if not isinstance(written, s.Lambda) or len(written.parameters) != len(given):
            names = tuple(s.Name(f"${position}", place) for position in range(len(given)))
            subject = names[0] if len(names) == 1 else s.Tuple(names, place)
            if isinstance(written, s.Lambda):
                binders = tuple(s.Binder(each.name, None, place) for each in written.parameters)
                case = s.Case(s.Extractor(("()",), binders, place), None, written.body)
                body: s.Expr = s.Match(subject, (case,), place)
            elif isinstance(written, s.Match) and written.subject is None:
                body = written._replace(subject=subject)
            else:
                body = s.Apply(written, names, place)
            written = s.Lambda(tuple(s.Parameter(n.name, None, place) for n in names), body, place)
        for parameter, type_ in zip(written.parameters, given):
            declared = scope.type(parameter.type) if parameter.type else type_
            if not (unify(type_, declared) and is_subtype(type_, declared)):
                message = f"this parameter has type {show(type_)}, not {show(declared)}"
                raise ill_typed(message, parameter.place)
        inner = Scope(scope)
        locals_ = self.bind(written.parameters, given, inner)
        value = self.check(written.body, inner, result)
        return Lambda(locals_, value, Known(FUNCTION, (*given, result)), place)
