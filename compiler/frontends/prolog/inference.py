"""Hindley-Milner inference over the call graph, callees first.

A predicate is polymorphic outside its own recursion. Undeclared constructors that meet in
one place make up one datatype.
"""

from collections.abc import Sequence
from typing import NamedTuple

from chcc.frontends.prolog.core import CoreClause, Expr, find, is_anonymous
from chcc.frontends.prolog.declarations import Declarations
from chcc.frontends.prolog.generics import generalize
from chcc.frontends.prolog.syntax import Compound, Variable, subterms
from chcc.frontends.prolog.types import (
    BOOLEAN,
    INTEGER,
    Applied,
    Family,
    Type,
    Undeclared,
    Unknown,
    describe,
    instantiate,
    resolve,
    unify,
)
from chcc.ir.callgraph import components
from chcc.ir.diagnostics import CompileError, Note
from chcc.notation.prolog.builtins import FUNCTIONS
from chcc.notation.prolog.functors import LIST, Functor

_LOGICAL = ("and", "or", "not", "unless", "->")


class Typing(NamedTuple):
    signatures: dict[Functor, tuple[Type, ...]]
    types: dict[Expr, Type]
    undeclared: dict[Functor, Undeclared]


class _Overload(NamedTuple):
    """A constructor that several types declare, waiting for its context to choose."""

    expr: Expr
    families: list[Family]


def infer(
    rules: dict[Functor, list[CoreClause]],
    goals: list[CoreClause],
    declarations: Declarations,
    signatures: dict[Functor, Compound],
) -> Typing:
    try:
        return _Inference(declarations, signatures).run(rules, goals)
    except CompileError as error:
        # The clash may be between two uses of one undeclared datatype.
        try:
            sketch = _Inference(declarations, signatures, lenient=True).run(rules, goals)
            generic = declarations.extended(generalize(sketch.undeclared))
            return _Inference(generic, signatures).run(rules, goals)
        except CompileError:
            raise error from None


class _Inference:
    def __init__(
        self, declarations: Declarations, declared: dict[Functor, Compound], lenient: bool = False
    ) -> None:
        self._typing = Typing({}, {}, {})
        self._lenient = lenient  # go on past a clash
        self._declarations = declarations
        self._declared = declared
        self._group: frozenset[Functor] = frozenset()
        self._variables: dict[str, Type] = {}
        self._sums: list[Type] = []
        self._overloads: list[_Overload] = []

    def run(self, rules: dict[Functor, list[CoreClause]], goals: list[CoreClause]) -> Typing:
        graph = {
            functor: [call.functor for clause in clauses for call in find("call", clause.body)]
            for functor, clauses in rules.items()
        }
        for group in components(graph):
            self._check(group, [clause for functor in group for clause in rules[functor]])
        for goal in goals:
            self._check([], [goal])
        if self._typing.undeclared:
            self._check_literals()
        return self._typing

    def _check_literals(self) -> None:
        """`0` is data beside `s(X)`. Beside `none` or `X + 1` it is more likely a mistake."""
        for expr, type_ in self._typing.types.items():
            datatype = resolve(type_) if expr.kind == "data" else None
            if not isinstance(datatype, Unknown) or not datatype.literals:
                continue
            if not any(c.arity and c not in FUNCTIONS for c in datatype.constructors):
                basic = describe(Unknown(literals=datatype.literals))
                message = f"`{expr.name}` is a constructor, but {basic} is expected here"
                raise CompileError("type-mismatch", message, expr.span)

    def _check(self, group: Sequence[Functor], clauses: Sequence[CoreClause]) -> None:
        """Type the clauses of mutually recursive predicates."""
        self._group = frozenset(group)
        for functor in group:
            self._typing.signatures[functor] = self._signature(functor)
        self._sums = []
        for clause in clauses:
            self._variables = {}
            # Calls go first: they know the most, so a clash is reported where it is made.
            for call in find("call", *clause.parts):
                self._call(call)
            self._expect(clause.body, BOOLEAN)
            self._choose_overloads()
        for type_ in self._sums:
            unify(type_, INTEGER)  # unless `+` and `*` were found to join Booleans

    def _signature(self, functor: Functor) -> tuple[Type, ...]:
        if functor not in self._declared:
            return tuple(Unknown() for _ in range(functor.arity))
        args = self._declared[functor].args
        scope: dict[str, Type] = {
            node.name: Unknown() for node in subterms(*args) if isinstance(node, Variable)
        }
        return tuple(self._declarations.type(arg, scope) for arg in args)

    def _call(self, call: Expr) -> None:
        signature = self._typing.signatures[call.functor]
        if call.functor not in self._group:
            copies: dict[Type, Type] = {}
            signature = tuple([instantiate(type_, copies) for type_ in signature])
        for position, (arg, type_) in enumerate(zip(call.args, signature), 1):
            try:
                self._expect(arg, type_)
            except CompileError as error:
                note = Note(f"in argument {position} of `{call.functor}`")
                if declaration := self._declared.get(call.functor):
                    note = Note(f"{note.message}, which is declared here", declaration.span)
                raise CompileError(error.code, error.message, error.span, (note,)) from None

    def _expect(self, expr: Expr, expected: Type) -> None:
        self._typing.types[expr] = expected
        if literal := expr.literal:
            self._unify(expr, Unknown(literals=frozenset((literal,))), expected)
            return
        match expr.kind:
            case "variable":
                self._unify(expr, self._variables.setdefault(expr.name, expected), expected)
            case "number":
                self._unify(expr, Unknown(scalar=True) if expr.name == "1" else INTEGER, expected)
            case "data" | "operation":
                typer = self._data if expr.kind == "data" else self._operation
                for arg, type_ in zip(expr.args, typer(expr, expected)):
                    self._expect(arg, type_)

    def _operation(self, expr: Expr, expected: Type) -> Sequence[Type]:
        """Check the result, and give the types of the operands."""
        result: Type = INTEGER
        operand: Type = INTEGER
        match expr.name:
            case "ite":
                return BOOLEAN, expected, expected
            case name if name in _LOGICAL:
                result = operand = BOOLEAN
            case "=" | "=:=":
                result, operand = BOOLEAN, Unknown(scalar=expr.name == "=:=")
            case "<" | "=<":
                result = BOOLEAN
            case "+" | "*":
                result = operand = Unknown(scalar=True)
                self._sums.append(result)
        self._unify(expr, result, expected)
        return [operand] * len(expr.args)

    def _data(self, expr: Expr, expected: Type) -> Sequence[Type]:
        """Check the result, and give the types of the fields."""
        if expr.name == LIST:
            element = Unknown()
            self._unify(expr, Applied(self._declarations.list, (element,)), expected)
            return [element] * (len(expr.args) - 1) + [expected]
        families = self._declarations.families_of.get(expr.functor)
        if not families:
            if expr.functor not in self._typing.undeclared:
                fields = tuple(Unknown(shared=True) for _ in expr.args)
                result = Unknown(shared=True, constructors={expr.functor: None})
                self._typing.undeclared[expr.functor] = Undeclared(fields, result)
            self._unify(expr, self._typing.undeclared[expr.functor].result, expected)
            return self._typing.undeclared[expr.functor].fields
        if len(families) == 1:
            return self._fields(expr, families[0])
        self._overloads.append(_Overload(expr, families))
        return [Unknown() for _ in expr.args]

    def _fields(self, expr: Expr, family: Family) -> Sequence[Type]:
        copies: dict[Type, Type] = {}
        result = instantiate(Applied(family, family.parameters), copies)
        self._unify(expr, result, self._typing.types[expr])
        return [instantiate(field, copies) for field in family.constructors[expr.functor]]

    def _choose_overloads(self) -> None:
        types = self._typing.types
        while pending := self._overloads:
            self._overloads = []
            for expr, families in pending:
                result = resolve(types[expr])
                if isinstance(result, Unknown):
                    self._overloads.append(_Overload(expr, families))
                    continue
                family = result.family if result.family in families else families[0]
                for arg, type_ in zip(expr.args, self._fields(expr, family)):
                    self._unify(arg, types[arg], type_)
            if len(self._overloads) == len(pending):
                expr, families = pending[0]
                owners = " and ".join(f"`{family.name}`" for family in families)
                message = f"`{expr.functor}` belongs to {owners}: choose with a `:- pred`"
                raise CompileError("type-mismatch", message, expr.span)

    def _unify(self, expr: Expr, actual: Type, expected: Type) -> None:
        if unify(actual, expected) or self._lenient:
            return
        what = "this list" if expr.name == LIST else f"`{expr.name}`"
        what = "`_`" if expr.kind == "variable" and is_anonymous(expr.name) else what
        found, wanted = describe(actual), describe(expected)
        message = f"{what} has type {found}, but {wanted} is expected here"
        if "_" in (found, wanted):
            message = f"{what} would need a type that contains itself"
        raise CompileError("type-mismatch", message, expr.span)
