"""Turns a rule over nested terms into flat clauses.

    r(hd(l)) :- p(l).   ==>   r(H) :- L = cons(H, T), p(L).   r(U) :- L = nil, p(L).

A selector, a tester or an `ite` on data splits the rule into cases. Each case is flattened
afresh, knowing its decisions, so it holds only what it evaluates. Past `MAX_CASES` the
alternatives stay in one clause, as a disjunction.
"""

from collections import deque
from collections.abc import Generator, Mapping, Sequence
from typing import Any, TypeAlias

from chcc.frontends.smtlib.blocks import Block
from chcc.frontends.smtlib.expressions import (
    FUNCTION,
    LITERAL,
    PREDICATE,
    VARIABLE,
    Expr,
    postorder,
    run,
)
from chcc.frontends.smtlib.horn import Rule
from chcc.ir.arrays import CONSTANT, READ
from chcc.ir.builder import BlockBuilder
from chcc.ir.module import Call, Match
from chcc.ir.sorts import BOOL, INT, Constructor, Datatype, Sort, leaves
from chcc.ir.terms import (
    CONSTRUCT,
    FALSE,
    SELECT,
    TEST,
    App,
    Lit,
    Term,
    Var,
    apply,
    eq,
    implies,
    ite,
    lit,
    or_,
    select,
)

MAX_CASES = 32
MAX_PATHS = 2000
MAX_PRODUCT_BITS = 10_000
_COPIED_NODES = 8000  # a very large rule gets fewer cases
# A larger or deeper term gets a variable, so sharing survives and passes can recurse on terms.
_TERM_SIZE = 100
_TERM_DEPTH = 16

Decisions: TypeAlias = Mapping[Expr, bool | str]  # a truth value, or a constructor


class _Undecided(Exception):
    def __init__(self, node: Expr, options: Sequence[bool | str]) -> None:
        self.node = node
        self.options = options


def flatten(
    rule: Rule, datatypes: Mapping[Sort, Datatype], lazy: bool = False, exhaustive: bool = False
) -> list[Block]:
    """The cases of a rule. If `lazy`, a function is called only on the paths that reach it.

    If `exhaustive`, no alternatives stay in one clause, however many cases that takes.
    """
    nodes = postorder([rule.head, *rule.body] if rule.head else rule.body)
    variables = [node for node in nodes if node.op == VARIABLE]
    blocks: list[Block] = []
    pending: deque[Decisions] = deque([{}])
    attempts = 0
    cases = min(MAX_CASES, _COPIED_NODES // len(nodes)) if nodes else 1
    while pending:
        decisions = pending.popleft()
        attempts += 1
        splitting = exhaustive or (attempts < 4 * cases and len(blocks) + len(pending) + 1 < cases)
        try:
            block = _Case(datatypes, variables, decisions, splitting, lazy).block(rule)
        except _Undecided as split:
            pending += [{**decisions, split.node: option} for option in split.options]
            if (lazy or exhaustive) and attempts > MAX_PATHS:
                message = f"this function has too many paths: the limit is {MAX_PATHS:,}"
                raise split.node.form.error("limit", message) from None
        else:
            if block and block.simplify():
                blocks.append(block)
    return blocks


class _Case:
    def __init__(
        self,
        datatypes: Mapping[Sort, Datatype],
        variables: Sequence[Expr],
        decisions: Decisions,
        splitting: bool,
        lazy: bool,
    ) -> None:
        self._datatypes = datatypes
        self._decisions = decisions
        self._splitting = splitting
        self._lazy = lazy
        self._body = BlockBuilder()
        self._named = {node: self._body.variable(node.value, node.sort) for node in variables}
        self._terms: dict[Expr, Term] = {}
        self._extent: dict[Expr, tuple[int, int]] = {}  # the size and the depth of its term
        self._known: dict[Var, Match] = {}
        self._views: dict[Var, dict[str, Match]] = {}
        self._unspecified: dict[Term, Var] = {}

    def block(self, rule: Rule) -> Block | None:
        body = self._body
        for part in rule.body:
            if part.op.startswith(PREDICATE):
                body.calls.append(run(self._atom(part)))
            elif (constraint := run(self._term(part))) == FALSE:
                return None
            else:
                body.require(constraint)
        head = run(self._atom(rule.head)) if rule.head else None
        names = [(node.value, variable) for node, variable in self._named.items()]
        return Block(head, body, [(v, term) for term, v in self._unspecified.items()], names)

    def _atom(self, node: Expr) -> Generator[Any, Any, Call]:
        args = yield from self._arguments(node)
        return Call(node.op.partition(":")[2], self._variables(args, node))

    def _variables(self, args: Sequence[Term], node: Expr) -> tuple[Var, ...]:
        return tuple([self._body.name(term, arg.sort) for term, arg in zip(args, node.args)])

    def _arguments(self, node: Expr) -> Generator[Any, Any, list[Term]]:
        args: list[Term] = []
        for arg in node.args:
            if arg.op == VARIABLE and arg not in self._decisions:
                args.append(self._named[arg])
            else:
                args.append((yield self._term(arg)))
        return args

    def _term(self, node: Expr) -> Generator[Any, Any, Term]:
        if node in self._terms:
            return self._terms[node]
        term: Term
        if node.op == VARIABLE:
            term = self._named[node]
        elif node.op == LITERAL:
            term = lit(node.value)
        elif node.op == "ite":
            term = yield from self._conditional(node)
        elif node.op in ("and", "or", "=>"):
            term = yield from self._connective(node)
        else:
            term = self._application(node, (yield from self._arguments(node)))
        if node in self._decisions:
            term = self._decide(term, self._decisions[node])
        if isinstance(term, App):
            extents = [self._extent.get(arg, (1, 1)) for arg in node.args]
            size = 1 + sum(size for size, _ in extents)
            depth = 1 + max((depth for _, depth in extents), default=0)
            if size > _TERM_SIZE or depth > _TERM_DEPTH:
                term = self._body.name(term, node.sort)
            else:
                self._extent[node] = size, depth
        self._terms[node] = term
        return term

    def _decide(self, term: Term, decision: bool | str) -> Term:
        if isinstance(decision, bool):
            self._body.require(eq(term, lit(decision)))
            return lit(decision)
        subject = self._body.name(term, term.sort)
        self._known[subject] = self._open(subject, self._datatypes[term.sort].constructor(decision))
        return subject

    def _conditional(self, node: Expr) -> Generator[Any, Any, Term]:
        test, then, otherwise = node.args
        condition = yield self._term(test)
        if isinstance(condition, Lit):
            taken: Term = yield self._term(then if condition.value else otherwise)
            return taken
        on_data = node.sort.kind == "data"
        if (on_data and self._splitting) or (
            self._lazy and (then.recursive or otherwise.recursive)
        ):
            raise _Undecided(test, (True, False))
        first, second = (yield self._term(then)), (yield self._term(otherwise))
        if not on_data:
            return ite(condition, first, second)
        result = self._body.variable("T", node.sort)
        self._body.require(ite(condition, eq(result, first), eq(result, second)))
        return result

    def _connective(self, node: Expr) -> Generator[Any, Any, Term]:
        parts: list[Term] = []
        for position, arg in enumerate(node.args, 1):
            term = yield self._term(arg)
            if node.op == "=>" and position < len(node.args):
                term = implies(term, FALSE)
            if isinstance(term, Lit):
                if term.value != (node.op == "and"):
                    return term
            elif self._lazy and any(later.recursive for later in node.args[position:]):
                raise _Undecided(arg, (True, False))
            parts.append(term)
        return apply("and" if node.op == "and" else "or", tuple(parts), BOOL)

    def _application(self, node: Expr, args: list[Term]) -> Term:
        op, body = node.op, self._body
        if op.startswith(CONSTRUCT):
            subject = body.variable("T", node.sort)
            self._known[subject] = Match(subject, op[len(CONSTRUCT) :], self._variables(args, node))
            body.matches.append(self._known[subject])
            return subject
        if op.startswith((SELECT, TEST)):
            return self._inspect(node, body.name(args[0], args[0].sort))
        if op.startswith(FUNCTION):
            result = body.variable("R", node.sort)
            body.calls.append(Call(op[len(FUNCTION) :], (*self._variables(args, node), result)))
            return result
        if op == "=" and args[0] in self._known and args[1] in self._known:
            left, right = (self._known[body.name(arg, arg.sort)] for arg in args)
            if left.constructor != right.constructor or not left.fields:
                return lit(left.constructor == right.constructor)
        if op in ("div", "mod") and not (isinstance(args[1], Lit) and args[1].value):
            by_zero = self._choose(App(op, (args[0], lit(0)), INT))
            return ite(eq(args[1], lit(0)), by_zero, apply(op, tuple(args), INT))
        term = apply(op, tuple(args), node.sort)
        if op in (READ, CONSTANT) and any(leaf.kind == "data" for leaf in leaves(node.sort)):
            return body.name(term, node.sort)  # passes look for data in variables
        if isinstance(term, Lit) and term.value.bit_length() > MAX_PRODUCT_BITS:
            raise node.form.error("limit", f"this number has more than {MAX_PRODUCT_BITS:,} bits")
        return term

    def _inspect(self, node: Expr, subject: Var) -> Term:
        """A tester or a selector."""
        constructors = self._datatypes[subject.sort].constructors
        if subject not in self._known and subject not in self._views:
            if len(constructors) == 1:
                self._known[subject] = self._open(subject, constructors[0])
            elif self._splitting:
                raise _Undecided(node.args[0], [constructor.name for constructor in constructors])
            else:  # the subject equals one of these values, one for each constructor
                views = [
                    self._open(self._body.variable("T", subject.sort), c) for c in constructors
                ]
                self._body.require(or_(*(eq(subject, view.subject) for view in views)))
                self._views[subject] = {view.constructor: view for view in views}
        known = self._known.get(subject)
        if node.op.startswith(TEST):
            name = node.op[len(TEST) :]
            if known:
                return lit(known.constructor == name)
            return eq(subject, self._views[subject][name].subject)
        _, position, name = node.op.split(":", 2)
        if known and known.constructor == name:
            return known.fields[int(position)]
        selection = select(name, int(position), subject, node.sort)
        if not known:
            self._unspecified[selection] = self._views[subject][name].fields[int(position)]
        return self._choose(selection)

    def _open(self, subject: Var, constructor: Constructor) -> Match:
        fields = tuple(self._body.variable(field.name, field.sort) for field in constructor.fields)
        self._body.matches.append(Match(subject, constructor.name, fields))
        return self._body.matches[-1]

    def _choose(self, term: Term) -> Var:
        """A free choice in place of a term whose value SMT-LIB leaves open."""
        if term not in self._unspecified:
            self._unspecified[term] = self._body.variable("U", term.sort)
        return self._unspecified[term]
