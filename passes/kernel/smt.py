"""The one door to SMT queries.

Queries travel as SMT-LIB text, which is several times faster than Z3's Python objects and
lets cvc5 stand in. Every symbol is generated, so no name of the user's reaches the solver.
Effort is limited by counted steps, never by seconds: the same query gets the same answer.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Literal

from chcc.ir.arrays import ARRAY_OPS, CONSTANT
from chcc.ir.callgraph import components
from chcc.ir.datatypes import field_graph, field_sorts
from chcc.ir.evaluate import Value
from chcc.ir.module import Match
from chcc.ir.sorts import BOOL, Datatype, Sort, theory_name
from chcc.ir.strings import STRING
from chcc.ir.terms import (
    CONSTRUCT,
    CORE_OPS,
    OPAQUE,
    QUANTIFIERS,
    SELECT,
    TEST,
    TRUE,
    App,
    Lit,
    Term,
    Var,
    construct,
    implies,
    within,
)
from chcc.passes.kernel.smt_sessions import Session, cvc5_session, effort_spent, z3_session
from chcc.passes.kernel.smt_values import read_values

Backend = Literal["z3", "cvc5"]
Answer = Literal["sat", "unsat", "unknown"]

SEARCH_EFFORT = 300_000
KERNEL_EFFORT = 20_000_000
FUNCTION = "fun:"  # an uninterpreted function, declared on first use
_DEFINED = "def:"
_TOKEN = re.compile(r"[()]|[^\s()]+")
_PRODUCT = re.compile(r"\(\* (?!\d|\(- \d)")
# Z3's incremental solver does not multiply out, and so misses plain polynomial identities.
_CHECK_POLYNOMIALS = (
    "(check-sat-using (then simplify propagate-values solve-eqs (! simplify :som true) smt))"
)
_CHECK_SOLVED = "(check-sat-using (then (repeat (then simplify propagate-values solve-eqs) 8) smt))"


class SmtError(Exception):
    """The solver refused a query."""


def holds(match: Match) -> Term:
    """A match as a formula."""
    value = construct(match.subject.sort, match.constructor, match.fields)
    return App("=", (match.subject, value), BOOL)


class Smt:
    """An incremental solver. Variables are declared on first use, and obey their sorts' bounds.

    Bounds inside datatype values are not enforced, which can only turn `unsat` into `sat`.
    A `logic` narrower than ALL lets Z3 leave theories out, which makes small checks twice as fast.
    """

    def __init__(
        self,
        datatypes: Iterable[Datatype],
        backend: Backend = "z3",
        effort: int = SEARCH_EFFORT,
        logic: Literal["ALL", "QF_UFLIA"] = "ALL",
    ) -> None:
        self.queries = 0
        self._backend = backend
        self._session: Session | None = None
        self._datatypes = {datatype.sort: datatype for datatype in datatypes}
        self._sorts = {sort: f"D{number}" for number, sort in enumerate(self._datatypes)}
        self._constructors = {
            (sort, constructor.name): f"{symbol}c{number}"
            for sort, symbol in self._sorts.items()
            for number, constructor in enumerate(self._datatypes[sort].constructors)
        }
        self._constructor_names = {text: name for (_, name), text in self._constructors.items()}
        self._symbols: dict[object, str] = {}
        self._declarations: dict[str, str] = {}
        self._in_scope: dict[str, None] = {}  # a `pop` takes declarations back too
        self._mentioned: dict[str, None] = {}
        self._formulas: dict[Term, tuple[str, tuple[str, ...], tuple[str, ...]]] = {}
        self._bounds: dict[Term, str] = {}
        self._refuting: dict[Term, Var] = {}
        self._products = False  # whether an abbreviation was not linear
        self._pending = [
            "(set-option :produce-models true)(set-option :produce-unsat-assumptions true)",
            # Z3's own `rlimit` would bind every solver that the process makes from now on.
            f"(set-option :reproducible-resource-limit {effort})",
            "" if (backend, logic) == ("z3", "ALL") else f"(set-logic {logic})",
            self._datatype_declarations(),
        ]

    def unsat(self, formulas: Iterable[Term]) -> bool:
        """Whether the formulas surely contradict each other and the current assertions."""
        with self.scope(formulas):
            nonlinear = self._backend == "z3" and any(map(_PRODUCT.search, self._pending))
            if nonlinear and (reply := self._send(_CHECK_POLYNOMIALS)) in ("sat", "unsat"):
                self.queries += 1
                return reply == "unsat"
            return self.check() == "unsat"

    def refute(self, formula: Term, assumptions: Sequence[Var]) -> tuple[Answer, list[Var]]:
        """Check a formula with the assertions. For `unsat`, also the assumptions that it took.

        Unlike `unsat` it opens no scope, so the solver keeps what it learns, and its model.
        """
        if (flag := self._refuting.get(formula)) is None:
            flag = self._refuting[formula] = Var(f"refuting {len(self._refuting)}", BOOL)
        self.add([implies(flag, formula)])
        answer = self.check([flag, *assumptions])
        if answer == "unknown" and self._backend == "z3" and self._products:
            with self.scope([formula, *assumptions]):
                if self._send(_CHECK_POLYNOMIALS) == "unsat":
                    return "unsat", list(assumptions)
        return answer, self.core(assumptions) if answer == "unsat" and assumptions else []

    def abbreviate(self, variable: Var, term: Term) -> None:
        """Let a new variable stand for a term, until the current scope ends."""
        bounds: dict[str, None] = {}
        self._mentioned = {}
        text = self._text(term, {}, bounds)
        self._declare(self._mentioned)
        self._products = self._products or bool(_PRODUCT.search(text))
        symbol = self._variable(variable)
        self._in_scope[symbol] = None
        self._pending.append(f"(define-fun {symbol} () {self._sort(variable.sort)} {text})")
        self._pending += (f"(assert {each})" for each in bounds)

    def set_effort(self, effort: int) -> None:
        self._pending.append(f"(set-option :reproducible-resource-limit {effort})")

    def spent(self) -> int:
        """The effort of all its queries so far, as Z3 counts it."""
        if self._session is None or self._backend != "z3":
            return 0
        return effort_spent(self._session)

    @contextmanager
    def scope(self, formulas: Iterable[Term] = ()) -> Iterator[None]:
        """Assert the formulas, and take back everything asserted when the block ends."""
        self._pending.append("(push 1)")
        declared = len(self._in_scope)
        try:
            self.add(formulas)
            yield
        finally:
            while len(self._in_scope) > declared:
                self._in_scope.popitem()
            self._pending.append("(pop 1)")

    def add(self, formulas: Iterable[Term]) -> None:
        texts: dict[str, None] = {}
        for formula in formulas:
            text, bounds, symbols = self._formula(formula)
            self._declare(symbols)
            texts[text] = None
            if bounds:
                texts.update(dict.fromkeys(bounds))
        if texts:
            self._pending.append(f"(assert (and true {' '.join(texts)}))")

    def declare(self, variables: Iterable[Var]) -> None:
        """Make variables known, with their bounds, though no formula may mention them."""
        self.add(App("=", (variable, variable), BOOL) for variable in variables)

    def check(self, assumptions: Sequence[Var] = ()) -> Answer:
        """Check the assertions, with the given Boolean variables taken to be true."""
        self.queries += 1
        symbols = self._listed(assumptions)
        reply = self._send(f"(check-sat-assuming ({symbols}))" if symbols else "(check-sat)")
        return "sat" if reply == "sat" else "unsat" if reply == "unsat" else "unknown"

    def check_once(self) -> Answer:
        """Like `check`, for a large conjunction: it first substitutes the equalities away."""
        self.queries += 1
        reply = self._send(_CHECK_SOLVED if self._backend == "z3" else "(check-sat)")
        return "sat" if reply == "sat" else "unsat" if reply == "unsat" else "unknown"

    def core(self, assumptions: Sequence[Var]) -> list[Var]:
        """After `unsat`: those of the assumptions that it took."""
        used = set(_TOKEN.findall(self._send("(get-unsat-assumptions)")))
        return [variable for variable in assumptions if self._variable(variable) in used]

    def values(self, variables: Sequence[Var]) -> dict[Var, Value]:
        """After `sat`: a value for each variable. `None` stands for a part that has no form.

        A variable that no assertion mentions must have been `declare`d before the check.
        """
        values: dict[Var, Value] = dict.fromkeys(variables)
        known = [v for v in values if v.sort.kind != "opaque" or v.sort == STRING]
        if known:
            reply = self._send(f"(get-value ({self._listed(known)}))")
            values.update(zip(known, read_values(reply, self._constructor_names)))
        return values

    def is_true(self, variable: Var) -> bool:
        """Like `values`, and faster, for one Boolean variable."""
        return self._send(f"(get-value ({self._listed([variable])}))").endswith("true))")

    def define(self, parameters: Sequence[Var], formula: Term) -> Callable[[Sequence[Term]], Term]:
        """Name a formula over `parameters` alone, and return the way to apply it."""
        bound = {parameter: f"p{number}" for number, parameter in enumerate(parameters)}
        body = self._text(formula, bound, None)
        symbol = self._symbols[object()] = f"f{len(self._symbols)}"
        signature = " ".join(f"(p{n} {self._sort(p.sort)})" for n, p in enumerate(parameters))
        self._declarations[symbol] = f"(define-fun {symbol} ({signature}) Bool {body})"
        return lambda args: App(_DEFINED + symbol, tuple(args), BOOL)

    def _send(self, command: str) -> str:
        if self._session is None:
            self._session = z3_session() if self._backend == "z3" else cvc5_session()
        script, self._pending = "".join(self._pending) + command, []
        reply = self._session(script)
        if "(error" in reply:
            raise SmtError(reply)
        return reply.strip()

    def _formula(self, formula: Term) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        entry = self._formulas.get(formula)
        if entry is None:
            bounds: dict[str, None] = {}
            self._mentioned = {}
            text = self._text(formula, {}, bounds)
            entry = self._formulas[formula] = text, tuple(bounds), tuple(self._mentioned)
        return entry

    def _text(self, term: Term, bound: Mapping[Var, str], bounds: dict[str, None] | None) -> str:
        """Print a term, collecting its `bounds`. Without those it must be closed."""
        if isinstance(term, Var):
            if bound and term in bound:
                return bound[term]
            if bounds is None:
                raise SmtError(f"{term.name} is not a parameter of its formula")
            text = self._symbol(term, (), term.sort)
        elif isinstance(term, Lit):
            return _literal(term)
        elif term.op in QUANTIFIERS:
            names = {v: f"q{len(bound)}_{n}" for n, v in enumerate(term.args[:-1])}
            binders = " ".join(f"({name} {self._sort(v.sort)})" for v, name in names.items())
            inner = {**bound, **{v: name for v, name in names.items() if isinstance(v, Var)}}
            return f"({term.op} ({binders}) {self._text(term.args[-1], inner, bounds)})"
        else:
            head = term.op if term.op in CORE_OPS else self._head(term)
            args = " ".join([self._text(arg, bound, bounds) for arg in term.args])
            text = f"({head} {args})" if args else head
        if term.sort.low is None and term.sort.high is None:
            return text
        if bounds is not None and not bound and (limits := self._limits(term, text)) != "true":
            bounds[limits] = None
        return text

    def _limits(self, term: Term, text: str) -> str:
        if term not in self._bounds:
            hole = Var("", term.sort)
            formula = within(hole, term.sort) if _obeys_bounds(term) else TRUE
            self._bounds[term] = self._text(formula, {hole: text}, None)
        return self._bounds[term]

    def _head(self, term: App) -> str:
        if term.op in ARRAY_OPS:
            return f"(as const {self._sort(term.sort)})" if term.op == CONSTANT else term.op
        prefix, _, name = term.op.partition(":")
        prefix += ":"
        if prefix == OPAQUE:
            return name
        if prefix == _DEFINED and name in self._declarations:
            self._mentioned[name] = None
            return name
        if prefix == CONSTRUCT:
            return self._constructors[term.sort, name]
        if prefix == TEST:
            return f"(_ is {self._constructors[term.args[0].sort, name]})"
        if prefix == SELECT:
            position, _, name = name.partition(":")
            return f"{self._constructors[term.args[0].sort, name]}s{int(position)}"
        if prefix == FUNCTION:
            domain = tuple(arg.sort for arg in term.args)
            return self._symbol((name, *map(self._sort, domain), term.sort), domain, term.sort)
        raise SmtError(f"unknown operator `{term.op}`")

    def _variable(self, variable: Var) -> str:
        return self._symbol(variable, (), variable.sort)

    def _symbol(self, key: object, domain: Sequence[Sort], sort: Sort) -> str:
        symbol = self._symbols.get(key)
        if symbol is None:
            symbol = self._symbols[key] = f"v{len(self._symbols)}"
            sorts = " ".join(map(self._sort, domain))
            self._declarations[symbol] = f"(declare-fun {symbol} ({sorts}) {self._sort(sort)})"
        self._mentioned[symbol] = None
        return symbol

    def _declare(self, symbols: Iterable[str]) -> None:
        for symbol in symbols:
            if symbol not in self._in_scope:
                self._in_scope[symbol] = None
                self._pending.append(self._declarations[symbol])

    def _listed(self, variables: Sequence[Var]) -> str:
        symbols = [self._variable(variable) for variable in variables]
        self._declare(symbols)
        return " ".join(symbols)

    def _sort(self, sort: Sort) -> str:
        return theory_name(sort, self._sorts)

    def _datatype_declarations(self) -> str:
        """A solver takes a datatype inside an array only once it is declared."""
        datatypes = self._datatypes.values()
        if any(sort.parts for datatype in datatypes for sort in field_sorts(datatype)):
            return "".join(map(self._declaration, components(field_graph(datatypes))))
        return self._declaration(list(self._datatypes))

    def _declaration(self, group: Sequence[Sort]) -> str:
        bodies = []
        for sort in group:
            cases = []
            for constructor in self._datatypes[sort].constructors:
                symbol = self._constructors[sort, constructor.name]
                fields = enumerate(constructor.fields)
                selectors = "".join(f" ({symbol}s{n} {self._sort(f.sort)})" for n, f in fields)
                cases.append(f"({symbol}{selectors})")
            bodies.append(f"({' '.join(cases)})")
        names = " ".join(f"({self._sorts[sort]} 0)" for sort in group)
        return f"(declare-datatypes ({names}) ({' '.join(bodies)}))" if bodies else ""


def _obeys_bounds(term: Term) -> bool:
    return not isinstance(term, App) or term.op.startswith((SELECT, FUNCTION))


def _literal(literal: Lit) -> str:
    if literal.sort == BOOL:
        return "true" if literal.value else "false"
    try:
        return str(literal.value) if literal.value >= 0 else f"(- {-literal.value})"
    except ValueError:
        raise SmtError("a numeral has more digits than Python will print") from None
