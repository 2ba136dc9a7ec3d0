"""Reads the text form."""

from contextlib import suppress
from typing import Literal, TypeAlias

from chcc.ir.arrays import ARRAY_OPS, CONSTANT, READ, stored_application
from chcc.ir.diagnostics import CompileError, Span
from chcc.ir.module import (
    FORMAT_VERSIONS,
    Axiom,
    Call,
    Clause,
    Goal,
    Match,
    Module,
    Origin,
    Predicate,
    Slice,
    Statement,
)
from chcc.ir.sorts import BOOL, INT, Constructor, Datatype, Field, Sort
from chcc.ir.terms import OPAQUE, App, Lit, Term, Var, lit
from chcc.ir.text import syntax
from chcc.ir.text.scanner import Scanner
from chcc.ir.text.syntax import COMPARISON, NOT, OR, PRECEDENCE
from chcc.ir.verifier import verify

# Which spans items get: those written after them, or their own places in the text. With `either`,
# an item with none written gets its own, unless the text names a `file` that it was made from:
# a dump must read back as the module that it shows.
Spans: TypeAlias = Literal["written", "own", "either"]

MAX_DEPTH = 20_000


def parse_ir(text: str, file: str = "<ir>", spans: Spans = "written") -> Module:
    """Read and verify a module. Errors point into `text`, whatever spans it records."""
    module = _Parser(text, file, spans).module()
    with suppress(CompileError):
        verify(module)
        return module
    parser = _Parser(text, file, "own")
    try:
        verify(parser.module())
    except CompileError as error:
        span = error.span or parser.blame(error.message)
        raise CompileError(error.code, error.message, span) from None
    raise AssertionError("spans decided whether a module is well formed")


class _Parser(Scanner):
    def __init__(self, text: str, file: str, spans: Spans) -> None:
        super().__init__(text, file)
        self._spans = spans
        self._source = file
        self._scope: dict[str, Var] = {}
        self._depth = 0  # of the term that is being read
        self._deepest = 0  # of any of its parts so far
        self._unplaced: list[tuple[Span, list[str]]] = []

    def blame(self, message: str) -> Span | None:
        """The datatype or slice that a message is about: they have no spans in the IR."""
        quoted = message.split("`")[1::2]
        about = [span for span, names in self._unplaced if any(n in quoted for n in names)]
        return about[-1] if about else None

    def module(self) -> Module:
        version, axioms = self._version(), []
        datatypes, predicates, clauses, goals, statements, slices = [], [], [], [], [], []
        while self.token:
            start = self.span
            if self.accept("file"):
                self._source = self.string()
                self.expect(".")
                if self._spans == "either":
                    self._spans = "written"
            elif self.accept("type"):
                datatypes.append(self._datatype(start))
            elif self.accept("pred"):
                predicates.append(self._predicate(start))
            elif self.accept("goal"):
                name = self.name()
                needs = self.separated(self.name) if self.accept("needs") else ()
                self.expect(".")
                goals.append(Goal(name, self._place(start), needs))
            elif self.accept("slice"):
                slices.append(self._slice(start))
            elif self.accept("define") or self.accept("lemma"):
                name, proved = self.name(), self.accept("proved")
                self.expect(":")
                statements.append(Statement(name, self._clause(), proved))
            elif version > 1 and self.accept(syntax.AXIOM):
                axioms.append(self._axiom())
            else:
                clauses.append(self._clause())
        declarations = tuple(datatypes), tuple(predicates)
        derivation = tuple(statements), tuple(slices)
        return Module(*declarations, tuple(clauses), tuple(goals), *derivation, tuple(axioms))

    def _version(self) -> int:
        start = self.span
        if not self.accept("chc"):
            raise self.expected(f"the format's version, `chc {FORMAT_VERSIONS[-1]}.`")
        if (version := self.number()) not in FORMAT_VERSIONS:
            message = (
                f"this is IR text of version {version}; chcc reads up to {FORMAT_VERSIONS[-1]}"
            )
            raise CompileError("version", message, start)
        self.expect(".")
        return version

    def _place(self, own: Span) -> Span | None:
        written = None
        if self.accept("@"):
            file = self.string() if self.at_string() else self._source
            line = self.number()
            self.expect(":")
            written = Span(file, line, self.number())
        return {"written": written, "own": own, "either": written or own}[self._spans]

    def _datatype(self, start: Span) -> Datatype:
        def field() -> Field:
            name = self.name()
            self.expect(":")
            return Field(name, self.sort())

        sort = self.sort()
        self.expect("=")
        cases = self.separated(lambda: Constructor(self.name(), self.arguments(field)), "|")
        self.expect(".")
        names = [sort.name, *(case.name for case in cases)]
        self._unplaced.append((start, names + [f.sort.name for c in cases for f in c.fields]))
        return Datatype(sort, cases)

    def _predicate(self, start: Span) -> Predicate:
        def parameter() -> tuple[str, Sort]:
            return self.take() if self.token in ("in", "out") else "", self.sort()

        name, listed = self.name(), self.token == "("
        parameters = self.arguments(parameter)
        modes = [mode for mode, _ in parameters]
        if any(modes) and not all(modes):
            raise CompileError("syntax", "write `in` or `out` on all parameters or none", start)
        inputs = tuple(n for n, mode in enumerate(modes) if mode == "in")
        flags = []
        while self.token in syntax.FLAGS:
            flags.append(self.take())
        self.expect(".")
        return Predicate(
            name,
            tuple(sort for _, sort in parameters),
            self._place(start),
            inputs if listed and all(modes) else None,
            **dict.fromkeys(flags, True),
        )

    def _axiom(self) -> Axiom:
        name, definitional = self.name(), self.accept("definitional")
        witness = self.name() if self.accept("witness") else None
        self.expect(":")
        return Axiom(name, self._clause(), definitional, witness)

    def _slice(self, start: Span) -> Slice:
        catamorphisms = self.arguments(self.name)
        self.expect("for")
        members = self.arguments(self.name)
        self.expect(".")
        self._unplaced.append((start, [*catamorphisms, *members]))
        return Slice(catamorphisms, members)

    def _clause(self) -> Clause:
        start, self._scope = self.span, {}
        label = head = goal = None
        if self.at_number() or self.token == "-":
            label = self.number()
            self.expect(".")
        if self.accept("false"):
            goal = self._bracketed_name()
        else:
            head = self._call(self.name())
        body = self.separated(self._body_part) if self.accept(":-") else ()
        self.expect(".")
        statement = self._bracketed_name()
        matches = tuple(part for part in body if isinstance(part, Match))
        calls = tuple(part for part in body if isinstance(part, Call))
        constraints = tuple(term for part in body if isinstance(part, list) for term in part)
        return Clause(head, matches, calls, constraints, goal, self._place(start), label, statement)

    def _bracketed_name(self) -> str | None:
        if not self.accept("["):
            return None
        name = self.name()
        self.expect("]")
        return name

    def _body_part(self) -> Match | Call | list[Term]:
        if self.token in ("exists", "{"):
            if self.accept("exists"):
                self.separated(self._variable)
            self.expect("{")
            try:
                terms = self.separated(self._term)
            except RecursionError:
                raise self._too_deep() from None
            self.expect("}")
            return list(terms)
        start, name = self.span, self.name()
        if self.token not in (":", "="):
            return self._call(name)
        subject = self._bind(name, start)
        self.expect("=")
        return Match(subject, self.name(), self.arguments(self._variable))

    def _call(self, predicate: str) -> Call:
        args = self.arguments(self._variable)
        origins = []
        while self.accept("^"):
            if self.token not in ("<", "="):
                raise self.expected("`<` or `=`")
            origins.append(Origin(strict=self.take() == "<", call=self.number()))
        return Call(predicate, args, frozenset(origins))

    def _variable(self) -> Var:
        start = self.span
        return self._bind(self.name(), start)

    def _bind(self, name: str, start: Span) -> Var:
        if self.accept(":"):
            if name in self._scope:
                raise CompileError("duplicate", f"`{name}` is bound twice", start)
            self._scope[name] = Var(name, self.sort())
        return self._bound(name, start)

    def _bound(self, name: str, start: Span) -> Var:
        if name not in self._scope:
            message = f"`{name}` is not bound: give its sort where it first occurs"
            raise CompileError("undeclared", message, start)
        return self._scope[name]

    def _term(self, context: int = OR) -> Term:
        self._depth += 1
        outer, self._deepest = self._deepest, 0
        self._reach(self._depth)
        operands, chain = [self._operand()], ""
        while PRECEDENCE.get(self.token, -1) >= context:
            op = self.take()
            numeral, left = self.at_number(), self._deepest
            right = self._term(PRECEDENCE[op] + 1)
            if op == "-" and numeral and isinstance(right, Lit):
                op, right = "+", lit(-right.value)
            if chain and not (op == chain and op in ("and", "or", "+")):
                operands = [_application(chain, operands)]
                self._reach(left + 1)  # `a * b * c` nests to the left, without brackets
            operands.append(right)
            chain = op
        self._depth -= 1
        self._reach(outer)
        return _application(chain, operands) if chain else operands[0]

    def _operand(self) -> Term:
        if self.at_number() or self.token == "-":
            return lit(self.number())
        if self.token in ("true", "false"):
            return lit(self.take() == "true")
        if self.accept("not"):
            return App("not", (self._term(NOT),), BOOL)
        if self.accept("("):
            term = self._term()
            self.expect(")")
            return term
        if self.accept("ite"):
            args = self.arguments(self._term)
            sort = args[-1].sort if args else BOOL
            return App("ite", args, INT if sort.kind == "int" else sort)
        if self.accept("smt"):
            op, args = OPAQUE + self.string(), self.arguments(self._term)
            self.expect("as")
            return stored_application(op, args, self.sort())
        start, name = self.span, self.name()
        if name in ARRAY_OPS and self.token == "(":
            return self._array_operation(name, start)
        return self._bound(name, start)

    def _array_operation(self, op: str, start: Span) -> Term:
        args = self.arguments(self._term)
        if op == CONSTANT:
            self.expect("as")
            return App(op, args, self.sort())
        if not args or not args[0].sort.parts:
            raise CompileError("ill-sorted", f"`{op}` takes an array first", start)
        return App(op, args, args[0].sort.parts[1] if op == READ else args[0].sort)

    def _reach(self, depth: int) -> None:
        self._deepest = max(self._deepest, depth)
        if depth > MAX_DEPTH:
            raise self._too_deep()

    def _too_deep(self) -> CompileError:
        return CompileError("limit", "this term is nested too deeply", self.span)


def _application(op: str, operands: list[Term]) -> Term:
    args = tuple(operands)
    if op == "!=":
        return App("not", (App("=", args, BOOL),), BOOL)
    if op in (">=", ">"):
        return App(op.replace(">", "<"), args[::-1], BOOL)
    return App(op, args, BOOL if PRECEDENCE[op] <= COMPARISON else INT)
