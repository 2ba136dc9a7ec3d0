"""Runs the commands of a script, and keeps the clauses that are in force at its query."""

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from chcc.frontends.smtlib import datatypes
from chcc.frontends.smtlib.blocks import Block
from chcc.frontends.smtlib.elaborate import Elaborator
from chcc.frontends.smtlib.expressions import FUNCTION, PREDICATE, VARIABLE, Expr
from chcc.frontends.smtlib.flatten import flatten
from chcc.frontends.smtlib.horn import Clausifier, Rule, misplaced
from chcc.frontends.smtlib.reader import Form, name_of
from chcc.frontends.smtlib.signature import Macro, Operator, Signature
from chcc.frontends.smtlib.termination import terminates
from chcc.frontends.smtlib.theories import CORE
from chcc.ir.diagnostics import Note, Span
from chcc.ir.module import Clause, Predicate
from chcc.ir.names import NameSupply
from chcc.ir.sorts import BOOL, Sort

_WITHOUT_EFFECT = ("set-logic", "set-info", "set-option", "echo")


class Assertion(NamedTuple):
    """The clauses of one command."""

    blocks: list[Block]
    span: Span
    label: str | None = None
    claims: bool = False  # whether it has a rule with no head, even one that cannot fire
    unproved: bool = False  # whether it defines functions that may not terminate


class Problem(NamedTuple):
    predicates: list[Predicate]
    assertions: list[Assertion]


class _Scope(NamedTuple):
    signature: tuple[int, int]
    variables: int
    predicates: int
    assertions: int


class Script:
    def __init__(self) -> None:
        self.signature = Signature()
        self.warnings: list[Note] = []
        self._variables: dict[str, Expr] = {}
        self._predicates: list[Predicate] = []
        self._assertions: list[Assertion] = []
        self._definitions: list[Clause] = []  # of all recursive functions so far
        self._names = NameSupply()
        self._scopes: list[_Scope] = []
        self._start = self._mark()
        self._asked: list[Assertion] | None = None  # those in force at the queries
        self._asked_predicates: dict[str, Predicate] = {}
        self._queries: list[Assertion] = []

    def run(self, commands: Form) -> Problem:
        handlers = self._handlers()
        for index in range(len(commands)):
            command = commands.form(index, "a command")
            name = command.symbol(0, "a command")
            if name == "exit":
                break
            if name in handlers:
                handlers[name](command)
            elif name not in _WITHOUT_EFFECT and not name.startswith("get-"):
                raise command.error("unsupported", f"the command `{name}` is not supported", 0)
        if self._asked is None:
            return Problem(self._predicates, self._assertions)
        asked = {id(assertion) for assertion in self._asked}
        if late := [assertion for assertion in self._assertions if id(assertion) not in asked]:
            self.warnings.append(Note("this comes after the query, and is ignored", late[0].span))
        return Problem(list(self._asked_predicates.values()), self._asked + self._queries)

    def _handlers(self) -> dict[str, Callable[[Form], None]]:
        return {
            "assert": self._assert,
            "check-sat": self._ask,
            "check-sat-assuming": self._ask_assuming,
            "check-sat-using": self._ask,
            "declare-const": self._declare_function,
            "declare-datatype": lambda form: datatypes.declare_datatype(self.signature, form),
            "declare-datatypes": lambda form: datatypes.declare_datatypes(self.signature, form),
            "declare-fun": self._declare_function,
            "declare-heap": datatypes.refuse_heap,
            "declare-rel": self._declare_function,
            "declare-sort": lambda form: self.signature.declare_sort(form, 1, None),
            "declare-var": self._declare_variable,
            "define-const": self._define,
            "define-fun": self._define,
            "define-fun-rec": self._define_recursive,
            "define-funs-rec": self._define_recursive,
            "define-sort": lambda form: datatypes.define_sort(self.signature, form),
            "pop": self._pop,
            "push": self._push,
            "query": self._query,
            "reset": self._reset,
            "reset-assertions": self._reset,
            "rule": self._assert,
        }

    def _mark(self) -> _Scope:
        sizes = len(self._variables), len(self._predicates), len(self._assertions)
        return _Scope(self.signature.mark(), *sizes)

    def _rewind(self, scope: _Scope) -> None:
        self.signature.rewind(scope.signature)
        while len(self._variables) > scope.variables:
            self._variables.popitem()
        del self._predicates[scope.predicates :], self._assertions[scope.assertions :]

    def _push(self, command: Form) -> None:
        self._scopes += [self._mark()] * _count(command)

    def _pop(self, command: Form) -> None:
        if _count(command) > len(self._scopes):
            raise command.error("syntax", "this `pop` has no `push` to match it")
        for _ in range(_count(command)):
            self._rewind(self._scopes.pop())

    def _reset(self, command: Form) -> None:
        self._scopes.clear()
        if command[0] == "reset":
            self._rewind(self._start)
        else:  # like Z3, keep the declarations, and so the clauses of recursive functions
            functions = {p.name for p in self._predicates if p.inputs is not None}
            self._assertions = [
                assertion
                for assertion in self._assertions
                if any(b.head and b.head.predicate in functions for b in assertion.blocks)
            ]

    def _ask(self, command: Form) -> None:
        command.expect(command[0] != "check-sat" or len(command) == 1, "`(check-sat)`")
        if self._asked is None:
            self._asked = self._assertions.copy()
        elif not _same_stack(self._asked, self._assertions):
            message = "the clauses have changed since the last query, and a file gets one verdict"
            raise command.error("unsupported", message)
        known = self._asked_predicates
        new = list(takewhile(lambda each: each.name not in known, reversed(self._predicates)))
        known.update((predicate.name, predicate) for predicate in reversed(new))

    def _ask_assuming(self, command: Form) -> None:
        command.expect(len(command) == 2, "`(check-sat-assuming (formulas))`")
        assumptions, before = command.form(1, "the assumptions"), len(self._assertions)
        for assumption in assumptions:
            assertion = Form(["assert", assumption])
            assertion.offset, assertion.source = command.offset, command.source
            self._assert(assertion)
        self._ask(command)
        del self._assertions[before:]

    def _predicate(
        self, hint: str, sorts: tuple[Sort, ...], form: Form, inputs: tuple[int, ...] | None = None
    ) -> str:
        name = self._names.fresh(hint)
        self._predicates.append(Predicate(name, sorts, form.span(), inputs))
        return name

    def _declare(self, form: Form, index: int, meaning: Operator | Macro) -> None:
        if form.symbol(index) in CORE:
            raise form.error("redeclared", f"`{form[index]}` is built in", index)
        self.signature.declare(form, index, meaning)

    def _declare_function(self, command: Form) -> None:
        symbol = command.symbol(1)
        domain: tuple[Sort, ...] = ()
        if command[0] != "declare-const":
            sorts = command.form(2, "the arguments' sorts")
            domain = tuple(self.signature.sort(sorts, n) for n in range(len(sorts)))
        sort = BOOL
        if command[0] != "declare-rel":
            last = 2 if command[0] == "declare-const" else 3
            sort = self.signature.sort(command, last)
            command.expect(len(command) == last + 1, "nothing after the result's sort")
        op = PREDICATE + self._predicate(name_of(symbol), domain, command) if sort == BOOL else None
        self._declare(command, 1, Operator(op, domain, sort))

    def _declare_variable(self, command: Form) -> None:
        command.expect(len(command) == 3, "`(declare-var name sort)`")
        symbol, sort = command.symbol(1), self.signature.sort(command, 2)
        if symbol in self._variables and self._variables[symbol].sort != sort:
            raise command.error("redeclared", f"`{symbol}` is already declared", 1)
        self._variables[symbol] = Expr(VARIABLE, (), sort, command, name_of(symbol))

    def _define(self, command: Form) -> None:
        elaborator = Elaborator(self.signature)
        parameters = {}
        if command[0] == "define-const":
            command.expect(len(command) == 4, "`(define-const name sort term)`")
        else:
            command.expect(len(command) == 5, "`(define-fun name (parameters) sort term)`")
            parameters = elaborator.variables(command.form(2, "parameters"))
        last = len(command) - 1
        body = elaborator.term(command, last, self.signature.sort(command, last - 1), parameters)
        self._declare(command, 1, Macro(tuple(parameters.values()), body))

    def _define_recursive(self, command: Form) -> None:
        """Lower functions to the predicates of their graphs, with the result last."""
        if command[0] == "define-fun-rec":
            command.expect(len(command) == 5, "`(define-fun-rec name (parameters) sort term)`")
            places = [(command, 1, command, 4)]
        else:
            heads, bodies = command.form(1, "signatures"), command.form(2, "bodies")
            command.expect(len(command) == 3 and len(heads) == len(bodies), "one body for each")
            places = [(head, 0, bodies, n) for n, head in enumerate(heads.forms("a signature"))]
        elaborator = Elaborator(self.signature)
        functions = []
        for form, at, _, _ in places:
            parameters = elaborator.variables(form.form(at + 1, "parameters"))
            domain = tuple(parameter.sort for parameter in parameters.values())
            sort = self.signature.sort(form, at + 2)
            inputs = tuple(range(len(domain)))
            name = self._predicate(name_of(form.symbol(at)), (*domain, sort), form, inputs)
            self._declare(form, at, Operator(FUNCTION + name, domain, sort))
            functions.append((name, parameters, sort))
        blocks = []
        for (name, parameters, sort), (_, _, form, at) in zip(functions, places):
            body = elaborator.term(form, at, sort, parameters)
            if body.logical:
                raise misplaced(body)
            head = Expr(PREDICATE + name, (*parameters.values(), body), BOOL, form)
            blocks += flatten(Rule(head, ()), self.signature.datatypes, lazy=True)
        span = command.span()
        clauses = [block.clause(None, span) for block in blocks]
        self._definitions += clauses
        ends = terminates(
            [name for name, _, _ in functions], self._definitions, self.signature.datatypes
        )
        label = functions[0][0] if functions else None
        self._assertions.append(Assertion(blocks, span, label, unproved=not ends))

    def _assert(self, command: Form) -> None:
        is_rule = command[0] == "rule"
        command.expect(len(command) in ((2, 3, 4) if is_rule else (2,)), "one formula")
        elaborator = Elaborator(self.signature, self._variables)
        formula = elaborator.term(command, 1, BOOL)
        label = command.symbol(2) if len(command) > 2 else None
        if elaborator.labels:
            label = elaborator.labels[-1][0]
        self._assertions.append(self._lower(formula, command, label and name_of(label)))

    def _query(self, command: Form) -> None:
        """`(query p)` asks whether `p` is derivable, which is to claim that it is not."""
        symbol = command[1] if len(command) > 1 and isinstance(command[1], str) else ""
        meanings: Sequence[object] = self.signature.symbols.get(symbol, ())
        match meanings:
            case [Operator(str(op), domain, _)] if op.startswith(PREDICATE):
                args = [Expr(VARIABLE, (), s, command, f"x{n}") for n, s in enumerate(domain, 1)]
                formula = Expr(op, tuple(args), BOOL, command)
            case _:
                formula = Elaborator(self.signature, self._variables).term(command, 1, BOOL)
        claim = Expr("not", (formula,), BOOL, command)
        label = name_of(symbol) if symbol and formula.args else None
        self._queries.append(self._lower(claim, command, label))
        self._ask(command)

    def _lower(self, formula: Expr, command: Form, label: str | None) -> Assertion:
        clausifier = Clausifier(
            formula, command, lambda sorts: self._predicate("part", sorts, command)
        )
        rules = clausifier.rules()
        blocks = [block for rule in rules for block in flatten(rule, self.signature.datatypes)]
        return Assertion(blocks, command.span(), label, any(rule.head is None for rule in rules))


def _same_stack(old: list[Assertion], new: list[Assertion]) -> bool:
    """No assertion returns once it is removed, so the last one vouches for those below it."""
    return len(old) == len(new) and (not old or old[-1] is new[-1])


def _count(command: Form) -> int:
    return command.numeral(1) if len(command) > 1 else 1
