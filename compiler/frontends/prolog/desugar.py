"""Reduces the clauses of every dialect to the core language, and refuses what is not pure."""

import sys
from enum import Enum, auto

from chcc.frontends.prolog.core import CoreClause, Expr, find, is_anonymous, operation
from chcc.frontends.prolog.outline import Claim, Outline, Rule
from chcc.frontends.prolog.syntax import (
    Compound,
    Node,
    Number,
    Variable,
    as_conditional,
    elements,
    operands,
    subterms,
)
from chcc.ir.diagnostics import CompileError, Note, Span
from chcc.notation.prolog.builtins import (
    COMPARISONS,
    CONNECTIVES,
    CONTROL,
    FUNCTIONS,
    IDENTITY,
    IMPURE,
    REIFYING,
    UNIFICATIONS,
)
from chcc.notation.prolog.functors import LIST, NIL, Functor

MAX_EXPONENT = 16


class Reading(Enum):
    """What an operator means in an argument, where the dialects disagree."""

    ARITHMETIC = auto()  # `p(N+1)` passes a number, as in constraint logic programming
    PAIRS = auto()  # the same, but `Key-Value` and `Key=Value` are pairs
    EQUATED_PAIRS = auto()  # and so it is in `P = Key-Value`
    SYMBOLIC = auto()  # it passes a term, as in standard Prolog


class Desugarer:
    def __init__(self, source: Outline, declared: frozenset[Functor], reading: Reading) -> None:
        """`declared` are the constructors that a `:- type` lists."""
        self._source = source
        self._reading = reading
        self._anonymous = 0
        self._in_constr = False
        self._own = source.rules.keys() | (source.directives.declared - CONTROL)
        self._constants: dict[str, Compound] = {}
        # clpfd's truth values are numbers, so a program that has them means `+` as a sum.
        self._reifies = any(
            isinstance(node, Compound) and node.functor in REIFYING
            for node in subterms(*source.bodies)
        )
        # Programs about formulas match on `and(F, G)` and its like.
        patterns = (arg for head in source.heads for arg in head.args)
        self._constructors = declared | {
            node.functor
            for node in subterms(*patterns)
            if isinstance(node, Compound) and node.name in ("and", "or", "not", "ite")
        }

    def rule(self, rule: Rule) -> CoreClause:
        return CoreClause(self._call(rule.head), self._formula(rule.body), rule.span)

    def claim(self, claim: Claim) -> CoreClause:
        body = self._formula(claim.body)
        if claim.post is not None:
            body = operation("and", claim.span, body, *self._violation(claim.post, body))
        return CoreClause(None, body, claim.span, claim.name)

    def _violation(self, post: Node, pre: Expr) -> list[Expr]:
        """The calls of a postcondition, which only name values, and the negation of the rest."""
        known = {variable.name for variable in find("variable", pre)}
        calls, tests = [], []
        for part in map(self._formula, operands(post, ",")):
            if part.kind != "call":
                tests.append(_without_calls(part, "inside a postcondition's formula"))
                continue
            inputs = self._source.modes.get(part.functor, range(len(part.args) - 1))
            results = [arg for position, arg in enumerate(part.args) if position not in inputs]
            fresh = {arg.name for arg in results if arg.kind == "variable"} - known
            if not results or len(fresh) < len(results):
                message = f"`{part.functor}` must give its results to new variables here"
                note = Note("write, for example, `=> sorted(S, B), constr(B)`")
                raise CompileError("bad-contract", message, part.span, (note,))
            known |= fresh
            calls.append(part)
        if not tests:
            raise CompileError("bad-contract", "this postcondition tests nothing", post.span)
        if any(is_anonymous(variable.name) for variable in find("variable", *tests)):
            # `=> S = [_|_]` asks for a match, and not for equality with every such list.
            failures = (operation("unless", test.span, test) for test in tests)
            return [*calls, operation("or", post.span, *failures)]
        return [*calls, operation("not", post.span, operation("and", post.span, *tests))]

    def _call(self, node: Compound) -> Expr:
        return Expr("call", node.name, tuple(map(self._argument, node.args)), node.span)

    def _formula(self, node: Node) -> Expr:
        """A goal of a body, or a Boolean expression."""
        if not isinstance(node, Compound):
            return self._leaf(node)
        if node.functor in self._own:
            return self._call(node)
        match node:
            case Compound(":", [Compound(_, []) as module, goal]):
                self._source.directives.modules.check_call(module, goal, self._own)
                return self._formula(goal)
        formula = self._built_in(node)
        formula.written = node
        return formula

    def _built_in(self, node: Compound) -> Expr:
        functor, span = node.functor, node.span
        if functor in CONNECTIVES or functor == ("->", 2):
            return self._connective(node)
        if functor in UNIFICATIONS:
            side = self._argument if self._reading is Reading.EQUATED_PAIRS else self._term
            equal = operation(
                "=", span, *map(self._evaluated if self._in_constr else side, node.args)
            )
            if functor in IDENTITY and not self._in_constr:
                _refuse_arithmetic(f"an argument of `{node.name}`", *equal.args)
            if UNIFICATIONS[functor] == "=":
                return equal
            return self._negation(equal, span, as_failure=UNIFICATIONS[functor] != "dif")
        if functor in COMPARISONS:
            left, right = map(self._evaluated, node.args)
            if node.name == "is":
                _refuse_arithmetic("the left side of `is`", left)
            counts = node.name != "=:=" or self._reifies
            if counts and any(op.name == "+" for op in find("operation", left, right)):
                left = operation("integer", span, left)  # `N #= A + B` counts, so it is no `or`
            return _comparison(COMPARISONS[functor], left, right, span)
        match node:
            case Compound("true" | "otherwise", []):
                return operation("true", span)
            case Compound("false" | "fail", []):
                return operation("false", span)
            case Compound("label", [_]) | Compound("labeling", [_, _]):
                return operation("true", span)  # labelling enumerates solutions, and adds none
            case Compound("constr", [inner]):
                outer, self._in_constr = self._in_constr, True
                formula = self._formula(inner)
                self._in_constr = outer
                return _without_calls(formula, "inside `constr`")
            case Compound("{}", [_]) if self._source.directives.has_fractions:
                message = "with clpq or clpr this constraint is about fractions, which chcc lacks"
                note = Note("to mean integers, remove the directive that loads the library")
                raise CompileError("unsupported", message, span, (note,))
            case Compound("{}", [inner]):
                return _without_calls(self._formula(inner), "inside `{}`")
            case Compound("ite", [_, _, _]):
                choice = operation("ite", span, *map(self._formula, node.args))
                return _without_calls(choice, "inside `ite`")
            case Compound("+" | "*", [_, _]):
                return self._function(node)
            case Compound("integer" | "number", [value]):
                number = self._evaluated(value)
                _refuse_arithmetic(f"the argument of `{node.name}`", number)
                return operation("=<", span, number, number)  # true, but only integers have it
            case Compound("in", [value, domain]):
                return self._membership(value, domain)
            case Compound("ins", [values, domain]) if (members := elements(values)) is not None:
                return operation("and", span, *(self._membership(m, domain) for m in members))
        if functor in IMPURE:
            message = f"`{functor}` is not pure Prolog: it is {IMPURE[functor]}"
            raise CompileError("impure", message, span)
        return self._call(node)

    def _connective(self, node: Compound) -> Expr:
        span = node.span
        if parts := as_conditional(node):
            return self._conditional(*parts)
        name = CONNECTIVES[node.functor]
        if name in ("and", "or"):
            return operation(name, span, *map(self._formula, _chain(node)))
        args = [_without_calls(self._formula(arg), f"under `{node.name}`") for arg in node.args]
        match name:
            case "implies" | "if":
                premise, conclusion = args if name == "implies" else args[::-1]
                return operation("or", span, operation("not", span, premise), conclusion)
            case "iff" | "xor":
                same = operation("=", span, *(operation("and", span, arg) for arg in args))
                return same if name == "iff" else operation("not", span, same)
        return self._negation(args[0], span, as_failure=name != "not")

    def _negation(self, test: Expr, span: Span, as_failure: bool) -> Expr:
        return operation("unless" if as_failure and not self._in_constr else "not", span, test)

    def _conditional(self, test: Node, then: Node, otherwise: Node) -> Expr:
        condition = _without_calls(self._formula(test), "as the condition of `->`")
        return operation("->", test.span, condition, self._formula(then), self._formula(otherwise))

    def _membership(self, node: Node, domain: Node) -> Expr:
        """clpfd's `X in 1..3 \\/ 7`."""
        value, span = self._evaluated(node), domain.span
        cases = []
        for part in operands(domain, "\\/"):
            low, high = operands(part, "..")[0], operands(part, "..")[-1]
            bounds = [
                _comparison(relation, value, self._evaluated(bound), span)
                for relation, bound, infinity in ((">=", low, "inf"), ("=<", high, "sup"))
                if not (isinstance(bound, Compound) and bound.functor == (infinity, 0))
            ]
            cases.append(operation("and", span, *bounds))
        return operation("or", span, *cases)

    def _argument(self, node: Node, in_list: bool = False) -> Expr:
        """An argument of a predicate or a constructor."""
        has_pairs = self._reading in (Reading.PAIRS, Reading.EQUATED_PAIRS)
        if has_pairs and (pair := as_pair(node, in_list)):
            return self._data(pair)
        return self._term(node)

    def _term(self, node: Node) -> Expr:
        if not isinstance(node, Compound):
            return self._leaf(node)
        if node.functor in self._constructors or node.functor == (",", 2):
            return self._data(node)
        if self._reading is Reading.SYMBOLIC and node.args:
            return self._data(node)
        return self._evaluated(node)

    def _evaluated(self, node: Node) -> Expr:
        """An operand of arithmetic: an operator here is always a function."""
        if not isinstance(node, Compound):
            return self._leaf(node)
        functor = node.functor
        if functor in (("true", 0), ("false", 0)) and functor not in self._constructors:
            return operation(node.name, node.span)
        if functor in FUNCTIONS:
            return self._function(node)
        if functor in CONNECTIVES or functor in UNIFICATIONS or functor in COMPARISONS:
            return _without_calls(self._formula(node), "inside a term")
        return self._data(node)

    def _data(self, node: Compound) -> Expr:
        if not node.args and type(self._constants.setdefault(node.name, node)) is not type(node):
            other = "'[]'" if node.name == NIL else f"{node.name}()"
            message = f"`{node.name}` and `{other}` differ in SWI-Prolog only: write one of them"
            raise CompileError("unsupported", message, node.span)
        args = [self._argument(arg, node.name == LIST) for arg in node.args]
        return Expr("data", node.name, tuple(args), node.span)

    def _function(self, node: Compound) -> Expr:
        name, span = node.name, node.span
        if name in ("+", "-") and len(node.args) == 2:
            return self._sum(node)
        args = tuple(map(self._evaluated, node.args))
        if name in ("^", "**"):
            exponent = node.args[1]
            if not isinstance(exponent, Number) or not 0 < exponent.value <= MAX_EXPONENT:
                message = f"an exponent must be a number from 1 to {MAX_EXPONENT}"
                raise CompileError("unsupported", message, exponent.span)
            return operation("^", span, *args)
        if name == "/":
            raise CompileError("unsupported", "`/` may give a fraction: use `//` or `div`", span)
        if name in ("div", "mod") and self._in_constr:
            name = f"euclidean {name}"
        return operation(name, span, *args)

    def _sum(self, node: Node) -> Expr:
        """`a + b - c` as one operation, so that a long sum is not a deep one."""
        span = node.span
        terms = []
        while isinstance(node, Compound) and node.functor in (("+", 2), ("-", 2)):
            term = self._evaluated(node.args[1])
            terms.append(operation("-", node.span, term) if node.name == "-" else term)
            node = node.args[0]
        return operation("+", span, self._evaluated(node), *terms[::-1])

    def _leaf(self, node: Variable | Number) -> Expr:
        if isinstance(node, Number):
            return Expr("number", sys.intern(str(node.value)), (), node.span)
        self._anonymous += 1
        name = f"_ {self._anonymous}" if node.name == "_" else node.name
        return Expr("variable", name, (), node.span)


def as_pair(node: Node, in_list: bool) -> Compound | None:
    """`node`, if it looks like `Key-Value` or `Key=Value`. Outside a list, `N-1` does not."""
    match node:
        case Compound("-", [key, Number()]) if not in_list and not isinstance(key, Number):
            return None
        case Compound("-" | "=", [_, _]):
            return node
    return None


def _chain(node: Compound) -> list[Node]:
    """The operands of `a ; b ; (c -> d ; e)`, in which a conditional keeps its else-part."""
    parts: list[Node] = []
    pending: list[Node] = [node]
    while pending:
        part = pending.pop()
        is_link = isinstance(part, Compound) and part.functor == node.functor
        # Brackets on the left of `;` keep constraints together, in one clause.
        if not is_link or as_conditional(part) or (node.name == ";" and pending):
            parts.append(part)
        elif isinstance(part, Compound):
            pending += part.args[::-1]
    return parts


def _refuse_arithmetic(place: str, *args: Expr) -> None:
    for function in (expr for expr in find("operation", *args) if expr.args):
        message = f"Prolog does not evaluate {place}: compute it first, or compare with `=:=`"
        raise CompileError("unsupported", message, function.span)


def _comparison(relation: str, left: Expr, right: Expr, span: Span) -> Expr:
    if relation in (">", ">="):
        return operation("<" if relation == ">" else "=<", span, right, left)
    if relation == "=\\=":
        return operation("not", span, operation("=:=", span, left, right))
    return operation(relation, span, left, right)


def _without_calls(expr: Expr, place: str) -> Expr:
    for call in find("call", expr):
        message = f"`{call.functor}` cannot be called {place}: only constraints can stand there"
        note = Note("give the predicate a Boolean result, call it first, and test that result")
        raise CompileError("not-horn", message, call.span, (note,))
    return expr
