"""Runs a script's commands, and keeps its functions and assertions as terms."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from chcc.frontends.smtlib import datatypes
from chcc.frontends.smtlib.conjectures.polymorphism import (
    Lambdas,
    PolymorphicElaborator,
    PolymorphicSignature,
    Schema,
    abstract_family,
)
from chcc.frontends.smtlib.conjectures.theory import Formula, Function, Theory
from chcc.frontends.smtlib.expressions import Expr, postorder
from chcc.frontends.smtlib.reader import Form, name_of
from chcc.frontends.smtlib.script import Assertion, Script
from chcc.frontends.smtlib.signature import Applied, Macro, Operator
from chcc.ir.sorts import BOOL, INT, Sort
from chcc.ir.terms import SELECT, TEST

_MOST_INSTANCES = 2000  # of all polymorphic functions


class _Place(NamedTuple):
    form: Form
    at: int


class _Declaration(NamedTuple):
    """Where the parts of a function's declaration are."""

    name: _Place
    sort_parameters: list[str]
    parameters: Form | None  # variables with their sorts if it has a body, or else sorts
    sort: _Place
    body: _Place | None = None


class Claims(NamedTuple):
    """What a script asserts, and what it asks to `prove`."""

    assertions: list[Formula]
    conjectures: list[Formula]


class ConjectureScript(Script):
    def __init__(self) -> None:
        super().__init__()
        self.signature = self._sorts = PolymorphicSignature()
        self.theory = Theory(self.signature)
        self._lambdas = Lambdas(self.theory)
        self._schemas: dict[str | None, Schema] = {}
        self._unused: dict[Schema, None] = {}
        self._bodies: list[Callable[[], None]] = []  # to be read, once their callers have been
        self._formulas: dict[int, tuple[Assertion, Formula]] = {}

    def claims(self, commands: Form) -> Claims:
        formulas = [self._formulas[id(each)][1] for each in self.run(commands).assertions]
        for schema in list(self._unused):  # a definition is an assertion too, used or not
            schema.instance((INT,) * schema.arity)
        self._read_bodies()
        return Claims(
            [formula for formula in formulas if formula.command[0] != "prove"],
            [formula for formula in formulas if formula.command[0] == "prove"],
        )

    def _handlers(self) -> dict[str, Callable[[Form], None]]:
        return super()._handlers() | {"declare-sort": self._declare_sort, "prove": self._assert}

    def _declare_sort(self, command: Form) -> None:
        command.expect(len(command) in (2, 3), "`(declare-sort name arity)`")
        arity = command.numeral(2) if len(command) > 2 else 0
        self.signature.declare_sort(command, 1, abstract_family(command.symbol(1), arity))

    def _declare_function(self, command: Form) -> None:
        self._introduce(_declaration(command, 1, has_domain=command[0] == "declare-fun"))

    def _define(self, command: Form) -> None:
        """A function by cases is worth a name. Any other is expanded where it is used."""
        declaration = _definition(command, has_domain=command[0] == "define-fun")
        if declaration.sort_parameters:
            self._introduce(declaration)
            return
        parameters = self._parameters(declaration)
        sort = self.signature.sort(*declaration.sort)
        body = self._elaborator().term(command, len(command) - 1, sort, parameters)
        self._read_bodies()
        by_cases = any(node.op.startswith((TEST, SELECT)) for node in postorder([body]))
        if by_cases and parameters and not body.logical:
            function = self._function(declaration, parameters)
            function.body = body
            self._declare(command, 1, Operator(function.op, function.domain, sort))
        else:
            self._declare(command, 1, Macro(tuple(parameters.values()), body))

    def _define_recursive(self, command: Form) -> None:
        if command[0] == "define-fun-rec":
            self._introduce(_definition(command, has_domain=True))
        else:
            heads, bodies = command.form(1, "signatures"), command.form(2, "bodies")
            command.expect(len(command) == 3 and len(heads) == len(bodies), "one body for each")
            for number, head in enumerate(heads.forms("a signature")):
                parameters, head = _polymorphic(head)
                declaration = _declaration(head, 0, has_domain=True)
                parameters = parameters or declaration.sort_parameters
                body = _Place(bodies, number)
                self._introduce(declaration._replace(sort_parameters=parameters, body=body))
        self._read_bodies()

    def _assert(self, command: Form) -> None:
        command.expect(len(command) == 2, "one formula")
        place, symbols = _Place(command, 1), list[str]()
        if isinstance(inner := command[1], Form) and inner[:1] == ["par"]:
            if command[0] != "prove":
                raise inner.error("unsupported", "only a conjecture or a function may have `par`")
            place, symbols = _Place(inner, 2), _sort_parameters(inner)
        families = {symbol: Applied(abstract_family(symbol, 0), ()) for symbol in symbols}
        sorts = {symbol: self.signature.ground(f, (), command) for symbol, f in families.items()}
        elaborator = self._elaborator()
        with self._sorts.binding(sorts):
            term = elaborator.term(*place, BOOL)
        self._read_bodies()
        label = name_of(elaborator.labels[-1][0]) if elaborator.labels else None
        self._assertions.append(assertion := Assertion([], command.span(), label))
        self._formulas[id(assertion)] = assertion, Formula(term, command, label)

    def _elaborator(self) -> PolymorphicElaborator:
        return PolymorphicElaborator(self._sorts, self.theory, self._lambdas, self._schemas)

    def _introduce(self, declaration: _Declaration) -> None:
        """Give a symbol its meaning. Its body is read later, so that it may recur."""
        symbols = declaration.sort_parameters
        if not symbols:
            function = self._instance(declaration, {})
            self._declare(*declaration.name, Operator(function.op, function.domain, function.sort))
            return

        @cache
        def instance(sorts: tuple[Sort, ...]) -> Function:
            if len(self.theory.functions) > _MOST_INSTANCES:
                message = f"polymorphic functions have more than {_MOST_INSTANCES:,} instances"
                raise declaration.name.form.error("limit", message)
            self._unused.pop(schema, None)
            return self._instance(declaration, dict(zip(symbols, sorts)))

        local = {symbol: number for number, symbol in enumerate(symbols)}
        domain = tuple(self.signature.shape(*place, local) for place in _domain(declaration))
        result = self.signature.shape(*declaration.sort, local)
        schema = Schema(len(symbols), domain, result, instance)
        placeholder = f"schema:{len(self._schemas)}"
        self._schemas[placeholder], self._unused[schema] = schema, None
        self._declare(*declaration.name, Operator(placeholder, (), BOOL))

    def _instance(self, declaration: _Declaration, sorts: Mapping[str, Sort]) -> Function:
        with self._sorts.binding(sorts):
            parameters = self._parameters(declaration)
            function = self._function(declaration, parameters)

        def read(body: _Place) -> None:
            with self._sorts.binding(sorts):
                function.body = self._elaborator().term(*body, function.sort, parameters)

        if body := declaration.body:
            self._bodies.append(partial(read, body))
        return function

    def _parameters(self, declaration: _Declaration) -> dict[str, Expr]:
        if declaration.body and declaration.parameters:
            return self._elaborator().variables(declaration.parameters)
        return {}

    def _function(self, declaration: _Declaration, parameters: Mapping[str, Expr]) -> Function:
        form, at = declaration.name
        sorts = [self.signature.sort(*place) for place in _domain(declaration)]
        sort = self.signature.sort(*declaration.sort)
        domain = list(parameters.values()) or sorts
        return self.theory.function(name_of(form.symbol(at)), domain, sort, form)

    def _read_bodies(self) -> None:
        while self._bodies:
            self._bodies.pop(0)()


def _declaration(form: Form, at: int, has_domain: bool, end: int = 0) -> _Declaration:
    """`name (parameters) sort`, or `name (par (a) ((parameters) sort))`, and `end` more items."""
    name, start, symbols = _Place(form, at), at + 1, list[str]()
    inner = form[start] if start < len(form) else None
    if isinstance(inner, Form) and inner[:1] == ["par"]:
        form.expect(len(form) == start + 1 + end, "a name and one signature")
        symbols, end = _sort_parameters(inner), 0
        form, start = (inner.form(2, "a signature"), 0) if has_domain else (inner, 2)
    form.expect(
        len(form) == start + has_domain + 1 + end, "a name and a signature" + " and a term" * end
    )
    parameters = form.form(start, "parameters") if has_domain else None
    return _Declaration(name, symbols, parameters, _Place(form, start + has_domain))


def _definition(command: Form, has_domain: bool) -> _Declaration:
    declaration = _declaration(command, 1, has_domain, end=1)
    return declaration._replace(body=_Place(command, len(command) - 1))


def _domain(declaration: _Declaration) -> Sequence[_Place]:
    """The sorts of the parameters."""
    if (listed := declaration.parameters) is None:
        return []
    if declaration.body:
        return [_Place(binder, 1) for binder in listed.forms("a variable and its sort")]
    return [_Place(listed, number) for number in range(len(listed))]


def _polymorphic(form: Form) -> tuple[list[str], Form]:
    """The parameters and the inside of `(par (a) (...))`, if that is what it is."""
    is_wrapped = form[:1] == ["par"]
    return (_sort_parameters(form), form.form(2, "a signature")) if is_wrapped else ([], form)


def _sort_parameters(form: Form) -> list[str]:
    form.expect(len(form) == 3, "`(par (parameters) ...)`")
    return list(datatypes.sort_parameters(form.form(1, "sort parameters")))
